//! How the author of a machine asks for an option.

use dfa_faults_core::{Observe, Table};
use dfa_faults_model::Driver;

use crate::named::{NamedMachine, Origin};

pub(super) fn ask_to_observe(named: &NamedMachine, observe: Observe) -> String {
    let how = ask(named, "observe", observe.name());
    let is_run = named.spec().is_some_and(|spec| spec.driver == Driver::Run);
    let drivers = match observe {
        Observe::States => "`step`, or `feed` with `state`",
        _ if named.machine.has_errors() || named.machine.has_outputs() => "`step` or `feed`",
        _ => return how,
    };
    match is_run {
        true => format!("{how} and a driver that shows more ({drivers})"),
        false => how,
    }
}

pub(super) fn ask(named: &NamedMachine, key: &str, value: &str) -> String {
    match named.origin {
        Origin::File | Origin::Grammar(_) => format!("`--{key} {value}`"),
        Origin::Enum { .. } => format!("`#[dfa({key} = {value})]`"),
    }
}
