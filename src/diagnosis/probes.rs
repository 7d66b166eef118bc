//! Further words, on which a suspected fault must predict the code.
//!
//! Most come from Chow's W method: reach each cell, take it, and follow with each of a set of words
//! that tell all states apart. Code with no more states that passes them all behaves like the
//! machine. Random walks then look for counters. For a large machine only an even share is run.

use dfa_faults_model::{
    Config, Input, List, Observe, Pair, Position, Product, Pruning, RuleMutant, Slip, Visited, hash,
};

use super::random::Random;
use crate::check::Word;
use crate::host::Host;

/// The most words of the W method, and the most inputs that lead to their cells.
const CELL_WORDS: usize = 8_000;
const CELL_INPUTS: usize = 60_000;
const SUFFIXES: usize = 48;
const WALKS: usize = 200;
const WALK_LEN: usize = 80;
/// The most pairs that one search visits, in a machine with variables.
const PAIRS: usize = 20_000;

type Probe<'a> = &'a mut dyn FnMut(&[Input]) -> bool;

/// A short word on which a test sees two machines differ. Without variables it is a shortest one.
pub(super) fn witness<H: Host>(a: RuleMutant<H>, b: RuleMutant<H>) -> Option<Word<H>> {
    let product = Product(a, b);
    separate(&product, product.start())
}

fn separate<H: Host>(product: &Product<H>, from: Pair) -> Option<Word<H>> {
    let spec = product.0.spec();
    let search = |pruning, room| product.separate(from, &mut Visited::new(spec, pruning, room));
    if !spec.has_variables() {
        return search(Pruning::Exact, usize::MAX);
    }
    search(Pruning::Novelty, PAIRS).or_else(|| search(Pruning::Exact, PAIRS / 10))
}

/// Hands the words of the W method to `probe`, for as long as it returns true.
pub(super) fn cells<H: Host>(machine: RuleMutant<H>, slip: Slip, probe: Probe) -> bool {
    let faulty = machine.with(slip);
    let witness = witness(machine, faulty).unwrap_or_default();
    // The fault may cut states off, in which a second fault would hide from its machine alone.
    probe(&witness) && cells_of(faulty, probe) && cells_of(machine, probe)
}

fn cells_of<H: Host>(machine: RuleMutant<H>, probe: Probe) -> bool {
    let access = access_words(machine);
    let suffixes = suffixes(machine);
    let each = machine.replay().inputs().len() * suffixes.len();
    let inputs: usize = access.iter().map(|(_, word)| word.len()).sum();
    let shares = (access.len() * each)
        .div_ceil(CELL_WORDS)
        .max((inputs * each).div_ceil(CELL_INPUTS));
    let mut random = Random::default();
    for (_, word) in access.iter() {
        for input in machine.replay().inputs() {
            for suffix in suffixes.iter() {
                if random.below(shares) == 0
                    && !probe(&Word::<H>::concat(&[word, &[input], suffix]))
                {
                    return false;
                }
            }
        }
    }
    suffixes.iter().all(|suffix| probe(suffix))
}

/// Hands random walks to `probe`, for as long as it returns true. Many start towards the fault.
pub(super) fn walks<H: Host>(machine: RuleMutant<H>, slip: Slip, probe: Probe) -> bool {
    let faulty = machine.with(slip);
    let witness = witness(machine, faulty).unwrap_or_default();
    let suffixes = suffixes(faulty);
    let mut random = Random::default();
    (0..WALKS).all(|_| {
        let mut word = walk(faulty, &witness, &mut random);
        word.extend(suffixes[random.below(suffixes.len())].iter().copied());
        probe(&word)
    })
}

/// Each state, with each value that a variable has there, and a short word that leads to it.
pub(super) fn access_words<H: Host>(
    machine: RuleMutant<H>,
) -> List<H, (Position<Config>, Word<H>)> {
    let room = machine.spec().states.len() + PAIRS / 10;
    let mut visited = Visited::new(machine.spec(), Pruning::Novelty, room);
    let mut is_new =
        |at: Position<Config>| at.state().is_some() && visited.insert(at, Position::Rejected);
    let mut words = List::<H, _>::default();
    is_new(machine.start());
    words.push((machine.start(), Word::<H>::default()));
    let mut index = 0;
    while let Some(&(from, _)) = words.get(index) {
        for input in machine.replay().inputs() {
            let next = machine.step(from, input).next;
            if is_new(next) {
                words.push((next, Word::<H>::concat(&[&words[index].1, &[input]])));
            }
        }
        index += 1;
    }
    words
}

/// Words that tell apart every two states that can be, and each state from a rejected run.
fn suffixes<H: Host>(machine: RuleMutant<H>) -> List<H, Word<H>> {
    let mut suffixes = List::<H, Word<H>>::default();
    suffixes.push(Word::<H>::default());
    if machine.observe() == Observe::States {
        return suffixes;
    }
    let (product, values) = (Product(machine, machine), machine.spec().variables.start());
    let states = machine
        .spec()
        .all_states()
        .map(|state| Position::At(Config { state, values }));
    let dead = (!machine.is_stepwise()).then_some(Position::Rejected);
    // Each position, and a hash of what the suffixes so far show of it.
    let with_hash = |at| (at, response(machine, at, &[], 0));
    let mut positions: List<H, _> = dead.into_iter().chain(states).map(with_hash).collect();
    let mut index = 0;
    while index < positions.len() && suffixes.len() < SUFFIXES {
        let (at, signature) = positions[index];
        let twin = positions[..index]
            .iter()
            .find(|(_, other)| *other == signature);
        let Some(word) = twin.and_then(|&(twin, _)| separate(&product, product.enter(at, twin)))
        else {
            index += 1;
            continue;
        };
        for (at, signature) in positions.iter_mut() {
            *signature = response(machine, *at, &word, *signature);
        }
        suffixes.push(word);
    }
    suffixes
}

/// Adds to `signature` what a test sees when `word` is read from `at`.
fn response<H: Host>(
    machine: RuleMutant<H>,
    mut at: Position<Config>,
    word: &[Input],
    mut signature: u64,
) -> u64 {
    let mut add = |seen: u64| signature = hash((signature ^ seen).to_le_bytes());
    let look = |at| u64::from(machine.look(at).accepted) << 1 | u64::from(at == Position::Panicked);
    for &input in word {
        let step = machine.step(at, input);
        at = step.next;
        if machine.is_stepwise() {
            let output = step.output.map_or(0, |output| output.index() as u64 + 1);
            add(output << 4
                | u64::from(step.fails) << 3
                | u64::from(step.wrong_output) << 2
                | look(at));
        }
    }
    add(look(at));
    signature
}

/// A word that starts with part of `prefix`, and avoids errors for the most part.
fn walk<H: Host>(machine: RuleMutant<H>, prefix: &[Input], random: &mut Random) -> Word<H> {
    let mut word = Word::<H>::concat(&[&prefix[..random.below(prefix.len() + 1)]]);
    let mut at = machine.walk(machine.start(), &word);
    for _ in 0..random.below(WALK_LEN) {
        if at.state().is_none() {
            break;
        }
        let goes_on = |input| machine.step(at, input).next.state().is_some();
        let input = random.input(machine.replay().inputs().len(), goes_on);
        word.push(input);
        at = machine.step(at, input).next;
    }
    word
}
