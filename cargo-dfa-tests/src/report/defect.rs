//! The words for one fault.

use dfa_faults_core::{Fault, Input, State, Table, Transition};
use dfa_faults_model::{Next, Replay, Slip};

use crate::faults::Defect;
use crate::named::NamedMachine;
use crate::text::{printable, token};

/// A fault on one line, such as `A --b--> 3 instead of X`.
pub(crate) fn describe(named: &NamedMachine, defect: Defect) -> String {
    let slip = match defect {
        Defect::Check(q) => {
            return format!("the `check` of {} does not hold", token(named.state(q)));
        }
        Defect::Slip(slip) => slip,
    };
    let Some(spec) = named.counters() else {
        let right = |q, a| named.machine.transition(q, a);
        return slip
            .fault()
            .map(|fault| of_table(named, fault, "", right))
            .unwrap_or_default();
    };
    let replay = Replay::new(spec, 0);
    let text = match slip {
        Slip::Cell(rule, fault) => {
            let rule = &spec.rules[rule];
            let guard = rule
                .guard
                .map(|guard| format!(" if {}", spec.variables.spell_guard(guard)));
            of_table(named, fault, &guard.unwrap_or_default(), |q, _| {
                rule.transition(q)
            })
        }
        Slip::Table(fault) => of_table(named, fault, "", |q, a| replay.transition(q, a)),
        _ => replay.describe(slip).to_string(),
    };
    format!("{text} ({})", replay.place_of(slip))
}

/// A fault of a state, or of a cell in which the rule with this `guard` has the transition `rule`.
fn of_table(
    named: &NamedMachine,
    fault: Fault,
    guard: &str,
    rule: impl Fn(State, Input) -> Transition,
) -> String {
    let machine = &named.machine;
    // A state of an expression or a grammar is named by a text in quotes.
    let is_text = |name: &str| name.starts_with('"') && named.spec().is_some();
    let state = |q| match named.state(q) {
        name if is_text(name) => name.to_owned(),
        name => token(name),
    };
    let leads_to = |transition| match Next::of(transition) {
        Next::State(q) => state(q),
        keyword => keyword.spell(|_| "").to_owned(),
    };
    let target = |target| leads_to(Transition::to(target));
    let cell = |q, a| format!("{} --{}{guard}-->", state(q), token(&named.input(a).token));
    let right = |q, a| leads_to(rule(q, a));
    let other_than = |right| match right {
        Some(right) => format!("another output than {}", printable(named.output(right))),
        None => "an output instead of none".to_owned(),
    };
    match fault {
        Fault::Transition(q, a, wrong) => {
            format!(
                "{} {} instead of {}",
                cell(q, a),
                target(wrong),
                right(q, a)
            )
        }
        Fault::MovesOnRefusal(q, a, r) => {
            format!("{} {} although it refuses", cell(q, a), state(r))
        }
        Fault::Panics(q, a) => format!("{} panic instead of {}", cell(q, a), right(q, a)),
        Fault::Missing(q, a) => format!("{} {} is missing", cell(q, a), right(q, a)),
        Fault::Output(q, a) => {
            let wrong = other_than(rule(q, a).output);
            format!("{} {} with {wrong}", cell(q, a), right(q, a))
        }
        Fault::Initial(r) => {
            format!(
                "starts in {} instead of {}",
                state(r),
                state(machine.initial())
            )
        }
        Fault::Accepting(q) if machine.is_accepting(q) => format!("{} does not accept", state(q)),
        Fault::Accepting(q) => format!("{} accepts", state(q)),
        Fault::StateOutput(q) => {
            format!("{} shows {}", state(q), other_than(machine.state_output(q)))
        }
        _ => format!("{fault:?}"),
    }
}
