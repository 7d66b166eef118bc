//! A machine with the names and options that its author gave it.

use dfa_faults_core::{Input, Machine, Observe, Options, Output, Problem, State};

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

/// Where a machine was declared, which decides how its author asks for an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    File,
    Enum {
        /// The most that its driver lets a test see.
        finest: Observe,
        /// Whether some input has several samples, so that a test replays its word.
        replays: bool,
    },
}

impl NamedMachine {
    /// The faults that the options ask for.
    pub(crate) fn problem(&self) -> Problem<'_> {
        Problem::new(&self.machine, self.options.observe, self.options.faults)
    }

    pub(crate) fn state(&self, state: State) -> &str {
        &self.states[state.index()]
    }

    pub(crate) fn input(&self, input: Input) -> &InputName {
        &self.inputs[input.index()]
    }

    pub(crate) fn output(&self, output: Output) -> &str {
        &self.outputs[output.index()]
    }
}
