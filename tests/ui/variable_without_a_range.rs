#[derive(dfa_faults::Dfa)]
#[dfa(input = Event, feed = Job::handle, vars(retries = 0))]
enum Job {
    #[dfa(initial, on(Fail => stay))]
    Running,
}

fn main() {}
