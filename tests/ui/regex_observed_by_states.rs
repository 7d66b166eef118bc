#[derive(dfa_faults::Dfa)]
#[dfa(regex = "a", feed = String::push, observe = states)]
struct Syntax;

fn main() {}
