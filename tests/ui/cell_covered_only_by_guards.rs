#[derive(dfa_faults::Dfa)]
#[dfa(input = Event, feed = Job::handle, vars(retries = 0..=3))]
enum Job {
    #[dfa(initial, on(Fail if retries < 3 => stay, Fail if retries >= 3 => reject))]
    Running,
}

fn main() {}
