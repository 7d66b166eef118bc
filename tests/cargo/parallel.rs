//! Several machines at once give what they give one at a time.

use std::fs;

use crate::support::{Project, Run, machine, tool};

const STEMS: [&str; 4] = ["a_slow", "b_quick", "c_quick", "d_quick"];

/// A ring of 12 states, whose suite takes far longer to make than those of the others.
fn slow_machine() -> String {
    let state = |q: usize| {
        let (marks, next) = (if q == 0 { "initial, accept, " } else { "" }, (q + 1) % 12);
        format!("#[dfa({marks}on(0 => S{next}, _ => S{q}))] S{q},")
    };
    format!(
        "#[cfg(test)] #[derive(dfa_faults::Dfa)]
        #[dfa(input = u8, extra_states = 1, run = |_| true)] enum ASlow {{ {} }}",
        (0..12).map(state).collect::<String>()
    )
}

/// The exit code, the messages and the files that come of running with no files.
fn afresh(project: &Project, threads: &str, args: &str) -> (Option<i32>, String, Vec<String>) {
    let _ = fs::remove_dir_all(project.path("tests/dfa"));
    let (code, messages) = run(project, threads, args);
    let read = |stem| fs::read_to_string(project.path(&format!("tests/dfa/{stem}.rs"))).ok();
    (code, messages, STEMS.into_iter().filter_map(read).collect())
}

/// The exit code, and the messages after cargo's own.
fn run(project: &Project, threads: &str, args: &str) -> (Option<i32>, String) {
    let mut command = project.command(tool());
    command.env("RAYON_NUM_THREADS", threads);
    let run = Run::of(command.args(args.split_whitespace()));
    let ours = run
        .stderr
        .lines()
        .skip_while(|line| !line.contains("ASlow"));
    (run.code, ours.collect::<Vec<_>>().join("\n"))
}

#[test]
fn the_number_of_threads_changes_no_file_message_or_exit_code() {
    let quick = ["BQuick", "CQuick", "DQuick"].map(machine).concat();
    let project = Project::library("side_by_side", &(slow_machine() + &quick));

    let written = afresh(&project, "1", "");
    assert_eq!((written.0, written.2.len()), (Some(0), 4), "{}", written.1);
    assert!(written.1.contains("Generated DQuick"), "{}", written.1);
    assert_eq!(afresh(&project, "3", ""), written);

    fs::remove_file(project.path("tests/dfa/c_quick.rs")).unwrap();
    let checked = run(&project, "1", "--check");
    assert_eq!(checked.0, Some(1));
    assert!(checked.1.contains("Fresh DQuick"), "{}", checked.1);
    assert_eq!(run(&project, "3", "--check"), checked);

    // The third fails while the first is at work, and the fourth is not spoken of.
    project.edit(
        "src/lib.rs",
        "enum CQuick",
        "#[dfa(max_len = 1)] enum CQuick",
    );
    let failed = afresh(&project, "1", "");
    assert_eq!((failed.0, failed.2.len()), (Some(2), 0), "{}", failed.1);
    assert!(failed.1.contains("Generated BQuick") && !failed.1.contains("DQuick"));
    assert_eq!(afresh(&project, "3", ""), failed);
}
