#[derive(dfa_faults::Dfa)]
#[dfa(input = Event, feed = Job::handle, keep = ["Fail*17 Pass"])]
enum Job {
    #[dfa(initial, on(Fail => stay, Pass => unspecified))]
    Running,
}

fn main() {}
