//! A turnstile, whose transitions have outputs.

use dfa_faults::Dfa;
use rust_fsm::{StateMachine, state_machine};

use self::gate::{Output, State};

#[derive(Dfa)]
#[dfa(input = &gate::Input, feed = StateMachine::consume, new = gate::StateMachine::new())]
#[dfa(state = StateMachine::state, observe = states, faults = all, on(_ => refuse))]
enum Turnstile {
    #[dfa(initial, is = State::Locked, on(Coin => Free / Some(Output::Click)))]
    Locked,
    #[dfa(is = State::Free, on(Coin => stay / Some(Output::Refund), Push => Locked))]
    Free,
}

state_machine! {
    gate(Locked)

    Locked(Coin) => Free [Click],
    Free => {
        Coin => Free [Refund],
        Push => Locked,
    },
}
