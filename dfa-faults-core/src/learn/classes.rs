//! Finds letters that the code treats unlike their class.
//!
//! A hypothesis is learned with one letter for each class, since 256 bytes would make every table
//! and test 256 wide. The others are then tried in each state.

use std::hash::{DefaultHasher, Hash, Hasher};

use hashbrown::HashMap;

use super::black_box::{Query, Runner, Stop, Word};
use super::testing::Model;
use crate::compare::{Alphabet, Edge, Letter, Node};

/// The alphabet in which letters share a class only if they show the same in every state. Further
/// suffixes are tried if they fit into `budget`. With `is_guided`, fewer are tried if they do not.
pub(super) fn split(
    model: Model,
    budget: usize,
    is_guided: bool,
    runner: &mut Runner,
) -> Result<Alphabet, Stop> {
    let (automaton, alphabet) = (model.automaton, &model.automaton.alphabet);
    let total: usize = alphabet.classes().iter().map(Vec::len).sum();
    let is_affordable = total * model.nodes.len() * alphabet.classes().len() * 8 < budget;
    let further = alphabet.letters().filter(|_| is_affordable);
    let further: Vec<Word> = further.map(|letter| vec![letter]).collect();

    let allowance = match is_guided {
        true => budget / (total * model.nodes.len()),
        false => usize::MAX,
    };

    let (mut classes, mut chosen) = (Vec::new(), HashMap::<(Node, Node), Vec<Word>>::new());
    for (done, class) in alphabet.classes().iter().enumerate() {
        runner.report("Splitting", done, alphabet.classes().len());
        let mut hashers = vec![DefaultHasher::new(); class.len()];
        for &node in model.nodes.iter().filter(|_| class.len() > 1) {
            let (edge, access) = (automaton.edge(node, class[0]), (model.access)(node));
            let suffixes = match edge.next {
                _ if edge == Edge::OPEN => continue,
                None => vec![Word::new()],
                Some(next) => {
                    let is_asked = |word: &&Word| automaton.edge(next, word[0]) != Edge::OPEN;
                    let further = further.iter().filter(is_asked).cloned();
                    let choose = || some_suffixes(model, node, next, allowance);
                    let own = chosen.entry((node, next)).or_insert_with(choose);
                    own.iter().cloned().chain(further).collect()
                }
            };
            let queries = suffixes.iter().flat_map(|suffix| {
                let query = |&letter| Query::after(&[&access[..], &[letter]].concat(), suffix);
                class.iter().map(query)
            });
            let answers = runner.recall(&queries.collect::<Vec<_>>())?;
            for (place, sights) in answers.iter().enumerate() {
                sights
                    .get(access.len() + 1..)
                    .hash(&mut hashers[place % class.len()]);
            }
        }
        let mut places = HashMap::new();
        for (&letter, hasher) in class.iter().zip(hashers) {
            let place = *places.entry(hasher.finish()).or_insert(classes.len());
            classes.resize_with(classes.len().max(place + 1), Vec::new);
            classes[place].push(letter);
        }
    }
    Ok(Alphabet::new(classes))
}

/// The suffixes of `next` that tell it from `node` and from the other targets of `node`, and more up
/// to `allowance`. It can take a suffix for each state to tell a rejected text from all the others,
/// but a letter that the code takes by mistake nearly always does what some other does there.
fn some_suffixes(model: Model, node: Node, next: Node, allowance: usize) -> Vec<Word> {
    let (automaton, all) = (model.automaton, (model.suffixes)(next));
    if all.len() <= allowance.max(1) {
        return all;
    }
    let mut near: Vec<Node> = automaton
        .row(node)
        .iter()
        .filter_map(|edge| edge.next)
        .collect();
    near.push(node);
    near.sort_unstable();
    near.dedup();
    let (mut needed, others): (Vec<Word>, Vec<Word>) = all.into_iter().partition(|suffix| {
        let before = near.len();
        near.retain(|&other| {
            automaton
                .sights(other, suffix)
                .eq(automaton.sights(next, suffix))
        });
        near.len() < before
    });
    let room = allowance.max(1).saturating_sub(needed.len());
    needed.extend(others.into_iter().take(room));
    needed
}

/// Puts the first letter of each class into a failing word wherever it then still fails.
pub(super) fn plainest(model: Model, mut word: Word, runner: &mut Runner) -> Result<Word, Stop> {
    let mut place = 0;
    while let Some(&letter) = word.get(place) {
        let mut plainer = word.clone();
        plainer[place] = model.automaton.alphabet.alike(letter)[0];
        if plainer != word
            && let Some(failure) = model
                .check(&[Query::after(&[], &plainer)], runner)?
                .remove(0)
        {
            word = failure.word;
        }
        place += 1;
    }
    Ok(word)
}

/// The alphabet in which each letter of `word` stands for a class.
pub(super) fn single_out(alphabet: &Alphabet, word: &[Letter]) -> Alphabet {
    let classes = alphabet.classes().iter().flat_map(|class| {
        let is_odd = |letter: &Letter| *letter != class[0] && word.contains(letter);
        let (odd, rest): (Word, Word) = class.iter().copied().partition(is_odd);
        [rest]
            .into_iter()
            .chain(odd.into_iter().map(|letter| vec![letter]))
    });
    Alphabet::new(classes.collect())
}
