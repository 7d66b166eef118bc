#[derive(dfa_faults::Dfa)]
#[dfa(regex = "a", input = Event, run = str::is_empty)]
struct Syntax;

fn main() {}
