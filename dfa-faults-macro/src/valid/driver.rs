//! Checks that the driver lets tests see enough.

use dfa_faults_model::{Driver as Kind, Next, Observe};
use syn::{Error, Result};

use crate::model::Machine;

pub(super) fn check(machine: &Machine) -> Result<()> {
    check_hidden_states(machine)?;
    check_variants(machine)?;
    check_errors(machine)?;
    let (driver, observe) = (&machine.driver, machine.spec.observe);
    let unseen = match observe {
        _ if driver.kind != Kind::Run => return Ok(()),
        Observe::States => "states",
        Observe::Steps if machine.has_outputs() => "outputs",
        Observe::Steps if machine.has_errors() => "the step at which an error happens",
        _ => return Ok(()),
    };
    let message = format!(
        "`observe = {observe}` looks at {unseen}, but `run` shows only whether a word is accepted; \
         write `observe = verdict`, or use `step` or `feed`"
    );
    let key = machine
        .attrs
        .observe
        .as_ref()
        .map_or(&driver.call.key, |observe| &observe.key);
    Err(Error::new(key.span(), message))
}

/// States that are no variants cannot be built or seen.
fn check_hidden_states(machine: &Machine) -> Result<()> {
    let (driver, states) = (&machine.driver, &machine.spec.states);
    if machine.has_variants() || driver.kind == Kind::Run {
        return Ok(());
    }
    let observe = machine.attrs.observe.as_ref();
    let observe = observe.filter(|observe| observe.value == Observe::States);
    let seen = driver.state.map(|state| &state.key);
    let (key, message) = match seen.or(observe.map(|observe| &observe.key)) {
        Some(key) => (
            key,
            "no variant stands for a state here, so tests cannot see one; remove this",
        ),
        None if driver.new.is_none() => (
            &driver.call.key,
            "no variant stands for the initial state; add `new = ...` to build the code",
        ),
        None if driver.accepts.is_none()
            && states.iter().any(|q| q.accepting != states[0].accepting) =>
        {
            (
                &driver.call.key,
                "no variant says which states accept; add `accepts = ...` to ask the code",
            )
        }
        None => return Ok(()),
    };
    Err(Error::new(key.span(), message))
}

fn check_variants(machine: &Machine) -> Result<()> {
    let (driver, states) = (&machine.driver, &machine.attrs.variants);
    for state in states {
        let keys = [
            state.is.as_ref().map(|is| &is.key),
            state.check.as_ref().map(|check| &check.key),
        ];
        if let Some(key) = keys
            .into_iter()
            .flatten()
            .find(|_| driver.kind == Kind::Run)
        {
            let message = format!(
                "`{key}` has no use with `run`, which shows no state; remove it, or use `step` or `feed`"
            );
            return Err(Error::new(key.span(), message));
        }
        if state.is.is_none() && machine.has_is() {
            let message = "other variants have `is`, so this one needs it too; add `is = pattern`";
            return Err(Error::new(state.ident.span(), message));
        }
        if let Some(accept) = state
            .accept_if
            .as_ref()
            .filter(|_| !machine.spec.code_accepts)
        {
            let message = "tests never read the code's counters, so `accept if` needs the code to \
                           say whether it accepts; add `accepts = ...` to the enum";
            return Err(Error::new(accept.key.span(), message));
        }
    }
    let initial = &states[machine.spec.initial.index()];
    let reason = match () {
        () if machine.spec.code_starts => return Ok(()),
        () if machine.has_is() => "the variants stand for another type",
        () if !initial.is_unit => "the initial state has data",
        () => return Ok(()),
    };
    let message = format!(
        "{reason}; add `new = ...` to the enum to build `{}`",
        initial.ident
    );
    Err(Error::new(initial.ident.span(), message))
}

fn check_errors(machine: &Machine) -> Result<()> {
    let kind = machine.driver.kind;
    let err = machine.outputs.starting_with("Err");
    if let Some(err) = err.filter(|_| kind == Kind::Feed && machine.has_errors()) {
        let message = "`Err` is how the code signals `reject` and `refuse`, so it cannot be an \
                       output too; write `refuse` here, or have a closure return it in an `Ok`";
        return Err(Error::new_spanned(err, message));
    }
    let rules = machine.spec.rules.iter().zip(&machine.rules);
    let mut refusals = rules.filter(|(rule, _)| kind == Kind::Step && rule.next == Next::Refuse);
    match refusals.find_map(|(_, syntax)| syntax.updates.first()) {
        None => Ok(()),
        Some(update) => {
            let message = "an error of `step` takes the state with it, so the code cannot count refusals; use `feed`";
            Err(Error::new_spanned(update, message))
        }
    }
}
