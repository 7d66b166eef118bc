#[derive(dfa_faults::Dfa)]
#[dfa(input = Event, feed = Inner::handle, new = Inner::Busy, on(Fail => stay))]
enum Job {
    #[dfa(initial, is = Inner::Busy)]
    Running,
    Done,
}

fn main() {}
