//! The picture of a machine's rules: a node for each state, and an edge for each of its rules, with
//! the guard and the updates on it.

use std::collections::BTreeMap;

use dfa_faults_core::{Input, Observe, State};
use dfa_faults_model::{Next, Replay, RuleMutant};

use super::picture::{Edge, Node, Picture};
use super::table::{self, Steps, caption, mark_nodes};
use crate::named::{NamedMachine, Spec};

/// Draws the rules of `named` if they say more than its table, and else the table.
pub(crate) fn of_machine(
    named: &NamedMachine,
    word: Option<&[Input]>,
    show_errors: bool,
) -> Picture {
    match named.spec().filter(|spec| says_more_than_a_table(spec)) {
        Some(spec) => picture(named, spec, word, show_errors),
        None => table::picture(named, word, show_errors),
    }
}

/// Whether the machine has what a table of targets cannot show.
fn says_more_than_a_table(spec: &Spec) -> bool {
    let is_exception = |next| matches!(next, Next::Panic | Next::Unspecified);
    spec.has_variables() || spec.rules.iter().any(|rule| is_exception(rule.next))
}

/// Draws `spec`, with the path of `word` marked.
pub(crate) fn picture(
    named: &NamedMachine,
    spec: &Spec,
    word: Option<&[Input]>,
    show_errors: bool,
) -> Picture {
    let replay = Replay::new(spec, 0);
    let rules = RuleMutant::new(&replay, Observe::Steps);
    let mut taken = BTreeMap::<(State, usize), Steps>::new();
    for (step, (from, input, _)) in (1..).zip(rules.path(word.unwrap_or_default())) {
        taken
            .entry((from.state, rules.rule(&from, input)))
            .or_default()
            .add(step);
    }

    let mut picture = Picture {
        name: named.name.clone(),
        nodes: spec.all_states().map(|state| node(spec, state)).collect(),
        initial: spec.initial.index(),
        caption: word
            .map(|word| caption(named, word))
            .or_else(|| variables(spec)),
        ..Picture::default()
    };
    let mut ends = BTreeMap::new();
    for state in spec.all_states() {
        // For each rule, the inputs that it takes at once, and those left to it when guards fail.
        let mut uses = BTreeMap::<usize, (Vec<&str>, Vec<&str>)>::new();
        for input in spec.all_inputs() {
            for (place, &rule) in replay.rules(state, input).iter().enumerate() {
                let (first, later) = uses.entry(rule).or_default();
                let is_fallback = place > 0 && spec.rules[rule].guard.is_none();
                if is_fallback { later } else { first }.push(&named.input(input).label);
            }
        }
        for (index, (first, later)) in uses {
            let (rule, steps) = (&spec.rules[index], taken.get(&(state, index)));
            let is_error = matches!(rule.next, Next::Reject | Next::Refuse);
            let is_plain = rule.guard.is_none() && rule.updates.is_empty();
            if is_error && is_plain && !show_errors && steps.is_none() {
                continue;
            }
            let to = match rule.next {
                Next::State(next) => next.index(),
                Next::Stay | Next::Refuse => state.index(),
                end => *ends.entry(end).or_insert_with(|| {
                    picture.nodes.push(if end == Next::Reject {
                        Node::reject()
                    } else {
                        Node::state(&format!("({})", spec.spell_next(end)))
                    });
                    picture.nodes.len() - 1
                }),
            };
            let output = rule.output.map(|output| {
                let separator = if rule.updates.is_empty() { " /" } else { ";" };
                format!("{separator} {}", spec.spell_output(output))
            });
            let action = format!("{}{}", spec.spell_action(rule), output.unwrap_or_default());
            let groups = [(first, ""), (later, " [else]")]
                .into_iter()
                .filter(|(inputs, _)| !inputs.is_empty());
            let mut label: Vec<_> = groups
                .map(|(inputs, guard)| format!("{}{guard}{action}", inputs.join(", ")))
                .collect();
            label.extend((rule.next == Next::Refuse).then(|| "(refused)".to_owned()));
            let mut edge = Edge::new(state.index(), to, label);
            edge.is_error = is_error || to >= spec.states.len();
            if let Some(steps) = steps {
                steps.mark(&mut edge);
            }
            picture.edges.push(edge);
        }
    }
    mark_nodes(&mut picture, word);
    picture
}

fn node(spec: &Spec, state: State) -> Node {
    let variant = spec.variant(state);
    let condition = variant
        .accept_if
        .map(|guard| format!("accepts if {}", spec.variables.spell_guard(guard)));
    Node {
        accepts: variant.accepting,
        remarks: Vec::from_iter(condition),
        ..Node::state(&variant.name)
    }
}

/// The variables as they are declared.
fn variables(spec: &Spec) -> Option<String> {
    let text = |constant: usize| &spec.variables.constants[constant].text;
    let declared = spec
        .variables
        .declared
        .iter()
        .map(|variable| match variable.is_flag {
            true => format!("{} = {}", variable.name, text(variable.start)),
            false => format!(
                "{} = {}..={}",
                variable.name,
                text(variable.low),
                text(variable.high)
            ),
        });
    spec.has_variables()
        .then(|| declared.collect::<Vec<_>>().join(", "))
}
