#[derive(dfa_faults::Dfa)]
#[dfa(input = u8, feed = Job::handle)]
enum Job {
    #[dfa(initial, on(byte if byte > 9 => stay, _ => reject))]
    Running,
}

fn main() {}
