//! The command `diff`: the ways in which one machine leaves another.

use std::collections::BTreeMap;
use std::path::Path;

use dfa_faults_core::compare::{self, Alphabet, Effect, Letter, Node};
use dfa_faults_core::{Input, Observe, Output, State};
use dfa_faults_model::{Alphabet as Kind, is_same_name};
use serde_json::json;

use super::cli::Cli;
use super::findings::Findings;
use super::load;
use crate::error::{Error, Exit, Result};
use crate::named::{NamedMachine, Spec};
use crate::report::deviations::{Describer, LetterName, Letters, Other};
use crate::report::shell::Shell;
use crate::text::{code, list, printable, token};

/// For each class of letters, its input in each of the two machines.
type Inputs = Vec<[Option<Input>; 2]>;

pub(super) fn run(paths: [&Path; 2], cli: &Cli, shell: &Shell) -> Result<Exit> {
    let [mut first, second] = load::pair(paths, cli, shell)?;
    let is_stepwise = [&first, &second].map(|named| named.options.observe != Observe::Verdict);
    let usual = if is_stepwise.contains(&true) {
        Observe::Steps
    } else {
        Observe::Verdict
    };
    first.options.observe = cli.suite.observe.unwrap_or(usual);
    let observe = first.options.observe;

    let has_values = |spec: &&Spec| spec.alphabet != Kind::Names;
    let (letters, alphabet, inputs) = match [&first, &second].map(|m| m.spec().filter(has_values)) {
        [Some(a), Some(b)] => by_value([a, b]),
        _ => by_name([&first, &second], shell)?,
    };
    let [own, others] = [0, 1].map(|side| inputs.iter().map(|pair| pair[side]).collect::<Vec<_>>());
    let mut spec = first.specification(observe, alphabet.clone(), &own);
    let mut other = second.specification(observe, alphabet, &others);
    if spec.has_refusals() || other.has_refusals() {
        spec.go_on_after_errors();
        other.go_on_after_errors();
    }

    // From here on the outputs and states of both have the numbers of the first.
    let outputs = renumber(&second.outputs, &mut first.outputs, is_same_output);
    let states = renumber(&second.states, &mut first.states.clone(), is_same_name);
    let output = |old: Output| {
        outputs
            .get(old.index())
            .map_or(old, |&new| Output::new(new))
    };
    for edge in &mut other.automaton.edges {
        if let Effect::Emit(Some(emitted)) = &mut edge.effect {
            *emitted = output(*emitted);
        }
    }
    for look in &mut other.automaton.looks {
        look.output = look.output.map(output);
        look.state = look.state.map(|state| State::new(states[state.index()]));
    }
    let allows =
        |a: Option<Output>, b: Option<Output>| a == b || [a, b].contains(&Some(Output::ANY));
    let (minimal, nodes) = other.automaton.minimal();
    let names = nodes.iter().map(|&node| other.states[node]);
    let mut describer = Describer {
        named: &first,
        spec: &spec,
        letters: &letters,
        inputs: &own,
        outputs: &allows,
        other: &mut Second {
            first: &first,
            states: names.map(|state| Some(second.state(state?))).collect(),
        },
    };
    let deviations = compare::deviations(&spec, &minimal, &allows);
    let entries = deviations.iter().map(|one| describer.entry(one)).collect();

    // Files of one tool often give all their graphs the same name.
    let mut other_name = second.name.clone();
    if first.name == second.name {
        [first.name, other_name] = paths.map(|path| path.display().to_string());
    }
    let findings = Findings {
        named: &first,
        letters: &letters,
        entries,
        remark: format!(" in {}", code(&other_name)),
        other: first.spec().map(|_| code(&other_name)),
        keys: vec![("other", json!(other_name))],
    };
    findings.print(cli.format, shell)
}

struct Second<'a> {
    first: &'a NamedMachine,
    states: Vec<Option<&'a str>>,
}

impl Other for Second<'_> {
    fn output(&mut self, output: Option<Output>, _: &[Letter]) -> Option<String> {
        output.map(|output| printable(self.first.output(output)))
    }

    fn state(&self, node: Node) -> Option<String> {
        self.states[node].map(printable)
    }
}

/// The place of each name among `known`, to which it is added if need be. An equal name comes
/// before a similar one, and no two names get one place.
fn renumber(
    names: &[String],
    known: &mut Vec<String>,
    is_like: fn(&str, &str) -> bool,
) -> Vec<usize> {
    let exact: BTreeMap<String, usize> = known.iter().cloned().zip(0..).collect();
    let mut is_free = vec![true; known.len()];
    let equal: Vec<Option<usize>> = names.iter().map(|name| exact.get(name).copied()).collect();
    equal
        .iter()
        .flatten()
        .for_each(|&place| is_free[place] = false);
    let place = |(name, equal): (&String, Option<usize>)| {
        let fits = |&place: &usize| is_free[place] && is_like(&known[place], name);
        let place = equal.or_else(|| (0..is_free.len()).find(fits));
        place
            .inspect(|&place| is_free[place] = false)
            .unwrap_or_else(|| {
                known.push(name.clone());
                known.len() - 1
            })
    };
    names.iter().zip(equal).map(place).collect()
}

/// Whether one is the other as a pattern: `Sound::Click` or `"click"` for `click`.
fn is_same_output(a: &str, b: &str) -> bool {
    fn bare(output: &str) -> &str {
        let variant = output.rsplit("::").next().unwrap_or(output);
        variant.trim_matches('"')
    }
    (bare(a) != a || bare(b) != b) && is_same_name(bare(a), bare(b))
}

/// A letter for each name that either machine has.
fn by_name(
    machines: [&NamedMachine; 2],
    shell: &Shell,
) -> Result<(Letters<'static>, Alphabet, Inputs)> {
    let [mut names, others] = machines.map(|named| {
        let tokens = named.inputs.iter().map(|input| input.token.clone());
        tokens.collect::<Vec<_>>()
    });
    let own = names.len();
    let places = renumber(&others, &mut names, is_same_name);
    if names.len() == own + others.len() {
        return Err(Error::usage(format!(
            "the two machines have no input in common: one has {}, and the other {}",
            list(names[..own].iter().map(|name| code(name)), 3),
            list(others.iter().map(|name| code(name)), 3),
        )));
    }
    let mut inputs: Inputs = (0..names.len())
        .map(|a| [(a < own).then(|| Input::new(a)), None])
        .collect();
    for (input, place) in places.into_iter().enumerate() {
        inputs[place][1] = Some(Input::new(input));
    }
    for (side, which) in ["first", "second"].into_iter().enumerate() {
        let lacking = names
            .iter()
            .zip(&inputs)
            .filter(|(_, pair)| pair[side].is_none());
        let lacking: Vec<String> = lacking.map(|(name, _)| code(name)).collect();
        if !lacking.is_empty() {
            let lacking = list(lacking, shell.list_limit());
            shell.warn(format!(
                "the {which} machine is taken to reject what it has no input for: {lacking}"
            ));
        }
    }
    let name = |name: &String| LetterName {
        input: name.clone(),
        pattern: token(name),
        text: token(name),
        value: 0,
    };
    let letters = Letters {
        kind: Kind::Names,
        names: names.iter().map(name).collect(),
        spec: None,
    };
    Ok((letters, Alphabet::plain(names.len()), inputs))
}

/// A letter for each sample of either machine, whose inputs are chars or bytes. Every range starts
/// with a sample, so a value belongs to the input of the last sample up to it.
fn by_value(specs: [&Spec; 2]) -> (Letters<'static>, Alphabet, Inputs) {
    let samples = specs.map(|spec| {
        let samples = spec
            .letters()
            .map(|(letter, sample)| (sample.value, (letter.input, &*sample.text)));
        samples.collect::<BTreeMap<_, _>>()
    });
    let texts: BTreeMap<u32, &str> = samples
        .iter()
        .rev()
        .flatten()
        .map(|(&value, &(_, text))| (value, text))
        .collect();
    let input = |side: usize, value: u32| {
        let is_held = specs[side].alphabet == Kind::Chars || value <= 0xff;
        let (_, &(input, _)) = samples[side].range(..=value).next_back()?;
        is_held.then_some(input)
    };
    let mut classes = BTreeMap::<[Option<Input>; 2], Vec<Letter>>::new();
    let mut names = Vec::new();
    for (&value, &text) in &texts {
        let pair = [0, 1].map(|side| input(side, value));
        let class = pair[0].map(|input| &specs[0].inputs[input.index()]);
        classes.entry(pair).or_default().push(names.len());
        names.push(LetterName {
            input: class.map_or(text, |class| &class.name).to_owned(),
            pattern: text.to_owned(),
            text: text.to_owned(),
            value,
        });
    }
    let letters = Letters {
        kind: specs[0].alphabet,
        names,
        spec: None,
    };
    let alphabet = classes.values().map(|class| letters.readable_first(class));
    let alphabet = Alphabet::new(alphabet.collect());
    (letters, alphabet, classes.into_keys().collect())
}
