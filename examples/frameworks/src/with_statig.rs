//! A lamp, in which one state of the code with a field is two states of the specification.

use dfa_faults::Dfa;
use statig::blocking::StateMachine;
use statig::prelude::*;

#[derive(Dfa)]
#[dfa(input = &Button, feed = StateMachine::handle, new = Lamp.state_machine())]
#[dfa(state = StateMachine::state, observe = states, on(Power => Off))]
enum Light {
    #[dfa(initial, is = State::Off {}, on(Power => Bright, Dimmer => stay))]
    Off,
    #[dfa(is = State::Lit { dimmed: false }, on(Dimmer => Dim))]
    Bright,
    #[dfa(is = State::Lit { dimmed: true }, on(Dimmer => Bright))]
    Dim,
}

enum Button {
    Power,
    Dimmer,
}

struct Lamp;

#[state_machine(initial = "State::off()")]
impl Lamp {
    #[state]
    fn off(event: &Button) -> Outcome<State> {
        match event {
            Button::Power => Transition(State::lit(false)),
            Button::Dimmer => Handled,
        }
    }

    #[state]
    fn lit(dimmed: &bool, event: &Button) -> Outcome<State> {
        match event {
            Button::Power => Transition(State::off()),
            Button::Dimmer => Transition(State::lit(!dimmed)),
        }
    }
}
