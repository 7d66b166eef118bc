//! Puts a deviation into words.

use dfa_faults_core::compare::{
    Allows, Count, Deviation, Edge, Effect, Goal, Kind, Letter, Look, Node, Scope, Specification,
};
use dfa_faults_core::{Fault, Input, Output, State, Target};
use dfa_faults_model::{Next, Replay, RuleMutant, Slip};

use super::letters::Letters;
use crate::faults::Defect;
use crate::named::NamedMachine;
use crate::report::defect;
use crate::text::{code, list, printable};

/// What the specification is compared with.
pub(crate) trait Other {
    /// The output that it emits at the end of `word`, as a pattern, unless it is silent.
    fn output(&mut self, output: Option<Output>, word: &[Letter]) -> Option<String>;

    /// The message of its panic on `word`.
    fn panic(&mut self, _word: &[Letter]) -> Option<String> {
        None
    }

    /// The `kind` of a word that it does not come back from, and what it does instead.
    fn loss(&self, _how: u32) -> (&'static str, String) {
        ("abort", "ends the process".to_owned())
    }

    /// The name of one of its own states.
    fn state(&self, _node: Node) -> Option<String> {
        None
    }
}

/// One deviation, ready to be printed.
#[derive(Default)]
pub(crate) struct Entry {
    pub(crate) kind: &'static str,
    pub(crate) state: Option<State>,
    pub(crate) letters: Vec<Letter>,
    /// Targets, or else outputs or verdicts.
    pub(crate) expected: Option<String>,
    pub(crate) got: Option<String>,
    /// Where the code goes, if a rule can say that.
    pub(crate) next: Option<Next>,
    /// The output that was expected and the one that came, if they differ.
    pub(crate) outputs: Option<[Option<String>; 2]>,
    pub(crate) threshold: Option<usize>,
    /// `file:line` of the rule.
    pub(crate) place: Option<String>,
    pub(crate) headline: String,
    pub(crate) word: Vec<Letter>,
    /// The word, and what is wrong about it.
    pub(crate) evidence: String,
    pub(crate) remarks: Vec<String>,
    /// What to write if the code is right.
    pub(crate) fix: Option<String>,
}

pub(crate) struct Describer<'a> {
    pub(crate) named: &'a NamedMachine,
    pub(crate) spec: &'a Specification,
    pub(crate) letters: &'a Letters<'a>,
    /// The input of each class of letters, if the machine has one.
    pub(crate) inputs: &'a [Option<Input>],
    pub(crate) outputs: Allows<'a>,
    pub(crate) other: &'a mut dyn Other,
}

impl Describer<'_> {
    pub(crate) fn entry(&mut self, deviation: &Deviation) -> Entry {
        let Deviation { node, letters, .. } = deviation;
        let mut entry = Entry {
            state: self.spec.states[*node],
            letters: letters.clone(),
            place: self.place(deviation),
            word: deviation.word.clone(),
            ..Entry::default()
        };
        let (state, mut word) = (self.name(*node), self.letters.word(&deviation.word));
        let cell = match letters.is_empty() {
            true => format!("in {state}, before any input, the code"),
            false => format!("{state} --{}-->", self.letters.label(letters)),
        };
        let expected = letters.first().map(|&a| self.spec.automaton.edge(*node, a));
        entry.expected = expected.map(|edge| self.target(self.next(edge.effect, edge.next)));
        let mut symptom = self.symptom(deviation);
        match &deviation.kind {
            &Kind::Initial(goal) => {
                entry.next = self.next_of(Effect::QUIET, goal);
                entry.got = entry.next.map(|next| self.target(next));
                let got = entry.got.clone().unwrap_or_else(|| self.unnamed(goal));
                entry.headline = format!("expected to start in {state}, got {got}");
                let is_declared = matches!(entry.next, Some(Next::State(_)));
                entry.fix = is_declared.then(|| format!("`initial` on {got}"));
                (entry.kind, entry.expected) = ("initial", Some(state));
            }
            &Kind::Look(look) => self.look(*node, look, &mut entry),
            &Kind::Cell(effect, goal) => self.cell(deviation, &cell, (effect, goal), &mut entry),
            Kind::Count(Count {
                cycle,
                threshold,
                is_exact,
            }) => {
                let is_panic = matches!(deviation.got.effect, Effect::Panic(_));
                let taken = match cycle.len() {
                    1 => self.letters.label(letters),
                    _ => format!("the loop {}", self.letters.word(cycle)),
                };
                entry.kind = if is_panic { "panic" } else { "count" };
                entry.threshold = Some(*threshold);
                entry.headline = format!("{state} remembers how often it has taken {taken}");
                entry.headline += if is_panic { ", and panics" } else { "" };
                word = self.letters.word_with_rounds(&deviation.word, cycle);
                symptom += &match threshold - 1 {
                    _ if !is_exact => format!("; it takes that input {threshold} times"),
                    1 => "; 1 is fine".to_owned(),
                    fewer => format!("; {fewer} are fine"),
                };
            }
            &Kind::Slip(slip) => self.slip(slip, &mut entry),
            &Kind::Lost(how) => {
                (entry.kind, symptom) = self.other.loss(how);
                let verb = if entry.kind == "hang" {
                    "hangs"
                } else {
                    "ends the process"
                };
                entry.headline = format!("{cell} {verb}");
            }
            Kind::Unstable => {
                entry.kind = "nondeterministic";
                entry.headline = format!("{cell} does not always do the same");
                symptom = "gave different results when it was run again".to_owned();
            }
        }
        entry.evidence = format!("{word} {symptom}");
        entry.remarks = self.remarks(&deviation.scope);
        // A rule would also change the words that are right, and a grammar has no rules.
        entry
            .fix
            .take_if(|_| deviation.scope.is_partial || self.named.is_language());
        entry
    }

    fn remarks(&self, scope: &Scope) -> Vec<String> {
        let cell = |&(at, a): &(Node, Letter)| {
            format!("{} on {}", self.name(at), self.letters.label(&[a]))
        };
        let entries = list(scope.entries.iter().map(cell), 3);
        let repeats = list(scope.repeats.iter().map(|&at| self.name(at)), 3);
        let remarks = [
            (!scope.entries.is_empty())
                .then(|| format!("that state is also entered from {entries}")),
            scope
                .is_partial
                .then(|| "only some of the words that lead there show it".to_owned()),
            (!scope.repeats.is_empty()).then(|| format!("the same happens in {repeats}")),
        ];
        remarks.into_iter().flatten().collect()
    }

    fn cell(
        &mut self,
        deviation: &Deviation,
        cell: &str,
        (effect, goal): (Effect, Goal),
        entry: &mut Entry,
    ) {
        let Some(&letter) = deviation.letters.first() else {
            (entry.kind, entry.headline) = ("panic", format!("{cell} panics"));
            return;
        };
        let right: Edge = self.spec.automaton.edge(deviation.node, letter);
        entry.next = self.next_of(effect, goal);
        let [mut expected, mut got] = [
            entry.expected.clone().unwrap_or_default(),
            entry
                .next
                .map_or_else(|| self.unnamed(goal), |next| self.target(next)),
        ];
        entry.got =
            Some(got.clone()).filter(|_| entry.next.is_some_and(|next| next != Next::Panic));
        entry.kind = match (effect, goal) {
            (Effect::Panic(_), _) => "panic",
            (_, Goal::New { .. }) => "state",
            _ => "transition",
        };
        let mut action = got.clone();
        if let Effect::Emit(output) = effect
            && self.spec.is_stepwise
        {
            // The word goes on past the cell only if its output is right.
            let is_wrong =
                deviation.expected.effect == right.effect && deviation.got.effect == effect;
            let is_wrong = is_wrong && self.has_wrong_effect(deviation);
            let wanted = self.output(right.effect);
            let came = match right.effect {
                Effect::Emit(_) if !is_wrong => wanted.clone(),
                _ => self.other.output(output, &deviation.word),
            };
            action += &came
                .as_ref()
                .map(|came| format!(" / {came}"))
                .unwrap_or_default();
            if is_wrong && matches!(right.effect, Effect::Emit(_)) {
                let [a, b] = [&wanted, &came].map(|text| text.as_deref().unwrap_or("no output"));
                if expected == got {
                    (entry.kind, expected, got) = ("output", a.to_owned(), b.to_owned());
                    (entry.expected, entry.got) = (wanted.clone(), came.clone());
                } else {
                    (expected, got) = (format!("{expected} / {a}"), format!("{got} / {b}"));
                }
                entry.outputs = Some([wanted, came]);
            }
        }
        entry.headline = match entry.kind {
            "panic" => format!("{cell} expected {expected}, but panics"),
            "output" => format!("{cell} expected the output {expected}, got {got}"),
            _ => format!("{cell} expected {expected}, got {got}"),
        };
        let has_rule = entry.next.is_some() && self.named.counters().is_none();
        let pattern = self.letters.pattern(&deviation.letters);
        entry.fix = has_rule.then(|| format!("{pattern} => {action}"));
    }

    fn has_wrong_effect(&self, Deviation { expected, got, .. }: &Deviation) -> bool {
        !expected.effect.allows(got.effect, self.outputs)
    }

    fn look(&self, node: Node, look: Look, entry: &mut Entry) {
        let (right, state) = (self.spec.automaton.looks[node], self.name(node));
        let verdict = |look: Look| Some(if look.accepted { "accept" } else { "reject" }.to_owned());
        if look.accepted == right.accepted {
            let [expected, got] = [right, look].map(|look| self.shown(look));
            entry.headline = format!("{state} should show {expected}, but shows {got}");
            (entry.kind, entry.expected, entry.got) = ("output", Some(expected), Some(got));
            return;
        }
        (entry.kind, entry.expected, entry.got) = ("accepting", verdict(right), verdict(look));
        let (headline, fix) = match look.accepted {
            true => ("accepts, but should not", "`accept`"),
            false => ("should accept, but does not", "no `accept`"),
        };
        entry.headline = format!("{state} {headline}");
        entry.fix = Some(format!("{fix} on {state}"));
    }

    fn slip(&self, slip: Slip, entry: &mut Entry) {
        let text = defect::describe(self.named, Defect::Slip(slip));
        let place = self
            .named
            .spec()
            .map(|spec| Replay::new(spec, 0).place_of(slip).to_owned());
        let suffix = format!(" ({})", place.as_deref().unwrap_or_default());
        entry.headline = text.strip_suffix(&suffix).unwrap_or(&text).to_owned();
        entry.place = place;
        (entry.kind, entry.next) = match (slip, slip.fault()) {
            (Slip::Target(_, Next::Panic), _) | (_, Some(Fault::Panics(..))) => ("panic", None),
            (Slip::Target(_, Next::Stay), _) => ("transition", entry.state.map(Next::State)),
            (Slip::Target(_, next), _) => ("transition", Some(next)),
            (_, None) => ("count", None),
            (_, Some(Fault::Initial(state))) => ("initial", Some(Next::State(state))),
            (_, Some(Fault::Accepting(_))) => ("accepting", None),
            (_, Some(Fault::Output(..))) => ("output", None),
            (_, Some(Fault::Transition(.., Target::State(to)) | Fault::MovesOnRefusal(.., to))) => {
                ("transition", Some(Next::State(to)))
            }
            (_, Some(_)) => ("transition", Some(Next::Reject)),
        };
        entry.got = entry.next.map(|next| self.target(next));
    }

    /// What is wrong about the word.
    fn symptom(&mut self, deviation: &Deviation) -> String {
        let Deviation {
            expected,
            got,
            word,
            ..
        } = deviation;
        match (expected.effect, got.effect, expected.look.zip(got.look)) {
            (_, Effect::Panic(_), _) => match self.other.panic(word) {
                Some(message) => format!("panics with {}", code(&message)),
                None => "panics".to_owned(),
            },
            (Effect::Panic(_), ..) => "should panic, but does not".to_owned(),
            (Effect::Error, Effect::Emit(_), _) => {
                "should give an error, but gives none".to_owned()
            }
            (Effect::Emit(_), Effect::Error, _) => "should give no error, but gives one".to_owned(),
            (_, Effect::Emit(output), _) if self.has_wrong_effect(deviation) => {
                let outputs = [
                    self.output(expected.effect),
                    self.other.output(output, word),
                ];
                let [wanted, came] = outputs.map(|text| text.unwrap_or("nothing".to_owned()));
                format!("should emit {wanted}, but emits {came}")
            }
            (.., Some((a, b))) if a.state != b.state || a.output != b.output => {
                format!(
                    "should end in {}, but ends in {}",
                    self.shown(a),
                    self.shown(b)
                )
            }
            (.., Some((a, _))) if a.accepted => "should be accepted, but is rejected".to_owned(),
            _ => "should be rejected, but is accepted".to_owned(),
        }
    }

    fn shown(&self, look: Look) -> String {
        let state = look.state.map(|state| self.named.states.get(state.index()));
        match (look.output, state) {
            (Some(output), _) => printable(self.named.output(output)),
            (None, Some(Some(name))) => printable(name),
            (None, _) => "no declared state".to_owned(),
        }
    }

    fn output(&self, effect: Effect) -> Option<String> {
        match effect {
            Effect::Emit(output) => output.map(|output| printable(self.named.output(output))),
            _ => None,
        }
    }

    fn name(&self, node: Node) -> String {
        self.target(self.next(Effect::QUIET, Some(node)))
    }

    fn target(&self, next: Next) -> String {
        printable(next.spell(|state| self.named.state(state)))
    }

    fn next(&self, effect: Effect, node: Option<Node>) -> Next {
        match (effect, node.and_then(|node| self.spec.states[node])) {
            (Effect::Panic(_), _) => Next::Panic,
            (Effect::Open, _) => Next::Unspecified,
            (Effect::Error, Some(_)) => Next::Refuse,
            (_, state) => state.map_or(Next::Reject, Next::State),
        }
    }

    fn next_of(&self, effect: Effect, goal: Goal) -> Option<Next> {
        match goal {
            Goal::End => Some(self.next(effect, None)),
            Goal::Node(node) => Some(self.next(effect, Some(node))),
            Goal::New { .. } | Goal::Unknown => None,
        }
    }

    /// A goal that no rule can name.
    fn unnamed(&self, goal: Goal) -> String {
        let Goal::New { code, like } = goal else {
            return "something else".to_owned();
        };
        let own = self.other.state(code).map(|name| format!(" ({name})"));
        let like = like.map(|like| format!(", most like {}", self.name(like)));
        format!(
            "a new state{}{}",
            own.unwrap_or_default(),
            like.unwrap_or_default()
        )
    }

    /// Where the rule or the variant is written.
    fn place(
        &self,
        Deviation {
            node,
            letters,
            word,
            ..
        }: &Deviation,
    ) -> Option<String> {
        let (spec, state) = (self.named.spec()?, self.spec.states[*node]?);
        let automaton = &self.spec.automaton;
        let input = |&letter: &Letter| self.inputs[automaton.alphabet.class_of(letter)];
        let Some(taken) = letters.first().and_then(input) else {
            return Some(spec.variant(state).at.to_string());
        };
        let replay = Replay::new(spec, 0);
        let rules = RuleMutant::new(&replay, self.named.options.observe);
        let inputs: Vec<Input> = word.iter().map_while(input).collect();
        let mut steps = automaton.path(word).zip(rules.path(&inputs));
        let rule = match steps.find(|((at, _), _)| at == node) {
            Some((_, (config, ..))) if spec.has_variables() => rules.rule(&config, taken),
            _ => {
                // Letters of one input may have different rules, if those do the same.
                let own = self
                    .letters
                    .spec
                    .and_then(|spec| spec.letters().nth(letters[0]));
                let sample = own.map_or(replay.sample(taken), |(_, sample)| sample);
                *spec.rules_of(state, sample).last()?
            }
        };
        Some(spec.rules[rule].at.to_string())
    }
}
