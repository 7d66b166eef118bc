//! The words for a fault, and for what a test sees of it.

use core::fmt::{self, Display, Formatter};

use dfa_faults_model::query::Detail;
use dfa_faults_model::{Alphabet, Fault, Input, Next, Seen, Slip, State, Target, Trace, from_fn};

use super::probes;
use super::symptom::Symptom;
use crate::check::Bench;
use crate::host::Host;

impl<H: Host> Bench<'_, H> {
    /// Names a slip, and where the machine says otherwise.
    pub(super) fn write_slip(&self, f: &mut Formatter, slip: Slip) -> fmt::Result {
        let (spec, replay) = (self.spec(), self.replay());
        let with = |fault| match slip {
            Slip::Cell(rule, _) => Slip::Cell(rule, fault),
            _ => Slip::Table(fault),
        };
        let Some(fault) = slip.fault() else {
            let part = match slip {
                Slip::Guard(..) => "guard",
                Slip::Update(..) => "update",
                _ => "target",
            };
            let (slip, at) = (replay.describe(slip), replay.place_of(slip));
            return writeln!(f, "wrong {part}: {slip}\n  rule: {at}");
        };
        let Some((state, input)) = fault.cell() else {
            let what = if let Fault::Initial(_) = fault {
                "initial state"
            } else {
                "acceptance"
            };
            let (contrast, at) = (self.contrast(0, fault), replay.place_of(slip));
            return writeln!(f, "wrong {what}: {contrast}\n  declared: {at}");
        };
        let rule = match slip {
            Slip::Cell(rule, _) => rule,
            _ => replay.last_rule(state, input),
        };
        let arrow = self.arrow(state, input, rule);
        match fault {
            Fault::TargetAndOutput(_, _, next) => {
                self.write_slip(f, with(Fault::Transition(state, input, next.into())))?;
                return self.write_slip(f, with(Fault::Output(state, input)));
            }
            Fault::Output(..) => {
                let word = probes::witness(self.machine, self.machine.with(slip));
                let trace = self.run(&word.unwrap_or_default(), Detail::Outputs);
                write!(
                    f,
                    "wrong output: {arrow} {}",
                    self.outputs(rule, &trace, trace.end())
                )?;
            }
            _ => write!(
                f,
                "wrong transition: {arrow} {}",
                self.contrast(rule, fault)
            )?,
        }
        let sample = replay.sample(input);
        match spec.alphabet {
            Alphabet::Bytes if !sample.text.starts_with("0x") => {
                write!(f, " ({} is 0x{:02X})", sample.text, sample.value)?;
            }
            Alphabet::Chars => write!(f, " ({} is U+{:04X})", sample.text, sample.value)?,
            _ => {}
        }
        writeln!(f, "\n  rule: {}", self.place(state, input, rule))
    }

    /// A cell, and the guard of its rule if that has one.
    pub(super) fn arrow(&self, state: State, input: Input, rule: usize) -> impl Display + '_ {
        let (spec, replay) = (self.spec(), self.replay());
        from_fn(move |f| {
            let (name, sample) = (self.name(state), &replay.sample(input).text);
            match spec.rules[rule].guard {
                Some(guard) => write!(
                    f,
                    "{name} --{sample} if {}-->",
                    spec.variables.spell_guard(guard)
                ),
                None => write!(f, "{name} --{sample}-->"),
            }
        })
    }

    /// What is right and what the fault does instead. A fault of a cell is at `rule`.
    pub(super) fn contrast(&self, rule: usize, fault: Fault) -> impl Display + '_ {
        let spec = self.spec();
        let right = move |state| spec.spell_next(Next::of(spec.rules[rule].transition(state)));
        from_fn(move |f| match fault {
            Fault::Initial(wrong) => {
                write!(
                    f,
                    "expected {}, got {}",
                    self.name(spec.initial),
                    self.name(wrong)
                )
            }
            Fault::Accepting(state) if spec.variant(state).accepting => {
                write!(f, "{} should accept, but rejects", self.name(state))
            }
            Fault::Accepting(state) => write!(f, "{} should reject, but accepts", self.name(state)),
            Fault::MovesOnRefusal(_, _, wrong) => {
                write!(
                    f,
                    "expected refuse, got {} after the error",
                    self.name(wrong)
                )
            }
            Fault::Output(..) => f.write_str("has a wrong output"),
            _ => {
                let right = fault.cell().map_or("", |(state, _)| right(state));
                write!(f, "expected {right}, got {}", self.wrong_target(fault))
            }
        })
    }

    /// Where a fault leads. An error of the code is put in the machine's own words.
    pub(super) fn wrong_target(&self, fault: Fault) -> &str {
        let has = |next| self.spec().rules.iter().any(|rule| rule.next == next);
        match fault {
            Fault::Transition(_, _, Target::State(wrong)) | Fault::TargetAndOutput(_, _, wrong) => {
                self.name(wrong)
            }
            Fault::Panics(..) => "panic",
            _ if !has(Next::Refuse) => "reject",
            _ if has(Next::Reject) => "reject or refuse",
            _ => "refuse",
        }
    }

    /// Where a cell's rule is, and its state too if other states share the rule.
    pub(super) fn place(&self, state: State, input: Input, rule: usize) -> impl Display + '_ {
        from_fn(move |f| {
            let spec = self.spec();
            f.write_str(&spec.rules[rule].at)?;
            let shares =
                |other| other != state && self.replay().rules(other, input).contains(&rule);
            if spec.all_states().any(shares) {
                let variant = spec.variant(state);
                write!(f, " (the enum's; {} is at {})", variant.name, variant.at)?;
            }
            Ok(())
        })
    }

    /// What a test sees go wrong on a word.
    pub(super) fn write_symptom(
        &self,
        f: &mut Formatter,
        word: &[Input],
        trace: &Trace<H>,
    ) -> fmt::Result {
        let Some((step, symptom)) = Symptom::of(self.machine, word, trace) else {
            return Ok(());
        };
        f.write_str("  ")?;
        if self.is_stepwise() {
            write!(f, "{}: ", self.moment(word, step))?;
        }
        let verdict = |accepted| if accepted { "accepted" } else { "rejected" };
        let last = self.path(&word[..step]).last();
        match (symptom, last) {
            (Symptom::Panics(_), _) => writeln!(f, "the code panics"),
            (Symptom::Survives, _) => writeln!(f, "no panic, where there should be one"),
            (Symptom::Fails, _) => writeln!(f, "an error that should not be"),
            (Symptom::Succeeds, _) => writeln!(f, "no error, where there should be one"),
            (Symptom::Output, Some((from, input, _))) => {
                writeln!(f, "{}", self.outputs(self.rule(&from, input), trace, step))
            }
            (Symptom::Output, None) => writeln!(f, "a wrong output"),
            (Symptom::State(wrong), _) => {
                let right = self.walk(self.start(), &word[..step]).state();
                let right = right.map_or("none", |right| self.name(right.state));
                writeln!(
                    f,
                    "the state should be {right}, but is {}",
                    self.name(wrong)
                )
            }
            (Symptom::Verdict(wrong), _) => {
                writeln!(
                    f,
                    "it should be {}, but is {}",
                    verdict(!wrong),
                    verdict(wrong)
                )
            }
            (Symptom::Check(state), _) => {
                writeln!(f, "the `check` of {} does not hold", self.name(state))
            }
        }
    }

    fn outputs<'a>(&'a self, rule: usize, trace: &'a Trace<H>, step: usize) -> impl Display + 'a {
        from_fn(move |f| {
            let spec = self.spec();
            match spec.rules[rule].output {
                Some(pattern) => write!(f, "expected {}", spec.spell_output(pattern))?,
                None if trace.steps[step].is_loud => f.write_str("expected no output")?,
                None => f.write_str("expected no output that a rule names")?,
            }
            let matched = trace
                .matched(step)
                .first()
                .map(|&pattern| spec.spell_output(pattern));
            let text = trace.printed(step).map(|output| {
                output
                    .text
                    .as_deref()
                    .or(matched)
                    .unwrap_or("another output")
            });
            write!(f, ", got {}", text.unwrap_or("no output"))
        })
    }

    pub(super) fn moment<'a>(&'a self, word: &'a [Input], step: usize) -> impl Display + 'a {
        from_fn(move |f| match step {
            0 => f.write_str("at the start"),
            _ => write!(
                f,
                "at step {step} ({})",
                self.replay().sample(word[step - 1]).text
            ),
        })
    }

    pub(super) fn name(&self, state: State) -> &str {
        match state {
            Seen::UNDECLARED => "one that no `is` matches",
            _ => &self.spec().variant(state).name,
        }
    }
}
