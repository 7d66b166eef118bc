//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{ArgAction, ArgMatches, Args, ColorChoice, CommandFactory, FromArgMatches};
use clap::{Parser, Subcommand, ValueEnum};
use dfa_faults_core::{Algorithm, Effort, FaultKind, FaultKinds, Observe, Options};

use crate::formats::specification::Selection;
use crate::project::flags::CargoFlags;
use crate::report::shell::Verbosity;

/// Writes tests that detect any single wrong transition of a state machine.
///
/// Without a command, writes or refreshes the tests of every enum with #[derive(Dfa)].
#[derive(Debug, Parser)]
#[command(name = "cargo-dfa-tests", bin_name = "cargo dfa-tests", version)]
#[command(styles = clap_cargo::style::CLAP_STYLING)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,

    /// Write nothing; exit 1 if a file is missing, stale, incomplete or orphaned
    #[arg(long, global = true, conflicts_with = "force")]
    pub(crate) check: bool,
    /// Write the tests again even if they are up to date
    #[arg(long, global = true)]
    pub(crate) force: bool,
    /// What to print [default: text, or dot for a graph]
    #[arg(long, global = true)]
    pub(crate) format: Option<Format>,
    /// The initial state of a DOT file or a diagram
    #[arg(long, global = true, value_name = "STATE")]
    pub(crate) initial: Option<String>,
    /// The rule of an ABNF grammar that is the machine
    #[arg(long, global = true, value_name = "NAME")]
    rule: Option<String>,
    /// How many levels of a recursive rule of a grammar to unroll
    #[arg(long, global = true, value_name = "N")]
    depth: Option<usize>,
    /// The title of the diagram, in a file that has several
    #[arg(long, global = true, value_name = "TITLE")]
    diagram: Option<String>,
    /// Highlight the path of this word (inputs separated by spaces)
    #[arg(long, global = true, allow_hyphen_values = true)]
    pub(crate) word: Option<String>,
    /// Also draw the `reject` and `refuse` transitions
    #[arg(long, global = true)]
    pub(crate) show_errors: bool,
    /// Import the machine that accepts exactly the matches of this regular expression
    #[arg(long, global = true, allow_hyphen_values = true)]
    pub(crate) regex: Option<String>,
    /// The name of the imported enum
    #[arg(long, global = true)]
    pub(crate) name: Option<String>,

    /// Print no status
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    pub(crate) quiet: bool,
    /// Print more status, and long lists in full
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub(crate) verbose: u8,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(env = "CARGO_TERM_COLOR", hide_env = true)]
    pub(crate) color: ColorChoice,

    #[command(flatten, next_help_heading = "Suite Options")]
    pub(crate) suite: SuiteFlags,
    #[command(flatten, next_help_heading = "Cargo Options")]
    pub(crate) cargo: CargoFlags,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// List the machines, with size, faults and freshness
    List,
    /// Print a suite
    Suite {
        /// The name of an annotated enum, or a file: DOT, .abnf, .md, .mmd or .puml
        machine: PathBuf,
    },
    /// Score a list of words; exit 1 and list the faults that escape
    Verify {
        /// The name of an annotated enum, or a file: DOT, .abnf, .md, .mmd or .puml
        machine: PathBuf,
        /// A file with a word a line, or the JSON of `suite`; `-` reads stdin
        words: PathBuf,
    },
    /// Draw a machine
    Graph {
        /// The name of an annotated enum, or a file: DOT, .abnf, .md, .mmd or .puml
        machine: PathBuf,
    },
    /// Print an annotated enum for a file or a regular expression
    Import {
        /// A file: DOT, .abnf, .md, .mmd or .puml
        file: Option<PathBuf>,
    },
    /// List each way in which the code leaves its specification; exit 1 if there is any
    Audit {
        /// The name of an annotated enum [default: every one]
        #[arg(id = "enum", value_name = "ENUM")]
        name: Option<String>,
    },
    /// List each way in which one machine leaves another; exit 1 if there is any
    Diff {
        /// The machine that is expected: an annotated enum, or a file
        #[arg(value_name = "A")]
        first: PathBuf,
        /// The machine to compare with it
        #[arg(value_name = "B")]
        second: PathBuf,
    },
    /// Print the rules that existing code follows
    Infer {
        /// The name of an enum that has a driver and inputs
        #[arg(id = "enum", value_name = "ENUM")]
        name: String,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
    Dot,
    Mermaid,
    Svg,
}

/// Parses the name of a value of one of the engine's enums.
macro_rules! one_of {
    ($type:ty) => {
        PossibleValuesParser::new(<$type>::ALL.iter().map(|value| value.name()))
            .try_map(|name| <$type>::from_name(&name).ok_or("unknown value"))
    };
}

// The flags that shape a suite. Each overrides the attribute of its name.
#[derive(Debug, Args)]
pub(crate) struct SuiteFlags {
    /// How the words are chosen [default: search]
    #[arg(long, global = true, value_parser = one_of!(Algorithm))]
    pub(crate) algorithm: Option<Algorithm>,
    /// What a test looks at [default: verdict, or steps if there are outputs]
    #[arg(long, global = true, value_parser = one_of!(Observe))]
    pub(crate) observe: Option<Observe>,
    /// The kinds of fault to detect, separated by commas [default: transition]
    #[arg(long, global = true, value_name = "KINDS", value_delimiter = ',')]
    #[arg(value_parser = fault_kinds())]
    pub(crate) faults: Vec<FaultKinds>,
    /// Detect every wrong implementation with at most K states more than the machine
    #[arg(long, global = true, value_name = "K")]
    pub(crate) extra_states: Option<usize>,
    /// The most inputs in a word [default: 64, unless a fault needs more]
    #[arg(long, global = true, value_name = "N")]
    pub(crate) max_len: Option<usize>,
    /// How much work to spend on a small suite, or on questioning the code [default: normal]
    #[arg(long, global = true, value_parser = one_of!(Effort))]
    pub(crate) effort: Option<Effort>,
    /// Prove a lower bound on the number of tests
    #[arg(long, global = true)]
    pub(crate) bound: bool,
}

fn fault_kinds() -> impl TypedValueParser<Value = FaultKinds> {
    let names = FaultKind::ALL.iter().map(|kind| kind.name());
    PossibleValuesParser::new(names.chain(["all"])).map(|name| {
        FaultKind::from_name(&name).map_or(FaultKinds::all(), |kind| FaultKinds::from_iter([kind]))
    })
}

impl SuiteFlags {
    /// Overrides those of `options` that have a flag.
    pub(crate) fn apply(&self, options: &mut Options) {
        options.algorithm = self.algorithm.unwrap_or(options.algorithm);
        options.observe = self.observe.unwrap_or(options.observe);
        options.extra_states = self.extra_states.or(options.extra_states);
        options.max_len = self.max_len.or(options.max_len);
        options.effort = self.effort.unwrap_or(options.effort);
        options.bound |= self.bound;
        if !self.faults.is_empty() {
            options.faults = self.faults.iter().flat_map(|kinds| kinds.iter()).collect();
        }
    }
}

/// The options that say what cargo builds, and how.
const BUILD_OPTIONS: &str = "package workspace exclude manifest_path features all_features \
    no_default_features lib bin bins example examples test tests bench benches all_targets target \
    release profile target_dir config";

/// Whether `command`, which is empty for writing tests, honours the option called `id`.
fn honours(command: &str, id: &str) -> bool {
    let commands: &[&str] = match id {
        "check" | "force" => &[""],
        "algorithm" | "max_len" | "bound" => &["", "suite"],
        "effort" => &["", "suite", "audit", "infer"],
        "faults" | "extra_states" => &["", "suite", "verify"],
        "observe" => &["suite", "verify", "graph", "import", "diff"],
        "initial" | "rule" | "depth" | "diagram" => &["suite", "verify", "graph", "import", "diff"],
        "format" => &["list", "suite", "verify", "graph", "audit", "diff", "infer"],
        "word" | "show_errors" => &["graph"],
        "regex" | "name" => &["import"],
        _ if BUILD_OPTIONS.split(' ').any(|option| option == id) => &[
            "", "list", "suite", "verify", "graph", "audit", "diff", "infer",
        ],
        _ => return true,
    };
    commands.contains(&command)
}

/// The formats that `command` prints.
fn formats(command: &str) -> &'static [&'static str] {
    match command {
        "graph" => &["dot", "mermaid", "svg"],
        "audit" | "diff" => &["text", "json", "dot", "mermaid", "svg"],
        "infer" => &["text", "dot", "mermaid", "svg"],
        _ => &["text", "json"],
    }
}

/// Every option parses anywhere, but the help of a command shows only those it honours.
fn parser(mut root: clap::Command) -> clap::Command {
    let tailor = |command: clap::Command, name: &str| {
        command.mut_args(|arg| match arg.get_id().as_str() {
            id if !honours(name, id) => arg.hide(true),
            "format" => arg.value_parser(
                PossibleValuesParser::new(formats(name))
                    .try_map(|format| Format::from_str(&format, false)),
            ),
            _ => arg,
        })
    };
    root.build();
    tailor(root, "").mut_subcommands(|command| {
        let name = command.get_name().to_owned();
        tailor(command, &name)
    })
}

impl Cli {
    /// Reads the arguments of this process. Exits on bad usage, `--help` and `--version`.
    pub(crate) fn from_env() -> Self {
        let mut args: Vec<OsString> = std::env::args_os().collect();
        // Cargo passes on the name of its subcommand.
        if args.get(1).is_some_and(|arg| arg == "dfa-tests") {
            args.remove(1);
        }
        Self::from_args(args).unwrap_or_else(|error| error.exit())
    }

    fn from_args(mut args: Vec<OsString>) -> clap::error::Result<Self> {
        let mut parser = parser(Cli::command());
        // With the command first, `-p a list -p b` is one list, and not two of which clap keeps one.
        let starts_command = |&i: &usize| {
            parser.find_subcommand(&args[i]).is_some()
                && parser.clone().try_get_matches_from(&args[..i]).is_ok()
        };
        if let Some(i) = (1..args.len()).find(starts_command) {
            args[1..=i].rotate_right(1);
        }
        let matches = parser.try_get_matches_from_mut(args)?;
        if let Some(message) = unhonoured(&parser, &matches) {
            return Err(parser.error(ErrorKind::ArgumentConflict, message));
        }
        Self::from_arg_matches(&matches)
    }

    /// What the flags say about a file.
    pub(crate) fn selection(&self) -> Selection<'_> {
        Selection {
            initial: self.initial.as_deref(),
            rule: self.rule.as_deref(),
            depth: self.depth,
            diagram: self.diagram.as_deref(),
        }
    }

    pub(crate) fn verbosity(&self) -> Verbosity {
        match (self.quiet, self.verbose) {
            (true, _) => Verbosity::Quiet,
            (false, 0) => Verbosity::Normal,
            (false, times) => Verbosity::Verbose(times),
        }
    }
}

/// Complains of the first option that was given to a command that would ignore it.
fn unhonoured(parser: &clap::Command, matches: &ArgMatches) -> Option<String> {
    let command = matches.subcommand_name().unwrap_or("");
    let arg = parser.get_arguments().find(|arg| {
        let id = arg.get_id().as_str();
        !honours(command, id) && matches.value_source(id) == Some(ValueSource::CommandLine)
    })?;
    let id = arg.get_id().as_str();
    let title = |name: &str| match name {
        "" => "`cargo dfa-tests` without a command".to_owned(),
        _ => format!("`{name}`"),
    };
    let names = parser.get_subcommands().map(clap::Command::get_name);
    let takers = names.chain([""]).filter(|name| honours(name, id));
    let mut message = format!(
        "{} does not take `--{}`, which is for {}",
        title(command),
        arg.get_long()?,
        crate::text::list(takers.map(title), usize::MAX),
    );
    if command.is_empty() && id == "observe" {
        message += "; for generated tests, write `#[dfa(observe = ...)]` on the enum";
    }
    Some(message)
}
