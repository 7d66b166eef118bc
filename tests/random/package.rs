//! A package of random machines on disk, and the jobs for its harness.

use crate::generate;
use crate::mutants::{Family, Mutant, Mutants, mutants};
use crate::oracle::Oracle;
use crate::rng::Rng;
use crate::source::{self, join};
use crate::support::{Project, manifest};

const MACHINES: usize = 14;

/// One machine, and all the code that its tests are run on.
pub(crate) struct Case {
    pub(crate) source: String,
    pub(crate) oracle: Oracle,
    pub(crate) mutants: Mutants,
}

impl Case {
    fn new(number: usize, rng: &mut Rng) -> Self {
        loop {
            let oracle = Oracle::new(generate::machine(number, rng));
            let mutants = mutants(&oracle, rng);
            // The command refuses a machine on which no test could fail.
            if mutants.detectable > 0 {
                return Self {
                    source: source::module(&format!("M{number}"), &oracle.machine),
                    oracle,
                    mutants,
                };
            }
        }
    }
}

/// A report is slow to make, so only a share of them is read. The other mutants need only fail.
pub(crate) fn wants_report(index: usize, mutant: &Mutant) -> bool {
    let share = match mutant.family {
        Family::TwoFaults | Family::ExtraState => 3,
        _ => 64,
    };
    index % share == 0
}

pub(crate) struct Package<'a> {
    project: &'a Project,
    name: &'a str,
    pub(crate) cases: Vec<Case>,
}

impl<'a> Package<'a> {
    pub(crate) fn write(project: &'a Project, name: &'a str, rng: &mut Rng) -> Self {
        let cases = (0..MACHINES).map(|number| Case::new(number, rng)).collect();
        let package = Self {
            project,
            name,
            cases,
        };
        let write = |file: &str, text: &str| project.write(&format!("{name}/{file}"), text);
        write("Cargo.toml", &manifest(name));
        write(
            "src/harness.rs",
            include_str!("../fixtures/random/harness.rs"),
        );
        write(
            "src/shared_host.rs",
            include_str!("../fixtures/random/shared_host.rs"),
        );
        let modules = join((0..MACHINES).map(|n| format!("mod m{n};")), "\n");
        let machines = join((0..MACHINES).map(|n| format!("m{n}::MACHINE")), ", ");
        let list = format!("const MACHINES: &[harness::Machine] = &[{machines}];");
        let head = "#![cfg(test)]\n#![allow(warnings)]\nmod harness;\nmod shared_host;";
        write("src/lib.rs", &format!("{head}\n{modules}\n{list}\n"));

        let mut jobs = String::new();
        for (number, case) in package.cases.iter().enumerate() {
            write(
                &format!("src/m{number}.rs"),
                &(case.source.clone() + NO_TESTS),
            );
            for (index, mutant) in case.mutants.all.iter().enumerate() {
                jobs += &job(number, wants_report(index, mutant), mutant);
            }
        }
        write("jobs.txt", &jobs);
        package
    }

    fn generated(&self, number: usize) -> String {
        format!("{}/tests/dfa/m{number}.rs", self.name)
    }

    /// Lets the harness call the generated tests, which are private to their module.
    pub(crate) fn list_tests(&self) {
        for number in 0..self.cases.len() {
            let file = self.generated(number);
            let text = self.project.read(&file);
            let name = |test: &str| {
                test.split_once("fn ")
                    .unwrap()
                    .1
                    .split('(')
                    .next()
                    .unwrap()
                    .to_owned()
            };
            // The test of long runs is slow, and is no part of the suite that the guarantee rests on.
            let names = text.split("#[test]").skip(1).map(name);
            let names = join(names.filter(|name| name != "long_runs"), ", ");
            self.project
                .append(&file, &format!("pub const TESTS: &[fn()] = &[{names}];"));
            let tests = format!("use dfa_tests_m{number}::TESTS;\n");
            self.project
                .edit(&format!("{}/src/m{number}.rs", self.name), NO_TESTS, &tests);
        }
    }

    /// How many faults the header of a generated file says are detected.
    pub(crate) fn detected(&self, number: usize) -> usize {
        let text = self.project.read(&self.generated(number));
        let (_, headline) = text.split_once(&format!("// M{number}: ")).unwrap();
        let (before, _) = headline.split_once(" of ").unwrap();
        before.rsplit(' ').next().unwrap().parse().unwrap()
    }

    /// For each mutant of each case, the message of the first test that fails, or nothing.
    pub(crate) fn run(&self) -> Vec<String> {
        let args = format!("test -p {} --lib -- --exact harness::run_jobs", self.name);
        self.project.cargo(&args).succeeds();
        let results = self.project.read(&format!("{}/results.txt", self.name));
        results.split_terminator('\0').map(String::from).collect()
    }
}

/// Stands in until the command has written the tests.
const NO_TESTS: &str = "const TESTS: &[fn()] = &[];\n";

/// A line of `jobs.txt`.
fn job(machine: usize, wants_report: bool, Mutant { code, .. }: &Mutant) -> String {
    fn optional(number: Option<impl ToString>) -> String {
        number.map_or("-".into(), |number| number.to_string())
    }
    let letter = optional(code.singled_out.map(|(letter, _)| letter));
    let mut line = format!(
        "{machine} {} {} {letter}",
        u8::from(wants_report),
        code.initial
    );
    for row in &code.rows {
        line += &format!(";{} {}", row.variant, u8::from(row.accepts));
        for cell in &row.cells {
            line += &format!(
                " {} {} {}",
                cell.next,
                u8::from(cell.fails),
                optional(cell.output)
            );
        }
    }
    line + "\n"
}
