#[derive(dfa_faults::Dfa)]
#[dfa(input = Event, feed = Job::handle, vars(retries = 0..=3))]
enum Job {
    #[dfa(initial, accept if retries == 0, on(Fail => stay))]
    Running,
}

fn main() {}
