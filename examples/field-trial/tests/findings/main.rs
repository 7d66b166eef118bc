//! Holds `docs/findings.md` to `deviations.txt`, and that to the crates, with no audit in between.

mod calls;
mod deviations;

use std::collections::BTreeSet;

use calls::call;
use deviations::findings;

const PAGE: &str = include_str!("../../../../docs/findings.md");
const MANIFEST: &str = include_str!("../../Cargo.toml");

/// The rows of the table in this section of the page.
fn table(heading: &str) -> Vec<Vec<&'static str>> {
    let (_, section) = PAGE.split_once(&format!("## {heading}")).unwrap();
    let lines = section.lines().skip_while(|line| !line.starts_with('|'));
    let rows = lines.take_while(|line| line.starts_with('|')).skip(2);
    let cells = |row: &'static str| row.split('|').skip(1).map(|c| c.trim_matches(['`', ' ']));
    rows.map(|row| cells(row).collect()).collect()
}

#[test]
fn each_crate_does_what_the_audit_says_when_it_is_called_directly() {
    for deviation in findings().iter().flatten() {
        let (_, does) = call(deviation.machine, &deviation.input());
        assert_eq!(does, deviation.does(), "{deviation:?}");
    }
}

#[test]
fn the_table_has_a_row_for_each_finding_with_its_shortest_input_and_what_the_crate_does() {
    let (rows, findings) = (table("Findings"), findings());
    for (row, finding) in rows.iter().zip(&findings) {
        let shortest = finding.iter().min_by_key(|one| one.input().len()).unwrap();
        let (name, does) = call(shortest.machine, &shortest.input());
        assert_eq!(row[..3], [name, shortest.word, &does]);
    }
    assert_eq!(rows.len(), findings.len());
}

#[test]
fn the_page_names_the_pinned_releases() {
    let pin = |line: &'static str| {
        let (name, rest) = line.split_once(" = ")?;
        Some((name, rest.split_once("\"=")?.1.split_once('"')?.0))
    };
    let pinned: BTreeSet<_> = MANIFEST.lines().filter_map(pin).collect();
    let named = table("Crates").into_iter().map(|row| (row[0], row[1]));
    assert_eq!(named.collect::<BTreeSet<_>>(), pinned);
}

#[test]
fn the_counts_on_the_page_are_those_of_its_tables() {
    let rows = table("Findings");
    let of_sort = |sort| rows.iter().filter(move |row| row[4] == sort);
    let [bugs, documented, mistakes] = ["bug", "documented", "specification"].map(of_sort);
    let crates = bugs.clone().map(|row| row[0]).collect::<BTreeSet<_>>();
    let reported = bugs.clone().filter(|row| row[5].starts_with('[')).count();
    let [bugs, documented, mistakes] = [bugs, documented, mistakes].map(Iterator::count);
    assert_eq!(bugs + documented + mistakes, rows.len());

    let page = PAGE.replace('*', "");
    let page = page.split_whitespace().collect::<Vec<_>>().join(" ");
    for claim in [
        format!("audits {} published crates", table("Crates").len()),
        format!("{} deviations", findings().iter().flatten().count()),
        format!("{} findings", rows.len()),
        format!("{bugs} bugs in {} crates", crates.len()),
        format!("{documented} documented choices"),
        format!("{mistakes} mistakes in the specifications"),
        format!("{reported} of the bugs had been reported"),
    ] {
        assert!(page.contains(&format!(" {claim}")), "no `{claim}`");
    }
}
