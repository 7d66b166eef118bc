#[derive(dfa_faults::Dfa)]
#[dfa(regex = "a", run = str::is_empty)]
enum Syntax {
    #[dfa(initial)]
    Start,
}

fn main() {}
