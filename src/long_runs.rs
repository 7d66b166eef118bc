//! The test of long runs.
//!
//! A counter that the machine does not declare hides behind a loop, and often ends in an overflow
//! or an index out of bounds. So this goes round each loop many times, and leaves it by each way
//! out. Only a panic fails it, since code may well reject what is very long.

use core::iter;

use dfa_faults_model::query::Detail;
use dfa_faults_model::{
    Config, Input, List, Position, Pruning, Replay, RuleMutant, Spec, State, Text, Visited,
};

use crate::check::{Bench, Code, Word};
use crate::host::Host;

/// The most inputs that each of the three passes feeds, for every round of a loop.
const INPUTS_PER_ROUND: usize = 700;

/// The most configurations that the search for loops visits.
const SEARCH: usize = 50_000;

/// A cycle of the machine.
struct Loop<H: Host> {
    state: State,
    /// A word that leads to that state.
    access: Word<H>,
    round: Word<H>,
    /// Words to follow the last round with. The first leads to acceptance, if any word does.
    exits: List<H, Word<H>>,
}

/// The report of a long run on which the code panics, if one is found.
pub(crate) fn find_panic<H: Host>(spec: &Spec<H>, code: Code) -> Option<Text<H>> {
    let rounds = spec.settings.rounds();
    let loops = loops(RuleMutant::new(&Replay::new(spec, 0), spec.observe));
    let turns = spec.inputs.iter().map(|input| input.samples.len()).max()?;
    let exits = loops.iter().map(|cycle| cycle.exits.len()).max()?;
    // The work is capped, so what promises most comes first: each way out with the first samples,
    // and then one way out with each other sample.
    for (turns, exits) in [(0..1, 0..exits), (1..turns, 0..1), (1..turns, 1..exits)] {
        let mut budget = INPUTS_PER_ROUND.saturating_mul(rounds.max(300));
        'pass: for turn in turns {
            let replay = Replay::new(spec, turn);
            let machine = RuleMutant::new(&replay, spec.observe);
            let is_new =
                |cycle: &&Loop<H>| turn < spec.inputs[cycle.round[0].index()].samples.len();
            for exit in exits.clone() {
                for cycle in loops
                    .iter()
                    .filter(is_new)
                    .filter(|cycle| exit < cycle.exits.len())
                {
                    let run = Run {
                        bench: Bench { code, machine },
                        cycle,
                        exit,
                    };
                    let word = run.word(rounds);
                    if run.panics(&word) {
                        return Some(run.report(rounds));
                    }
                    budget = budget.saturating_sub(word.len());
                    if budget == 0 {
                        break 'pass;
                    }
                }
            }
        }
    }
    None
}

/// For each cell that lies on a cycle, a shortest cycle through it. Refusals come last.
fn loops<H: Host>(machine: RuleMutant<H>) -> List<H, Loop<H>> {
    let mut finder = Finder {
        machine,
        room: SEARCH,
    };
    let (mut loops, mut refusals) = (List::<H, _>::default(), List::<H, _>::default());
    let mut taken = H::Set::default();
    for state in machine.spec().all_states() {
        let Some(access) = finder.way(machine.start(), |at| at.state == state) else {
            continue;
        };
        let entry = machine.walk(machine.start(), &access);
        for input in machine.replay().inputs() {
            let step = machine.step(entry, input);
            let is_open = H::insert(&mut taken, (state, input));
            let back = is_open.then(|| finder.way(step.next, |at| at.state == state));
            let Some(back) = back.flatten() else { continue };
            let round = Word::<H>::concat(&[&[input], &back]);
            let mut exits = List::<H, _>::default();
            exits.push(finder.finish(entry, &[]));
            for (length, &next) in round.iter().enumerate() {
                let within = machine.walk(entry, &round[..length]);
                within
                    .state()
                    .map(|at| H::insert(&mut taken, (at.state, next)));
                let ways_out = machine.replay().inputs().filter(|&other| other != next);
                let ways_out =
                    ways_out.map(|other| Word::<H>::concat(&[&round[..length], &[other]]));
                exits.extend(ways_out.map(|way_out| finder.finish(entry, &way_out)));
            }
            let list = if step.fails {
                &mut refusals
            } else {
                &mut loops
            };
            list.push(Loop {
                state,
                access: access.clone(),
                round,
                exits,
            });
        }
    }
    loops.extend(refusals);
    loops
}

/// Searches within one budget.
struct Finder<'s, H: Host> {
    machine: RuleMutant<'s, H>,
    room: usize,
}

impl<H: Host> Finder<'_, H> {
    fn way(&mut self, from: Position<Config>, wanted: impl Fn(Config) -> bool) -> Option<Word<H>> {
        from.state().filter(|_| self.room > 0)?;
        let visited = &mut Visited::new(self.machine.spec(), Pruning::Novelty, self.room);
        self.machine.way(from, visited, |at| {
            self.room = self.room.saturating_sub(1);
            wanted(at)
        })
    }

    /// `word`, and then a way to acceptance if there is one.
    fn finish(&mut self, from: Position<Config>, word: &[Input]) -> Word<H> {
        let machine = self.machine;
        let accepts = |at| machine.look(Position::At(at)).accepted;
        let may_accept = machine.spec().states.iter().any(|state| state.accepting);
        let rest = may_accept.then(|| self.way(machine.walk(from, word), accepts));
        Word::<H>::concat(&[word, &rest.flatten().unwrap_or_default()])
    }
}

/// One loop and one way out of it.
struct Run<'a, H: Host> {
    bench: Bench<'a, H>,
    cycle: &'a Loop<H>,
    exit: usize,
}

impl<H: Host> Run<'_, H> {
    /// The word with so many rounds, up to where the machine lets the code panic.
    fn word(&self, rounds: usize) -> Word<H> {
        let Loop {
            access,
            round,
            exits,
            ..
        } = self.cycle;
        let rounds = iter::repeat_n(&**round, rounds).flatten();
        let mut position = self.bench.start();
        let must_survive = |&input: &Input| {
            position = self.bench.step(position, input).next;
            !matches!(position, Position::Panicked | Position::Unspecified)
        };
        let inputs = access.iter().chain(rounds).chain(&*exits[self.exit]);
        inputs.copied().take_while(must_survive).collect()
    }

    fn panics(&self, word: &[Input]) -> bool {
        self.bench.run(word, Detail::End).panic.is_some()
    }

    /// The report, for code that panics after so many rounds. Bisection finds how few will do.
    fn report(&self, mut enough: usize) -> Text<H> {
        let mut too_few = None;
        while too_few.map_or(0, |too_few| too_few + 1) < enough {
            let rounds = usize::midpoint(too_few.map_or(0, |too_few| too_few + 1), enough);
            match self.panics(&self.word(rounds)) {
                true => enough = rounds,
                false => too_few = Some(rounds),
            }
        }
        let word = self.word(enough);
        let trace = self.bench.test_aloud(&word);
        let (spec, replay) = (self.bench.spec(), self.bench.replay());
        let (state, round) = (self.cycle.state, &self.cycle.round);
        let word = replay.spell(&word[..trace.end()]);
        Text::of(format_args!(
            "the code of `{}` panics on a long run\n\
             it panics after {enough} rounds of {} from state {}\n  \
               rule: {}\n  \
               message: {}\n  \
               word: {word}",
            spec.name,
            replay.spell(round),
            spec.variant(state).name,
            spec.rules[replay.rules(state, round[0])[0]].at,
            trace
                .panic
                .as_deref()
                .unwrap_or("none, when it was run again"),
        ))
    }
}
