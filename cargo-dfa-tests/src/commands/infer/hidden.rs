//! Learns code that hides its state.

use std::cell::RefCell;

use dfa_faults_core::compare::{Automaton, Effect, Node};
use dfa_faults_core::learn::{self, Ending, Inference, Stop, Word};
use dfa_faults_core::{Effort, Input, Observe, State};
use dfa_faults_model::query::Detail;
use dfa_faults_model::{Driver, Next, Pruning, Replay, RuleMutant, Visited};

use super::observed::{Action, Observed, ObservedState};
use crate::error::Error;
use crate::named::Spec;
use crate::project::black_box::{Code, View, Watched};
use crate::project::server::Server;
use crate::report::deviations::{Letters, grouped};
use crate::report::shell::Shell;
use crate::report::{coverage, progress};
use crate::text::count;

/// The machine, or else what the code does that no table can.
pub(super) fn learn(
    spec: &Spec,
    server: Server,
    effort: Effort,
    shell: &Shell,
) -> Result<Result<Observed, String>, Error> {
    let letters = Letters::of_samples(spec);
    let view = View {
        observe: Observe::Steps,
        passes_errors: true,
        reads_outputs: true,
    };
    let code = RefCell::new(Code::new(server, spec, view));
    let outcome = progress::with_bar(&spec.name, shell, |progress| {
        loop {
            let watched = &mut Watched(&code, progress);
            let outcome =
                learn::infer(watched, letters.classes(), examples(spec, &letters), effort);
            if !std::mem::take(&mut code.borrow_mut().must_restart) {
                break outcome;
            }
        }
    });
    let mut code = code.into_inner();
    coverage::printing(code.printed.as_ref(), &letters, shell);
    if let Some(failure) = code.failure.take() {
        return Err(failure);
    }
    let learned = match outcome {
        Ok(learned) => learned,
        Err(Stop::Interrupted) => return Err(Error::failure("interrupted")),
        Err(Stop::Lost(word, how)) => {
            return Ok(Err(format!(
                "on {} it {}",
                letters.word(&word),
                code.describe_loss(how)
            )));
        }
        Err(Stop::Unstable(word)) => {
            let panic = code.trace(&[], Detail::End).and_then(|trace| trace.panic);
            return Ok(Err(match panic {
                Some(message) => format!("it panics before any input: {message}"),
                None => format!("it does not always do the same on {}", letters.word(&word)),
            }));
        }
    };
    if let Ending::Overflow(word) = &learned.coverage.ending {
        return Ok(Err(coverage::overflow(&learned.coverage, word, &letters)));
    }

    let (automaton, nodes) = as_rules(&learned.automaton, spec.driver).minimal();
    let initial = spec.variant(spec.initial).name.to_string();
    let name = |node: Node| match format!("S{node}") {
        _ if node == 0 => initial.clone(),
        name if name == initial => "S0".to_owned(),
        name => name,
    };
    let action = |node: Node, letter| {
        let edge = automaton.edge(node, letter);
        let (next, output) = match (edge.effect, edge.next) {
            (Effect::Panic(_), _) => (Next::Panic, None),
            (Effect::Emit(output), Some(next)) => (Next::State(State::new(next)), output),
            (_, Some(_)) => (Next::Refuse, None),
            (_, None) => (Next::Reject, None),
        };
        let output = output.map(|output| code.texts[output.index()].clone());
        Action { next, output }
    };
    let state = |node: Node| ObservedState {
        name: name(node),
        accepts: automaton.looks[node].accepted,
        actions: (0..letters.names.len()).map(|a| action(node, a)).collect(),
    };
    let observed = Observed {
        states: automaton.nodes().map(state).collect(),
        initial: State::new(0),
        output_type: code.output_type.clone().unwrap_or_default(),
        has_unprintable_outputs: code.has_unprintable_outputs,
    };

    let Inference { coverage, .. } = &learned;
    let (runs, needed) = (grouped(coverage.runs), grouped(coverage.runs_to_learn));
    let states = count(observed.states.len(), "state");
    shell.status(
        "Learned",
        format!("{states} in {needed} runs, of {runs} in all"),
    );
    coverage::summary(coverage, &letters, shell);
    for counter in &learned.counters {
        let (round, threshold) = (&counter.count.cycle, counter.count.threshold);
        shell.warn(format!(
            "the code counts {}, with the threshold {threshold}: the rules hold below that, and not \
             for {}; add the counter with `vars`",
            letters.word(round),
            letters.word_with_rounds(&counter.word, round),
        ));
    }
    if let Some((node, letter, length)) = learned.longest_chain()
        && let Some(node) = nodes.iter().position(|&kept| kept == node)
    {
        shell.note(format!(
            "from {} the code counts {}, with the threshold {length}; a counter in `vars` can \
             replace those states",
            name(node),
            letters.word(&[letter]),
        ));
    }
    if spec.driver == Driver::Run && !observed.states.iter().any(|state| state.accepts) {
        shell.warn(
            "no word tried is accepted; write rules for a way to one that is, and run this again",
        );
    }
    Ok(Ok(observed))
}

/// A word for each state that the rules written so far lead to.
fn examples(spec: &Spec, letters: &Letters) -> Vec<Word> {
    let (replay, alphabet) = (Replay::new(spec, 0), letters.classes());
    let rules = RuleMutant::new(&replay, Observe::Steps);
    let way = |state| {
        let visited = &mut Visited::new(spec, Pruning::Exact, usize::MAX);
        let word = rules.way(rules.start(), visited, |at| at.state == state)?;
        let letter = |input: &Input| alphabet.classes()[input.index()][0];
        Some(word.iter().map(letter).collect())
    };
    spec.all_states().filter_map(way).collect()
}

/// An error is a refusal if it changes nothing, and else ends the run. A function of the whole word
/// rejects it once nothing can be accepted any more.
fn as_rules(learned: &Automaton, driver: Driver) -> Automaton {
    let mut automaton = learned.clone();
    let width = learned.alphabet.classes().len();
    let is_dead = |node| driver == Driver::Run && learned.is_dead(node, Effect::QUIET);
    for (cell, edge) in automaton.edges.iter_mut().enumerate() {
        let is_fatal = edge.effect == Effect::Error && edge.next != Some(cell / width);
        if is_fatal || edge.next.is_some_and(is_dead) {
            (edge.effect, edge.next) = (Effect::Error, None);
        }
    }
    automaton
}
