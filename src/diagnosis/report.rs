//! The message of a failing test.

use core::fmt::{self, Display, Formatter};

use dfa_faults_model::query::Detail;
use dfa_faults_model::{Fault, Input, Slip, State, Trace, from_fn};

use super::direct::{Intermittent, Sightings};
use super::probes;
use crate::check::Bench;
use crate::host::Host;

pub(super) struct Report<'a, H: Host> {
    pub(super) bench: Bench<'a, H>,
    /// The word of the test.
    pub(super) word: &'a [Input],
}

impl<H: Host> Report<'_, H> {
    /// The code panics on the last input of `short`.
    pub(super) fn panic<'a>(&'a self, short: &'a [Input]) -> impl Display + 'a {
        let bench = self.bench;
        self.frame(move |f| {
            write!(f, "the code panicked {}", bench.moment(short, short.len()))?;
            if let Some((from, input, _)) = bench.path(short).nth(short.len().wrapping_sub(1)) {
                let at = &bench.spec().rules[bench.rule(&from, input)].at;
                write!(f, ", in state {}\n  rule: {at}", bench.name(from.state))?;
            }
            let trace = bench.test(short);
            let message = trace.panic.as_deref().unwrap_or_default();
            writeln!(
                f,
                "\n  message: {message}\n  word so far: {}",
                self.spell(short)
            )
        })
    }

    /// The `check` of `state` fails at the end of `short`.
    pub(super) fn check<'a>(&'a self, state: State, short: &'a [Input]) -> impl Display + 'a {
        self.frame(move |f| {
            let variant = self.bench.spec().variant(state);
            writeln!(
                f,
                "the `check` of {} does not hold\n  declared: {}",
                variant.name, variant.at
            )?;
            writeln!(f, "  shrunk word: {}", self.spell(short))
        })
    }

    pub(super) fn unrepeatable<'a>(&'a self, trace: &'a Trace<H>) -> impl Display + 'a {
        self.frame(move |f| {
            writeln!(
                f,
                "no single fault explains this: the same word passed when it was run again"
            )?;
            self.bench.write_symptom(f, self.word, trace)
        })
    }

    /// The driver shows the state, and this is what it showed.
    pub(super) fn seen<'a>(
        &'a self,
        sightings: &'a Sightings<H>,
        short: &'a [Input],
    ) -> impl Display + 'a {
        self.frame(move |f| {
            for &fault in sightings.faults.iter() {
                self.bench.write_slip(f, Slip::Table(fault))?;
                self.witness(f, Slip::Table(fault), short)?;
            }
            match (&*sightings.faults, &sightings.intermittent) {
                ([_, ..], None) if sightings.explains_all => return Ok(()),
                ([_, ..], _) => {
                    writeln!(
                        f,
                        "no single fault explains all that the code does, so expect more than one"
                    )?;
                    self.advise_audit(f)?;
                }
                ([], _) => self.no_single_fault(f)?,
            }
            self.shrunk(f, short)?;
            sightings
                .intermittent
                .iter()
                .try_for_each(|fault| self.intermittent(f, fault))
        })
    }

    fn intermittent(&self, f: &mut Formatter, seen: &Intermittent<H>) -> fmt::Result {
        let (
            bench,
            Intermittent {
                fault,
                wrong,
                other,
            },
        ) = (self.bench, seen);
        let Some((state, input)) = fault.cell() else {
            let (contrast, wrong, other) = (
                bench.contrast(0, *fault),
                self.spell(wrong),
                self.spell(other),
            );
            return writeln!(f, "  {contrast} after {wrong}, though not after {other}");
        };
        let rule = bench.replay().last_rule(state, input);
        let [wrong, other] = [wrong, other].map(|word| self.spell(&word[..word.len() - 1]));
        let arrow = bench.arrow(state, input, rule);
        let (contrast, place) = (
            bench.contrast(rule, *fault),
            bench.place(state, input, rule),
        );
        writeln!(
            f,
            "  {arrow} fails after {wrong}, though not like that after {other}\n    {contrast}\n    rule: {place}"
        )
    }

    /// These slips predict the code. Whether it really has one cannot be seen.
    pub(super) fn suspects<'a>(
        &'a self,
        slips: &'a [Slip],
        short: &'a [Input],
    ) -> impl Display + 'a {
        self.frame(move |f| {
            let (hidden, words) = match self.bench.spec().has_variables() {
                true => ("its counters are", "word tried"),
                false => ("its state is", "word"),
            };
            write!(f, "{hidden} hidden, but it behaves as if it has ")?;
            match slips.len() {
                1 => writeln!(f, "this fault:")?,
                count => writeln!(
                    f,
                    "one of these {count} faults, which no {words} tells apart:"
                )?,
            }
            slips
                .iter()
                .try_for_each(|&slip| self.bench.write_slip(f, slip))?;
            self.witness(f, slips[0], short)
        })
    }

    pub(super) fn unexplained<'a>(
        &'a self,
        short: &'a [Input],
        near_miss: Option<(Slip, &'a [Input])>,
    ) -> impl Display + 'a {
        let bench = self.bench;
        self.frame(move |f| {
            self.no_single_fault(f)?;
            self.shrunk(f, short)?;
            let Some((
                Slip::Table(fault @ (Fault::Transition(q, a, _) | Fault::Missing(q, a))),
                word,
            )) = near_miss
            else {
                return Ok(());
            };
            writeln!(
                f,
                "  {} {} would explain the short words, but not: {}",
                bench.arrow(q, a, bench.replay().last_rule(q, a)),
                bench.wrong_target(fault),
                self.spell(word)
            )
        })
    }

    fn no_single_fault(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(
            f,
            "no single fault explains what the code does: it has several, or it remembers more \
             than its state (a counter, a flag, a buffer)"
        )?;
        self.advise_audit(f)
    }

    fn advise_audit(&self, f: &mut Formatter) -> fmt::Result {
        let name = &self.bench.spec().name;
        writeln!(
            f,
            "  to list each deviation, run `cargo dfa-tests audit {name}`"
        )
    }

    fn frame<'a>(&'a self, body: impl Fn(&mut Formatter) -> fmt::Result + 'a) -> impl Display + 'a {
        from_fn(move |f| {
            writeln!(f, "the code does not follow `{}`", self.bench.spec().name)?;
            body(f)?;
            write!(f, "word of this test: {}", self.spell(self.word))
        })
    }

    /// A word that is sure to show a slip. Where there is none, `short` did show it.
    fn witness(&self, f: &mut Formatter, slip: Slip, short: &[Input]) -> fmt::Result {
        let machine = self.bench.machine;
        let word = probes::witness(machine, machine.with(slip));
        let is_shortest = word.is_some() && !machine.spec().has_variables();
        let word = word.as_deref().unwrap_or(short);
        writeln!(
            f,
            "  {} word: {}",
            if is_shortest { "shortest" } else { "short" },
            self.spell(word)
        )?;
        self.rerun(f, word)
    }

    fn shrunk(&self, f: &mut Formatter, word: &[Input]) -> fmt::Result {
        let bench = self.bench;
        writeln!(f, "  shrunk word: {}", self.spell(word))?;
        self.rerun(f, word)?;
        // Step by step, a shrunk word goes wrong at its end.
        match bench.path(word).last() {
            Some((from, input, _)) if bench.is_stepwise() => writeln!(
                f,
                "  the machine takes that step from {}, by the rule at {}",
                bench.name(from.state),
                bench.place(from.state, input, bench.rule(&from, input))
            ),
            _ => Ok(()),
        }
    }

    fn rerun(&self, f: &mut Formatter, word: &[Input]) -> fmt::Result {
        let detail = if self.bench.is_stepwise() {
            Detail::Outputs
        } else {
            Detail::End
        };
        self.bench
            .write_symptom(f, word, &self.bench.run(word, detail))
    }

    fn spell<'a>(&'a self, word: &'a [Input]) -> impl Display + 'a {
        self.bench.replay().spell(word)
    }
}
