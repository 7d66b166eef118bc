#[derive(dfa_faults::Dfa)]
#[dfa(regex = "a", feed = String::push)]
struct Syntax;

fn main() {}
