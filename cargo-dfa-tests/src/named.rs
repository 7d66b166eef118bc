//! A machine with the names and options that its author gave it.

use std::sync::Arc;

use dfa_faults_core::compare::{Alphabet, Specification};
use dfa_faults_core::{Input, Machine, Observe, Options, Output, State, Std};
use dfa_faults_model::{Notation, Position, Replay, RuleMutant};

/// What every command works on. Each list is indexed like the machine and holds no name twice.
#[derive(Clone, Debug)]
pub(crate) struct NamedMachine {
    pub(crate) name: String,
    pub(crate) machine: Machine,
    pub(crate) states: Vec<String>,
    pub(crate) inputs: Vec<InputName>,
    pub(crate) outputs: Vec<String>,
    pub(crate) options: Options,
    pub(crate) origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct InputName {
    /// For word lists, where it is quoted unless it is one token: `Open`, or `0-9`.
    pub(crate) token: String,
    /// For graphs: `Open`, or `'0'..='9'`.
    pub(crate) label: String,
}

impl From<String> for InputName {
    fn from(token: String) -> Self {
        Self {
            label: token.clone(),
            token,
        }
    }
}

/// All that the attributes of an enum declare.
pub(crate) type Spec = dfa_faults_model::Spec<Std>;

/// Where a machine was declared, which decides how its author asks for an option.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    File,
    /// A file that holds a grammar.
    Grammar(Arc<Spec>),
    Enum {
        spec: Arc<Spec>,
        /// The variants of its input type after which no input is named, as far as they are known.
        unnamed: Vec<String>,
    },
}

impl NamedMachine {
    /// The specification, if this is an enum or a grammar.
    pub(crate) fn spec(&self) -> Option<&Spec> {
        match &self.origin {
            Origin::File => None,
            Origin::Grammar(spec) | Origin::Enum { spec, .. } => Some(spec),
        }
    }

    /// The specification, if it has variables. Then only it says what a word does, and
    /// [`Self::machine`] holds just the rule of each cell that has no guard.
    pub(crate) fn counters(&self) -> Option<&Spec> {
        self.spec().filter(|spec| spec.has_variables())
    }

    /// Whether it was built from an expression or a grammar, so that nobody writes its rules.
    pub(crate) fn is_language(&self) -> bool {
        let source = self.spec().and_then(|spec| spec.source.as_ref());
        let is_grammar = |path: &str| {
            let extension = path.rsplit('.').next().unwrap_or_default();
            Notation::of_extension(extension) == Some(Notation::Abnf)
        };
        matches!(self.origin, Origin::Grammar(_))
            || source.is_some_and(|source| source.path.as_deref().is_none_or(is_grammar))
    }

    /// Whether `word` ends in an accepting state.
    pub(crate) fn accepts(&self, word: &[Input]) -> bool {
        self.accepts_under(word, self.options.observe)
    }

    /// The same under any observation, which decides whether a refusal rejects the word.
    pub(crate) fn accepts_under(&self, word: &[Input], observe: Observe) -> bool {
        match self.counters() {
            None => self.machine.accepts(word, observe),
            Some(spec) => RuleMutant::new(&Replay::new(spec, 0), observe).accepts(word),
        }
    }

    /// Whether `word` takes a cell that is unspecified, so that right code could fail on it.
    pub(crate) fn is_unspecified(&self, word: &[Input]) -> bool {
        self.spec().is_some_and(|spec| {
            let replay = Replay::new(spec, 0);
            let rules = RuleMutant::new(&replay, self.options.observe);
            rules.walk(rules.start(), word) == Position::Unspecified
        })
    }

    /// What `observe` shows of it. `inputs` has its input for each class of `alphabet`.
    pub(crate) fn specification(
        &self,
        observe: Observe,
        alphabet: Alphabet,
        inputs: &[Option<Input>],
    ) -> Specification {
        match self.counters() {
            None => Specification::of_table(&self.machine, observe, alphabet, inputs),
            Some(spec) => {
                let replay = Replay::new(spec, 0);
                Specification::of_rules(RuleMutant::new(&replay, observe), alphabet, inputs)
            }
        }
    }

    pub(crate) fn state(&self, state: State) -> &str {
        &self.states[state.index()]
    }

    pub(crate) fn input(&self, input: Input) -> &InputName {
        &self.inputs[input.index()]
    }

    pub(crate) fn output(&self, output: Output) -> &str {
        self.outputs.get(output.index()).map_or("_", String::as_str)
    }
}
