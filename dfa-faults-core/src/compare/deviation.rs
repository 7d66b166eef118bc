//! What is said about one difference between two machines.

use dfa_faults_model::Slip;

use super::automaton::{Effect, Letter, Look, Node, Sight};

/// One way in which code leaves its specification.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Deviation {
    /// What is different.
    pub kind: Kind,
    /// The node of the specification at which it happens.
    pub node: Node,
    /// The letters on which it happens there, if it is about cells.
    pub letters: Vec<Letter>,
    /// Where else it happens, and whether always.
    pub scope: Scope,
    /// A word on which the code contradicts the specification.
    pub word: Vec<Letter>,
    /// What the specification shows where they part.
    pub expected: Sight,
    /// What the code shows there.
    pub got: Sight,
}

/// How far a deviation reaches.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    /// Further cells that lead to the same new state.
    pub entries: Vec<(Node, Letter)>,
    /// Further nodes at which the code differs in the same way.
    pub repeats: Vec<Node>,
    /// Whether it happens after only some of the words that lead to its node.
    pub is_partial: bool,
}

/// What is different.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The code starts elsewhere.
    Initial(Goal),
    /// The state shows this.
    Look(Look),
    /// The cell has this effect, and leads there.
    Cell(Effect, Goal),
    /// The code counts how often it goes round a loop.
    Count(Count),
    /// The code behaves as if a rule with variables had this slip.
    Slip(Slip),
    /// The code ends the process or hangs. The number is that of the black box.
    Lost(u32),
    /// The code does not always do the same.
    Unstable,
}

/// Where the code goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Goal {
    /// The run is over.
    End,
    /// To what behaves as this node of the specification.
    Node(Node),
    /// To a state that the specification lacks.
    New {
        /// Its node in the code.
        code: Node,
        /// The node of the specification that is most like it.
        like: Option<Node>,
    },
    /// It is not known.
    Unknown,
}

/// A loop that the code does not take for one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    /// The letters of one round.
    pub cycle: Vec<Letter>,
    /// How often the word takes the first of them.
    pub threshold: usize,
    /// Whether the word was seen to pass with one round less.
    pub is_exact: bool,
}
