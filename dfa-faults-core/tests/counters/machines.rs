//! Seeded random machines with variables, and the specification that the derive would make of one.

use dfa_faults_core::{Observe, Output, State, Std};
use dfa_faults_model::{
    self as model, Alphabet, Assignment, Class, Comparison, Constant, Driver, List, Next, Operand,
    Sample, Spec, Text, Update, Variable, Variables, Variant,
};
use fastrand::Rng;

use crate::naive::{Guard, Machine, Rule, Target};

const COMPARISONS: [(&str, Comparison); 6] = [
    ("<", Comparison::Less),
    ("<=", Comparison::AtMost),
    ("==", Comparison::Equal),
    ("!=", Comparison::Unequal),
    (">=", Comparison::AtLeast),
    (">", Comparison::Greater),
];

/// No update of it leaves its range, but a guard may never hold.
pub fn random(seed: u64) -> Machine {
    let rng = &mut Rng::with_seed(seed);
    let (states, inputs) = (rng.usize(1..=4), rng.usize(2..=4));
    let highs: Vec<i64> = (0..rng.usize(1..=2)).map(|_| rng.i64(1..=6)).collect();
    let (errors, outputs) = (rng.u8(..3) * 15, rng.bool());
    let mut rules = Vec::new();
    for state in 0..states {
        let mut left: Vec<usize> = (0..inputs).collect();
        while !left.is_empty() {
            let inputs = left.split_off(left.len() - rng.usize(1..=left.len().min(2)));
            for is_last in (0..=rng.usize(..2)).rev().map(|later| later == 0) {
                let target = match rng.u8(..100) < errors {
                    true => [Target::Reject, Target::Refuse][rng.usize(..2)],
                    false => Target::State(rng.usize(..states)),
                };
                let output = (outputs && matches!(target, Target::State(_)) && rng.bool())
                    .then(|| rng.usize(..2));
                let (guard, mut updates) = action(rng, &highs, is_last);
                updates.retain(|_| target != Target::Reject);
                rules.push(Rule {
                    state,
                    inputs: inputs.clone(),
                    guard,
                    updates,
                    target,
                    output,
                });
            }
        }
    }
    let accepts = (0..states).map(|_| match rng.u8(..4) {
        0 => (true, Some(guard(rng, &highs, 1))),
        choice => (choice == 1, None),
    });
    Machine {
        inputs,
        accepts: accepts.collect(),
        highs,
        rules,
    }
}

/// A guard, unless the rule is the last of its cells, and updates that it keeps within range.
fn action(
    rng: &mut Rng,
    highs: &[i64],
    is_last: bool,
) -> (Option<Guard>, Vec<(usize, &'static str, i64)>) {
    let (variable, step) = (rng.usize(..highs.len()), [1, 1, 1, 2][rng.usize(..4)]);
    let reset = rng.usize(..highs.len());
    let reset = (rng.u8(..4) == 0).then(|| (reset, "=", rng.i64(0..=1)));
    let (bound, update) = match rng.u8(..5) {
        _ if is_last => return (None, Vec::from_iter(reset)),
        0 => return (Some(guard(rng, highs, 2)), Vec::from_iter(reset)),
        1 => (Guard::Compare(variable, ">=", step), (variable, "-=", step)),
        _ => (
            Guard::Compare(variable, "<=", highs[variable] - step),
            (variable, "+=", step),
        ),
    };
    let guard = match rng.u8(..4) {
        0 => Guard::And(bound.into(), guard(rng, highs, 1).into()),
        _ => bound,
    };
    (Some(guard), [update].into_iter().chain(reset).collect())
}

fn guard(rng: &mut Rng, highs: &[i64], depth: u8) -> Guard {
    let choice = rng.u8(..6);
    let mut part = || Box::new(guard(rng, highs, depth - 1));
    match choice {
        0 if depth > 0 => Guard::Not(part()),
        1 if depth > 0 => Guard::And(part(), part()),
        2 if depth > 0 => Guard::Or(part(), part()),
        _ => {
            let variable = rng.usize(..highs.len());
            Guard::Compare(
                variable,
                COMPARISONS[rng.usize(..6)].0,
                rng.i64(0..=highs[variable]),
            )
        }
    }
}

pub fn spec(machine: &Machine) -> Spec<Std> {
    let text = || Text::of("");
    let mut variables = Variables::default();
    for &high in &machine.highs {
        let (low, high) = (constant(&mut variables, 0), constant(&mut variables, high));
        variables.declared.push(Variable {
            name: text(),
            is_flag: false,
            low,
            high,
            start: low,
        });
    }
    let states = machine.accepts.iter().map(|(accepting, guard)| Variant {
        name: text(),
        accepting: *accepting,
        accept_if: guard.as_ref().map(|guard| add_guard(&mut variables, guard)),
        has_check: false,
        at: text(),
    });
    let states = states.collect();
    let rules = machine
        .rules
        .iter()
        .map(|rule| add_rule(&mut variables, rule))
        .collect();
    let cell = |state, input| {
        let applies = |&index: &usize| {
            machine.rules[index].state == state && machine.rules[index].inputs.contains(&input)
        };
        (0..machine.rules.len()).filter(applies).collect()
    };
    let row = |state| {
        (0..machine.inputs)
            .map(|input| cell(state, input))
            .collect()
    };
    let input = |column| Class {
        name: text(),
        meaning: None,
        pattern: text(),
        samples: List(vec![Sample {
            value: column as u32,
            column,
            text: text(),
        }]),
        has_unfed_values: false,
    };
    Spec {
        ident: text(),
        name: text(),
        stem: text(),
        at: text(),
        driver: Driver::Feed,
        code_starts: true,
        code_accepts: true,
        observe: Observe::Steps,
        settings: Default::default(),
        alphabet: Alphabet::Names,
        open_type: None,
        initial: State::new(0),
        states,
        inputs: (0..machine.inputs).map(input).collect(),
        rules,
        table: (0..machine.accepts.len()).map(row).collect(),
        is_whole: true,
        outputs: List::default(),
        overlaps: List::default(),
        variables,
        source: None,
    }
}

fn constant(variables: &mut Variables<Std>, value: i64) -> usize {
    variables.constants.push(Constant {
        text: Text::of(value),
        is_named: false,
        value,
    });
    variables.constants.len() - 1
}

fn add_guard(variables: &mut Variables<Std>, guard: &Guard) -> usize {
    let guard = match guard {
        &Guard::Compare(variable, op, number) => {
            let comparison = COMPARISONS
                .iter()
                .find(|(symbol, _)| *symbol == op)
                .unwrap()
                .1;
            model::Guard::Compare(
                Operand::Variable(variable),
                comparison,
                Operand::Constant(constant(variables, number)),
            )
        }
        Guard::Not(part) => model::Guard::Not(add_guard(variables, part)),
        Guard::And(left, right) => {
            model::Guard::And(add_guard(variables, left), add_guard(variables, right))
        }
        Guard::Or(left, right) => {
            model::Guard::Or(add_guard(variables, left), add_guard(variables, right))
        }
    };
    variables.guards.push(guard);
    variables.guards.len() - 1
}

fn add_rule(variables: &mut Variables<Std>, rule: &Rule) -> model::Rule<Std> {
    let update = |&(variable, op, number)| Update {
        variable,
        assignment: match op {
            "=" => Assignment::Set,
            "+=" => Assignment::Add,
            _ => Assignment::Subtract,
        },
        operand: Operand::Constant(constant(variables, number)),
    };
    model::Rule {
        updates: rule.updates.iter().map(update).collect(),
        guard: rule.guard.as_ref().map(|guard| add_guard(variables, guard)),
        next: match rule.target {
            Target::State(state) => Next::State(State::new(state)),
            Target::Reject => Next::Reject,
            Target::Refuse => Next::Refuse,
        },
        output: rule.output.map(Output::new),
        at: Text::of(""),
    }
}
