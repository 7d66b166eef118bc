//! A player, whose library reports an event that does not fit as an error.

use dfa_faults::Dfa;

#[derive(Dfa)]
#[dfa(input = Events, feed = StateMachine::process_event, new = StateMachine::new(Speaker))]
#[dfa(state = StateMachine::state, observe = states, on(_ => refuse))]
enum Player {
    #[dfa(initial, is = States::Stopped, on(Play => Playing))]
    Stopped,
    #[dfa(is = States::Playing, on(Pause => Paused, Stop => Stopped))]
    Playing,
    #[dfa(is = States::Paused, on(Play => Playing, Stop => Stopped))]
    Paused,
}

smlang::statemachine! {
    transitions: {
        *Stopped + Play = Playing,
        Paused + Play = Playing,
        Playing + Pause = Paused,
        Playing | Paused + Stop = Stopped,
    }
}

struct Speaker;

impl StateMachineContext for Speaker {}
