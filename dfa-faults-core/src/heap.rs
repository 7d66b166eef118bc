//! The collections that the model works with here.

dfa_faults_model::heap! {
    /// The heap of the specifications that the engine takes.
    pub struct Std in std
}
