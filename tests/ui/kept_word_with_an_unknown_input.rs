#[derive(dfa_faults::Dfa)]
#[dfa(input = Event, feed = Job::handle, keep = ["Fail*17 Pas"])]
enum Job {
    #[dfa(initial, on(Fail | Pass => stay))]
    Running,
}

fn main() {}
