#[derive(dfa_faults::Dfa)]
#[dfa(input = Event, feed = Job::handle, vars(retries = 0..=3))]
enum Job {
    #[dfa(initial, on(Fail if retries < 2 => { retries += 1; stay }, Fail if retries == 3 => stay, Fail => reject))]
    Running,
}

fn main() {}
