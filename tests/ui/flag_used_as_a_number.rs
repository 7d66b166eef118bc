#[derive(dfa_faults::Dfa)]
#[dfa(input = Event, feed = Job::handle, vars(seen = false))]
enum Job {
    #[dfa(initial, on(Fail => { seen += 1; stay }))]
    Running,
}

fn main() {}
