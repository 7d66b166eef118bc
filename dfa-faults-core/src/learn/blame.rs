//! Finds deviations without learning, by testing the specification and tracing failures to cells.
//!
//! This is for machines with variables, which may have a million configurations, and for code that
//! has more states than can be learned. A failure is first matched against the slips of the rules.
//! If none explains it, the cell is found by bisection, and where the code goes stays unknown.
//! A failure that passes a cell already blamed is put down to that, so one deviation can hide another.

use dfa_faults_model::{RuleMutant, Slip};
use fastrand::Rng;
use hashbrown::HashSet;

use super::black_box::{Query, Runner, Stop, Word, next_batch};
use super::counts::{Counter, LEAST_COUNT, Sweep, Swept};
use super::search::ROUNDS;
use super::slips::Slips;
use super::testing::{Failure, Model};
use crate::compare::{
    Allows, Deviation, Edge, Effect, Goal, Kind, Letter, Node, Paths, Scope, Specification,
};
use crate::{State, Std};

/// At most this many configurations of each state are tested, half of them at either end.
const NODES_OF_STATE: usize = 64;

/// What was found, in order.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) deviations: Vec<Deviation>,
    pub(super) counters: Vec<Counter>,
}

pub(super) struct Blame<'a> {
    pub(super) spec: &'a Specification,
    pub(super) rules: Option<RuleMutant<'a, Std>>,
    pub(super) outputs: Allows<'a>,
    pub(super) budget: usize,
}

/// The cells that are one rule of one state, as far as they can be told from outside.
type Family = (Option<State>, usize, Effect, Option<Option<State>>);

impl Blame<'_> {
    pub(super) fn run(&self, found: &mut Findings, runner: &mut Runner) -> Result<(), Stop> {
        let automaton = &self.spec.automaton;
        let paths = Paths::new(automaton, automaton.initial);
        let nodes = self.some_nodes(&paths);
        let accepts = |edge: Edge| edge.next.is_some_and(|next| automaton.looks[next].accepted);
        let can_accept = automaton.looks.iter().any(|look| look.accepted);
        let completion = |node| {
            can_accept
                .then(|| automaton.word_to(node, accepts))
                .flatten()
        };
        let model = Model {
            automaton,
            outputs: self.outputs,
            nodes: &nodes,
            access: &|node| paths.to(node),
            suffixes: &|node| vec![completion(node).unwrap_or_default()],
        };

        let mut rng = Rng::with_seed(0);
        let length = |query: &Query| query.word.len();
        let suspects = self.rules.map(|rules| Slips {
            rules,
            alphabet: &automaton.alphabet,
            outputs: self.outputs,
        });
        let first_change = |slip, word: &[Letter]| suspects.as_ref()?.first_change(slip, word);
        let mut queries = suspects.as_ref().map(Slips::suite).unwrap_or_default();
        queries.extend(next_batch(
            &mut self.every_letter(model),
            self.budget,
            length,
        ));
        queries.extend(next_batch(&mut model.every_word(1), self.budget, length));
        queries.extend(next_batch(&mut model.every_word(2), self.budget, length));
        let mut random = std::iter::repeat_with(|| model.random_word(&mut rng));
        queries.extend(next_batch(&mut random, self.budget, length));
        let (mut passing, mut failing) = (Vec::new(), Vec::new());
        for (done, part) in queries.chunks(512).enumerate() {
            runner.report("Testing", done * 512, queries.len());
            for (query, sights) in part.iter().zip(runner.run(part)?) {
                match automaton.difference(&query.word, &sights, self.outputs) {
                    Some(step) => failing.push((query.word[..step].to_vec(), sights)),
                    None => passing.push((query.word.clone(), sights)),
                }
            }
        }
        failing.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));

        let mut blamed = HashSet::<Family>::new();
        let mut slips: Vec<Slip> = Vec::new();
        let is_blamed = |blamed: &HashSet<Family>, word: &[Letter]| {
            let mut families = automaton.path(word).map(|(node, a)| self.family(node, a));
            families.any(|family| blamed.contains(&family))
        };
        for run @ (word, sights) in &failing {
            let failure = Failure {
                word: word.clone(),
                got: sights[word.len()],
            };
            if slips.iter().any(|&slip| first_change(slip, word).is_some()) {
                continue;
            }
            if let Some(suspects) = &suspects
                && let Some(slip) = suspects.behind(run, &passing, &failing, runner)?
            {
                let place = first_change(slip, word).unwrap_or(word.len());
                slips.push(slip);
                found
                    .deviations
                    .push(self.deviation(Kind::Slip(slip), place, failure));
            } else if !is_blamed(&blamed, word) && !found.is_counted(model, &failure) {
                let failure = model.shrink(failure, runner)?;
                if let Some(counter) = Counter::of_word(automaton, &failure, LEAST_COUNT) {
                    found.counters.push(counter);
                    continue;
                }
                let mut deviation = self.of_cell(model, failure, runner)?;
                self.widen(model, &mut deviation, runner)?;
                let letters = deviation.letters.iter();
                blamed.extend(letters.map(|&letter| self.family(deviation.node, letter)));
                if deviation.letters.is_empty() {
                    found.deviations.push(deviation);
                    return Ok(());
                }
                found.deviations.push(deviation);
            }
        }

        let sweep = Sweep {
            spec: None,
            rounds: ROUNDS,
            budget: self.budget * 4,
            least: 0,
        };
        if let Swept::Counters(mut counters) = sweep.run(model, runner)? {
            counters.retain(|Counter { word, count, .. }| {
                let is_slip = slips.iter().any(|&slip| first_change(slip, word).is_some());
                count.threshold > 1 && !is_slip && !is_blamed(&blamed, word)
            });
            let is_new = |old: &Counter| !counters.iter().any(|new| new.explains(old, automaton));
            found.counters.retain(is_new);
            found.counters.extend(counters);
        }
        Ok(())
    }

    fn some_nodes(&self, paths: &Paths) -> Vec<Node> {
        let mut nodes = paths.order.clone();
        nodes.sort_by_key(|&node| self.spec.states[node]);
        let states = nodes.chunk_by(|&a, &b| self.spec.states[a] == self.spec.states[b]);
        let ends = states.flat_map(|nodes| {
            let (near, rest) = nodes.split_at(nodes.len().min(NODES_OF_STATE / 2));
            near.iter()
                .chain(rest.iter().rev().take(NODES_OF_STATE / 2))
        });
        ends.copied().collect()
    }

    /// Every letter, and not just one of its class, once for each rule.
    fn every_letter<'m>(&self, model: Model<'m>) -> impl Iterator<Item = Query> + use<'m> {
        let mut seen = HashSet::new();
        let mut cells = Vec::new();
        for &node in model.nodes {
            let classes = model.automaton.alphabet.classes().iter();
            cells.extend(
                classes
                    .filter(|class| seen.insert(self.family(node, class[0])))
                    .map(|class| (node, class)),
            );
        }
        cells.into_iter().flat_map(move |(node, class)| {
            let (access, ending) = (
                (model.access)(node),
                model.checked(node, &class[..1]).remove(0),
            );
            let letters = class
                .iter()
                .filter(move |_| model.automaton.edge(node, class[0]) != Edge::OPEN);
            letters.map(move |&letter| Query::after(&access, &[&[letter], &ending[1..]].concat()))
        })
    }

    fn family(&self, node: Node, letter: Letter) -> Family {
        let (automaton, states) = (&self.spec.automaton, &self.spec.states);
        let Edge { effect, next } = automaton.edge(node, letter);
        let class = automaton.alphabet.class_of(letter);
        (states[node], class, effect, next.map(|next| states[next]))
    }

    /// The deviation at the letter with this place, or else at the end of the word.
    fn deviation(&self, kind: Kind, place: usize, Failure { word, got }: Failure) -> Deviation {
        let automaton = &self.spec.automaton;
        let cell = automaton.path(&word).nth(place);
        let end = automaton.walk(automaton.initial, &word);
        Deviation {
            kind,
            node: cell
                .map(|(node, _)| node)
                .or(end)
                .unwrap_or(automaton.initial),
            letters: cell.map(|(_, letter)| letter).into_iter().collect(),
            scope: Scope::default(),
            expected: automaton
                .sights(automaton.initial, &word)
                .last()
                .unwrap_or(got),
            got,
            word,
        }
    }

    /// Blames the last cell after which the rest of the word fails, however the cell is reached.
    fn of_cell(
        &self,
        model: Model,
        failure: Failure,
        runner: &mut Runner,
    ) -> Result<Deviation, Stop> {
        let (word, automaton) = (&failure.word, model.automaton);
        let nodes: Vec<Node> = automaton.path(word).map(|(node, _)| node).collect();
        let (mut wrong, mut right, mut short) = (0, word.len(), failure.clone());
        let mut place = 0;
        while right - wrong > 1 {
            let middle = wrong.midpoint(right);
            let query = Query::after(&(model.access)(nodes[middle]), &word[middle..]);
            let start = query.first_look;
            match model.check(&[query], runner)?.remove(0) {
                Some(failure) if failure.word.len() > start => {
                    (wrong, place, short) = (middle, start, failure);
                }
                _ => right = middle,
            }
        }
        let is_last = place + 1 == short.word.len();
        let kind = match (short.got.look, short.word.get(place)) {
            (Some(look), None) => Kind::Look(look),
            (None, _) if is_last => Kind::Cell(short.got.effect, Goal::End),
            _ if is_last => Kind::Cell(short.got.effect, Goal::Unknown),
            (_, letter) => {
                let edge = letter.map(|&letter| automaton.edge(nodes[wrong], letter));
                Kind::Cell(
                    edge.map_or(Effect::QUIET, |edge| edge.effect),
                    Goal::Unknown,
                )
            }
        };
        Ok(self.deviation(kind, place, short))
    }

    /// Adds the letters that fail alike in place of the one that is blamed.
    fn widen(
        &self,
        model: Model,
        deviation: &mut Deviation,
        runner: &mut Runner,
    ) -> Result<(), Stop> {
        let (automaton, node) = (model.automaton, deviation.node);
        let (place, Some(&blamed)) = ((model.access)(node).len(), deviation.letters.first()) else {
            return Ok(());
        };
        let is_alike = |&a: &Letter| automaton.edge(node, a) == automaton.edge(node, blamed);
        let letters: Word = automaton
            .alphabet
            .classes()
            .concat()
            .into_iter()
            .filter(is_alike)
            .collect();
        let query = |&letter: &Letter| {
            let mut query = Query::after(&deviation.word, &[]);
            query.word[place] = letter;
            query
        };
        let failures = model.check(&letters.iter().map(query).collect::<Vec<_>>(), runner)?;
        let alike = letters
            .into_iter()
            .zip(failures)
            .filter(|(letter, failure)| {
                *letter != blamed
                    && failure
                        .as_ref()
                        .is_some_and(|other| other.got == deviation.got)
            });
        deviation.letters.extend(alike.map(|(letter, _)| letter));
        Ok(())
    }
}

impl Findings {
    fn is_counted(&self, model: Model, failure: &Failure) -> bool {
        let mut counters = self.counters.iter();
        counters.any(|counter| counter.may_cause(model.automaton, failure))
    }
}
