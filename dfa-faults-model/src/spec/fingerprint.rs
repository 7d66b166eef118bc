//! A hash of what a machine and its options mean.
//!
//! It ignores how they are laid out and ordered. Generated files hold it, so it must never change
//! for an existing machine: a new feature may add facts only about machines that use it.

use core::fmt::Display;

use super::declared::{Next, Rule, Spec};
use crate::display::from_fn;
use crate::hash::hash;
use crate::heap::Heap;
use crate::index::State;
use crate::list::{List, Text};

/// Lines that together say what a machine means, in any order.
struct Facts<H: Heap>(List<H, Text<H>>);

impl<H: Heap> Facts<H> {
    fn add(&mut self, key: &str, value: impl Display) {
        self.0.push(Text::of(format_args!("{key} {value}")));
    }

    fn add_given(&mut self, key: &str, value: Option<impl Display>) {
        value.into_iter().for_each(|value| self.add(key, value));
    }

    fn hash(mut self) -> u64 {
        self.0.sort_unstable_by(|a, b| str::cmp(a, b));
        let lines = self
            .0
            .iter()
            .flat_map(|fact| "\n".bytes().chain(fact.bytes()));
        hash(lines.skip(1))
    }
}

impl<H: Heap> Spec<H> {
    /// The fingerprint. It covers the names of named constants, and the
    /// [`Stamp`](crate::Stamp) their values.
    pub fn fingerprint(&self) -> u64 {
        let mut facts = Facts::<H>(List::default());
        facts.add("initial", &self.variant(self.initial).name);
        facts.add("observe", self.observe);
        if let Some(source) = &self.source {
            facts.add_given("source", source.table.as_ref().and(source.digest));
        }
        self.add_settings(&mut facts);
        self.add_states(&mut facts);
        self.add_cells(&mut facts);
        if self.has_variables() {
            self.add_variables(&mut facts);
        }
        facts.hash()
    }

    fn add_settings(&self, facts: &mut Facts<H>) {
        let settings = &self.settings;
        facts.add_given("algorithm", settings.algorithm);
        facts.add_given("max_len", settings.max_len);
        facts.add_given("extra_states", settings.extra_states);
        facts.add_given("long_runs", settings.long_runs);
        facts.add_given("group_above", settings.group_above);
        if let Some(kinds) = settings.faults {
            let names = from_fn(|f| kinds.iter().try_for_each(|kind| write!(f, " {kind}")));
            facts.add("faults", Text::<H>::of(names).trim_start());
        }
    }

    fn add_states(&self, facts: &mut Facts<H>) {
        for state in self.states.iter() {
            let name = &state.name;
            facts.add_given("accept", state.accepting.then_some(name));
            facts.add_given("check", state.has_check.then_some(name));
            if let Some(guard) = state.accept_if {
                let guard = self.variables.spell_guard(guard);
                facts.add("accept", format_args!("{name} if {guard}"));
            }
        }
    }

    fn add_cells(&self, facts: &mut Facts<H>) {
        for input in self.inputs.iter() {
            let meaning = input.meaning.as_ref().unwrap_or(&input.name);
            for state in self.all_states() {
                let mut rules = self.rules_of(state, &input.samples[0]).iter();
                let rules = rules
                    .by_ref()
                    .map(|&rule| self.meaning(state, &self.rules[rule]));
                let rules: List<H, _> = rules.collect();
                let rules = from_fn(|f| rules.iter().try_for_each(|rule| rule.fmt(f)));
                let name = &self.variant(state).name;
                facts.add("on", format_args!("{name} {meaning}{rules}"));
            }
        }
    }

    /// What a rule does in one state, after a space.
    fn meaning<'a>(&'a self, state: State, rule: &'a Rule<H>) -> impl Display + 'a {
        from_fn(move |f| {
            let next = Next::of(rule.transition(state));
            let (action, name) = (self.spell_action(rule), self.spell_next(next));
            let output = rule.output.map_or("", |output| self.spell_output(output));
            match next {
                Next::State(_) => write!(f, "{action} {name} {output}"),
                _ => write!(f, "{action} ({name}) {output}"),
            }
        })
    }

    /// With variables a fault is one wrong rule, so it also matters which cells share a rule.
    fn add_variables(&self, facts: &mut Facts<H>) {
        let variables = &self.variables;
        for variable in variables.declared.iter() {
            let numbers = [variable.low, variable.high, variable.start];
            let [low, high, start] = numbers.map(|number| &variables.constants[number].text);
            facts.add(
                "var",
                format_args!("{} {low} {high} {start}", variable.name),
            );
        }
        let mut cells: List<H, _> = self
            .rules
            .iter()
            .map(|_| Facts::<H>(List::default()))
            .collect();
        for state in self.all_states() {
            for input in self.inputs.iter() {
                for (place, &rule) in self.rules_of(state, &input.samples[0]).iter().enumerate() {
                    let cell = from_fn(|f| write!(f, "{} {place}", input.name));
                    cells[rule].add(&self.variant(state).name, cell);
                }
            }
        }
        cells
            .into_iter()
            .for_each(|cells| facts.add("rule", cells.hash()));
    }
}
