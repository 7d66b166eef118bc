#[derive(dfa_faults::Dfa)]
#[dfa(input = u8, run = parse, long_runs = 1_000_000, on(_ => stay))]
enum Job {
    #[dfa(initial)]
    Running,
}

fn main() {}
