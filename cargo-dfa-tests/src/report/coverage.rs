//! Says how far what was learned of the code can be trusted.

use dfa_faults_core::learn::{Coverage, Ending, Inference, Word};

use super::deviations::Letters;
use super::shell::Shell;
use crate::text::{code, count};

pub(crate) fn summary(coverage: &Coverage, letters: &Letters, shell: &Shell) {
    let sampled = format!(
        "random walks, and loops taken up to {} times",
        coverage.rounds
    );
    let (states, has_classes) = (
        count(coverage.states, "state"),
        letters.classes().letters().len() < letters.names.len(),
    );
    match (&coverage.ending, coverage.proved_states) {
        (Ending::Learned, Some(most)) => {
            let alike = if has_classes { " and values that seemed alike are alike" } else { "" };
            shell.status("Proved", format!("the code behaves as the {states} that it showed, if it has at most {most}{alike}"));
            shell.status("Sampled", format!("beyond that, {sampled}"));
        }
        (Ending::Learned, None) => {
            shell.status("Sampled", format!("the code shows {states}, and nothing is proved: {sampled}"));
        }
        (Ending::Tested, _) => shell.status(
            "Sampled",
            format!("words for each single wrong rule, {sampled}; with variables, one deviation can hide another"),
        ),
        (Ending::Overflow(word), _) => shell.warn(format!(
            "{}, so it was only tested and not learned; one deviation can hide another",
            overflow(coverage, word, letters)
        )),
        (Ending::Troubled, _) => shell.warn("the work could not go on past these deviations; mend them, and run it again"),
        (Ending::Interrupted, _) => shell.warn("interrupted; this is what was found so far"),
    }
}

/// That the code has too many states, of which `word` leads to one.
pub(crate) fn overflow(coverage: &Coverage, word: &Word, letters: &Letters) -> String {
    match Inference::last_round(word).filter(|&(_, rounds)| rounds > 8) {
        Some((round, rounds)) => format!(
            "the code counts {} and shows no threshold: it is still in a new state after {rounds} rounds",
            letters.word(round)
        ),
        None => format!(
            "the code shows more than {} states, the last after {}",
            coverage.states,
            letters.word(word)
        ),
    }
}

/// Says on which word the code has printed something, if it has.
pub(crate) fn printing(printed: Option<&(Word, String)>, letters: &Letters, shell: &Shell) {
    if let Some((word, text)) = printed {
        let word = letters.word(word);
        shell.warn(format!(
            "the code prints {} on {word}; what it prints is ignored",
            code(text.trim())
        ));
    }
}
