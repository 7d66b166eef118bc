//! The stored table of an expression or a grammar.

use std::fmt::Write;

use super::action::action;
use crate::formats::language::{Language, Next, Rule, Update, VARIABLES, patterns};

/// `cite` gives the keys that say where in a grammar a state is.
pub(super) fn table(language: &Language, cite: impl Fn(usize) -> String) -> String {
    let mut table = String::new();
    for (input, pattern) in patterns(&language.alphabet).iter().enumerate() {
        let _ = writeln!(table, "class({input} = {pattern})");
    }
    let limits = &language.limits;
    for (name, limit) in VARIABLES.iter().zip(limits) {
        let _ = writeln!(table, "vars({name} = 0..={limit})");
    }
    for (state, name) in language.names.iter().enumerate() {
        let _ = write!(table, "state = S{state}, name = {name:?}{}", cite(state));
        table += if state == 0 { ", initial" } else { "" };
        match language.states[state]
            .acceptance()
            .map(|guard| guard.to_string())
        {
            Some(guard) if guard.is_empty() => table += ", accept",
            Some(guard) => _ = write!(table, ", accept if {guard}"),
            None => {}
        }
        let state = &language.states[state];
        let rest = state.may_reject().then(|| "_ => reject".to_owned());
        let rules: Vec<String> = state.to_rules().iter().map(rule).chain(rest).collect();
        let _ = writeln!(table, ", on({})", rules.join(", "));
    }
    table
}

fn rule(
    Rule {
        inputs,
        guard,
        cell,
    }: &Rule,
) -> String {
    let target = match cell.next {
        Next::State(state) => format!("S{state}"),
        Next::Reject => "reject".to_owned(),
        Next::Unspecified => "unspecified".to_owned(),
    };
    let updates = VARIABLES.iter().zip(cell.updates);
    let updates = updates.map(|(name, update)| match update {
        Update::Keep => String::new(),
        Update::SetToOne => format!("{name} = 1; "),
        Update::AddOne => format!("{name} += 1; "),
    });
    let guard = guard.to_string();
    let inputs: Vec<String> = inputs.iter().map(usize::to_string).collect();
    inputs.join(" | ")
        + &action(
            Some(&*guard).filter(|guard| !guard.is_empty()),
            &updates.collect::<String>(),
            &target,
        )
}
