//! Deals with code that hangs, ends its process or is not deterministic.
//!
//! Such a word cannot be learned from, and may cost seconds. So it is traced to a cell of the
//! specification, which is reported and then barred to all later words.

use super::black_box::{Query, Runner, Stop, Word};
use crate::compare::{Automaton, Deviation, Edge, Effect, Kind, Paths, Scope, Sight};

/// How often a word is run to see whether the code varies on it.
const TRIES: usize = 32;

/// What to make of some trouble.
pub(super) struct Verdict {
    /// There is none if the specification asks nothing of the cell.
    pub(super) deviation: Option<Deviation>,
    /// Whether the cell could be barred, so that the work can go on.
    pub(super) goes_on: bool,
}

/// Finds the cell behind `stop`, and bars it.
pub(super) fn isolate(spec: &Automaton, stop: Stop, runner: &mut Runner) -> Result<Verdict, Stop> {
    let paths = Paths::new(spec, spec.initial);
    let (kind, word, place) = match stop {
        Stop::Interrupted => return Err(stop),
        Stop::Lost(word, _) => lost(spec, &paths, word, runner)?,
        Stop::Unstable(word) => unstable(spec, &paths, word, runner)?,
    };
    let path: Vec<_> = spec.path(&word).take(place).collect();
    let last = path.last().copied();
    let goes_on = last.is_some_and(|(node, letter)| {
        let cell = spec.cell(node, letter);
        let is_it = |&&(node, letter): &&_| spec.cell(node, letter) == cell;
        let allowed = path.iter().filter(is_it).count() - 1;
        runner.barred.insert(cell, allowed) != Some(allowed)
    });
    let edge = last.map(|(node, letter)| spec.edge(node, letter));
    let is_asked = edge != Some(Edge::OPEN) && path.len() == place;
    let unknown = Sight {
        effect: Effect::Open,
        look: None,
    };
    let deviation = is_asked.then(|| Deviation {
        kind,
        node: last.map_or(spec.initial, |(node, _)| node),
        letters: last.map(|(_, letter)| letter).into_iter().collect(),
        scope: Scope::default(),
        expected: spec.sights(spec.initial, &word).last().unwrap_or(unknown),
        got: unknown,
        word,
    });
    Ok(Verdict { deviation, goes_on })
}

/// A kind of trouble, a short word that has it, and how many of its letters lead up to the cause.
type Cause = (Kind, Word, usize);

/// Shorter words come first in a batch, so each batch costs at most one wait.
fn lost(spec: &Automaton, paths: &Paths, word: Word, runner: &mut Runner) -> Result<Cause, Stop> {
    let mut first_lost = |words: &mut dyn Iterator<Item = Word>| {
        let queries: Vec<Query> = words.map(|word| Query::after(&word, &[])).collect();
        match runner.run(&queries) {
            Err(Stop::Lost(word, how)) => Ok(Some((word, how))),
            other => other.map(|_| None),
        }
    };
    let Some((word, how)) = first_lost(&mut (0..=word.len()).map(|end| word[..end].to_vec()))?
    else {
        let length = word.len();
        return Ok((Kind::Unstable, word, length));
    };
    let shortcuts = spec.path(&word).enumerate();
    let shortcuts = shortcuts.map(|(place, (node, _))| [&paths.to(node), &word[place..]].concat());
    let mut shorter: Vec<Word> = shortcuts.filter(|cut| cut.len() < word.len()).collect();
    shorter.sort_by_key(Vec::len);
    shorter.retain(|_| spec.path(&word).count() == word.len());
    let (word, how) = first_lost(&mut shorter.into_iter())?.unwrap_or((word, how));
    let length = word.len();
    Ok((Kind::Lost(how), word, length))
}

fn unstable(
    spec: &Automaton,
    paths: &Paths,
    word: Word,
    runner: &mut Runner,
) -> Result<Cause, Stop> {
    let mut varying_part = |word: &[usize]| {
        let answers = runner.run(&vec![Query::after(&[], word); TRIES])?;
        let varies = |&step: &usize| answers.iter().any(|a| a.get(step) != answers[0].get(step));
        Ok((0..=word.len())
            .find(varies)
            .map(|end| word[..end].to_vec()))
    };
    let word = varying_part(&word)?.unwrap_or(word);
    let nodes: Vec<_> = spec.path(&word).map(|(node, _)| node).collect();
    // The cause is in the last cell without which the rest of the word is steady.
    for (place, &node) in nodes.iter().enumerate().rev().take(64) {
        let access = paths.to(node);
        if let Some(short) = varying_part(&[&access, &word[place..]].concat())? {
            // The way to the node may itself pass the cause.
            if short.len() <= access.len() && short.len() < word.len() {
                return unstable(spec, paths, short, runner);
            }
            let place = short.len().min(access.len() + 1);
            return Ok((Kind::Unstable, short, place));
        }
    }
    let length = word.len();
    Ok((Kind::Unstable, word, length))
}
