#[derive(dfa_faults::Dfa)]
#[dfa(input = u8, run = parse, on(_ => stay))]
enum Job {
    #[dfa(initial, check = is_sound)]
    Running,
}

fn main() {}
