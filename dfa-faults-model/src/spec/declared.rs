//! Everything that the attributes of an enum declare.

use core::fmt::{self, Debug, Display};

use super::source::Source;
use super::variables::{Guard, Update, Variables};
use crate::codec::encoded;
use crate::display::from_fn;
use crate::heap::Heap;
use crate::index::{Input, Output, State};
use crate::list::{List, Text};
use crate::options::{Algorithm, FaultKinds, Observe};
use crate::table::{Exception, Target, Transition};

encoded! {
    /// The specification of one machine. The derive builds it, and the generated tests and the
    /// command read it from its [record](crate::record).
    pub struct Spec<H> {
        /// The enum's own name.
        pub ident: Text<H>,
        /// What the command calls it: that, or the value of `name`.
        pub name: Text<H>,
        /// The name of its generated file, without `.rs`.
        pub stem: Text<H>,
        /// `file:line`.
        pub at: Text<H>,
        /// How tests reach the code.
        pub driver: Driver,
        /// Whether the code, and not the enum, says where a run starts.
        pub code_starts: bool,
        /// Whether the code, and not the enum, says which words are accepted.
        pub code_accepts: bool,
        /// What a test looks at.
        pub observe: Observe,
        /// The keys that choose a suite.
        pub settings: Settings,
        /// What kind of value the inputs are.
        pub alphabet: Alphabet,
        /// The input type, if it may have variants or values that belong to no input.
        pub open_type: Option<Text<H>>,
        /// Where every run starts.
        pub initial: State,
        /// The variants.
        pub states: List<H, Variant<H>>,
        /// The inputs.
        pub inputs: List<H, Class<H>>,
        /// The rules that apply to some cell, in the order in which they are written.
        pub rules: List<H, Rule<H>>,
        /// For each state and [`Sample::column`], the rules to try in turn. Only the last has no
        /// guard.
        pub table: List<H, List<H, List<H, usize>>>,
        /// Whether rules cover every cell. If not, a rule that stays was put in each gap.
        pub is_whole: bool,
        /// The output patterns, as text.
        pub outputs: List<H, Text<H>>,
        /// The pairs of patterns, lower first and in order, that one value may match.
        pub overlaps: List<H, (Output, Output)>,
        /// What the machine remembers besides its state.
        pub variables: Variables<H>,
        /// `regex` or `from`, if the rules come from there.
        pub source: Option<Source<H>>,
    }
}

encoded! {
    /// How tests reach the code.
    pub enum Driver {
        /// A function from state to state.
        Step,
        /// A function that changes a system in place.
        Feed,
        /// A function of the whole word.
        Run,
    }
}

encoded! {
    /// The keys that choose a suite, as far as they were given.
    #[derive(Clone, Copy, Debug, Default)]
    pub struct Settings {
        /// `algorithm`.
        pub algorithm: Option<Algorithm>,
        /// `max_len`.
        pub max_len: Option<usize>,
        /// `faults`.
        pub faults: Option<FaultKinds>,
        /// `extra_states`.
        pub extra_states: Option<usize>,
        /// `long_runs`.
        pub long_runs: Option<usize>,
        /// `group_above`.
        pub group_above: Option<usize>,
    }
}

impl Settings {
    /// How often the test of long runs goes round each loop. With 0 there is no such test.
    pub fn rounds(&self) -> usize {
        self.long_runs.unwrap_or(300)
    }
}

encoded! {
    /// What kind of value the inputs are.
    pub enum Alphabet {
        /// Variants or named samples.
        Names,
        /// Classes of `u8`.
        Bytes,
        /// Classes of `char`.
        Chars,
    }
}

encoded! {
    /// One state.
    pub struct Variant<H> {
        /// Its name.
        pub name: Text<H>,
        /// Whether a word that ends here is accepted, if the guard holds.
        pub accepting: bool,
        /// The guard of `accept if`, as a place in [`Variables::guards`].
        pub accept_if: Option<usize>,
        /// Whether it has a `check`.
        pub has_check: bool,
        /// `file:line`.
        pub at: Text<H>,
    }
}

encoded! {
    /// One input: the values that every state treats alike.
    pub struct Class<H> {
        /// What words call it. It holds no white space.
        pub name: Text<H>,
        /// The values that it stands for, if its name does not tell.
        pub meaning: Option<Text<H>>,
        /// A pattern that matches just this input.
        pub pattern: Text<H>,
        /// The values that tests feed. There is at least one.
        pub samples: List<H, Sample<H>>,
        /// Whether it may have values besides those.
        pub has_unfed_values: bool,
    }
}

encoded! {
    /// One value that tests feed to the code.
    pub struct Sample<H> {
        /// What the driver builds the value from. A byte or a char is its own.
        pub value: u32,
        /// Its place in each row of [`Spec::table`].
        pub column: usize,
        /// The value as Rust spells it.
        pub text: Text<H>,
    }
}

encoded! {
    /// A rule, apart from its pattern.
    pub struct Rule<H> {
        /// Its guard, as a place in [`Variables::guards`].
        pub guard: Option<usize>,
        /// What it does to the variables, in order.
        pub updates: List<H, Update>,
        /// Where it leads.
        pub next: Next,
        /// What it emits.
        pub output: Option<Output>,
        /// `file:line`.
        pub at: Text<H>,
    }
}

encoded! {
    /// The target of a rule, as it is written.
    pub enum Next {
        /// A variant.
        State(state: State),
        /// `stay`.
        Stay,
        /// `reject`.
        Reject,
        /// `refuse`.
        Refuse,
        /// `panic`.
        Panic,
        /// `unspecified`.
        Unspecified,
    }
}

impl Next {
    /// The targets that are not variants, and how they are written.
    pub const KEYWORDS: [(&str, Self); 5] = [
        ("stay", Self::Stay),
        ("reject", Self::Reject),
        ("refuse", Self::Refuse),
        ("panic", Self::Panic),
        ("unspecified", Self::Unspecified),
    ];

    /// The transition that it is in the state `from`.
    pub fn transition(self, from: State) -> Transition {
        match self {
            Self::State(state) => Transition::to(state),
            Self::Stay => Transition::to(from),
            Self::Reject => Transition::to(Target::Reject),
            Self::Refuse => Transition::to(Target::Refuse),
            Self::Panic => Transition::exceptional(Exception::Panic),
            Self::Unspecified => Transition::exceptional(Exception::Unspecified),
        }
    }

    /// How a rule says where `transition` leads.
    pub fn of(transition: Transition) -> Self {
        match (transition.exception, transition.target) {
            (Some(Exception::Panic), _) => Self::Panic,
            (Some(Exception::Unspecified), _) => Self::Unspecified,
            (None, Target::State(state)) => Self::State(state),
            (None, Target::Reject) => Self::Reject,
            (None, Target::Refuse) => Self::Refuse,
        }
    }

    /// How it is written, where `name` gives the names of states.
    pub fn spell<'a>(self, name: impl FnOnce(State) -> &'a str) -> &'a str {
        let keyword = Self::KEYWORDS.iter().find(|&&(_, next)| next == self);
        match self {
            Self::State(state) => name(state),
            _ => keyword.map_or("", |&(keyword, _)| keyword),
        }
    }
}

impl<H: Heap> Rule<H> {
    /// The transition that it is in the state `from`.
    pub fn transition(&self, from: State) -> Transition {
        let mut transition = self.next.transition(from);
        transition.output = self.output;
        transition
    }
}

impl<H: Heap> Spec<H> {
    /// The states, in order.
    pub fn all_states(&self) -> impl Iterator<Item = State> + Clone + use<H> {
        (0..self.states.len()).map(State::new)
    }

    /// The inputs, in order.
    pub fn all_inputs(&self) -> impl Iterator<Item = Input> + Clone + use<H> {
        (0..self.inputs.len()).map(Input::new)
    }

    /// The declaration of a state.
    pub fn variant(&self, state: State) -> &Variant<H> {
        &self.states[state.index()]
    }

    /// The rules that `state` tries in turn on `sample`.
    pub fn rules_of(&self, state: State, sample: &Sample<H>) -> &[usize] {
        &self.table[state.index()][sample.column]
    }

    /// The name of a state, or the keyword.
    pub fn spell_next(&self, next: Next) -> &str {
        next.spell(|state| &self.variant(state).name)
    }

    /// The pattern of an output.
    pub fn spell_output(&self, output: Output) -> &str {
        self.outputs.get(output.index()).map_or("_", |text| text)
    }

    /// Whether the machine remembers more than its state.
    pub fn has_variables(&self) -> bool {
        !self.variables.declared.is_empty()
    }

    /// The guard and the updates of a rule, as in `[n < 3] / n += 1`, after a space. It is empty
    /// if there are none.
    pub fn spell_action<'a>(&'a self, rule: &'a Rule<H>) -> impl Display + 'a {
        from_fn(move |f| {
            if let Some(guard) = rule.guard {
                write!(f, " [{}]", self.variables.spell_guard(guard))?;
            }
            for (index, &update) in rule.updates.iter().enumerate() {
                let separator = if index == 0 { " /" } else { ";" };
                write!(f, "{separator} {}", self.variables.spell_update(update))?;
            }
            Ok(())
        })
    }

    /// The guards of rules and of `accept if`, each with its `file:line`.
    pub fn guards(&self) -> impl Iterator<Item = (usize, &str)> {
        let of_rules = self.rules.iter().map(|rule| (rule.guard, &*rule.at));
        let of_states = self
            .states
            .iter()
            .map(|state| (state.accept_if, &*state.at));
        let all = of_rules.chain(of_states);
        all.filter_map(|(guard, at)| Some((guard?, at)))
    }

    /// Where the guard is written that `part` belongs to.
    pub fn place_of_guard(&self, part: usize) -> &str {
        // A guard comes after its parts, and before those of the next.
        let later = self.guards().filter(|&(guard, _)| guard >= part);
        later.min().map_or(&self.at, |(_, at)| at)
    }

    /// The comparisons of every guard.
    pub(crate) fn comparisons(&self) -> impl Iterator<Item = Guard> + '_ {
        let guards = self.variables.guards.iter().copied();
        guards.filter(|guard| matches!(guard, Guard::Compare(..)))
    }
}

impl<H: Heap> Debug for Spec<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Spec({})", self.name)
    }
}
