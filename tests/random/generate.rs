//! Random specifications that the derive takes.

use crate::machine::{
    Driver, Errors, Kind, Letter, Machine, Observe, Rule, Silence, State, Target,
};
use crate::outputs::{LITERALS, Output, PATTERNS};
use crate::rng::Rng;

/// Taken in turn, so that a few machines have them all. Outputs matter most under `steps`.
const SETUPS: [(Driver, Observe); 14] = [
    (Driver::Step, Observe::Verdict),
    (Driver::Step, Observe::Steps),
    (Driver::Step, Observe::States),
    (Driver::FeedWithState, Observe::Verdict),
    (Driver::FeedWithState, Observe::Steps),
    (Driver::FeedWithState, Observe::States),
    (Driver::Feed, Observe::Verdict),
    (Driver::Feed, Observe::Steps),
    (Driver::Run, Observe::Verdict),
    (Driver::Run, Observe::Steps),
    (Driver::Step, Observe::Steps),
    (Driver::FeedWithState, Observe::Steps),
    (Driver::Feed, Observe::Steps),
    (Driver::Feed, Observe::Steps),
];

/// The text of an input pattern, and the letters that it matches.
type InputPattern = (String, Vec<usize>);

pub(crate) fn machine(number: usize, rng: &mut Rng) -> Machine {
    let (driver, observe) = SETUPS[number % SETUPS.len()];
    loop {
        let machine = draft(driver, observe, rng);
        // A suite for extra states grows fast with the number of inputs.
        let most_inputs = machine.extra_states.map_or(5, |_| 3);
        let can_be_silent = machine.allows(Output::Silent).iter().next().is_some();
        // A state that nothing reaches tests little, so most such machines are dropped.
        let is_wanted = is_connected(&machine) || rng.one_in(8);
        if machine.inputs().len() <= most_inputs && can_be_silent && is_wanted {
            return machine;
        }
    }
}

fn is_connected(machine: &Machine) -> bool {
    let mut reached = vec![machine.initial];
    let mut done = 0;
    while let Some(&state) = reached.get(done) {
        done += 1;
        for letter in 0..machine.letters.len() {
            match machine.cell(state, letter).0 {
                Target::State(next) if !reached.contains(&next) => reached.push(next),
                _ => {}
            }
        }
    }
    reached.len() == machine.states.len()
}

fn draft(driver: Driver, observe: Observe, rng: &mut Rng) -> Machine {
    let extra_states = rng.one_in(6).then(|| rng.below(2));
    let count = 2 + rng.below(if extra_states.is_some() { 2 } else { 4 });
    let (letters, patterns) = if rng.one_in(7) {
        bytes(rng)
    } else {
        variants(rng)
    };

    let mut targets: Vec<_> = (0..2 * count).map(|n| Target::State(n / 2)).collect();
    targets.push(Target::Stay);
    if (driver, observe) != (Driver::Run, Observe::Steps) {
        let errors = [Target::Reject, Target::Refuse];
        targets.extend(errors.into_iter().filter(|_| rng.one_in(2)));
    }
    let has_outputs = match (driver, observe) {
        (Driver::Run, _) => false,
        (_, Observe::Steps) => !rng.one_in(6),
        _ => rng.one_in(3),
    };
    let outputs = if has_outputs {
        outputs(rng)
    } else {
        vec![Output::Silent]
    };
    let rule = |(pattern, letters): InputPattern, rng: &mut Rng| {
        let target = rng.pick(&targets);
        let output = match target {
            Target::Reject | Target::Refuse => Output::Silent,
            _ => rng.pick(&outputs),
        };
        Rule {
            pattern,
            letters,
            target,
            output,
        }
    };

    // A rule that can never match is a compile error, so each must cover an open cell.
    let mut is_open = vec![vec![true; letters.len()]; count];
    let cover = |rows: &mut [Vec<bool>], pattern: &InputPattern| {
        let mut is_used = false;
        for row in rows {
            for &letter in &pattern.1 {
                is_used |= std::mem::take(&mut row[letter]);
            }
        }
        is_used
    };
    let wildcard = ("_".to_owned(), (0..letters.len()).collect::<Vec<_>>());
    let rules = |rows: &mut [Vec<bool>], tries: usize, is_last: bool, rng: &mut Rng| {
        let mut chosen: Vec<_> = (0..tries).map(|_| rng.pick(&patterns)).collect();
        chosen.extend(is_last.then(|| wildcard.clone()));
        chosen.retain(|pattern| cover(rows, pattern));
        let rules = chosen.into_iter().map(|pattern| rule(pattern, rng));
        rules.collect::<Vec<_>>()
    };
    let can_accept = !has_outputs || observe == Observe::Verdict || rng.one_in(3);
    let mut states: Vec<State> = Vec::new();
    for index in 0..count {
        if index > 0 && has_outputs && rng.one_in(2) {
            is_open[index] = is_open[index - 1].clone();
            states.push(with_other_outputs(&states[index - 1], &outputs, rng));
        } else {
            let row = &mut is_open[index..=index];
            states.push(State {
                accepts: can_accept && rng.one_in(2),
                rules: rules(row, 2 + rng.below(3), rng.one_in(5), rng),
            });
        }
    }
    let shared = rules(&mut is_open, rng.below(3), true, rng);

    let mut machine = Machine {
        letters,
        states,
        initial: rng.below(count),
        shared,
        driver,
        observe,
        asks_acceptance: false,
        errors: Errors::Unreported,
        silence: Silence::Unnamed,
        kinds: kinds(rng),
        extra_states,
    };
    choose_signature(&mut machine, rng);
    machine
}

/// A copy of a state that differs in no more than the output of one rule, which makes it hard to
/// tell the two apart.
fn with_other_outputs(state: &State, outputs: &[Output], rng: &mut Rng) -> State {
    let mut copy = state.clone();
    let mut rules = copy.rules.iter_mut();
    if let Some(rule) = rules.find(|rule| !matches!(rule.target, Target::Reject | Target::Refuse)) {
        rule.output = rng.pick(outputs);
    }
    copy
}

/// An enum whose variants are units, or hold one of two or three samples.
fn variants(rng: &mut Rng) -> (Vec<Letter>, Vec<InputPattern>) {
    let (mut letters, mut patterns) = (Vec::new(), Vec::new());
    for variant in 0..2 + rng.below(2) {
        let first = letters.len();
        let name = format!("I{variant}");
        if rng.one_in(3) {
            let samples = (0..2 + rng.below(2)).map(|n| format!("{name}({n})"));
            letters.extend(samples.map(|text| Letter { text, variant }));
            patterns.push((format!("{name}(_)"), (first..letters.len()).collect()));
            if rng.one_in(2) {
                patterns.push(rng.pick(&[
                    (format!("{name}(1)"), vec![first + 1]),
                    (format!("{name}(0..=1)"), vec![first, first + 1]),
                ]));
            }
        } else {
            patterns.push((name.clone(), vec![first]));
            letters.push(Letter {
                text: name,
                variant,
            });
        }
    }
    let (left, right) = (patterns[0].clone(), patterns[patterns.len() - 1].clone());
    if rng.one_in(2) {
        let either = format!("{} | {}", left.0, right.0);
        patterns.push((either, [left.1, right.1].concat()));
    }
    (letters, patterns)
}

/// Bytes, with ranges that may overlap.
fn bytes(rng: &mut Rng) -> (Vec<Letter>, Vec<InputPattern>) {
    let letter = |byte: u8| Letter {
        text: match char::from(byte) {
            char @ (' '..='~' | '\t' | '\n' | '\r') => format!("b{char:?}"),
            _ => format!("0x{byte:02X}"),
        },
        variant: 0,
    };
    let letters: Vec<_> = (0..=u8::MAX).map(letter).collect();
    let text = |byte: usize| &letters[byte].text;
    let pattern = |_| {
        let low = rng.below(255);
        let high = low + 1 + rng.below(255 - low);
        rng.pick(&[
            (text(low).clone(), vec![low]),
            (format!("{} | {high}", text(low)), vec![low, high]),
            (format!("{low}..{high}"), (low..high).collect()),
            (
                format!("{}..={}", text(low), text(high)),
                (low..=high).collect(),
            ),
            (format!("{}..", text(high)), (high..256).collect()),
        ])
    };
    let patterns = (0..3).map(pattern).collect();
    (letters, patterns)
}

/// A few outputs, so that states often have the same.
fn outputs(rng: &mut Rng) -> Vec<Output> {
    let is_plain = rng.one_in(4);
    let choice = if is_plain { LITERALS } else { PATTERNS.len() };
    let patterns = (0..2 + rng.below(3)).map(|_| Output::Pattern(rng.below(choice)));
    let mut outputs: Vec<_> = patterns.collect();
    outputs.extend((!is_plain && rng.one_in(2)).then_some(Output::Wildcard));
    outputs.extend((!rng.one_in(3)).then_some(Output::Silent));
    outputs
}

fn kinds(rng: &mut Rng) -> Vec<Kind> {
    use Kind::{Accepting, Initial, Missing, Output, Transition};
    let mut kinds = vec![Transition, Missing, Initial, Accepting, Output];
    match rng.below(3) {
        0 => kinds.truncate(1),
        1 => kinds.retain(|_| rng.one_in(2)),
        _ => {}
    }
    kinds
}

/// Chooses among the forms of code that `docs/drivers.md` allows for this machine.
fn choose_signature(machine: &mut Machine, rng: &mut Rng) {
    let (driver, observe) = (machine.driver, machine.observe);
    let (has_errors, has_outputs) = (machine.has_errors(), machine.has_outputs());
    let is_hidden = !machine.shows_state();

    // Where a test sees nothing but acceptance, a missing transition leads to a sink, which code
    // that shows its state has no variant for. Elsewhere it is an error.
    let sees_only_acceptance = observe == Observe::Steps && !has_errors && !has_outputs;
    if sees_only_acceptance && !is_hidden {
        machine.kinds.retain(|&kind| kind != Kind::Missing);
    }
    let may_fail = has_errors || machine.kinds.contains(&Kind::Missing);
    let may_sink = is_hidden && (observe == Observe::Verdict || sees_only_acceptance);
    let mut errors = Vec::new();
    if !may_fail || may_sink {
        errors.push(Errors::Unreported);
    }
    if !(sees_only_acceptance && may_fail) {
        errors.push(Errors::AsErr);
        errors.extend((has_errors || driver == Driver::Step).then_some(Errors::AsNone));
    }
    machine.errors = rng.pick(&errors);

    let spelled = [Silence::SpelledSome, Silence::SpelledNone];
    let mut silences = vec![Silence::Unnamed];
    match (driver, machine.errors) {
        _ if !has_outputs => {}
        (Driver::Step, _) | (_, Errors::AsErr) => silences.extend(spelled),
        (_, Errors::Unreported) if !has_errors => {
            silences.extend(spelled);
            silences.extend([Silence::BareOption; 4]);
        }
        _ => {}
    }
    machine.silence = rng.pick(&silences);
    machine.asks_acceptance =
        is_hidden || machine.kinds.contains(&Kind::Accepting) || rng.one_in(2);
}
