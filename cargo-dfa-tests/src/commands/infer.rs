//! `cargo dfa-tests infer`: turns what the runtime saw the code do into rules.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::cli::Cli;
use crate::error::{Error, Exit, Result};
use crate::formats::record::{Driver, Record};
use crate::project::find;
use crate::project::workspace::Workspace;
use crate::report::shell::{self, Shell};
use crate::text::{code, list, printable};

/// Prints the rules that the code behind an enum follows.
pub(super) fn run(name: &str, cli: &Cli, shell: &Shell) -> Result<Exit> {
    let workspace = Workspace::open(&cli.cargo, shell)?;
    let mode = format!("infer {name}");
    let exports = workspace.exports(&mode)?;
    let export = find::find(&workspace, &exports, name)?;
    let record = &export.record;
    if record.driver == Driver::Run {
        return Err(Error::usage(format!(
            "`run` hides the state of {}; `infer` needs `step`, or `feed` with `state`",
            code(name)
        )));
    }
    let findings = match Findings::read(&workspace.run(export, &mode)?, record) {
        Ok(findings) => findings,
        Err(conflict) => {
            shell.error(format!(
                "the code of {} is not a function of variant and input: {}",
                code(name),
                printable(conflict.trim_end())
            ));
            return Ok(Exit::Finding);
        }
    };
    if findings.rows.is_empty() {
        return Err(Error::failure(format!(
            "the test that explores {} printed nothing",
            code(name)
        )));
    }
    shell::print(|out| out.write_all(findings.render(record).as_bytes()))?;

    let is_reached = |state: &usize| findings.rows.iter().any(|row| row.state == *state);
    let unreached: Vec<_> = (0..record.states.len())
        .filter(|state| !is_reached(state))
        .collect();
    if !unreached.is_empty() {
        let names = unreached
            .iter()
            .map(|&state| code(&record.states[state].name));
        shell.warn(format!(
            "no word reaches {}, so nothing is known of them",
            list(names, 10)
        ));
    }
    if findings.has_unprintable_outputs {
        shell.warn("outputs are left out where they have no `Debug` that reads as a pattern");
    }
    if findings.rows[0].cells.iter().any(|cell| cell.value > 0xFF) {
        shell.note("beyond ASCII only the edges of ranges were tried; add more with `inputs('é')`");
    }
    shell.note("these rules record what the code does today, bugs included; review them");
    Ok(Exit::Fine)
}

#[derive(Default)]
struct Findings {
    /// The initial state comes first.
    rows: Vec<Row>,
    has_unprintable_outputs: bool,
}

struct Row {
    state: usize,
    accepting: bool,
    cells: Vec<Cell>,
}

struct Cell {
    /// The name of the input, unless it is a byte or a char.
    name: Option<String>,
    value: u32,
    sample: String,
    /// The right-hand side of its rule.
    action: String,
}

impl Findings {
    /// Reads the lines of `infer.rs` in `dfa-faults`. Fails with where the code contradicts itself.
    fn read(output: &str, record: &Record) -> std::result::Result<Self, String> {
        let mut findings = Self::default();
        for line in output
            .lines()
            .filter_map(|line| line.strip_prefix("dfa-infer\t"))
        {
            match (
                &line.split('\t').collect::<Vec<_>>()[..],
                findings.rows.last_mut(),
            ) {
                (["conflict", text @ ..], _) => return Err(text.join(" ")),
                (["state", state, accepting], _) => findings.rows.push(Row {
                    state: state.parse().unwrap_or_default(),
                    accepting: *accepting == "true",
                    cells: Vec::new(),
                }),
                (&["cell", name, value, sample, target, output_type, output], Some(row)) => {
                    let mut action = match target.parse::<usize>() {
                        Ok(next) if next == row.state => "stay".into(),
                        Ok(next) => target_name(&record.states[next].name),
                        // An error of `step` takes the state with it.
                        Err(_) if record.driver == Driver::Step => "reject".into(),
                        Err(_) => target.into(),
                    };
                    match output_pattern(output_type, output) {
                        _ if output_type == "()" => {}
                        Some(pattern) => action += &format!(" / {pattern}"),
                        None => findings.has_unprintable_outputs = true,
                    }
                    let name = Some(identifier(name)).filter(|_| !name.is_empty());
                    row.cells.push(Cell {
                        name,
                        value: value.parse().unwrap_or_default(),
                        sample: sample.into(),
                        action,
                    });
                }
                _ => {}
            }
        }
        for row in &mut findings.rows {
            row.merge_samples(record)?;
        }
        Ok(findings)
    }

    /// The action that would save the most rules as the enum's default.
    fn default_action(&self) -> &str {
        let actions: BTreeSet<_> = self
            .rows
            .iter()
            .flat_map(|row| &row.cells)
            .map(|cell| &*cell.action)
            .collect();
        let cost = |action: &&str| {
            let rules: usize = self.rows.iter().map(|row| row.rules(action).len()).sum();
            (rules, !["reject", "refuse"].contains(action))
        };
        actions.into_iter().min_by_key(cost).unwrap_or("reject")
    }

    fn render(&self, record: &Record) -> String {
        let default = self.default_action();
        let mut text = format!(
            "#[dfa(on(_ => {default}))]\nenum {} {{\n",
            identifier(&record.ident)
        );
        for (state, declared) in record.states.iter().enumerate() {
            if let Some(index) = self.rows.iter().position(|row| row.state == state) {
                let row = &self.rows[index];
                let flags = [(index == 0, "initial"), (row.accepting, "accept")];
                let flags: Vec<_> = flags
                    .into_iter()
                    .filter_map(|(is_set, flag)| is_set.then_some(flag))
                    .collect();
                text += &attribute(&flags, &row.rules(default));
            }
            text += &format!("    {},\n", identifier(&declared.name));
        }
        text + "}\n"
    }
}

impl Row {
    /// Leaves one cell for each named input, and puts bytes and chars in order.
    fn merge_samples(&mut self, record: &Record) -> std::result::Result<(), String> {
        let differ =
            |[a, b]: &&[Cell; 2]| a.name.is_some() && a.name == b.name && a.action != b.action;
        if let Some([a, b]) = self.cells.array_windows().find(differ) {
            return Err(format!(
                "in {}, {} gives {} but {} gives {}; name those samples apart in `inputs(...)`",
                record.states[self.state].name, a.sample, a.action, b.sample, b.action,
            ));
        }
        self.cells
            .dedup_by(|b, a| a.name.is_some() && a.name == b.name);
        self.cells.sort_by_key(|cell| cell.value);
        Ok(())
    }

    /// Patterns for the inputs that have this action.
    fn patterns(&self, action: &str) -> Vec<String> {
        let runs = self
            .cells
            .chunk_by(|a, b| a.name.is_none() && a.action == b.action);
        let pattern = |run: &[Cell]| match run {
            [first, .., last] => format!("{}..={}", first.sample, last.sample),
            _ => run[0].name.clone().unwrap_or_else(|| run[0].sample.clone()),
        };
        runs.filter(|run| run[0].action == action)
            .map(pattern)
            .collect()
    }

    /// The shortest rules for this state, given the enum's default.
    fn rules(&self, default: &str) -> Vec<String> {
        let mut actions: Vec<&str> = Vec::new();
        for cell in &self.cells {
            if !actions.contains(&&*cell.action) {
                actions.push(&cell.action);
            }
        }
        let covers = |action: &&str| {
            Reverse(
                self.cells
                    .iter()
                    .filter(|cell| cell.action == *action)
                    .count(),
            )
        };
        let commonest = actions
            .iter()
            .copied()
            .min_by_key(covers)
            .unwrap_or(default);
        let with_rest = |rest: &str| {
            let named = actions.iter().filter(|&&action| action != rest);
            let rules =
                named.map(|action| format!("{} => {action}", self.patterns(action).join(" | ")));
            rules
                .chain((rest != default).then(|| format!("_ => {rest}")))
                .collect::<Vec<_>>()
        };
        let choices = [with_rest(default), with_rest(commonest)];
        choices
            .into_iter()
            .min_by_key(|rules| rules.concat().len())
            .unwrap_or_default()
    }
}

/// The attribute of a variant, on one line if it fits.
fn attribute(flags: &[&str], rules: &[String]) -> String {
    let with = |rules: String| {
        let on = Some(format!("on({rules})")).filter(|_| !rules.is_empty());
        let keys: Vec<_> = flags.iter().copied().chain(on.as_deref()).collect();
        if keys.is_empty() {
            String::new()
        } else {
            format!("    #[dfa({})]\n", keys.join(", "))
        }
    };
    let line = with(rules.join(", "));
    if line.len() <= 100 {
        line
    } else {
        with(format!("\n        {},\n    ", rules.join(",\n        ")))
    }
}

/// A name as Rust spells it.
fn identifier(name: &str) -> String {
    let raw = format!("r#{name}");
    let is_keyword =
        syn::parse_str::<syn::Ident>(name).is_err() && syn::parse_str::<syn::Ident>(&raw).is_ok();
    if is_keyword && !["true", "false"].contains(&name) {
        raw
    } else {
        name.into()
    }
}

fn target_name(state: &str) -> String {
    match state {
        "stay" | "reject" | "refuse" => format!("Self::{state}"),
        _ => identifier(state),
    }
}

/// Makes a pattern of an output's `Debug` text, which leaves out the names of enums. That of the
/// output's own type is known; the data of a variant is kept only if it needs no other.
fn output_pattern(type_name: &str, debug: &str) -> Option<String> {
    let type_name = type_name.trim_start_matches('&');
    if let Some(inner) = type_name
        .strip_prefix("core::option::Option<")
        .and_then(|inner| inner.strip_suffix('>'))
    {
        return match debug
            .strip_prefix("Some(")
            .and_then(|value| value.strip_suffix(')'))
        {
            Some(value) => Some(format!("Some({})", output_pattern(inner, value)?)),
            None => Some(debug.into()).filter(|_| debug == "None"),
        };
    }
    let has_names = |text: &str| {
        text.split('"')
            .step_by(2)
            .any(|bare| bare.contains(char::is_uppercase))
    };
    let (head, data) = debug.split_at(
        debug
            .find(|char: char| !char.is_alphanumeric() && char != '_')
            .unwrap_or(debug.len()),
    );
    let pattern = if head.starts_with(char::is_uppercase) {
        let owner = type_name.split('<').next()?.rsplit("::").next()?;
        let path = if owner == head {
            head.into()
        } else {
            format!("{owner}::{head}")
        };
        match data {
            _ if !has_names(data) && !data.contains(['"', '[']) => path + data,
            _ if data.starts_with('(') => path + "(..)",
            _ => path + " { .. }",
        }
    } else {
        Some(debug.to_owned()).filter(|_| !has_names(debug) || debug.starts_with('\''))?
    };
    syn::parse::Parser::parse_str(syn::Pat::parse_single, &pattern)
        .is_ok()
        .then_some(pattern)
}
