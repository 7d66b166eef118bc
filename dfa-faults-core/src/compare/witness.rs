//! Finds the word that shows one deviation among several.
//!
//! The specification with every *other* edit differs from the code only by this deviation. A good
//! word shows that difference, and is also one on which the specification itself is contradicted.

use super::automaton::{Allows, Automaton, Edge, Effect, Letter, Node, Sight};
use super::separate::{Move, shortest};
use super::specification::Specification;

/// A part of a specification that an edit changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Site {
    Initial,
    Look(Node),
    Cell(Node, Letter),
}

/// A word, and what its last step should show and does.
pub(super) struct Witness {
    pub(super) word: Vec<Letter>,
    pub(super) expected: Sight,
    pub(super) got: Sight,
    /// Whether the word takes no other edit.
    pub(super) is_alone: bool,
}

/// A specification, the code, and the edits between them.
pub(super) struct Edited<'a> {
    pub(super) spec: &'a Specification,
    pub(super) code: &'a Automaton,
    pub(super) outputs: Allows<'a>,
    /// The specification with every edit, and the added nodes after its own.
    pub(super) automaton: Automaton,
    /// Which of its cells are edited or added, and so hold an effect of the code.
    pub(super) is_edited: Vec<bool>,
}

/// Where a word has led. A machine that has had its say is nowhere.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    spec: Option<Node>,
    /// In the specification with the other edits.
    others: Option<Node>,
    code: Node,
}

/// What a word is to do.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// Show the deviation where the specification has it, and take no other edited cell.
    Alone,
    /// Show it, and contradict the specification.
    Both,
    /// Show it.
    Deviation,
    /// Contradict the specification.
    Contradiction,
}

impl Edited<'_> {
    /// A word for the edits at `sites`, which are in order, unless they change nothing to be seen.
    /// In a hurry, a deviation that hides behind another gets any word that contradicts.
    pub(super) fn witness(&self, sites: &[Site], is_hurried: bool) -> Option<Witness> {
        let search = |aim| self.search(sites, aim);
        let alone = search(Aim::Alone);
        let is_alone = alone.is_some();
        let word = alone
            .or_else(|| is_hurried.then(|| search(Aim::Contradiction))?)
            .or_else(|| search(Aim::Both))
            .or_else(|| search(Aim::Deviation).and_then(|_| search(Aim::Contradiction)))?;
        let got: Vec<Sight> = self.code.sights(self.code.initial, &word).collect();
        let (step, expected) = self.spec.contradiction(&word, &got, self.outputs)?;
        let got = got[step];
        Some(Witness {
            word,
            expected,
            got,
            is_alone,
        })
    }

    fn search(&self, sites: &[Site], aim: Aim) -> Option<Vec<Letter>> {
        let (spec, edited) = (&self.spec.automaton, &self.automaton);
        let is_undone = |site: Site| sites.binary_search(&site).is_ok();
        let others_look = |node: Node| match is_undone(Site::Look(node)) {
            true => spec.looks[node],
            false => edited.looks[node],
        };
        let others_start = match is_undone(Site::Initial) {
            true => spec.initial,
            false => edited.initial,
        };
        // Each edge is there unless its machine has had its say.
        let take = |of_spec: Option<Edge>, of_others: Option<(Edge, bool)>, of_code: Edge| {
            let got = self.code.sight(of_code);
            let contradicts = of_spec.map(|edge| !spec.sight(edge).allows(got, self.outputs));
            let shows = of_others.map(|(Edge { effect, next }, is_edited)| {
                let look = next.map(others_look);
                let outputs: Allows = if is_edited {
                    &|a, b| a == b
                } else {
                    self.outputs
                };
                !Sight { effect, look }.allows(got, outputs)
            });
            let is_found = match aim {
                Aim::Alone => contradicts == Some(true) && shows == Some(true),
                _ => contradicts != Some(false) && shows != Some(false),
            };
            if is_found {
                return Move::Found;
            }
            // A verdict counts only at the end of the word.
            let spec_is_done = contradicts == Some(true) && self.spec.is_stepwise;
            let go_on = |edge: Option<Edge>, is_done: bool| match edge.filter(|_| !is_done) {
                Some(edge) => edge.next.map(Some),
                None => Some(None),
            };
            let others = of_others.map(|(edge, _)| edge);
            let others_are_done = shows == Some(true) && aim != Aim::Alone;
            match (
                go_on(of_spec, spec_is_done),
                go_on(others, others_are_done),
                of_code.next,
            ) {
                (Some(spec), Some(others), Some(code)) => Move::To(Point { spec, others, code }),
                _ => Move::Blocked,
            }
        };

        let entering = |node| Edge {
            effect: Effect::QUIET,
            next: Some(node),
        };
        let start = match take(
            (aim != Aim::Deviation).then(|| entering(spec.initial)),
            (aim != Aim::Contradiction).then(|| (entering(others_start), true)),
            entering(self.code.initial),
        ) {
            Move::To(point) => point,
            Move::Found => return Some(Vec::new()),
            Move::Blocked => return None,
        };
        // A letter that is singled out says more than one of a large class.
        let mut letters: Vec<Letter> = self.code.alphabet.letters().collect();
        letters.sort_by_key(|&letter| spec.alphabet.alike(letter).len());
        shortest(start, letters.iter().copied(), |point, letter| {
            let is_astray = |node| is_undone(Site::Cell(node, letter)) && point.spec != Some(node);
            if aim == Aim::Alone && point.others.is_some_and(is_astray) {
                return Move::Blocked;
            }
            let of_others = point.others.map(|node| {
                let cell = edited.cell(node, letter);
                match self.is_edited[cell] && !is_undone(Site::Cell(node, letter)) {
                    true => (edited.edges[cell], true),
                    false => (spec.edge(node, letter), false),
                }
            });
            let of_spec = point.spec.map(|node| spec.edge(node, letter));
            match of_others {
                Some((_, true)) if aim == Aim::Alone => Move::Blocked,
                _ => take(of_spec, of_others, self.code.edge(point.code, letter)),
            }
        })
    }
}

impl Specification {
    /// The step at which `got` contradicts this specification on `word`, and what it expects there.
    /// That is the last step if it will do, and else the first that a test would see.
    pub(crate) fn contradiction(
        &self,
        word: &[Letter],
        got: &[Sight],
        outputs: Allows,
    ) -> Option<(usize, Sight)> {
        let expected = self.automaton.sights(self.automaton.initial, word);
        let steps = expected.zip(got).enumerate();
        let wrong: Vec<_> = steps
            .filter(|(_, (expected, got))| !expected.allows(**got, outputs))
            .collect();
        let is_final = |&&(step, (expected, got)): &&(usize, (Sight, &Sight))| {
            step == word.len() || expected.effect != got.effect && !self.is_stepwise
        };
        let first = wrong.first().filter(|_| self.is_stepwise);
        let &(step, (expected, _)) = wrong.last().filter(is_final).or(first)?;
        Some((step, expected))
    }
}
