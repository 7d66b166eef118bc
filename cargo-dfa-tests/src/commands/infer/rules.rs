//! Turns what the code was seen to do into rules.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use dfa_faults_model::{Alphabet, Driver, Next};

use super::observed::Observed;
use crate::formats::enums::output::pattern_of;
use crate::named::Spec;

/// How many of the commonest actions are tried as the default.
const DEFAULTS_TRIED: usize = 6;

#[derive(Default)]
pub(super) struct Findings {
    rows: Vec<Row>,
    pub(super) has_unprintable_outputs: bool,
}

struct Row {
    name: String,
    is_initial: bool,
    accepting: bool,
    /// There are none if no word reaches the state.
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
    pub(super) fn new(spec: &Spec, observed: &Observed) -> Result<Self, String> {
        let mut findings = Self::default();
        for (index, state) in observed.states.iter().enumerate() {
            let mut cells = Vec::new();
            for ((letter, sample), outcome) in spec.letters().zip(&state.actions) {
                let input = &spec.inputs[letter.input.index()];
                let mut action = match outcome.next {
                    Next::State(next) if next.index() == index => "stay".into(),
                    Next::State(next) => target_name(&observed.states[next.index()].name),
                    // An error of `step` takes the state with it.
                    Next::Refuse if spec.driver == Driver::Step => "reject".into(),
                    next => spec.spell_next(next).into(),
                };
                if let Some(output) = &outcome.output {
                    let pattern = pattern_of(&observed.output_type, output);
                    match pattern.filter(|_| !output.contains(char::is_control)) {
                        Some(pattern) => action += &format!(" / {pattern}"),
                        None => findings.has_unprintable_outputs = true,
                    }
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
                name: state.name.clone(),
                is_initial: index == observed.initial.index(),
                accepting: state.accepts,
                cells,
            };
            row.merge_samples()?;
            findings.rows.push(row);
        }
        Ok(findings)
    }

    /// The action that would save the most rules as the enum's default.
    fn default_action(&self) -> &str {
        let mut uses = BTreeMap::<&str, usize>::new();
        for cell in self.rows.iter().flat_map(|row| &row.cells) {
            *uses.entry(&cell.action).or_default() += 1;
        }
        let mut actions: Vec<&str> = uses.keys().copied().collect();
        actions.sort_by_key(|action| Reverse(uses[action]));
        actions.truncate(DEFAULTS_TRIED);
        actions.sort_unstable();
        let cost = |action: &&str| {
            let rules: usize = self.rows.iter().map(|row| row.rules(action).len()).sum();
            (rules, !["reject", "refuse"].contains(action))
        };
        actions.into_iter().min_by_key(cost).unwrap_or("reject")
    }

    pub(super) fn render(&self, spec: &Spec, uses_cfg_attr: bool) -> String {
        let wrap = |keys: String| match uses_cfg_attr {
            true => format!("#[cfg_attr(test, dfa({keys}))]"),
            false => format!("#[dfa({keys})]"),
        };
        let default = self.default_action();
        let mut text = format!(
            "{}\nenum {} {{\n",
            wrap(format!("on(_ => {default})")),
            identifier(&spec.ident)
        );
        for row in &self.rows {
            let flags = [(row.is_initial, "initial"), (row.accepting, "accept")];
            let flags: Vec<_> = flags
                .into_iter()
                .filter_map(|(is_set, flag)| is_set.then_some(flag))
                .collect();
            text += &attribute(&flags, &row.rules(default), wrap);
            text += &format!("    {},\n", identifier(&row.name));
        }
        text + "}\n"
    }
}

impl Row {
    /// Leaves one cell for each named input, and puts bytes and chars in order.
    fn merge_samples(&mut self) -> Result<(), String> {
        let differ =
            |[a, b]: &&[Cell; 2]| a.name.is_some() && a.name == b.name && a.action != b.action;
        if let Some([a, b]) = self.cells.array_windows().find(differ) {
            return Err(format!(
                "in {}, {} gives {} but {} gives {}; name those samples apart in `inputs(...)`",
                self.name, a.sample, a.action, b.sample, b.action,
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
fn attribute(flags: &[&str], rules: &[String], wrap: impl Fn(String) -> String) -> String {
    let with = |rules: String| {
        let on = Some(format!("on({rules})")).filter(|_| !rules.is_empty());
        let keys: Vec<_> = flags.iter().copied().chain(on.as_deref()).collect();
        if keys.is_empty() {
            String::new()
        } else {
            format!("    {}\n", wrap(keys.join(", ")))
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
