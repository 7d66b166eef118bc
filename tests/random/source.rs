//! A specification as Rust: a module with the enum, and a driver that calls the harness.

use crate::machine::{Driver, Errors, Machine, Rule, Silence, Target};
use crate::outputs::{Output, PATTERNS};

pub(crate) fn join(items: impl IntoIterator<Item = String>, between: &str) -> String {
    items.into_iter().collect::<Vec<_>>().join(between)
}

pub(crate) fn module(name: &str, machine: &Machine) -> String {
    let keys = join(
        keys(machine).iter().map(|key| format!("#[dfa({key})]")),
        "\n",
    );
    let count = machine.states.len();
    // With `step`, the variant holds the state that the code is really in.
    let data = |text| {
        if machine.driver == Driver::Step {
            text
        } else {
            ""
        }
    };
    let variants = machine.states.iter().enumerate().map(|(index, state)| {
        let mut keys = Vec::new();
        keys.extend((index == machine.initial).then(|| "initial".to_owned()));
        keys.extend(state.accepts.then(|| "accept".to_owned()));
        keys.push(rules(machine, &state.rules));
        format!(
            "    #[dfa({})]\n    S{index}{},",
            keys.join(", "),
            data("(usize)")
        )
    });
    let variants = join(variants, "\n");
    let mut text = format!(
        "use crate::harness;\n\n{}\n\n#[derive(dfa_faults::Dfa)]\n#[dfa(crate = crate::shared_host)]\n{keys}\nenum {name} {{\n{variants}\n}}\n\n",
        input_type(machine),
    );
    if machine.shows_state() {
        let arms = (0..count).map(|n| format!("{n} => {name}::S{n}{},", data("(state)")));
        text += &format!(
            "fn show(state: usize) -> {name} {{ match harness::variant(state) {{ {} _ => unreachable!() }} }}\n",
            join(arms, " "),
        );
    }
    if machine.driver == Driver::Step {
        let cases = join((0..count).map(|n| format!("{name}::S{n}(state)")), " | ");
        text += &format!("fn inner(shown: &{name}) -> usize {{ let ({cases}) = *shown; state }}\n");
    }
    let inputs = machine.inputs();
    let column = |letter| inputs.iter().position(|input| input.contains(&letter));
    let columns: Vec<_> = (0..machine.letters.len()).flat_map(column).collect();
    text + &format!(
        "pub const MACHINE: harness::Machine = harness::Machine {{ tests: TESTS, columns: &{columns:?} }};\n",
    )
}

/// The type `In`, and a function from its values to the numbers of their letters.
fn input_type(machine: &Machine) -> String {
    if machine.takes_bytes() {
        return "fn letter(byte: &u8) -> usize { usize::from(*byte) }".into();
    }
    let variants = machine.letters.chunk_by(|a, b| a.variant == b.variant);
    let variants = variants.map(|letters| letters[0].text.replace("(0)", "(u8)"));
    let arms = machine.letters.iter().enumerate();
    let arms = arms.map(|(index, letter)| format!("In::{} => {index},", letter.text));
    format!(
        "enum In {{ {} }}\nfn letter(input: &In) -> usize {{ match input {{ {} _ => unreachable!() }} }}",
        join(variants, ", "),
        join(arms, " "),
    )
}

fn keys(machine: &Machine) -> Vec<String> {
    let kinds = format!("faults = {:?}", machine.kinds).to_lowercase();
    let observe = format!("observe = {:?}", machine.observe).to_lowercase();
    let mut keys = vec![inputs(machine), driver(machine), observe];
    keys.extend((kinds != "faults = [transition]").then_some(kinds));
    keys.extend(machine.extra_states.map(|k| format!("extra_states = {k}")));
    keys.push(rules(machine, &machine.shared));
    keys
}

fn inputs(machine: &Machine) -> String {
    if machine.takes_bytes() {
        return "input = u8".into();
    }
    let variants = machine.letters.chunk_by(|a, b| a.variant == b.variant);
    let declared = variants.map(|letters| match letters {
        [unit] => unit.text.clone(),
        _ => {
            let samples = letters.iter().map(|letter| format!("In::{}", letter.text));
            format!("I{} = [{}]", letters[0].variant, join(samples, ", "))
        }
    });
    format!("input = In, inputs({})", join(declared, ", "))
}

fn driver(machine: &Machine) -> String {
    let output = match machine.silence {
        _ if !machine.has_outputs() => None,
        Silence::Unnamed => Some("cell.output.unwrap()"),
        _ => Some("cell.output"),
    };
    let returned = |value: &str| match machine.errors {
        Errors::Unreported => value.to_owned(),
        Errors::AsNone => format!("if cell.fails {{ None }} else {{ Some({value}) }}"),
        Errors::AsErr => format!("if cell.fails {{ Err(()) }} else {{ Ok({value}) }}"),
    };
    let (mut keys, state) = match machine.driver {
        Driver::Run => return "run = |word| harness::run(&mut word.iter().map(letter))".into(),
        Driver::Step => {
            let next = "show(cell.next)";
            let value = output.map_or(next.into(), |output| format!("({next}, {output})"));
            let call = "let cell = harness::cell(inner(&state), letter(&input))";
            let step = format!("|state, input| {{ {call}; {} }}", returned(&value));
            (
                format!("new = show(harness::start()), step = {step}"),
                "inner(state)",
            )
        }
        Driver::Feed | Driver::FeedWithState => {
            let call = "let cell = harness::feed(state, letter(&input))";
            let feed = format!(
                "|state, input| {{ {call}; {} }}",
                returned(output.unwrap_or("()"))
            );
            (format!("new = harness::start, feed = {feed}"), "*state")
        }
    };
    if machine.driver == Driver::FeedWithState {
        keys += ", state = |state| show(*state)";
    }
    if machine.asks_acceptance {
        keys += &format!(", accepts = |state| harness::accepts({state})");
    }
    keys
}

fn rules(machine: &Machine, rules: &[Rule]) -> String {
    let rule = |rule: &Rule| {
        let target = match rule.target {
            Target::State(state) => format!("S{state}"),
            Target::Stay => "stay".into(),
            Target::Reject => return format!("{} => reject", rule.pattern),
            Target::Refuse => return format!("{} => refuse", rule.pattern),
        };
        let output = match (rule.output, machine.silence) {
            (Output::Silent, Silence::SpelledNone) => " / None".into(),
            (Output::Silent, _) => String::new(),
            (Output::Wildcard, _) => " / _".into(),
            (Output::Pattern(index), Silence::Unnamed | Silence::BareOption) => {
                format!(" / {}{}", PATTERNS[index].text, PATTERNS[index].guard)
            }
            (Output::Pattern(index), _) => {
                format!(" / Some({}){}", PATTERNS[index].text, PATTERNS[index].guard)
            }
        };
        format!("{} => {target}{output}", rule.pattern)
    };
    format!("on({})", join(rules.iter().map(rule), ", "))
}
