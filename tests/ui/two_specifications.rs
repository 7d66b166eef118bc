#[derive(dfa_faults::Dfa)]
#[dfa(regex = "a", from = "a.abnf", run = str::is_empty)]
struct Syntax;

fn main() {}
