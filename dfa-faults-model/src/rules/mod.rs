//! Runs the rules of a [`Spec`](crate::Spec), with or without a slip in one of them.
//!
//! Guards choose a rule and updates change the variables. What the rule's transition then does is
//! for [`Mutant`](crate::Mutant) to say, so a machine without variables is the plain case of this.

pub(crate) mod explore;
pub(crate) mod mutant;
pub(crate) mod product;
pub(crate) mod replay;
pub(crate) mod slip;
pub(crate) mod trace;
pub(crate) mod visited;
