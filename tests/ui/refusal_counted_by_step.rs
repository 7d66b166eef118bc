#[derive(dfa_faults::Dfa)]
#[dfa(input = Event, step = Job::handle, vars(retries = 0..=3))]
enum Job {
    #[dfa(initial, on(Fail => { retries = 1; refuse }))]
    Running,
}

fn main() {}
