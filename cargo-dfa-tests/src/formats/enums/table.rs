//! An enum for a machine with named inputs.

use std::collections::{BTreeMap, BTreeSet};

use dfa_faults_core::{Input, Observe, Output, State, Target};

use super::ident;
use super::source::{Attribute, Rule, Source, Variant};
use crate::named::NamedMachine;
use crate::report::shell::Shell;

/// What one cell does: its target, and the index of its output.
type Action = (Target, Option<usize>);

/// The identifiers of a machine.
struct Idents<'m> {
    named: &'m NamedMachine,
    states: Vec<String>,
    inputs: Vec<String>,
    output_type: String,
    /// Those of the machine, then one for a transition that has none.
    outputs: Vec<String>,
}

pub(crate) fn source(
    named: &NamedMachine,
    name: String,
    observe: Option<Observe>,
    shell: &Shell,
) -> Source {
    let machine = &named.machine;
    let input_names: Vec<&str> = named.inputs.iter().map(|input| &*input.token).collect();
    let output_names: Vec<&str> = named
        .outputs
        .iter()
        .map(String::as_str)
        .chain([""])
        .collect();
    let spoken = output_names
        .iter()
        .map(|&o| if o.is_empty() { "nothing" } else { o });
    let idents = Idents {
        named,
        states: ident::variants(named.states.iter().map(String::as_str), "S"),
        inputs: ident::variants(input_names.iter().copied(), "I"),
        output_type: format!("{name}Output"),
        outputs: ident::variants(spoken, "O"),
    };
    if machine.state_output(machine.initial()).is_some() {
        shell.note(
            "an enum has outputs on its transitions, so each emits that of the state it enters, \
             and the output before the first input is not tested",
        );
    }

    let cells = || {
        machine
            .states()
            .flat_map(|q| machine.inputs().map(move |a| (q, a)))
    };
    let cells_to = |target| {
        cells()
            .filter(|&(q, a)| idents.action(q, a).0 == target)
            .count()
    };
    // The commoner error is left to a rule on the enum.
    let errors = [Target::Refuse, Target::Reject].into_iter();
    let otherwise = errors
        .filter(|&e| machine.leads_to(e))
        .max_by_key(|&e| cells_to(e));

    let input_type = format!("{name}Input");
    let mut types = plain_enum(&input_type, idents.inputs.iter().zip(input_names));
    let mut returned = "Self".to_owned();
    let emitted: BTreeSet<usize> = cells().filter_map(|(q, a)| idents.action(q, a).1).collect();
    if !emitted.is_empty() {
        let outputs = emitted
            .iter()
            .map(|&o| (&idents.outputs[o], output_names[o]));
        types += &plain_enum(&idents.output_type, outputs);
        returned = format!("(Self, {})", idents.output_type);
    }

    let mut keys = vec![format!("input = {input_type}")];
    let is_silent = |&a: &Input| {
        machine
            .states()
            .all(|q| Some(idents.action(q, a).0) == otherwise)
    };
    let silent: Vec<&str> = machine
        .inputs()
        .filter(is_silent)
        .map(|a| idents.input(a))
        .collect();
    if !silent.is_empty() {
        keys.push(format!("inputs({})", silent.join(", ")));
    }
    keys.push(format!("step = {name}::step"));
    // Without an accepting state or an output, only the states themselves tell much.
    let shows_little = emitted.is_empty() && !machine.states().any(|q| machine.is_accepting(q));
    let observe = observe.or(shows_little.then_some(Observe::States));
    keys.extend(observe.map(|observe| format!("observe = {observe}")));

    let rules = otherwise.map(|error| Rule::otherwise(&idents.target(None, (error, None))));
    Source {
        doc: format!("Imported from the graph {:?}.", named.name),
        types,
        attribute: Attribute {
            keys,
            rules: rules.into_iter().collect(),
        },
        variants: machine
            .states()
            .map(|q| idents.variant(q, otherwise))
            .collect(),
        driver: driver(&name, &input_type, &returned, otherwise.is_some()),
        name,
    }
}

impl Idents<'_> {
    fn input(&self, input: Input) -> &str {
        &self.inputs[input.index()]
    }

    fn action(&self, state: State, input: Input) -> Action {
        let machine = &self.named.machine;
        let cell = machine.transition(state, input);
        let output = |next| {
            let output = cell.output.or(machine.state_output(next));
            output.map_or(self.named.outputs.len(), Output::index)
        };
        let next = cell
            .target
            .state()
            .filter(|_| !self.named.outputs.is_empty());
        (cell.target, next.map(output))
    }

    fn target(&self, from: Option<State>, (target, output): Action) -> String {
        let target = match target {
            Target::State(next) if Some(next) == from => "stay",
            Target::State(next) => &self.states[next.index()],
            Target::Reject => "reject",
            Target::Refuse => "refuse",
        };
        match output {
            Some(output) => format!("{target} / {}::{}", self.output_type, self.outputs[output]),
            None => target.to_owned(),
        }
    }

    fn variant(&self, state: State, otherwise: Option<Target>) -> Variant {
        let machine = &self.named.machine;
        let mut groups = BTreeMap::<Action, Vec<Input>>::new();
        for a in machine.inputs() {
            groups.entry(self.action(state, a)).or_default().push(a);
        }
        groups.retain(|&(target, _), _| Some(target) != otherwise);
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|(_, inputs)| inputs[0]);
        let rule = |(action, inputs): (Action, Vec<Input>)| Rule {
            patterns: inputs.iter().map(|&a| self.input(a).to_owned()).collect(),
            target: self.target(Some(state), action),
        };
        let rules = groups.into_iter().map(rule).collect();
        let (is_initial, accepts) = (state == machine.initial(), machine.is_accepting(state));
        Variant {
            attribute: Attribute::of_state(is_initial, accepts, rules),
            ..plain_variant(&self.states[state.index()], self.named.state(state))
        }
    }
}

/// A variant that keeps its original name in a comment, if more than the case has changed.
fn plain_variant(ident: &str, original: &str) -> Variant {
    let is_alike = original.replace('_', "").eq_ignore_ascii_case(ident);
    Variant {
        name: ident.to_owned(),
        comment: (!is_alike && !original.is_empty()).then(|| format!("{original:?}")),
        attribute: Attribute::default(),
    }
}

fn plain_enum<'n>(name: &str, variants: impl Iterator<Item = (&'n String, &'n str)>) -> String {
    let variants = variants.map(|(ident, original)| plain_variant(ident, original).to_string());
    let variants: String = variants.collect();
    format!("#[derive(Clone, Copy, Debug, PartialEq, Eq)]\npub enum {name} {{\n{variants}}}\n\n")
}

fn driver(name: &str, input_type: &str, returned: &str, can_fail: bool) -> String {
    let (returned, remark) = match can_fail {
        true => (format!("Option<{returned}>"), " `None` is an error."),
        false => (returned.to_owned(), ""),
    };
    let signature = |[before, between, after]: [&str; 3]| {
        format!(
            "    pub fn step({before}self,{between}input: {input_type}{after}) -> {returned} {{"
        )
    };
    let signature = match signature(["", " ", ""]) {
        line if line.len() <= 100 => line,
        _ => signature(["\n        ", "\n        ", ",\n    "]),
    };
    format!(
        "impl {name} {{
    /// The code under test.{remark}
{signature}
        todo!(\"call your code for {{input:?}} in {{self:?}}\")
    }}
}}
"
    )
}
