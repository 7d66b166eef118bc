#[derive(dfa_faults::Dfa)]
#[dfa(input = Event, feed = Job::handle, vars(retries = 0..=3))]
enum Job {
    #[dfa(initial, on(Fail => { retries = 0; }))]
    Running,
}

fn main() {}
