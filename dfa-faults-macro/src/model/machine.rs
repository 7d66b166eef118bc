//! The [`Spec`] that the attributes declare, beside the syntax that the expansion needs.

use std::collections::HashMap;

use dfa_faults_model::record::{EVERY, Mode};
use dfa_faults_model::source::Source;
use dfa_faults_model::{Class, Driver as Kind, List, Next, Observe, Sample, Spec, State, Text};
use proc_macro2::TokenStream;
use syn::{DeriveInput, Error, Ident, Result, Type};

use super::alphabet::{Input, doubt};
use super::driver::Driver;
use super::naming::names;
use super::outputs::{Outputs, bindings};
use super::syntax::bare;
use super::table::Table;
use super::variables::{Reader, Sources, Std};
use crate::attr::rule::Rule;
use crate::attr::{Attrs, Variant};
use crate::span::location;
use crate::text;

pub(crate) struct Machine<'a> {
    pub(crate) item: &'a DeriveInput,
    pub(crate) attrs: &'a Attrs,
    pub(crate) mode: Mode<'a>,
    pub(crate) spec: Spec<Std>,
    pub(crate) driver: Driver<'a>,
    pub(crate) input_type: &'a Type,
    pub(crate) table: Table<'a>,
    pub(crate) outputs: Outputs,
    pub(crate) sources: Sources,
    /// The syntax of each of the spec's rules.
    pub(crate) rules: Vec<&'a Rule>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        item: &'a DeriveInput,
        attrs: &'a Attrs,
        source: Option<Source<Std>>,
        mode: Mode<'a>,
    ) -> Result<Self> {
        let (ident, states) = (&item.ident, &attrs.variants);
        let Some(input_type) = attrs.input.as_ref().map(|input| &input.value) else {
            let message = "no input type; add `#[dfa(input = ...)]` with an enum, `u8` or `char`";
            return Err(Error::new(ident.span(), message));
        };
        let driver = Driver::new(
            ident,
            &attrs.code,
            states.iter().any(|state| state.is.is_some()),
        )?;
        let initial = initial(
            ident,
            states,
            matches!(mode, Mode::Serve(_)) && driver.new.is_some(),
        )?;
        let (name, stem) = names(ident, attrs)?;
        let table = Table::new(input_type, attrs)?;
        let is_closed = table.alphabet.named().is_none_or(|named| named.is_closed());
        let spec = Spec {
            ident: Text(text::name(ident)),
            stem: Text(stem),
            name: Text(name),
            at: Text(location(ident.span())),
            driver: driver.kind,
            code_starts: driver.kind == Kind::Run || driver.new.is_some(),
            code_accepts: driver.kind == Kind::Run || driver.accepts.is_some(),
            observe: Observe::Verdict,
            settings: attrs.options.settings(),
            alphabet: table.alphabet.kind(),
            open_type: (!is_closed).then(|| Text(text::spell(bare(input_type)))),
            initial: State::new(initial),
            states: List::default(),
            inputs: List::default(),
            rules: List::default(),
            table: List::default(),
            is_whole: true,
            outputs: List::default(),
            overlaps: List::default(),
            variables: Default::default(),
            source,
        };
        let (outputs, sources, rules) = Default::default();
        let mut machine = Self {
            item,
            attrs,
            mode,
            spec,
            driver,
            input_type,
            table,
            outputs,
            sources,
            rules,
        };
        machine.add_rules()?;
        machine.add_inputs();
        let default = if machine.has_outputs() {
            Observe::Steps
        } else {
            Observe::Verdict
        };
        machine.spec.observe = attrs
            .observe
            .as_ref()
            .map_or(default, |observe| observe.value);
        Ok(machine)
    }

    /// Adds the states, the variables, the rules that some cell tries, and the cells.
    fn add_rules(&mut self) -> Result<()> {
        let (spec, table) = (&mut self.spec, &self.table);
        let mut reader = Reader::default();
        self.attrs
            .variables
            .iter()
            .try_for_each(|item| reader.declare(item))?;
        for state in &self.attrs.variants {
            spec.states.push(dfa_faults_model::Variant {
                name: Text(
                    state
                        .name
                        .clone()
                        .unwrap_or_else(|| text::name(&state.ident)),
                ),
                accepting: state.accept,
                accept_if: state
                    .accept_if
                    .as_ref()
                    .map(|guard| reader.guard(&guard.value))
                    .transpose()?,
                has_check: state.check.is_some(),
                at: Text(
                    state
                        .at
                        .clone()
                        .unwrap_or_else(|| location(state.ident.span())),
                ),
            });
        }

        let is_named = table.alphabet.named().is_some();
        let names = self
            .attrs
            .variants
            .iter()
            .map(|state| text::name(&state.ident));
        let states: HashMap<_, _> = names.zip(spec.all_states()).collect();
        let mut places = Vec::new();
        for (&syntax, is_used) in table.rules.iter().zip(table.used()) {
            reader.bindings = bindings(&syntax.pattern, is_named);
            let updates = syntax.updates.iter().map(|update| reader.update(update));
            let rule = dfa_faults_model::Rule {
                updates: updates.collect::<Result<_>>()?,
                guard: syntax
                    .guard
                    .as_ref()
                    .map(|guard| reader.guard(guard))
                    .transpose()?,
                next: next(syntax, &self.item.ident, &states, spec)?,
                output: self.outputs.intern(syntax, is_named),
                at: Text(syntax.at.clone().unwrap_or_else(|| location(syntax.span()))),
            };
            places.push(spec.rules.len());
            if is_used {
                spec.rules.push(rule);
                self.rules.push(syntax);
            }
        }

        let filler = spec.rules.len();
        for state in 0..spec.states.len() {
            let cell = |column| {
                let cell = table.cell(state, column);
                let is_covered = table.is_covered(&cell);
                spec.is_whole &= is_covered;
                cell.iter()
                    .map(|&rule| places[rule])
                    .chain((!is_covered).then_some(filler))
                    .collect()
            };
            let row = (0..table.alphabet.columns()).map(cell).collect();
            spec.table.push(row);
        }
        if !spec.is_whole {
            // This asks nothing of the driver.
            let (guard, updates, output) = Default::default();
            spec.rules.push(dfa_faults_model::Rule {
                guard,
                updates,
                next: Next::Stay,
                output,
                at: spec.at.clone(),
            });
        }
        spec.outputs = self
            .outputs
            .patterns
            .iter()
            .map(|pattern| Text::of(&pattern.text))
            .collect();
        spec.overlaps = self.outputs.overlaps().collect();
        (spec.variables, self.sources) = (reader.variables, reader.sources);
        Ok(())
    }

    fn add_inputs(&mut self) {
        let spec = &self.spec;
        // With variables a fault is one wrong rule, so cells must share rules to be alike.
        let behaviour = |column: usize| {
            let cell = |state: State| {
                let rules = &spec.table[state.index()][column];
                (
                    spec.rules[rules[0]].transition(state),
                    spec.has_variables().then(|| rules.to_vec()),
                )
            };
            spec.all_states().map(cell).collect::<Vec<_>>()
        };
        let class = |input: Input| {
            let samples = input.samples.into_iter().map(|sample| Sample {
                value: sample.value,
                column: sample.column,
                text: Text(sample.text),
            });
            Class {
                name: Text(input.name),
                meaning: input.meaning.map(Text),
                pattern: Text(input.pattern),
                samples: samples.collect(),
                has_unfed_values: input.has_unfed_values,
            }
        };
        self.spec.inputs = self
            .table
            .alphabet
            .inputs(behaviour)
            .into_iter()
            .map(class)
            .collect();
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.spec
            .rules
            .iter()
            .any(|rule| matches!(rule.next, Next::Reject | Next::Refuse))
    }

    pub(crate) fn has_outputs(&self) -> bool {
        self.spec.rules.iter().any(|rule| rule.output.is_some())
    }

    /// Whether the variants stand for the states of another type.
    pub(crate) fn has_is(&self) -> bool {
        self.attrs.variants.iter().any(|state| state.is.is_some())
    }

    /// Whether the states are variants. Those of an expression, a grammar or a struct are not.
    pub(crate) fn has_variants(&self) -> bool {
        self.spec
            .source
            .as_ref()
            .is_none_or(|source| source.has_variants)
    }

    /// Whether this build includes its generated file.
    pub(crate) fn is_tested(&self) -> bool {
        self.mode == Mode::Test && self.attrs.has_tests()
    }

    /// Whether this is the machine that the command wants to run words on.
    pub(crate) fn is_served(&self) -> bool {
        let names = [&self.spec.name, &self.spec.stem, &self.spec.ident];
        matches!(self.mode, Mode::Serve(asked) if asked == EVERY || names.iter().any(|name| ***name == *asked))
    }

    /// Each place where spelling had to decide whether a sample matches a rule, and where that
    /// matters: an expression that is true if the decision was wrong, and what to say then.
    pub(crate) fn doubts(&self) -> Vec<(TokenStream, String)> {
        let (table, mut doubts) = (&self.table, Vec::new());
        let Some(named) = table.alphabet.named() else {
            return doubts;
        };
        let judge = doubt::Judge::new(named);
        for (index, rule) in table.rules.iter().enumerate() {
            for (column, &assumed) in table.matches[index].iter().enumerate() {
                let actions = |state, flipped: bool| {
                    let cell = table.cell_if(state, |other| {
                        table.matches[other][column] != (flipped && other == index)
                    });
                    cell.into_iter()
                        .map(|rule| action(table.rules[rule]))
                        .collect::<Vec<_>>()
                };
                let matters = || {
                    (0..self.spec.states.len())
                        .any(|state| actions(state, false) != actions(state, true))
                };
                let doubt = judge.doubt(&rule.pattern, column, assumed);
                doubts.extend(doubt.filter(|(_, advice)| {
                    doubts.iter().all(|(_, known)| known != advice) && matters()
                }));
            }
        }
        doubts
    }
}

/// All of a rule but its pattern, as text.
fn action(rule: &Rule) -> String {
    let Rule {
        guard,
        updates,
        target,
        ..
    } = rule;
    let output = rule
        .output
        .as_ref()
        .map(|output| (&output.pattern, &output.guard));
    let (pattern, condition, target) =
        (output.map(|o| o.0), output.map(|o| o.1), text::last(target));
    text::spell(quote::quote!(#guard; #(#updates;)* #target / #pattern #condition))
}

/// The target of a rule. A variant that is called `panic` or `unspecified` comes before the keyword.
fn next(
    rule: &Rule,
    ident: &Ident,
    states: &HashMap<String, State>,
    spec: &Spec<Std>,
) -> Result<Next> {
    let owner = rule.target.segments.iter().nth_back(1);
    let is_ours = owner.is_none_or(|owner| owner.ident == "Self" || owner.ident == *ident);
    let state = states
        .get(&text::name(text::last(&rule.target)))
        .filter(|_| is_ours);
    let spelled = text::spell(&rule.target);
    let keyword = Next::KEYWORDS
        .iter()
        .find(|(keyword, _)| *keyword == spelled);
    let next = match (keyword.map(|&(_, next)| next), state) {
        (None | Some(Next::Panic | Next::Unspecified), Some(&state)) => Next::State(state),
        (Some(next), _) => next,
        (None, None) => {
            let message = format!(
                "unknown target `{spelled}`; write {} or a variant of `{ident}`: {}",
                text::list(Next::KEYWORDS.map(|(keyword, _)| keyword)),
                text::list(spec.states.iter().map(|state| &state.name))
            );
            return Err(Error::new_spanned(&rule.target, message));
        }
    };
    match (next, &rule.output, rule.updates.first()) {
        (Next::State(_) | Next::Stay, ..) | (Next::Refuse, None, _) | (_, None, None) => Ok(next),
        (_, Some(output), _) => {
            let subject = if matches!(next, Next::Reject | Next::Refuse) {
                "an error".into()
            } else {
                format!("`{spelled}`")
            };
            let message =
                format!("{subject} has no output; remove this, or lead to a state or `stay`");
            Err(Error::new_spanned(&output.pattern, message))
        }
        (_, _, Some(update)) => {
            let message =
                format!("the run ends at `{spelled}`, so this update has no effect; remove it");
            Err(Error::new_spanned(update, message))
        }
    }
}

fn initial(ident: &Ident, states: &[Variant], is_optional: bool) -> Result<usize> {
    let mut marked = states
        .iter()
        .enumerate()
        .filter_map(|(index, state)| Some((index, state.initial?)));
    match (marked.next(), marked.next()) {
        (Some((index, _)), None) => Ok(index),
        (Some((first, _)), Some((_, second))) => {
            let message = format!(
                "a second initial state; keep either this or `{}`",
                states[first].ident
            );
            Err(Error::new(second, message))
        }
        (None, _) if is_optional && !states.is_empty() => Ok(0),
        (None, _) => Err(Error::new(
            ident.span(),
            "no initial state; mark one variant with `#[dfa(initial)]`",
        )),
    }
}
