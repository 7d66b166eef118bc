//! Lists the deviations of one language from another by the points where they first differ.
//!
//! A parser is seldom its grammar with a few wrong cells. If it takes no year before 1970, the
//! fewest edits put unrelated states to new uses, and mean nothing to a reader. The points of
//! `product` need no edits, and each has a word of its own.
//!
//! Their weakness is that one wrong transition between two live states shows at many later points.
//! So where a node of the code stands in for a second node of the specification, the search may stop
//! at that pair and report the cells that lead there. Such stops are chosen greedily, for as long
//! as they shorten the list. Nothing is seen behind a point.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::automaton::{Automaton, Effect, Letter, Node, Sight};
use super::deviation::{Deviation, Goal, Kind, Scope};
use super::product::{Difference, Pair, Point, Product, Side};
use super::separate::{Move, shortest};
use super::specification::Specification;

/// How many cells of products may be visited in the search for stops.
const WORK: usize = 10_000_000;

/// The same difference this many times is taken for one mistake, if it is on the same letters, or
/// leaves the specification from the same pair or into the same node of the code.
const LEAST_REPEATS: usize = 5;

/// An entry shows the shortest word of this many of its points.
const CANDIDATES: usize = 64;

/// Points that are one entry of the list. The nearest comes first.
type Group = Vec<Point>;

struct Languages<'a> {
    declared: &'a Specification,
    spec: Side<'a>,
    code: Side<'a>,
}

/// The deviations, if nothing but verdicts is compared and the product is not too large.
pub(super) fn first_differences(spec: &Specification, code: &Automaton) -> Option<Vec<Deviation>> {
    let mut effects = spec.automaton.edges.iter().map(|edge| edge.effect);
    if spec.is_stepwise || effects.any(|effect| matches!(effect, Effect::Panic(_))) {
        return None;
    }
    let languages = Languages {
        declared: spec,
        spec: Side::new(&spec.automaton),
        code: Side::new(code),
    };
    let product = languages.plainest_product()?;
    let groups = languages.groups(&product).into_iter();
    let deviation = |group: Group| languages.deviation(&product, &group);
    Some(groups.filter_map(deviation).collect())
}

impl Languages<'_> {
    /// The product with the stops that give the fewest groups.
    fn plainest_product(&self) -> Option<Product> {
        let mut product = Product::new(&self.spec, &self.code, &[])?;
        let (mut stops, mut work) = (Vec::<Pair>::new(), 0);
        let width = self.code.automaton.alphabet.classes().len();
        loop {
            // A stop that saves one entry often hides a second mistake behind a first.
            let (mut best, mut fewest) = (None, self.groups(&product).len().saturating_sub(1));
            let partners = self.partners(&product);
            let is_shared = |&pair: &Pair| {
                self.is_live(pair) && partners.get(&pair.1).is_some_and(|all| all.len() > 1)
            };
            for pair in product.pairs[1..].iter().copied().filter(is_shared) {
                work += product.pairs.len() * width;
                if work > WORK || fewest <= 1 {
                    break;
                }
                let more = [&stops[..], &[pair]].concat();
                let smaller = Product::new(&self.spec, &self.code, &more)?;
                let (partners, groups) = (self.partners(&smaller), self.groups(&smaller).len());
                // What the code does behind a stop must still be seen from another word.
                let is_seen = |(_, node): &Pair| partners.contains_key(node);
                let has_word = |&point: &Point| {
                    point.difference != Difference::Target || self.word(&smaller, point).is_some()
                };
                if groups < fewest
                    && more.iter().all(is_seen)
                    && smaller.points.iter().all(has_word)
                {
                    (best, fewest) = (Some((more, smaller)), groups);
                }
            }
            match best {
                Some(better) => (stops, product) = better,
                None => return Some(product),
            }
        }
    }

    fn is_live(&self, (declared, node): Pair) -> bool {
        self.spec.is_live(declared) && self.code.is_live(node)
    }

    /// For each live node of the code, the live nodes of the specification that it is paired with.
    fn partners(&self, product: &Product) -> HashMap<Node, Vec<Node>> {
        let mut partners = HashMap::<Node, Vec<Node>>::new();
        let is_known = |&&pair: &&Pair| self.is_live(pair) && self.spec.accepted.exist(pair.0);
        for &(declared, node) in product.pairs.iter().filter(is_known) {
            partners.entry(node).or_default().push(declared);
        }
        partners
    }

    /// Each cell of the specification counts once, where it first differs. The letters of one pair
    /// that differ alike are a group, as are the panics with one message, and many like groups.
    fn groups(&self, product: &Product) -> Vec<Group> {
        let (mut seen, mut groups) = (HashSet::new(), BTreeMap::<_, Group>::new());
        for &point in &product.points {
            let (declared, node) = product.pairs[point.place];
            let target = |a: Letter| {
                let expected = self.spec.automaton.edge(declared, a).next;
                expected.zip(self.code.automaton.edge(node, a).next)
            };
            let key = match point.difference {
                Difference::Panic(_) => None,
                Difference::Strict => Some((point.place, None)),
                _ => Some((point.place, point.letter.and_then(target))),
            };
            if seen.insert((declared, point.letter, point.difference)) {
                let group = groups.entry((point.difference, key)).or_default();
                group.push(point);
            }
        }
        let letters = |group: &Group| group.iter().map(|point| point.letter).collect::<Vec<_>>();
        let target = |group: &Group| {
            let (point, code) = (group[0], self.code.automaton);
            let letter = point
                .letter
                .filter(|_| point.difference == Difference::Lenient)?;
            code.edge(product.pairs[point.place].1, letter).next
        };
        let is_partial = self.partial(product);
        let groups = join(groups.into_values(), target);
        // What happens only at times has another cause than what always does.
        let groups = join(groups.into_iter(), |group| {
            Some((letters(group), is_partial(&group[0])))
        });
        join(groups.into_iter(), |group| {
            target(group).map(|_| group[0].place)
        })
    }

    /// Tells whether some words lead to the cell of a point, and do not differ there as it does.
    fn partial(&self, product: &Product) -> impl Fn(&Point) -> bool {
        let node = |point: &Point| product.pairs[point.place].0;
        let cell = move |point: &Point| (node(point), point.letter, point.difference);
        let (mut differing, mut visits) = (HashMap::new(), HashMap::new());
        for point in &product.points {
            *differing.entry(cell(point)).or_insert(0) += 1;
        }
        for pair in product.pairs.iter().filter(|&&pair| self.is_live(pair)) {
            *visits.entry(pair.0).or_insert(0) += 1;
        }
        move |point| differing.get(&cell(point)) < visits.get(&node(point))
    }

    /// There is none if every word for the group takes a cell of which nothing is known.
    fn deviation(&self, product: &Product, group: &[Point]) -> Option<Deviation> {
        let (spec, code) = (self.spec.automaton, self.code.automaton);
        let with_word = |&point: &Point| Some((point, self.word(product, point)?));
        let words = group.iter().filter_map(with_word).take(CANDIDATES);
        let (first, word) = words.min_by_key(|(_, word)| word.len())?;
        let got: Vec<Sight> = code.sights(code.initial, &word).collect();
        let (step, expected) = self.declared.contradiction(&word, &got, &|a, b| a == b)?;

        let node_of = |point: &Point| product.pairs[point.place].0;
        let here = group.iter().filter(|point| point.place == first.place);
        let (mut node, mut letters) = (node_of(&first), Vec::new());
        letters.extend(here.filter_map(|point| point.letter));
        let is_partial = group.iter().any(self.partial(product));
        // A panic in a text that is already wrong belongs to the cell where it went wrong.
        if !self.spec.is_live(node)
            && let Some(cell) = spec
                .path(&word)
                .filter(|&(at, _)| self.spec.is_live(at))
                .last()
        {
            (node, letters) = (cell.0, vec![cell.1]);
        } else {
            letters = letters
                .iter()
                .flat_map(|&a| code.alphabet.alike(a))
                .copied()
                .collect();
        }
        let mut seen = HashSet::<Node>::from_iter([node]);
        let mut repeats: Vec<Node> = group.iter().map(node_of).collect();
        repeats.retain(|&other| self.spec.is_live(other) && seen.insert(other));
        Some(Deviation {
            kind: self.kind(product, first),
            node,
            letters,
            scope: Scope {
                repeats,
                is_partial,
                ..Scope::default()
            },
            word,
            expected,
            got: got[step],
        })
    }

    fn kind(&self, product: &Product, point: Point) -> Kind {
        let (code, node) = (self.code.automaton, product.pairs[point.place].1);
        let Some(edge) = point.letter.map(|letter| code.edge(node, letter)) else {
            return Kind::Look(code.looks[node]);
        };
        let goal = match edge.next {
            None => Goal::End,
            Some(next) if !self.code.is_live(next) => {
                self.declared.sink().map_or(Goal::End, Goal::Node)
            }
            Some(next) => match self.partners(product).get(&next) {
                Some(partners) => Goal::Node(partners[0]),
                None => Goal::New {
                    code: next,
                    like: None,
                },
            },
        };
        Kind::Cell(edge.effect, goal)
    }

    /// A word through `point` on which the verdicts differ, or the code panics. Where the code may go
    /// on, the rest is one that is right in itself, so that the word shows no second mistake.
    fn word(&self, product: &Product, point: Point) -> Option<Vec<Letter>> {
        let shortest = || product.word_through(point, &self.spec, &self.code);
        if !matches!(point.difference, Difference::Lenient | Difference::Target) {
            return shortest();
        }
        let (spec, code) = (self.spec.automaton, self.code.automaton);
        let word = product.word_to(point);
        let (declared, node) = (
            spec.walk(spec.initial, &word)?,
            code.walk(code.initial, &word)?,
        );
        // A letter that leads to a new state may be one that the code skips.
        let partner = self.partners(product).get(&node).map(|all| all[0]);
        let like = partner.unwrap_or(product.pairs[point.place].0);
        match self.rest((declared, like, node)) {
            Some(rest) => Some([word, rest].concat()),
            None => shortest().filter(|_| point.difference == Difference::Lenient),
        }
    }

    /// A shortest word on which a node of the code does as the second node of the specification
    /// says, and not as the first.
    fn rest(&self, start: (Node, Node, Node)) -> Option<Vec<Letter>> {
        let (spec, code) = (self.spec.automaton, self.code.automaton);
        let shows = |(declared, like, node): (Node, Node, Node)| {
            let got = code.looks[node].accepted;
            spec.looks[declared].accepted != got && spec.looks[like].accepted == got
        };
        if shows(start) {
            return Some(Vec::new());
        }
        shortest(start, code.alphabet.letters(), |(p, q, r), letter| {
            let edges = [
                spec.edge(p, letter),
                spec.edge(q, letter),
                code.edge(r, letter),
            ];
            match edges.map(|edge| edge.next) {
                [Some(p), Some(q), Some(r)] if shows((p, q, r)) => Move::Found,
                [Some(p), Some(q), Some(r)] => Move::To((p, q, r)),
                _ => Move::Blocked,
            }
        })
    }
}

/// Makes one group of many that have the same difference and the same key.
fn join<K: Ord>(
    groups: impl Iterator<Item = Group>,
    key: impl Fn(&Group) -> Option<K>,
) -> Vec<Group> {
    let mut alike = BTreeMap::<(Difference, Option<K>), Vec<Group>>::new();
    for group in groups {
        alike
            .entry((group[0].difference, key(&group)))
            .or_default()
            .push(group);
    }
    let mut joined = Vec::new();
    for ((_, key), mut groups) in alike {
        groups.sort_by_key(|group| group[0].place);
        match key.is_some() && groups.len() >= LEAST_REPEATS {
            true => joined.push(groups.concat()),
            false => joined.extend(groups),
        }
    }
    joined
}
