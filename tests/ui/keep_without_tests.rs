#[derive(dfa_faults::Dfa)]
#[dfa(input = Event, step = Door::next, tests = false, keep = ["Open"])]
enum Door {
    #[dfa(initial, on(Open => stay))]
    Closed,
}

fn main() {}
