//! Turns what the code was seen to do into rules.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use dfa_faults_model::{Alphabet, Driver, Next};

use super::explore::Explorer;
use crate::named::Spec;

#[derive(Default)]
pub(super) struct Findings {
    /// The initial state comes first.
    rows: Vec<Row>,
    pub(super) has_unprintable_outputs: bool,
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
    /// Fails if two samples of one input differ.
    pub(super) fn new(spec: &Spec, explorer: &Explorer) -> Result<Self, String> {
        let mut findings = Self::default();
        for reached in &explorer.reached {
            let (state, mut cells) = (reached.state, Vec::new());
            for (index, &(input, sample)) in explorer.samples.iter().enumerate() {
                let Some(outcome) = explorer.cell(state, index) else {
                    continue;
                };
                let mut action = match outcome.next {
                    Next::State(next) if next == state => "stay".into(),
                    Next::State(next) => target_name(&spec.variant(next).name),
                    // An error of `step` takes the state with it.
                    Next::Refuse if spec.driver == Driver::Step => "reject".into(),
                    next => spec.spell_next(next).into(),
                };
                let output = outcome
                    .output
                    .as_deref()
                    .filter(|text| !text.contains(char::is_control));
                match output.and_then(|output| output_pattern(&outcome.output_type, output)) {
                    _ if outcome.output_type == "()" => {}
                    Some(pattern) => action += &format!(" / {pattern}"),
                    None => findings.has_unprintable_outputs = true,
                }
                let name = (spec.alphabet == Alphabet::Names).then(|| identifier(&input.name));
                cells.push(Cell {
                    name,
                    value: sample.value,
                    sample: sample.text.to_string(),
                    action,
                });
            }
            let mut row = Row {
                state: state.index(),
                accepting: reached.accepted == Some(true),
                cells,
            };
            row.merge_samples(spec)?;
            findings.rows.push(row);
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

    pub(super) fn render(&self, spec: &Spec) -> String {
        let default = self.default_action();
        let mut text = format!(
            "#[dfa(on(_ => {default}))]\nenum {} {{\n",
            identifier(&spec.ident)
        );
        for (state, declared) in spec.states.iter().enumerate() {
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
    fn merge_samples(&mut self, spec: &Spec) -> Result<(), String> {
        let differ =
            |[a, b]: &&[Cell; 2]| a.name.is_some() && a.name == b.name && a.action != b.action;
        if let Some([a, b]) = self.cells.array_windows().find(differ) {
            return Err(format!(
                "in {}, {} gives {} but {} gives {}; name those samples apart in `inputs(...)`",
                spec.states[self.state].name, a.sample, a.action, b.sample, b.action,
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
    match Next::KEYWORDS.iter().any(|&(keyword, _)| keyword == state) {
        true => format!("Self::{state}"),
        false => identifier(state),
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
