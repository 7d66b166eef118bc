//! Diagnosis of code whose state, or whose counters, cannot be seen.

use dfa_faults_model::query::Detail;
use dfa_faults_model::{
    Fault, FaultKinds, FaultList, Input, List, RuleMutant, Slip, Table, Target, Trace,
};

use super::probes;
use crate::check::{Bench, Word};
use crate::host::Host;

pub(super) struct Suspects<'s, H: Host> {
    bench: Bench<'s, H>,
    /// Whether a suspect must also predict the state at every step.
    shows_state: bool,
    /// The single slips that explain all that the code was seen to do.
    pub(super) slips: List<H, Slip>,
    /// A slip that explained everything until this random walk.
    pub(super) near_miss: Option<(Slip, Word<H>)>,
}

/// Leaves suspects that no word was found to tell apart. The code fails on `short`, which was
/// shrunk from `word`.
pub(super) fn narrow<'s, H: Host>(
    bench: Bench<'s, H>,
    short: &[Input],
    word: &[Input],
    shows_state: bool,
) -> Suspects<'s, H> {
    let slips = match bench.spec().has_variables() {
        true => bench.replay().slips(bench.observe(), FaultKinds::all()),
        false => along(bench.machine, short),
    };
    let has_outputs = bench.is_stepwise() && !bench.spec().outputs.is_empty();
    let twofold = slips
        .iter()
        .filter(|_| has_outputs)
        .filter_map(|&slip| with_wrong_output(slip));
    let twofold = twofold.collect();
    let mut suspects = Suspects {
        bench,
        shows_state,
        slips,
        near_miss: None,
    };
    suspects.clear([short, word]);
    // A cell that is wrong in two ways is suspected only if nothing simpler will do.
    if suspects.slips.is_empty() {
        suspects.slips = twofold;
        suspects.clear([short, word]);
    }
    suspects
}

impl<H: Host> Suspects<'_, H> {
    /// Clears suspects until the first has stood up to these words, every rival and every probe.
    fn clear(&mut self, words: [&[Input]; 2]) {
        let machine = self.bench.machine;
        for word in words {
            if let Some(&leader) = self.slips.first() {
                self.survives(leader, word);
            }
        }
        while let Some(&leader) = self.slips.first() {
            let stands = self.beats_rivals(leader)
                && probes::cells(machine, leader, &mut |word| self.survives(leader, word))
                && probes::walks(machine, leader, &mut |word| {
                    let survives = self.survives(leader, word);
                    if !survives {
                        self.near_miss = Some((leader, Word::<H>::concat(&[word])));
                    }
                    survives
                });
            if stands {
                return;
            }
        }
    }

    fn beats_rivals(&mut self, leader: Slip) -> bool {
        let machine = self.bench.machine;
        let mut index = 1;
        while let Some(&rival) = self.slips.get(index) {
            let word = probes::witness(machine.with(leader), machine.with(rival));
            if word.is_some_and(|word| !self.survives(leader, &word)) {
                return false;
            }
            index += usize::from(self.slips.get(index) == Some(&rival));
        }
        true
    }

    /// Runs a word, and clears the suspects that predict something else. Returns whether `leader`,
    /// the first of them, is left.
    fn survives(&mut self, leader: Slip, word: &[Input]) -> bool {
        let bench = self.bench.with(leader);
        let trace = match self.shows_state {
            true => bench.run(word, Detail::EveryStep),
            false => bench.test(word),
        };
        // A run that stopped short of an unspecified cell says nothing of the rest of the word.
        let is_cut = trace.panic.is_none() && !trace.steps[trace.end()].failed;
        let word = if is_cut { &word[..trace.end()] } else { word };
        let predicts = |&slip: &Slip| {
            let faulty = bench.machine.with(slip);
            faulty.difference(word, &trace).is_none()
                && (!self.shows_state || passes_states(faulty, word, &trace))
        };
        self.slips = self.slips.iter().copied().filter(predicts).collect();
        self.slips.first() == Some(&leader)
    }
}

/// Whether the machine goes through the states that the code was seen in.
fn passes_states<H: Host>(machine: RuleMutant<H>, word: &[Input], trace: &Trace<H>) -> bool {
    let later = machine.path(word).map(|(.., step)| step.next);
    let mut steps = [machine.start()]
        .into_iter()
        .chain(later)
        .zip(trace.steps.iter());
    steps.all(|(at, seen)| {
        at.state()
            .zip(seen.state)
            .is_none_or(|(at, seen)| at.state == seen)
    })
}

fn with_wrong_output(slip: Slip) -> Option<Slip> {
    let Fault::Transition(q, a, Target::State(next)) = slip.fault()? else {
        return None;
    };
    let fault = Fault::TargetAndOutput(q, a, next);
    Some(match slip {
        Slip::Cell(rule, _) => Slip::Cell(rule, fault),
        _ => Slip::Table(fault),
    })
}

/// Every fault that the word meets. Code with one fault follows the machine until it meets it.
fn along<H: Host>(machine: RuleMutant<H>, word: &[Input]) -> List<H, Slip> {
    let replay = machine.replay();
    let faults = FaultList::new(replay, machine.observe(), FaultKinds::all());
    let mut cells: List<H, _> = machine
        .path(word)
        .map(|(from, input, _)| (from.state, input))
        .collect();
    cells.sort_unstable();
    // Code may report an error though its machine has none, and no suite counts on that.
    let may_fail = machine.is_stepwise() && !machine.shows_errors();
    let of_cells = cells.chunk_by(|a, b| a == b).flat_map(|same| {
        let (q, a) = same[0];
        let may_fail =
            may_fail || (!replay.has_errors() && replay.transition(q, a).exception.is_some());
        faults
            .of_cell(q, a)
            .chain(may_fail.then_some(Fault::Transition(q, a, Target::Reject)))
    });
    let of_states = machine.spec().all_states().flat_map(|q| faults.of_state(q));
    of_cells.chain(of_states).map(Slip::Table).collect()
}
