#[derive(dfa_faults::Dfa)]
#[dfa(regex = "a", rule = "a", run = str::is_empty)]
struct Syntax;

fn main() {}
