//! Learns code of which only the letters are known.

use super::black_box::{BlackBox, Runner, Stop, Word};
use super::counts::Counter;
use super::search::{Coverage, Search};
use super::tree::{Limits, last_round};
use crate::compare::{Alphabet, Automaton, Letter, Node, Paths};
use crate::{Effort, Machine};

/// A count up to this is learned, as a state for each value.
const UNROLLED: usize = 32;

/// This many states in a row that differ only in when they end are pointed out as a count.
const LEAST_CHAIN: usize = 4;

/// What was learned.
#[derive(Clone, Debug)]
pub struct Inference {
    /// The machine, which is minimal. Its nodes are numbered breadth first.
    pub automaton: Automaton,
    /// Its loops that are none in the code.
    pub counters: Vec<Counter>,
    /// How far it can be trusted.
    pub coverage: Coverage,
}

/// Learns `code`. It starts with the classes of `alphabet`, and is sure to be right on `examples`.
///
/// # Errors
///
/// If the code hangs, ends its process or is not deterministic, or if it is interrupted before
/// there is any result.
pub fn infer(
    code: &mut dyn BlackBox,
    alphabet: Alphabet,
    examples: Vec<Word>,
    effort: Effort,
) -> Result<Inference, Stop> {
    let limits = Limits {
        states: Machine::MAX_STATES / if effort == Effort::High { 1 } else { 2 },
        rounds: 2 * UNROLLED,
    };
    let mut runner = Runner::new(code, None);
    let mut search = Search::new(alphabet, None, limits, UNROLLED + 1, effort);
    search.examples = examples;
    match (search.run(&mut runner), search.hypothesis) {
        (Ok(()) | Err(Stop::Interrupted), Some(hypothesis)) => Ok(Inference {
            automaton: hypothesis.minimal().0,
            counters: search.counters,
            coverage: Coverage {
                runs: runner.runs,
                ..search.coverage
            },
        }),
        (outcome, _) => Err(outcome.err().unwrap_or(Stop::Interrupted)),
    }
}

impl Inference {
    /// The round that `word` ends in most often, and how often.
    pub fn last_round(word: &[Letter]) -> Option<(&[Letter], usize)> {
        last_round(word)
    }

    /// The longest count that was learned as states: where it starts, the letter, and how often
    /// that has to come in a row until something changes.
    pub fn longest_chain(&self) -> Option<(Node, Letter, usize)> {
        let automaton = &self.automaton;
        let letters = automaton.alphabet.letters();
        let length = |start: Node, letter: Letter| {
            let next = |node: Node| automaton.edge(node, letter).next;
            let is_alike = |a: Node, b: Node| {
                let agree = |other| {
                    let (a, b) = (automaton.edge(a, other), automaton.edge(b, other));
                    a.effect == b.effect && (a.next == b.next || a.next.and_then(next) == b.next)
                };
                a != b && automaton.looks[a] == automaton.looks[b] && letters.clone().all(agree)
            };
            let chain =
                std::iter::successors(Some(start), |&a| next(a).filter(|&b| is_alike(a, b)));
            chain.take(automaton.looks.len()).count()
        };
        let cells = automaton
            .nodes()
            .flat_map(|node| letters.clone().map(move |a| (node, a)));
        let chains = cells.map(|(node, letter)| (node, letter, length(node, letter)));
        let (node, letter, length) = chains.min_by_key(|&(.., length)| usize::MAX - length)?;
        let access = Paths::new(automaton, automaton.initial).to(node);
        let earlier = access
            .iter()
            .rev()
            .take_while(|&&other| other == letter)
            .count();
        let start = automaton.walk(automaton.initial, &access[..access.len() - earlier])?;
        (length >= LEAST_CHAIN).then_some((start, letter, earlier + length))
    }
}
