//! The syntax of a rule, which all tables share.

/// What follows the pattern of a rule, up to its output. Each of `updates` ends in `; `.
pub(super) fn action(guard: Option<&str>, updates: &str, target: &str) -> String {
    let guard = guard.map_or(String::new(), |guard| format!(" if {guard}"));
    match updates {
        "" => format!("{guard} => {target}"),
        _ => format!("{guard} => {{ {updates}{target} }}"),
    }
}
