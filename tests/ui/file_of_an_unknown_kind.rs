#[derive(dfa_faults::Dfa)]
#[dfa(from = "a.txt", run = str::is_empty)]
struct Syntax;

fn main() {}
