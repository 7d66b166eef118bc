//! Finds loops that the code counts.
//!
//! Code with a counter has no small machine, so a counter is never learned. Each loop is *swept*
//! instead: it is taken many times and then left by each way out. If that fails, the least number of
//! rounds that does is the threshold. Failures that look like one counter are joined.

use fastrand::Rng;
use hashbrown::HashSet;

use super::black_box::{Query, Runner, Stop, Word, next_batch};
use super::testing::{Failure, Model, pick};
use crate::compare::{Automaton, Count, Effect, Letter, Node, Sight, agreed_words};

/// In an audit, a failure that needs some cell this often is called a count.
pub(super) const LEAST_COUNT: usize = 3;
/// The most letters in a round.
const LONGEST_CYCLE: usize = 8;
/// Up to this many rounds, every number is tried for the threshold. Above, it is bisected.
const SCANNED: usize = 40;
/// A loop of one letter is also taken this often, which overflows buffers of 1 and 4 KiB.
const FAR: usize = 4_200;
/// Thresholds of one counter differ by up to this much, as for `1` and `9` in a number.
const SLACK: usize = 2;
/// Once a count is known whose word has this many letters, it may be a limit on the length.
const LEAST_LIMIT: usize = 10;
/// A sweep finds the threshold of at most this many failures.
const THRESHOLDS: usize = 200;

/// A loop of an automaton that is none in the code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counter {
    /// A word that leads to the loop.
    pub prefix: Word,
    /// The round, and the threshold.
    pub count: Count,
    /// The letters that seem to count.
    pub letters: Vec<Letter>,
    /// A word that reaches the threshold.
    pub word: Word,
    /// What its last step shows.
    pub got: Sight,
}

/// What a sweep found.
pub(super) enum Swept {
    /// A failure that takes too few rounds to be called a count.
    Counterexample(Word),
    Counters(Vec<Counter>),
}

/// How far to sweep.
#[derive(Clone, Copy)]
pub(super) struct Sweep<'a> {
    /// The specification, if the automaton that is swept was learned with one.
    pub(super) spec: Option<&'a Automaton>,
    pub(super) rounds: usize,
    /// How many letters may be fed.
    pub(super) budget: usize,
    /// The lowest threshold that is called a count.
    pub(super) least: usize,
}

/// The place of a loop, how often to take it, and how to leave it.
type Trial = (usize, usize, Word);

struct Loop {
    node: Node,
    prefix: Word,
    cycle: Word,
}

impl Loop {
    fn query(&self, rounds: usize, exit: &[Letter]) -> Query {
        Query::after(
            &[&self.prefix[..], &self.cycle.repeat(rounds)].concat(),
            exit,
        )
    }
}

fn message(sight: Sight) -> Option<u32> {
    match sight.effect {
        Effect::Panic(message) => Some(message),
        _ => None,
    }
}

impl Counter {
    /// The count that a shrunk word shows, if it takes some cell at least `least` times.
    pub(super) fn of_word(automaton: &Automaton, failure: &Failure, least: usize) -> Option<Self> {
        let (word, path) = (&failure.word, automaton.path(&failure.word));
        let cells: Vec<usize> = path
            .map(|(node, letter)| automaton.cell(node, letter))
            .collect();
        let times = |place: usize| cells.iter().filter(|&&cell| cell == cells[place]).count();
        let first = (0..cells.len()).rev().max_by_key(|&place| times(place))?;
        (times(first) >= least).then(|| Self {
            prefix: word[..first].to_vec(),
            count: Count {
                cycle: vec![word[first]],
                threshold: times(first),
                is_exact: false,
            },
            letters: vec![word[first]],
            word: word.clone(),
            got: failure.got,
        })
    }

    /// Whether `failure` may be due to this counter.
    pub(super) fn may_cause(&self, automaton: &Automaton, failure: &Failure) -> bool {
        let node = automaton.walk(automaton.initial, &self.prefix);
        let class = |&letter: &Letter| automaton.alphabet.class_of(letter);
        let counts = |(at, letter): &(Node, Letter)| {
            Some(*at) == node
                && self
                    .letters
                    .iter()
                    .map(class)
                    .any(|other| other == class(letter))
        };
        let rounds = automaton.path(&failure.word).filter(counts).count();
        let is_long =
            self.word.len() >= LEAST_LIMIT && failure.word.len() + SLACK >= self.word.len();
        message(failure.got) == message(self.got) && (rounds + 1 >= self.count.threshold || is_long)
    }

    /// Whether two counts show the same, and either meet in a node with about the same threshold or
    /// have about the same length, as they do under a limit on that.
    fn is_like(&self, other: &Self, automaton: &Automaton) -> bool {
        let nodes = |counter: &Self| -> Vec<Node> {
            let word = [&counter.prefix[..], &counter.count.cycle].concat();
            let path = automaton.path(&word).skip(counter.prefix.len());
            path.map(|(node, _)| node).collect()
        };
        let (own, others) = (nodes(self), nodes(other));
        let meet = own.iter().any(|node| others.contains(node));
        let is_near = self.count.threshold.abs_diff(other.count.threshold) <= SLACK;
        let is_limit = self.word.len() >= LEAST_LIMIT
            && self.word.len().abs_diff(other.word.len()) <= SLACK + others.len()
            && (message(self.got).is_some() || !is_near || self.word.len() == other.word.len());
        // A longer round that passes this loop may feed the same counter at another rate.
        let is_part = others.len() > own.len() && self.may_cause(automaton, &other.failure());
        message(self.got) == message(other.got) && (meet && is_near || is_limit || is_part)
    }

    /// Whether `other` adds nothing to this.
    pub(super) fn explains(&self, other: &Self, automaton: &Automaton) -> bool {
        self.is_like(other, automaton)
            || !other.count.is_exact && self.may_cause(automaton, &other.failure())
    }

    /// Whether `spec` counts here as well, with a state for each round. Then so can a hypothesis.
    pub(super) fn is_written_out(&self, spec: Option<&Automaton>) -> bool {
        spec.is_some_and(|spec| {
            let nodes: Vec<Node> = spec.path(&self.word).map(|(node, _)| node).collect();
            let distinct = nodes.iter().collect::<HashSet<_>>().len();
            // The code may count a little further than the specification, which has then rejected.
            let rejected = nodes.iter().filter(|&&node| spec.is_sink(node)).count();
            rejected <= SLACK && distinct + rejected.saturating_sub(1) == self.word.len()
        })
    }

    fn failure(&self) -> Failure {
        Failure {
            word: self.word.clone(),
            got: self.got,
        }
    }
}

/// Keeps the plainest of the counters that are alike. One that contradicts `spec` comes first, since
/// the others lie behind some other deviation and would not be reported.
fn join(
    automaton: &Automaton,
    spec: Option<&Automaton>,
    mut counters: Vec<Counter>,
) -> Vec<Counter> {
    counters.sort_by_key(|counter| {
        let (
            Count {
                cycle, threshold, ..
            },
            word,
        ) = (&counter.count, &counter.word);
        let changes = word.chunk_by(Letter::eq).count();
        let is_hidden = spec.is_some_and(|spec| !counter.failure().contradicts(spec));
        (is_hidden, cycle.len(), word.len(), changes, *threshold)
    });
    let mut joined: Vec<Counter> = Vec::new();
    for counter in counters {
        let node = |counter: &Counter| automaton.walk(automaton.initial, &counter.prefix);
        match joined
            .iter_mut()
            .find(|known| known.is_like(&counter, automaton))
        {
            None => joined.push(counter),
            Some(known) if node(known) == node(&counter) && counter.count.cycle.len() == 1 => {
                known.letters.extend(counter.letters);
            }
            Some(_) => {}
        }
    }
    joined
}

/// A shortest loop through each cell, those of one letter first. They are taken with the first and
/// the highest letter of their class.
fn loops(model: Model, spec: Option<&Automaton>) -> Vec<Loop> {
    let (automaton, mut loops, mut seen) = (model.automaton, Vec::new(), HashSet::new());
    for &node in model.nodes {
        for class in automaton.alphabet.classes() {
            let Some(next) = automaton.edge(node, class[0]).next else {
                continue;
            };
            if next == node {
                let mut letters = vec![class[0]];
                letters.extend(class.iter().max().filter(|&&last| last != class[0]));
                for letter in letters {
                    // `9 9 9` reads better than `1 9 9`.
                    let mut prefix = (model.access)(node);
                    let even = [&prefix[..prefix.len().saturating_sub(1)], &[letter]].concat();
                    let is_alike = |automaton: &Automaton| {
                        let end = |word| automaton.walk(automaton.initial, word);
                        end(&even) == end(&prefix)
                    };
                    if !prefix.is_empty() && is_alike(automaton) && spec.is_none_or(is_alike) {
                        prefix = even;
                    }
                    let cycle = vec![letter];
                    loops.push(Loop {
                        node,
                        prefix,
                        cycle,
                    });
                }
            } else if loops.len() < 2_000
                && let Some(back) = automaton.way_back(next, node, LONGEST_CYCLE - 1)
            {
                let (prefix, cycle) = ((model.access)(node), [&class[..1], &back].concat());
                let word = [&prefix[..], &cycle].concat();
                let path = automaton.path(&word).skip(prefix.len());
                let mut cells: Vec<usize> = path.map(|(at, a)| automaton.cell(at, a)).collect();
                cells.sort_unstable();
                loops.extend(seen.insert(cells).then_some(Loop {
                    node,
                    prefix,
                    cycle,
                }));
            }
        }
    }
    loops.sort_by_key(|found| found.cycle.len());
    loops
}

impl Sweep<'_> {
    pub(super) fn run(self, model: Model, runner: &mut Runner) -> Result<Swept, Stop> {
        // A count is reported only if the way to its loop is right in itself.
        let right = self.spec.map(|spec| agreed_words(spec, model.automaton));
        let access = |node: Node| {
            let word = right.as_ref().and_then(|words| words.get(&node).cloned());
            word.unwrap_or_else(|| (model.access)(node))
        };
        let model = Model {
            access: &access,
            ..model
        };
        let (loops, mut rng) = (loops(model, self.spec), Rng::with_seed(0));
        if loops.is_empty() {
            return Ok(Swept::Counters(Vec::new()));
        }
        let letters: Word = model.automaton.alphabet.letters().collect();
        let is_live = |found: &Loop| !model.automaton.is_sink(found.node) || letters.len() < 16;
        let trials = |place: usize, rounds: usize, exit: &[Letter]| {
            let endings = model.checked(loops[place].node, exit).into_iter();
            endings.map(move |ending| (place, rounds, ending))
        };
        let plain = (0..loops.len()).flat_map(|place| trials(place, self.rounds, &[]));
        let live = || (0..loops.len()).filter(|&place| is_live(&loops[place]));
        // If the budget ends early, each loop has had its share.
        let left = letters.iter().flat_map(|&letter| {
            live().flat_map(move |place| trials(place, self.rounds, &[letter]))
        });
        let far = live().filter(|&place| loops[place].cycle.len() == 1 && self.rounds > SCANNED);
        let far = far.flat_map(|place| trials(place, FAR.max(self.rounds), &[]).take(1));
        // A test for one number, such as `== 16`, does not show at any other.
        let sampled = (0..loops.len() * letters.len() * SCANNED * 2).flat_map(|_| {
            let power = (1_usize << rng.u32(5..=8)) + rng.u32(0..4) as usize - 2;
            let low = rng.u32(2..=SCANNED as u32) as usize;
            let rounds = *pick(&mut rng, &[low, low, low, low, power]);
            let place = rng.u32(..loops.len() as u32) as usize;
            trials(place, rounds.min(self.rounds), &[*pick(&mut rng, &letters)])
        });
        let tiers: [(Box<dyn Iterator<Item = Trial>>, usize); 4] = [
            (Box::new(plain), 2),
            (Box::new(left), 5),
            (Box::new(far), 1),
            (Box::new(sampled), 2),
        ];

        let (mut counters, mut measured, mut spent) = (Vec::new(), Vec::new(), 0);
        for (mut tier, tenths) in tiers {
            let end = spent + self.budget / 10 * tenths;
            while spent < end {
                runner.report("Sweeping", spent, self.budget);
                let query = |(place, rounds, exit): Trial| {
                    (loops[place].query(rounds, &exit), (place, rounds, exit))
                };
                let batch =
                    next_batch(&mut tier.by_ref().map(query), 20_000, |(q, _)| q.word.len());
                let (queries, batch): (Vec<Query>, Vec<_>) = batch.into_iter().unzip();
                if batch.is_empty() {
                    break;
                }
                spent += queries.iter().map(|query| query.word.len()).sum::<usize>();
                let failures = model.check(&queries, runner)?;
                for ((place, rounds, exit), failure) in batch.into_iter().zip(failures) {
                    let Some(failure) = failure else { continue };
                    if self
                        .spec
                        .is_some_and(|spec| model.is_excused(&failure, spec))
                    {
                        continue;
                    }
                    let is_hidden = self.spec.is_some_and(|spec| !failure.contradicts(spec));
                    let sign = (place, message(failure.got), is_hidden);
                    if measured.contains(&sign) || measured.len() == THRESHOLDS {
                        continue;
                    }
                    measured.push(sign);
                    let (found, spec) = (&loops[place], self.spec.filter(|_| !is_hidden));
                    let counter = threshold(model, found, (rounds, &exit), failure, spec, runner)?;
                    if counter.count.threshold < self.least || counter.is_written_out(self.spec) {
                        return Ok(Swept::Counterexample(counter.word));
                    }
                    counters.push(counter);
                }
            }
        }
        Ok(Swept::Counters(join(model.automaton, self.spec, counters)))
    }
}

/// The least number of rounds after which `exit` fails as it does after `rounds`. If there is a
/// `spec`, each failure has to contradict it.
fn threshold(
    model: Model,
    found: &Loop,
    (mut rounds, mut exit): (usize, &[Letter]),
    mut failure: Failure,
    spec: Option<&Automaton>,
    runner: &mut Runner,
) -> Result<Counter, Stop> {
    let wanted = message(failure.got);
    let is_alike = |other: &Failure| {
        message(other.got) == wanted && spec.is_none_or(|spec| other.contradicts(spec))
    };
    // An exit that starts with other loops of the node may add to the count.
    let stays =
        |&&letter: &&Letter| model.automaton.edge(found.node, letter).next == Some(found.node);
    if let loops @ 1.. = exit.iter().take_while(stays).count() {
        let plainer = found.query(rounds + loops, &exit[loops..]);
        if let Some(other) = model.check(&[plainer], runner)?.remove(0).filter(is_alike) {
            (rounds, exit, failure) = (rounds + loops, &exit[loops..], other);
        }
    }
    let scan = (0..=rounds.min(SCANNED)).map(|rounds| found.query(rounds, exit));
    let scan = model.check(&scan.collect::<Vec<_>>(), runner)?.into_iter();
    let mut scan = scan
        .enumerate()
        .filter_map(|(i, one)| Some((i, one.filter(is_alike)?)));
    let (mut passes, mut fails) = (SCANNED, rounds);
    if let Some(first) = scan.next() {
        (fails, failure) = first;
    }
    while passes + 1 < fails {
        let middle = passes.midpoint(fails);
        let answer = model.check(&[found.query(middle, exit)], runner)?.remove(0);
        match answer.filter(is_alike) {
            Some(shorter) => (fails, failure) = (middle, shorter),
            None => passes = middle,
        }
    }

    // The exit may itself go round a few more times, and a run of one letter may start before.
    let (cycle, word) = (&found.cycle, &failure.word);
    let (before, after) = word.split_at(found.prefix.len().min(word.len()));
    let inside = after.iter().zip(cycle.iter().cycle());
    let inside = inside.take_while(|(a, b)| a == b).count();
    let earlier = before
        .iter()
        .rev()
        .take_while(|&&letter| *cycle == [letter]);
    let count = Count {
        cycle: cycle.clone(),
        threshold: if fails == 0 {
            0
        } else {
            inside.div_ceil(cycle.len()) + earlier.count()
        },
        is_exact: true,
    };
    Ok(Counter {
        prefix: found.prefix.clone(),
        count,
        letters: cycle[..1].to_vec(),
        word: failure.word,
        got: failure.got,
    })
}
