//! A language as the specification that the derive would make of its stored table.

use dfa_faults_core::{Observe, State, Std};
use dfa_faults_model::{
    Assignment, Comparison, Constant, Driver, Guard, List, Operand, Rule, Settings, Text, Variable,
    Variables, Variant,
};

use super::build::Language;
use super::table::{Cell, Next, Update, VARIABLES};
use super::{inputs, rules};
use crate::named::Spec;

/// `at` says where each state is written.
pub(crate) fn spec(language: &Language, name: &str, at: impl Fn(usize) -> String) -> Spec {
    let mut variables = Variables::<Std>::default();
    for (name, &limit) in VARIABLES.iter().zip(&language.limits) {
        let [low, high] = [0, limit].map(|value| constant(&mut variables, value));
        variables.declared.push(Variable {
            name: Text::of(name),
            is_flag: false,
            low,
            high,
            start: low,
        });
    }
    let (mut states, mut table) = (List::default(), List::default());
    let mut rules = List::<Std, Rule<Std>>::default();
    for (number, state) in language.states.iter().enumerate() {
        let acceptance = state.acceptance();
        states.push(Variant {
            name: Text::of(&language.names[number]),
            accepting: acceptance.is_some(),
            accept_if: acceptance.and_then(|when| guard(&mut variables, &when)),
            has_check: false,
            at: Text(at(number)),
        });
        let inputs = language.alphabet.samples.len();
        let mut row: List<Std, List<Std, usize>> = (0..inputs).map(|_| List::default()).collect();
        let rest = state.may_reject().then(|| rules::Rule {
            inputs: (0..inputs).collect(),
            guard: rules::Guard::default(),
            cell: Cell::to(Next::Reject),
        });
        for rule in state.to_rules().into_iter().chain(rest) {
            for input in rule.inputs {
                let is_open = |&last: &usize| rules[last].guard.is_some();
                if row[input].last().is_none_or(is_open) {
                    row[input].push(rules.len());
                }
            }
            rules.push(Rule {
                guard: guard(&mut variables, &rule.guard),
                updates: updates(&mut variables, rule.cell),
                next: match rule.cell.next {
                    Next::State(next) => dfa_faults_model::Next::State(State::new(next as usize)),
                    Next::Reject => dfa_faults_model::Next::Reject,
                    Next::Unspecified => dfa_faults_model::Next::Unspecified,
                },
                output: None,
                at: states[number].at.clone(),
            });
        }
        table.push(row);
    }
    Spec {
        ident: Text::of(name),
        name: Text::of(name),
        stem: Text::of(name),
        at: Text(at(0)),
        driver: Driver::Feed,
        code_starts: true,
        code_accepts: true,
        observe: Observe::Verdict,
        settings: Settings::default(),
        alphabet: language.alphabet.unit.kind(),
        open_type: None,
        initial: State::new(0),
        states,
        inputs: inputs::classes(&language.alphabet),
        rules,
        table,
        is_whole: true,
        outputs: List::default(),
        overlaps: List::default(),
        variables,
        source: None,
    }
}

fn constant(variables: &mut Variables<Std>, value: u32) -> usize {
    let (constants, value) = (&mut variables.constants, i64::from(value));
    let known = constants.iter().position(|known| known.value == value);
    known.unwrap_or_else(|| {
        let (text, is_named) = (Text::of(value), false);
        constants.push(Constant {
            text,
            is_named,
            value,
        });
        constants.len() - 1
    })
}

fn guard(variables: &mut Variables<Std>, guard: &rules::Guard) -> Option<usize> {
    let add = |variables: &mut Variables<Std>, guard| {
        variables.guards.push(guard);
        variables.guards.len() - 1
    };
    let mut any = None;
    for bounds in guard.disjuncts() {
        let mut all = None;
        for bound in bounds {
            let comparison = if bound.is_lower {
                Comparison::AtLeast
            } else {
                Comparison::Less
            };
            let value = Operand::Constant(constant(variables, bound.value));
            let part = Guard::Compare(Operand::Variable(bound.variable), comparison, value);
            let part = add(variables, part);
            all = Some(all.map_or(part, |all| add(variables, Guard::And(all, part))));
        }
        let all = all?;
        any = Some(any.map_or(all, |any| add(variables, Guard::Or(any, all))));
    }
    any
}

fn updates(variables: &mut Variables<Std>, cell: Cell) -> List<Std, dfa_faults_model::Update> {
    let update = |(variable, update)| {
        let assignment = match update {
            Update::Keep => return None,
            Update::SetToOne => Assignment::Set,
            Update::AddOne => Assignment::Add,
        };
        let operand = Operand::Constant(constant(variables, 1));
        Some(dfa_faults_model::Update {
            variable,
            assignment,
            operand,
        })
    };
    cell.updates
        .into_iter()
        .enumerate()
        .filter_map(update)
        .collect()
}
