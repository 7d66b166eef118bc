//! The project as users get it: installed from its packages or from git, outside the checkout.

mod support;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use support::{Project, ROOT, Run, copy_folder};
use tempfile::TempDir;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const COMMAND: &str = "cargo-dfa-tests";
const LIBRARIES: [&str; 4] = [
    "dfa-faults",
    "dfa-faults-core",
    "dfa-faults-macro",
    "dfa-faults-model",
];

/// A user's computer. Everything is built without optimisation, in one target folder.
struct Computer(TempDir);

impl Computer {
    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Runs cargo in `folder`, with the installed command first on the path.
    fn cargo(&self, folder: &Path, args: &str) -> Run {
        let path = env::var_os("PATH").unwrap();
        let path = [self.path("bin")]
            .into_iter()
            .chain(env::split_paths(&path));
        Run::of(
            Command::new(env!("CARGO"))
                .args(args.split_whitespace())
                .current_dir(folder)
                .env("PATH", env::join_paths(path).unwrap())
                .env("CARGO_INSTALL_ROOT", self.0.path())
                .env("CARGO_TARGET_DIR", self.path("target"))
                .env("CARGO_PROFILE_DEV_DEBUG", "false")
                .env("CARGO_INCREMENTAL", "0")
                .env("CARGO_TERM_COLOR", "never"),
        )
    }

    fn install(&self, folder: &Path, source: &str) -> Run {
        let quick = ["core", "model"]
            .map(|part| format!("--config profile.dev.package.dfa-faults-{part}.opt-level=0"));
        let args = format!("install {source} --locked --debug {}", quick.join(" "));
        self.cargo(folder, &args).succeeds()
    }

    /// Unpacks what `cargo package` has made.
    fn unpack(&self, name: &str, version: &str) -> Project {
        let folder = format!("{name}-{version}");
        let archive = self.path(&format!("target/package/{folder}.crate"));
        let mut tar = Command::new("tar");
        Run::of(tar.arg("-xmzf").arg(archive).current_dir(self.0.path())).succeeds();
        let (name, root) = (name.into(), self.path(&folder));
        Project { name, root }
    }

    /// Makes the README's crate, finds and fixes its bug, and returns it as it would be published.
    fn adopt(&self, name: &str, dependency: &str) -> Project {
        self.cargo(self.0.path(), &format!("new --lib --vcs none {name}"))
            .succeeds();
        let (name, root) = (name.to_owned(), self.path(name));
        let project = Project { name, root };
        let cargo = |args| self.cargo(&project.root, args);
        fs::copy(
            Path::new(ROOT).join("Cargo.lock"),
            project.path("Cargo.lock"),
        )
        .unwrap();
        project.append(
            "Cargo.toml",
            &format!("[dev-dependencies]\ndfa-faults = {dependency}"),
        );
        project.write("src/lib.rs", support::readme("```rust\n", "```"));
        project.write("tests/other.rs", "#[test] fn other() {}");

        cargo("dfa-tests --effort low")
            .succeeds()
            .says("Wrote tests/dfa/door.rs");
        cargo("test --lib")
            .fails()
            .says(support::readme("```text\n", "```"));
        project.edit("src/lib.rs", "Opened), // a bug", "Closed),");
        cargo("test --lib").succeeds().says("dfa_tests_door::");
        cargo("package --allow-dirty").succeeds();
        self.unpack(&project.name, "0.1.0")
    }
}

fn from_packages(computer: &Computer) {
    let packages = LIBRARIES.map(|name| format!("-p {name}")).join(" ");
    let args = format!("package -p {COMMAND} {packages} --no-verify --allow-dirty --locked");
    computer.cargo(Path::new(ROOT), &args).succeeds();
    // The unpacked libraries stand in for the registry.
    let mut config = String::from("[patch.crates-io]\n");
    for name in LIBRARIES {
        let path = computer.unpack(name, VERSION).root;
        config += &format!("{name}.path = '{}'\n", path.display());
    }
    fs::create_dir(computer.path(".cargo")).unwrap();
    fs::write(computer.path(".cargo/config.toml"), config).unwrap();
    computer.install(&computer.unpack(COMMAND, VERSION).root, "--path .");

    let published = computer.adopt("by_version", &format!("'{VERSION}'"));
    let cargo = |args| computer.cargo(&published.root, args);
    cargo("test --lib").succeeds().says("dfa_tests_door::");
    fs::remove_dir_all(published.path("tests/dfa")).unwrap();
    cargo("build").succeeds();
    cargo("test --lib")
        .fails()
        .says("the tests of `Door` are missing");

    cargo(&format!("uninstall {COMMAND}")).succeeds();
    fs::remove_dir_all(computer.path(".cargo")).unwrap();
}

fn from_git(computer: &Computer) {
    // A copy, so that changes that are not yet committed are tested too.
    let repository = computer.path("dfa-faults");
    fs::create_dir(&repository).unwrap();
    for entry in fs::read_dir(ROOT).unwrap() {
        let (from, name) = entry.map(|e| (e.path(), e.file_name())).unwrap();
        if name == "target" || name.to_string_lossy().starts_with('.') {
            continue;
        }
        match from.is_dir() {
            true => copy_folder(&from, &repository.join(name)),
            false => _ = fs::copy(&from, repository.join(name)).unwrap(),
        }
    }
    let commit = "-c user.name=test -c user.email=test@example.com commit --no-gpg-sign -m test";
    for args in ["init", "add .", commit] {
        let mut git = Command::new("git");
        Run::of(git.args(args.split(' ')).current_dir(&repository)).succeeds();
    }
    let path = repository.display().to_string();
    let url = format!("file://{}", path.replace(' ', "%20"));
    computer
        .install(computer.0.path(), &format!("--git {url} {COMMAND}"))
        .never_says("warning")
        .never_says("error:");

    // `cargo package` drops a dev-dependency that has no version.
    let published = computer.adopt("by_url", &format!("{{ git = '{url}' }}"));
    let cargo = |args| computer.cargo(&published.root, args);
    cargo("test --test other").succeeds().says("1 passed");
    cargo("test --doc").succeeds();
    cargo("test --lib").fails().says("`dfa_faults`");
}

#[test]
fn the_command_installs_from_its_packages_and_from_git_and_finds_a_bug() {
    let computer = Computer(TempDir::new().unwrap());
    from_packages(&computer);
    from_git(&computer);
}
