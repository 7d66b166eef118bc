//! Reads `#[dfa(...)]`. Whether the parts fit together is for `model` and `valid` to say.

pub(crate) mod rule;
pub(crate) mod stored;
mod value;

use dfa_faults_model::{Algorithm, FaultKinds, Observe, Settings};
use proc_macro2::Span;
use syn::parse::{Parse, ParseStream};
use syn::{Data, DeriveInput, Error, Expr, Fields, Ident, LitStr, Path, Result, Token, Type};

use self::rule::{Guarded, Rule, rules};
pub(crate) use self::value::Keyed;
use self::value::{
    each_key, expressions, faults, keyed, list, number, one_of, quoted, quoted_words, rust, set,
    unknown, word,
};

const ENUM_KEYS: &[&str] = &[
    "input",
    "inputs",
    "vars",
    "on",
    "step",
    "feed",
    "run",
    "new",
    "accepts",
    "state",
    "observe",
    "algorithm",
    "max_len",
    "faults",
    "extra_states",
    "long_runs",
    "keep",
    "group_above",
    "regex",
    "from",
    "rule",
    "depth",
    "diagram",
    "output",
    "tests",
    "name",
    "crate",
];
const VARIANT_KEYS: &[&str] = &["initial", "accept", "on", "is", "check"];

/// Everything on an enum and its variants.
#[derive(Default)]
pub(crate) struct Attrs {
    pub(crate) input: Option<Keyed<Type>>,
    pub(crate) inputs: Vec<Expr>,
    pub(crate) variables: Vec<Expr>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) code: Code,
    pub(crate) source: SourceKeys,
    pub(crate) observe: Option<Keyed<Observe>>,
    pub(crate) keep: Vec<LitStr>,
    pub(crate) tests: Option<Keyed<bool>>,
    pub(crate) options: Options,
    pub(crate) name: Option<Keyed<String>>,
    pub(crate) krate: Option<Keyed<Path>>,
    pub(crate) variants: Vec<Variant>,
}

/// The keys that lead to the code under test.
#[derive(Default)]
pub(crate) struct Code {
    pub(crate) drivers: Vec<Keyed<Expr>>,
    pub(crate) new: Option<Keyed<Expr>>,
    pub(crate) accepts: Option<Keyed<Expr>>,
    pub(crate) state: Option<Keyed<Expr>>,
}

/// The keys that lead to a specification outside the attributes.
#[derive(Default)]
pub(crate) struct SourceKeys {
    pub(crate) regex: Option<Keyed<LitStr>>,
    pub(crate) from: Option<Keyed<LitStr>>,
    pub(crate) rule: Option<Keyed<LitStr>>,
    pub(crate) depth: Option<Keyed<usize>>,
    pub(crate) diagram: Option<Keyed<LitStr>>,
    pub(crate) output: Option<Keyed<Type>>,
}

/// The keys that are passed on to the command.
#[derive(Default)]
pub(crate) struct Options {
    pub(crate) algorithm: Option<Keyed<Algorithm>>,
    pub(crate) max_len: Option<Keyed<usize>>,
    pub(crate) faults: Option<Keyed<FaultKinds>>,
    pub(crate) extra_states: Option<Keyed<usize>>,
    pub(crate) long_runs: Option<Keyed<usize>>,
    pub(crate) group_above: Option<Keyed<usize>>,
}

impl Options {
    pub(crate) fn settings(&self) -> Settings {
        fn value<T: Copy>(option: &Option<Keyed<T>>) -> Option<T> {
            option.as_ref().map(|keyed| keyed.value)
        }
        Settings {
            algorithm: value(&self.algorithm),
            max_len: value(&self.max_len),
            faults: value(&self.faults),
            extra_states: value(&self.extra_states),
            long_runs: value(&self.long_runs),
            group_above: value(&self.group_above),
        }
    }
}

pub(crate) struct Variant {
    pub(crate) ident: Ident,
    /// What to call it, and where it is written, if it comes from a stored table.
    pub(crate) name: Option<String>,
    pub(crate) at: Option<String>,
    pub(crate) has_keys: bool,
    pub(crate) is_unit: bool,
    pub(crate) initial: Option<Span>,
    pub(crate) accept: bool,
    pub(crate) accept_if: Option<Keyed<Expr>>,
    pub(crate) is: Option<Keyed<Guarded>>,
    pub(crate) check: Option<Keyed<Expr>>,
    pub(crate) rules: Vec<Rule>,
}

pub(crate) fn read(input: &DeriveInput) -> Result<Attrs> {
    let mut attrs = Attrs::default();
    each_key(&input.attrs, |key, input| attrs.read_key(key, input))?;
    if let Some(word) = attrs.keep.first().filter(|_| !attrs.has_tests()) {
        let message = "a kept word is a test; remove `keep`, or `tests = false`";
        return Err(Error::new(word.span(), message));
    }
    match &input.data {
        Data::Enum(data) => {
            attrs.variants = data
                .variants
                .iter()
                .map(Variant::read)
                .collect::<Result<_>>()?;
        }
        _ if attrs.source.regex.is_some() || attrs.source.from.is_some() => {}
        _ => {
            let message = "`Dfa` needs an enum, `regex` or `from`; put it on the enum of states, and \
                           reach this type with `feed = ...`";
            return Err(Error::new(input.ident.span(), message));
        }
    }
    Ok(attrs)
}

impl Attrs {
    /// Whether the machine has a generated file, and is not just there to be audited.
    pub(crate) fn has_tests(&self) -> bool {
        self.tests.as_ref().is_none_or(|tests| tests.value)
    }

    fn read_key(&mut self, key: Ident, input: ParseStream) -> Result<()> {
        let (code, options, source) = (&mut self.code, &mut self.options, &mut self.source);
        match key.to_string().as_str() {
            "on" => self.rules.extend(list(&key, input, rules)?),
            "inputs" => self.inputs.extend(list(&key, input, expressions)?),
            "vars" => self.variables.extend(list(&key, input, expressions)?),
            "keep" => self.keep.extend(keyed(key, input, quoted_words)?.value),
            "long_runs" => set(&mut options.long_runs, keyed(key, input, number)?)?,
            "group_above" => set(&mut options.group_above, keyed(key, input, number)?)?,
            "tests" => set(
                &mut self.tests,
                keyed(key, input, |i| one_of(&[true, false], i))?,
            )?,
            "regex" => set(&mut source.regex, keyed(key, input, quoted)?)?,
            "from" => set(&mut source.from, keyed(key, input, quoted)?)?,
            "rule" => set(&mut source.rule, keyed(key, input, quoted)?)?,
            "depth" => set(&mut source.depth, keyed(key, input, number)?)?,
            "diagram" => set(&mut source.diagram, keyed(key, input, quoted)?)?,
            "output" => set(&mut source.output, keyed(key, input, rust)?)?,
            "step" | "feed" | "run" => code.drivers.push(keyed(key, input, rust)?),
            "input" => set(&mut self.input, keyed(key, input, rust)?)?,
            "new" => set(&mut code.new, keyed(key, input, Expr::parse)?)?,
            "accepts" => set(&mut code.accepts, keyed(key, input, rust)?)?,
            "state" => set(&mut code.state, keyed(key, input, rust)?)?,
            "crate" => set(&mut self.krate, keyed(key, input, rust)?)?,
            "name" => set(&mut self.name, keyed(key, input, |i| Ok(word(i)?.0))?)?,
            "observe" => set(
                &mut self.observe,
                keyed(key, input, |i| one_of(Observe::ALL, i))?,
            )?,
            "algorithm" => set(
                &mut options.algorithm,
                keyed(key, input, |i| one_of(Algorithm::ALL, i))?,
            )?,
            "max_len" => set(&mut options.max_len, keyed(key, input, number)?)?,
            "extra_states" => set(&mut options.extra_states, keyed(key, input, number)?)?,
            "faults" => {
                input.parse::<Option<Token![=]>>()?;
                let value = faults(input)?;
                set(&mut options.faults, Keyed { key, value })?;
            }
            _ => return Err(unknown(&key, ENUM_KEYS, VARIANT_KEYS, "a variant")),
        }
        Ok(())
    }
}

impl Variant {
    /// A state for which the type has no variant.
    pub(crate) fn hidden(ident: Ident) -> Self {
        Self {
            ident,
            name: None,
            at: None,
            has_keys: false,
            is_unit: false,
            initial: None,
            accept: false,
            accept_if: None,
            is: None,
            check: None,
            rules: Vec::new(),
        }
    }

    fn read(syntax: &syn::Variant) -> Result<Self> {
        let mut variant = Self {
            has_keys: syntax.attrs.iter().any(|attr| attr.path().is_ident("dfa")),
            is_unit: matches!(syntax.fields, Fields::Unit),
            ..Self::hidden(syntax.ident.clone())
        };
        each_key(&syntax.attrs, |key, input| {
            match key.to_string().as_str() {
                "initial" => variant.initial = Some(key.span()),
                "accept" if input.parse::<Option<Token![if]>>()?.is_some() => {
                    variant.accept = true;
                    let value = input.parse()?;
                    return set(&mut variant.accept_if, Keyed { key, value });
                }
                "accept" => variant.accept = true,
                "is" => return set(&mut variant.is, keyed(key, input, Guarded::parse)?),
                "check" => return set(&mut variant.check, keyed(key, input, rust)?),
                "on" => variant.rules.extend(list(&key, input, rules)?),
                _ => return Err(unknown(&key, VARIANT_KEYS, ENUM_KEYS, "the enum")),
            }
            if input.peek(Token![=]) {
                return Err(
                    input.error(format!("`{key}` takes no value; write it or leave it out"))
                );
            }
            Ok(())
        })?;
        for field in &syntax.fields {
            each_key(&field.attrs, |key, _| {
                let message = "`#[dfa]` means nothing on a field; move it to the variant";
                Err(Error::new(key.span(), message))
            })?;
        }
        Ok(variant)
    }
}
