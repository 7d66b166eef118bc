//! The minimal machine of a regular expression, over characters.
//!
//! `regex-automata` steps through bytes. Characters that every class and literal of the expression
//! treats alike form one input, so it is enough to feed its lazy DFA the bytes of one character
//! of each input. That DFA's cache is what bounds the time and the memory.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;

use dfa_faults_core::{FaultKinds, Input, Machine, Observe, Problem, State, Target, Transition};
use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::error::{Error, Result};

const MAX_PATTERN_BYTES: usize = 16 << 10;
const MAX_NFA_BYTES: usize = 8 << 20;
const MAX_DFA_BYTES: usize = 4 << 20;

/// Sorted ranges of characters or bytes, each given by its first and its last.
type Set = Vec<(u32, u32)>;

pub(crate) struct Alphabet {
    pub(crate) is_bytes: bool,
    /// All characters or bytes in order, each range with its input.
    pub(crate) ranges: Vec<(RangeInclusive<u32>, Input)>,
    inputs: usize,
}

pub(crate) struct Language {
    pub(crate) alphabet: Alphabet,
    /// Its states are numbered breadth first, and each can still reach an accepting one.
    pub(crate) machine: Machine,
}

impl Language {
    pub(crate) fn new(pattern: &str) -> Result<Self> {
        if pattern.len() > MAX_PATTERN_BYTES {
            return Err(too_large(()));
        }
        let mut parser = regex_syntax::ParserBuilder::new().utf8(false).build();
        let hir = parser.parse(pattern).map_err(Error::usage)?;
        if hir.properties().look_set().contains_word_unicode() {
            return Err(Error::usage(
                r"a word boundary is supported only for ASCII; write `(?-u:\b)`",
            ));
        }
        let is_bytes = pattern.starts_with("(?-u)") || !hir.properties().is_utf8();
        let nfa = thompson::Config::new()
            .which_captures(WhichCaptures::None)
            .utf8(false)
            .nfa_size_limit(Some(MAX_NFA_BYTES));
        let nfa = thompson::Compiler::new()
            .configure(nfa)
            .build_from_hir(&hir);
        let nfa = nfa.map_err(too_large)?;
        let alphabet = Alphabet::new(&hir, is_bytes);
        let machine = minimise(&explore(nfa, &alphabet)?)?;
        Ok(Self { alphabet, machine })
    }
}

fn too_large<E>(_: E) -> Error {
    Error::usage(format!(
        "the machine of this regular expression is past the limits ({} states, and a bound on the \
         work to build it); shorten its counted repetitions, or test its parts one by one",
        Machine::MAX_STATES
    ))
}

impl Alphabet {
    fn new(hir: &Hir, is_bytes: bool) -> Self {
        let mut sets = BTreeSet::new();
        gather(hir, is_bytes, &mut sets);
        let end = if is_bytes {
            0x100
        } else {
            u32::from(char::MAX) + 1
        };
        let surrogates = [0xd800, 0xe000].into_iter().filter(|_| !is_bytes);
        let cuts = sets
            .iter()
            .flatten()
            .flat_map(|&(first, last)| [first, last + 1]);
        let cuts: BTreeSet<u32> = cuts.chain([0, end]).chain(surrogates).collect();
        let cuts: Vec<u32> = cuts.into_iter().collect();

        // Each set splits the groups of ranges into those inside it and those outside.
        let mut groups = vec![0; cuts.len() - 1];
        let mut count = 1;
        for set in &sets {
            let mut inside = HashMap::new();
            for &(first, last) in set {
                let [from, to] = [first, last + 1].map(|cut| cuts.partition_point(|&c| c < cut));
                for group in &mut groups[from..to] {
                    let fresh = count + inside.len();
                    *group = *inside.entry(*group).or_insert(fresh);
                }
            }
            count += inside.len();
        }
        let mut inputs = HashMap::new();
        let mut ranges = Vec::new();
        for (&[first, end], group) in cuts.array_windows().zip(groups) {
            if char::from_u32(first).is_some() {
                let next = Input::new(inputs.len());
                ranges.push((first..=end - 1, *inputs.entry(group).or_insert(next)));
            }
        }
        Self {
            is_bytes,
            ranges,
            inputs: inputs.len(),
        }
    }

    /// One value of `input`, a letter or a digit if it has one.
    pub(crate) fn sample(&self, input: Input) -> u32 {
        let ranges = self.ranges.iter().filter(|(_, of)| *of == input);
        let values = ranges.flat_map(|(range, _)| range.clone()).take(128);
        let plainness = |&value: &u32| match u8::try_from(value) {
            Ok(byte) if byte.is_ascii_alphanumeric() => 0,
            Ok(byte) if byte.is_ascii_graphic() => 1,
            _ => 2,
        };
        values.min_by_key(plainness).unwrap_or(0)
    }

    fn bytes(&self, input: Input) -> Vec<u8> {
        let sample = self.sample(input);
        match char::from_u32(sample).filter(|_| !self.is_bytes) {
            Some(c) => c.to_string().into_bytes(),
            None => vec![sample as u8],
        }
    }
}

/// Collects the sets that the expression tells from their complements.
fn gather(hir: &Hir, is_bytes: bool, sets: &mut BTreeSet<Set>) {
    let single = |value: u32| vec![(value, value)];
    let ascii = |ranges: &[(u8, u8)]| ranges.iter().map(|&(a, b)| (a.into(), b.into())).collect();
    match hir.kind() {
        HirKind::Literal(literal) => match str::from_utf8(&literal.0) {
            Ok(text) if !is_bytes => sets.extend(text.chars().map(|c| single(c.into()))),
            _ => sets.extend(literal.0.iter().map(|&byte| single(byte.into()))),
        },
        HirKind::Class(Class::Bytes(class)) => {
            sets.insert(
                class
                    .iter()
                    .map(|r| (r.start().into(), r.end().into()))
                    .collect(),
            );
        }
        HirKind::Class(Class::Unicode(_)) if is_bytes => sets.extend((0..=0xff).map(single)),
        HirKind::Class(Class::Unicode(class)) => {
            sets.insert(
                class
                    .iter()
                    .map(|r| (r.start().into(), r.end().into()))
                    .collect(),
            );
        }
        HirKind::Look(_) => {
            let word = ascii(&[(b'0', b'9'), (b'A', b'Z'), (b'_', b'_'), (b'a', b'z')]);
            sets.extend([word, single('\n'.into()), single('\r'.into())]);
        }
        kind => kind
            .subs()
            .iter()
            .for_each(|sub| gather(sub, is_bytes, sets)),
    }
}

/// The subset construction, as far as whole characters reach.
fn explore(nfa: thompson::NFA, alphabet: &Alphabet) -> Result<Machine> {
    // With every match reported and a cache that is never cleared, states keep their meaning.
    let config = DFA::config()
        .match_kind(MatchKind::All)
        .cache_capacity(MAX_DFA_BYTES)
        .minimum_cache_clear_count(Some(0));
    let dfa = DFA::builder().configure(config).build_from_nfa(nfa);
    let dfa = dfa.map_err(too_large)?;
    let cache = &mut dfa.create_cache();
    let start = dfa.start_state(cache, &start::Config::new().anchored(Anchored::Yes));
    let samples: Vec<_> = (0..alphabet.inputs)
        .map(|a| alphabet.bytes(Input::new(a)))
        .collect();

    let mut states = vec![start.map_err(too_large)?];
    let mut indices = HashMap::from([(states[0], 0)]);
    let (mut accepting, mut table) = (Vec::new(), Vec::new());
    while let Some(&state) = states.get(accepting.len()) {
        Machine::check_size(states.len(), samples.len()).map_err(too_large)?;
        let end = dfa.next_eoi_state(cache, state).map_err(too_large)?;
        accepting.push(end.is_match());
        for bytes in &samples {
            let next = bytes
                .iter()
                .try_fold(state, |q, &byte| dfa.next_state(cache, q, byte));
            let next = next.map_err(too_large)?;
            let index = *indices.entry(next).or_insert(states.len());
            states.extend((index == states.len()).then_some(next));
            table.push(Transition::to(State::new(index)));
        }
    }
    Machine::new(State::new(0), accepting, table).map_err(too_large)
}

/// Merges equivalent states, and turns those that can never accept into `reject`.
fn minimise(machine: &Machine) -> Result<Machine> {
    let problem = Problem::new(machine, Observe::Verdict, FaultKinds::from_iter([]));
    let mut merged: Vec<Target> = machine.states().map(Target::from).collect();
    for group in problem.equivalent_states() {
        group
            .iter()
            .for_each(|q| merged[q.index()] = group[0].into());
    }
    for q in problem.dead_states() {
        merged[q.index()] = Target::Reject;
    }
    if merged[0] == Target::Reject {
        return Err(Error::usage("the regular expression matches nothing"));
    }
    let kept: Vec<State> = machine
        .states()
        .filter(|&q| merged[q.index()] == q.into())
        .collect();
    let renumber = |q: State| match merged[q.index()] {
        Target::State(q) => State::new(kept.partition_point(|&other| other < q)).into(),
        error => error,
    };
    let cell = |q, a| {
        machine
            .transition(q, a)
            .target
            .state()
            .map_or(Target::Reject, renumber)
    };
    let row = |&q: &State| machine.inputs().map(move |a| Transition::to(cell(q, a)));
    let accepting = kept.iter().map(|&q| machine.is_accepting(q)).collect();
    Ok(Machine::new(
        State::new(0),
        accepting,
        kept.iter().flat_map(row).collect(),
    )?)
}
