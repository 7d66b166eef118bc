//! Crates on disk, and the real command and cargo to run on them.

// Each test executable uses a part of this.
#![allow(dead_code, unreachable_pub)]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

/// The checkout.
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The command, built from the checkout.
pub fn tool() -> &'static Path {
    static TOOL: LazyLock<PathBuf> = LazyLock::new(|| {
        // `--examples` turns on the features of dev-dependencies, so that what
        // `cargo test --workspace` has built is used again.
        let build = "build --workspace --bin cargo-dfa-tests --examples --message-format=json";
        let run = Run::of(
            Command::new(env!("CARGO"))
                .args(build.split(' '))
                .current_dir(ROOT),
        );
        executables(&run.succeeds().stdout).remove(0)
    });
    &TOOL
}

fn executables(messages: &str) -> Vec<PathBuf> {
    let message = |line| serde_json::from_str::<serde_json::Value>(line).unwrap();
    let executable = |line| message(line)["executable"].as_str().map(PathBuf::from);
    messages.lines().filter_map(executable).collect()
}

/// A workspace of its own, with the dependency versions of the checkout.
///
/// All projects share one target folder, in which cargo tells their packages apart by name alone.
/// So no two projects, and no two packages in them, may have the same name.
pub struct Project {
    pub name: String,
    pub root: PathBuf,
}

impl Project {
    /// A package with a manifest that depends on `dfa-faults`, and no source yet.
    pub fn new(name: &str) -> Self {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR"))
            .join("projects")
            .join(name);
        if root.exists() {
            fs::remove_dir_all(&root).unwrap();
        }
        let project = Self {
            name: name.into(),
            root,
        };
        project.write("Cargo.toml", &format!("[workspace]\n\n{}", manifest(name)));
        project.write(
            "Cargo.lock",
            &fs::read_to_string(Path::new(ROOT).join("Cargo.lock")).unwrap(),
        );
        project
    }

    /// A library with this source.
    pub fn library(name: &str, source: &str) -> Self {
        let project = Self::new(name);
        project.write("src/lib.rs", source);
        project
    }

    /// A package with the `src` and `tests` of a folder of the checkout.
    pub fn copy(name: &str, folder: &str) -> Self {
        let project = Self::new(name);
        for part in ["src", "tests"] {
            copy_folder(
                &Path::new(ROOT).join(folder).join(part),
                &project.path(part),
            );
        }
        project
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.root.join(file)
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap_or_else(|error| panic!("{file}: {error}"))
    }

    pub fn write(&self, file: &str, text: &str) {
        fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        fs::write(self.path(file), text).unwrap();
    }

    /// Adds lines to a file. The manifest ends in `[dependencies]`.
    pub fn append(&self, file: &str, text: &str) {
        self.write(file, &format!("{}{text}\n", self.read(file)));
    }

    /// Replaces every `old`, of which there must be one.
    #[track_caller]
    pub fn edit(&self, file: &str, old: &str, new: &str) {
        let text = self.read(file);
        assert!(text.contains(old), "{file} has no `{old}`:\n{text}");
        self.write(file, &text.replace(old, new));
    }

    /// Any program, to be run in this project.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("target");
        let mut command = Command::new(program.as_ref());
        command
            .current_dir(&self.root)
            .env("CARGO_TARGET_DIR", target);
        command
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .env("CARGO_INCREMENTAL", "0");
        command
            .env("CARGO_TERM_COLOR", "never")
            .env("RUST_BACKTRACE", "0");
        command
    }

    /// Runs `cargo dfa-tests` with arguments separated by spaces.
    pub fn tool(&self, args: &str) -> Run {
        Run::of(self.command(tool()).args(args.split_whitespace()))
    }

    /// Runs cargo with arguments separated by spaces.
    pub fn cargo(&self, args: &str) -> Run {
        Run::of(self.command(env!("CARGO")).args(args.split_whitespace()))
    }

    /// Builds the library's tests, for running many times without cargo.
    pub fn test_executable(&self) -> PathBuf {
        let run = self.cargo("test --lib --no-run --message-format=json-render-diagnostics");
        executables(&run.succeeds().stdout).remove(0)
    }
}

/// The manifest of a package that depends on the checkout.
pub fn manifest(name: &str) -> String {
    format!(
        "[package]\nname = \"{name}\"\nversion = \"0.0.0\"\nedition = \"2024\"\n\n\
         [dependencies]\ndfa-faults = {{ path = '{ROOT}' }}\n"
    )
}

/// A private machine that accepts words of odd length.
pub fn machine(name: &str) -> String {
    format!(
        "#[cfg(test)]\n#[derive(dfa_faults::Dfa)]\n#[dfa(input = u8, run = |bytes| bytes.len() % 2 == 1)]\n\
         enum {name} {{ #[dfa(initial, on(_ => On))] Off, #[dfa(accept, on(_ => Off))] On }}\n"
    )
}

/// What stands in the README between the first `start` and the next `end`.
pub fn readme(start: &str, end: &str) -> &'static str {
    let (_, rest) = include_str!("../../README.md").split_once(start).unwrap();
    rest.split_once(end).unwrap().0
}

/// The triple of this platform.
pub fn host() -> String {
    let version = Run::of(Command::new(env!("CARGO")).arg("-vV")).stdout;
    let host = version.lines().find_map(|line| line.strip_prefix("host: "));
    host.unwrap().into()
}

/// Copies a folder, if it exists.
pub fn copy_folder(from: &Path, to: &Path) {
    for entry in fs::read_dir(from).into_iter().flatten() {
        let (from, name) = entry
            .map(|entry| (entry.path(), entry.file_name()))
            .unwrap();
        fs::create_dir_all(to).unwrap();
        if from.is_dir() {
            copy_folder(&from, &to.join(name));
        } else {
            // A copy that kept its age would look unchanged to cargo.
            fs::write(to.join(name), fs::read(from).unwrap()).unwrap();
        }
    }
}

/// A program that has ended. A failed assertion shows all that it printed.
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    /// Both streams.
    pub fn text(&self) -> String {
        format!("{}{}", self.stdout, self.stderr)
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.text());
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    /// Ends as cargo and test executables do when a build or a test fails.
    #[track_caller]
    pub fn fails(self) -> Self {
        self.exits(101)
    }

    #[track_caller]
    pub fn says(self, part: &str) -> Self {
        assert!(
            self.text().contains(part),
            "no `{part}` in:\n{}",
            self.text()
        );
        self
    }

    #[track_caller]
    pub fn never_says(self, part: &str) -> Self {
        assert!(!self.text().contains(part), "`{part}` in:\n{}", self.text());
        self
    }
}

/// A crate of `tests/fixtures` with its tests written and built, whose bugs `BUG` turns on.
pub struct Switchable {
    pub project: Project,
    /// What the command said when it wrote the tests.
    pub summary: String,
    executable: PathBuf,
}

impl Switchable {
    pub fn new(fixture: &str) -> Self {
        // A runner that gives each test a process of its own gives each a project too.
        let test = env::var("NEXTEST_TEST_NAME").unwrap_or_default();
        let project = Project::copy(
            &format!("{fixture}_{test}"),
            &format!("tests/fixtures/{fixture}"),
        );
        let summary = project.tool("").succeeds().stderr;
        let executable = project.test_executable();
        Self {
            project,
            summary,
            executable,
        }
    }

    /// Runs the tests of the machine with this file name.
    pub fn test(&self, stem: &str, bug: &str) -> Run {
        let mut command = self.project.command(&self.executable);
        Run::of(command.arg(format!("dfa_tests_{stem}::")).env("BUG", bug))
            .never_says("running 0 tests")
    }

    /// The part of the summary that is about one machine.
    pub fn summary_of(&self, name: &str) -> Run {
        let mut parts = self.summary.split("Generated ");
        let part = parts
            .find(|part| part.starts_with(&format!("{name}:")))
            .unwrap();
        Run {
            code: Some(0),
            stdout: String::new(),
            stderr: part.into(),
        }
    }

    /// The comment at the head of a generated file, on one line.
    pub fn header_of(&self, stem: &str) -> String {
        let file = self.project.read(&format!("tests/dfa/{stem}.rs"));
        let lines = file.lines().map_while(|line| line.strip_prefix("//"));
        lines.collect()
    }
}
