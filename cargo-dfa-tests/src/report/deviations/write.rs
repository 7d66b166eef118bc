//! Writes deviations as text.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::describe::Entry;

/// Places line up after the headlines that are no wider than this.
const WIDEST: usize = 72;

/// `41,210`.
pub(crate) fn grouped(number: u64) -> String {
    match number {
        ..1_000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1_000), number % 1_000),
    }
}

/// Writes at most `limit` entries under `title`. `right` is who would be right if a fix is written.
pub(crate) fn write_text(
    out: &mut dyn Write,
    title: &str,
    entries: &[Entry],
    right: Option<&str>,
    limit: usize,
) -> io::Result<()> {
    writeln!(out, "{title}")?;
    let shown = &entries[..entries.len().min(limit)];
    let widths = shown.iter().map(|entry| entry.headline.width());
    let column = widths.filter(|&width| width <= WIDEST).max().unwrap_or(0);
    let digits = shown.len().to_string().len() + 2;
    for (number, entry) in (1..).zip(shown) {
        let gap = column.saturating_sub(entry.headline.width());
        let place = entry.place.as_ref().map(|at| format!("{:gap$}  {at}", ""));
        writeln!(
            out,
            "{number:digits$}. {}{}",
            entry.headline,
            place.unwrap_or_default()
        )?;
        let fix = right.zip(entry.fix.as_ref());
        let fix = fix.map(|(right, fix)| format!("if {right} is right, write: {fix}"));
        for line in [&entry.evidence]
            .into_iter()
            .chain(&entry.remarks)
            .chain(&fix)
        {
            writeln!(out, "{:digits$}  {line}", "")?;
        }
    }
    match entries.len() - shown.len() {
        0 => Ok(()),
        more => writeln!(out, "  and {more} more, which `-v` lists"),
    }
}
