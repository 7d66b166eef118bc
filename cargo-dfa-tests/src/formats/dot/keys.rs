//! Attributes for what a picture does not show. Graphviz ignores them.

/// On the graph: the inputs, in order.
pub(crate) const INPUTS: &str = "dfa_inputs";
/// On a node: the inputs that it refuses.
pub(crate) const REFUSE: &str = "dfa_refuse";
/// On a node or an edge: the label to read in place of the one that is drawn.
pub(crate) const LABEL: &str = "dfa_label";
/// On a node or an edge: `true` if it is only there for the picture.
pub(crate) const IGNORE: &str = "dfa_ignore";
