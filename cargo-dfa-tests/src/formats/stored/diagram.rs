//! The stored table of a diagram, in the names of the user's enums.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::Write;

use dfa_faults_core::Std;
use dfa_faults_model::source::Source;
use dfa_faults_model::{Alphabet, Spec, is_same_name};

use super::action::action;
use super::guard::Guards;
use super::names::{self, Enum, find, ident, is_literal, is_pattern, split, unknown};
use crate::error::{Error, Result};
use crate::formats::diagram::{Drawing, Flat};
use crate::text::{code, list};

pub(super) struct Binder<'b> {
    /// The machine, with or without a table.
    pub(super) spec: &'b Spec<Std>,
    pub(super) source: &'b Source<Std>,
    pub(super) enums: &'b [Enum],
    pub(super) drawing: &'b Drawing,
}

impl<'b> Binder<'b> {
    /// `cite` gives the key for a line of the file.
    pub(super) fn table(&self, cite: impl Fn(usize) -> String) -> Result<(String, Flat)> {
        let (input_type, is_certain) = self.input_type().unzip();
        let mut spell = |event: &str, line| self.input(event, line, input_type);
        let guards = Guards(&self.spec.variables);
        let covers = |alternatives: &_| guards.are_exhaustive(alternatives);
        let (flat, initial) = self.drawing.flatten(None, &mut spell, &covers)?;
        let states = self.states(&flat)?;
        let outputs = self.outputs(&flat)?;
        if initial.is_none() && !self.source.has_initial {
            return Err(Error::usage(
                "no initial state is marked; draw `[*] --> STATE`, or mark a variant with `#[dfa(initial)]`",
            ));
        }

        let mut table = String::new();
        // An event that the diagram never draws is still an input, for the enum's own rules.
        if let Some(input_type) =
            input_type.filter(|_| is_certain == Some(true) && !self.source.leaves_inputs_out)
        {
            let variants = input_type.variants.iter();
            let plain =
                variants.filter(|v| !v.has_data && !v.is_optional && !self.is_declared(&v.name));
            let plain: Vec<String> = plain.map(|variant| ident(&variant.name)).collect();
            for some in plain.chunks(8) {
                let _ = writeln!(table, "inputs({})", some.join(", "));
            }
        }
        let mut rules = HashMap::<usize, String>::new();
        for &(state, ref event, line) in &self.drawing.refusals {
            let (rules, event) = (rules.entry(state).or_default(), spell(event, line)?);
            let _ = writeln!(rules, "  {}, on({event} => refuse)", cite(line));
        }
        for transition in &flat.transitions {
            let (guard, updates) = guards.rule(&transition.effects)?;
            let action = action(guard.as_deref(), &updates, &states[&transition.to]);
            let output = transition
                .output
                .as_deref()
                .and_then(|name| outputs.get(name));
            let output = output.map_or(String::new(), |output| format!(" / {output}"));
            let (rules, event) = (rules.entry(transition.from).or_default(), &transition.event);
            let _ = writeln!(
                rules,
                "  {}, on({event}{action}{output})",
                cite(transition.line)
            );
        }
        for (state, name) in flat.states.iter().zip(self.drawing.names(&flat.states)) {
            let _ = write!(table, "state = {}", states[state]);
            if !self.source.has_variants {
                let _ = write!(
                    table,
                    ", name = {name:?}, {}",
                    cite(self.drawing.nodes[*state].line)
                );
            }
            table += if initial == Some(*state) {
                ", initial"
            } else {
                ""
            };
            table += if flat.accepting.contains(state) {
                ", accept\n"
            } else {
                "\n"
            };
            table += rules.get(state).map_or("", String::as_str);
        }
        Ok((table, flat))
    }

    /// The variant of each state.
    fn states(&self, flat: &Flat) -> Result<HashMap<usize, String>> {
        if !self.source.has_variants {
            let numbers = flat.states.iter().enumerate();
            return Ok(numbers
                .map(|(number, &state)| (state, format!("S{number}")))
                .collect());
        }
        let variants = self.spec.states.iter().map(|state| &*state.name);
        let (mut states, mut owners) = (HashMap::new(), HashMap::new());
        for &state in &flat.states {
            let node = &self.drawing.nodes[state];
            let mut names = [&node.id]
                .into_iter()
                .chain(&node.alias)
                .chain(&node.description);
            let Some(variant) = names.find_map(|name| find(name, variants.clone())) else {
                let name = node.alias.as_ref().unwrap_or(&node.id);
                return Err(unknown(
                    ("state", name, node.line),
                    &self.spec.ident,
                    variants,
                ));
            };
            if let Some(other) = owners.insert(variant, node) {
                let message = format!(
                    "the states {} and {} on line {} both match the variant {}; spell them alike, \
                     or rename one",
                    code(&node.id),
                    code(&other.id),
                    other.line,
                    code(variant),
                );
                return Err(Error::at_line(node.line, message));
            }
            states.insert(state, ident(variant));
        }
        Ok(states)
    }

    /// The enums that the type which is spelled like this may be.
    fn called(&self, spelled: &str) -> Vec<&'b Enum> {
        let path = spelled.split('<').next().unwrap_or(spelled);
        let name = path.rsplit([':', ' ', '&']).next().unwrap_or(path);
        let all = self.enums.iter().filter(|found| found.name == name);
        match all
            .clone()
            .find(|found| found.is_sibling && !path.contains("::"))
        {
            Some(sibling) => vec![sibling],
            None => all.collect(),
        }
    }

    /// The enum of the inputs, if it can be found, and whether it can be no other.
    fn input_type(&self) -> Option<(&'b Enum, bool)> {
        let labels = self.drawing.edges.iter();
        let labels = labels.filter_map(|edge| edge.label.split(['[', '/', ',']).next());
        let labels = Vec::from_iter(labels.collect::<BTreeSet<&str>>());
        let candidates = self.called(&self.source.input);
        let best = candidates
            .iter()
            .max_by_key(|found| found.matches(&labels))?;
        Some((best, candidates.len() == 1))
    }

    fn declared(&self) -> impl Iterator<Item = &'b str> + Clone + use<'b> {
        self.source.declared.iter().map(|name| &**name)
    }

    fn is_declared(&self, name: &str) -> bool {
        self.declared().any(|declared| declared == name)
    }

    /// Whether a variant with data is declared, or has its data in some label.
    fn has_sample(&self, variant: &str) -> bool {
        let events = self
            .drawing
            .edges
            .iter()
            .flat_map(|edge| edge.label.split([',', '|']));
        let mut events = events.map(split);
        self.is_declared(variant)
            || events.any(|(name, data)| !data.is_empty() && is_same_name(name, variant))
    }

    /// The pattern for an event.
    fn input(&self, event: &str, line: usize, input_type: Option<&'b Enum>) -> Result<String> {
        let unreadable =
            |advice: &str| Error::at_line(line, format!("the event {} {advice}", code(event)));
        let chars: Vec<char> = event.chars().collect();
        let prefix = if self.spec.alphabet == Alphabet::Bytes {
            "b"
        } else {
            ""
        };
        match (self.spec.alphabet, &chars[..]) {
            (Alphabet::Names, _) if is_literal(event) && input_type.is_none() => {
                return Ok(event.to_owned());
            }
            (Alphabet::Names, _) => {}
            (_, [c]) => return Ok(format!("{prefix}{c:?}")),
            (_, [first, '-', last]) if *first != '\'' => {
                return Ok(format!("{prefix}{first:?}..={prefix}{last:?}"));
            }
            (_, ['\'', ..]) if is_literal(event) => {
                return Ok(prefix.to_owned() + &event.replace("..='", &format!("..={prefix}'")));
            }
            _ if is_literal(event) => return Ok(event.to_owned()),
            _ => {
                return Err(unreadable(
                    "is no char or byte; write it as `a`, `0-9` or `'\\n'`",
                ));
            }
        }
        let (name, data) = split(event);
        let names = self
            .declared()
            .chain(input_type.into_iter().flat_map(Enum::names));
        let name = match (find(name, names.clone()), input_type) {
            (Some(name), _) => name.to_owned(),
            (None, None) if self.declared().next().is_none() || !self.source.leaves_inputs_out => {
                names::guess(name)
            }
            (None, _) => return Err(unknown(("event", name, line), &self.source.input, names)),
        };
        let variant = input_type.and_then(|found| found.variant(&name));
        let has_data = variant.is_none_or(|variant| variant.has_data);
        let pattern = ident(&name) + if has_data { data } else { "" };
        if variant.is_some() && has_data && data.is_empty() && !self.has_sample(&name) {
            let input = &self.source.input;
            return Err(unreadable(&format!(
                "has data; give a sample with `inputs({name} = {input}::{name}(...))`"
            )));
        }
        match is_pattern(&pattern) {
            true => Ok(pattern),
            false => Err(unreadable("is no pattern; write the name of a variant")),
        }
    }

    /// The pattern for each output, unless `output = ()` leaves them out.
    fn outputs<'f>(&self, flat: &'f Flat) -> Result<HashMap<&'f str, String>> {
        let spelled = self.source.output.as_deref();
        let mut seen = HashSet::new();
        let outputs = flat.transitions.iter().filter(|_| spelled != Some("()"));
        let outputs = outputs.filter_map(|t| Some((t.output.as_deref()?, t.line)));
        let outputs: Vec<(&str, usize)> = outputs.filter(|&(name, _)| seen.insert(name)).collect();
        let is_written_out =
            |name: &str| is_literal(name) || (name.contains("::") && is_pattern(name));
        let names = outputs.iter().filter(|(name, _)| !is_written_out(name));
        let (names, lines): (Vec<&str>, Vec<usize>) = names.copied().unzip();
        let is_text = spelled.is_some_and(|ty| ty.ends_with("str") || ty.ends_with("String"));
        let output_type = match (spelled, lines.first()) {
            (_, None) => None,
            (Some(spelled), _) => self
                .called(spelled)
                .into_iter()
                .max_by_key(|e| e.matches(&names)),
            (None, Some(&line)) => Some(self.output_type(&names, line)?),
        };
        let pattern = |&(output, line): &(&'f str, usize)| {
            let (name, data) = split(output);
            let path = spelled
                .or(output_type.map(|found| &*found.name))
                .unwrap_or_default();
            let pattern = match output_type {
                _ if is_written_out(output) => output.to_owned(),
                _ if is_text => format!("{output:?}"),
                None => format!("{path}::{}{data}", ident(&names::guess(name))),
                Some(found) => {
                    let variant = find(name, found.names()).and_then(|name| found.variant(name));
                    let variant = variant
                        .ok_or_else(|| unknown(("output", name, line), path, found.names()))?;
                    let data = match (variant.has_data, data) {
                        (false, _) => "",
                        (true, "") => " { .. }",
                        (true, data) => data,
                    };
                    format!("{path}::{}{data}", ident(&variant.name))
                }
            };
            let flaw =
                || Error::at_line(line, format!("the output {} is no pattern", code(output)));
            is_pattern(&pattern)
                .then_some((output, pattern))
                .ok_or_else(flaw)
        };
        outputs.iter().map(pattern).collect()
    }

    /// The enum that has the most of these outputs.
    fn output_type(&self, names: &[&str], line: usize) -> Result<&'b Enum> {
        let input = self.input_type().map(|(found, _)| &*found.name);
        let rank = |found: &Enum| {
            let is_free = Some(&*found.name) != input && *found.name != *self.spec.ident;
            (found.matches(names), is_free, found.is_sibling)
        };
        let best = self
            .enums
            .iter()
            .map(rank)
            .max()
            .filter(|&(matches, ..)| matches > 0);
        let candidates: Vec<&Enum> = self
            .enums
            .iter()
            .filter(|&e| Some(rank(e)) == best)
            .collect();
        let message = match candidates[..] {
            [first, ..] if candidates.iter().all(|other| other.name == first.name) => {
                return Ok(first);
            }
            [] => "matches no variant of any enum; name its type with `output = Type`, or leave \
                   outputs untested with `output = ()`"
                .to_owned(),
            _ => format!(
                "could be of {}; name its type with `output = Type`",
                list(candidates.iter().map(|found| code(&found.name)), 6)
            ),
        };
        Err(Error::at_line(
            line,
            format!("the output {} {message}", code(names[0])),
        ))
    }
}
