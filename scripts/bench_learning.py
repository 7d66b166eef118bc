#!/usr/bin/env python3
"""Benchmarks `cargo dfa-tests infer` and `audit` beside AALpy, and prints Markdown tables.

Each model becomes a black box in a crate that is built without optimisation. The package `aalpy`
must be installed. With no model given, a random DFA of 1,000 states and 10 inputs is timed against
AALpy's KV. For Mealy machines in DOT, the runs are counted against L# and adaptive L#.
"""

import argparse
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from aalpy.learning_algs import run_adaptive_Lsharp, run_KV, run_Lsharp
from aalpy.oracles import PerfectKnowledgeEqOracle, RandomWMethodEqOracle
from aalpy.SULs import AutomatonSUL
from aalpy.utils import bisimilar

from aalpy_wp import load
from machines import Machine
from measure import ROOT, Finished, build, execute

WRONG_CELLS = 3


class Case:
    """A table, as a DOT file and as the code of a crate."""

    def __init__(
        self, folder: Path, accepting: list[bool], table: list[list[tuple[int, int | None]]]
    ) -> None:
        self.folder, self.accepting, self.table = folder, accepting, table
        self.model = folder / "model.dot"
        inputs = [f"I{letter}" for letter in range(len(table[0]))]
        self.model.write_text(Machine(inputs, accepting, table).dot("Model"))
        self.machine = load(self.model)
        self.inputs = self.machine.get_input_alphabet()

    def write_crate(self, variants: str = "#[dfa(initial)] S0") -> None:
        width = len(self.table[0])
        names = ", ".join(f"I{letter}" for letter in range(width))
        cells = [[(target, output or 0) for target, output in row] for row in self.table]
        driver = "feed = next, new = 0"
        if any(self.accepting):
            driver = "run = accepts"
        (self.folder / "src").mkdir(exist_ok=True)
        (self.folder / "src/lib.rs").write_text(f"""#![cfg(test)]
#![allow(dead_code)]
#[derive(Clone, Copy)]
enum Input {{ {names} }}
static TABLE: [[(usize, u32); {width}]; {len(cells)}] = {cells};
static ACCEPTS: [bool; {len(cells)}] = {json.dumps(self.accepting)};
fn next(state: &mut usize, input: Input) -> u32 {{
    let output;
    (*state, output) = TABLE[*state][input as usize];
    output
}}
fn accepts(word: &[Input]) -> bool {{
    ACCEPTS[word.iter().fold(0, |state, &input| TABLE[state][input as usize].0)]
}}
#[derive(dfa_faults::Dfa)]
#[dfa(input = Input, inputs({names}), {driver})]
enum Model {{ {variants} }}
""")
        (self.folder / "Cargo.toml").write_text(
            '[workspace]\n[package]\nname = "black-box"\nedition = "2024"\n'
            f"[dependencies]\ndfa-faults = {{ path = '{ROOT}' }}\n"
        )

    def run(self, binary: Path, *args: str) -> Finished:
        """Runs the command in the crate. Its peak memory includes that of its children."""
        done = execute([binary, *args], folder=self.folder)
        return done if done.code in (0, 1) else sys.exit(done.stderr)

    def infer(self, binary: Path, *flags: str) -> tuple[int, bool, float, float]:
        """The runs until the last state was found, whether it is exact, seconds and MiB."""
        done = self.run(binary, "infer", "Model", "--format=dot", *flags)
        (self.folder / "learned.dot").write_text(done.stdout)
        diff = [str(binary), "diff", "model.dot", "learned.dot"]
        is_exact = subprocess.run(diff, cwd=self.folder, capture_output=True).returncode == 0
        runs = re.findall(r"in ([\d,]+) runs", done.stderr)[0]
        return int(runs.replace(",", "")), is_exact, done.seconds, done.mib


class Sampler(RandomWMethodEqOracle):  # type: ignore[misc]
    """Tests by chance, but runs nothing on a right hypothesis, so that only learning is counted."""

    def __init__(self, case: Case, sul: Any) -> None:
        super().__init__(case.inputs, sul, walks_per_state=2_000, walk_len=12)
        self.truth = case.machine

    def find_cex(self, hypothesis: Any) -> Any:
        return None if bisimilar(hypothesis, self.truth) else super().find_cex(hypothesis)


def peer_runs(case: Case, reference: Any = None) -> str:
    random.seed(0)
    sul = AutomatonSUL(case.machine)
    options = {"automaton_type": "mealy", "return_data": True, "print_level": 0}
    if reference is None:
        learned, info = run_Lsharp(case.inputs, sul, Sampler(case, sul), **options)
    else:
        oracle = Sampler(case, sul)
        learned, info = run_adaptive_Lsharp(case.inputs, sul, [reference], oracle, **options)
    runs = info["queries_learning"] + info["queries_eq_oracle"]
    return f"{runs:,}" + ("" if bisimilar(learned, case.machine) else " (wrong)")


def time_large(binary: Path, folder: Path) -> None:
    rng = random.Random(0)
    accepting = [rng.random() < 0.5 for _ in range(1_000)]
    case = Case(
        folder, accepting, [[(rng.randrange(1_000), None) for _ in range(10)] for _ in accepting]
    )
    case.write_crate()
    case.infer(binary, "--effort=low")  # builds the crate
    runs, is_exact, seconds, mib = case.infer(binary)
    print("| Learner | Exact | Runs to learn | Seconds | MiB |\n|---|---|--:|--:|--:|")
    print(f"| `infer` | {is_exact} | {runs:,} | {seconds:.1f} | {mib:.0f} |", flush=True)

    sul = AutomatonSUL(case.machine)
    oracle = PerfectKnowledgeEqOracle(case.inputs, sul, case.machine)
    started = time.perf_counter()
    learned, info = run_KV(case.inputs, sul, oracle, "dfa", return_data=True, print_level=0)
    peer = time.perf_counter() - started
    is_exact = bisimilar(learned, case.machine)
    print(f"| AALpy KV | {is_exact} | {info['queries_learning']:,} | {peer:.1f} | |")
    print(f"\n`infer` takes {seconds / peer:.2f} of the time of KV.")


def count_runs(binary: Path, folder: Path, model: Path) -> None:
    machine = load(model)
    states = sorted(machine.states, key=lambda state: state is not machine.initial_state)
    inputs = sorted(machine.get_input_alphabet())
    outputs = sorted({output for state in states for output in state.output_fun.values()})
    table: list[list[tuple[int, int | None]]] = [
        [(states.index(q.transitions[a]), outputs.index(q.output_fun[a])) for a in inputs]
        for q in states
    ]
    right = Case(folder, [False] * len(states), table)
    right.write_crate()
    runs, is_exact, _, _ = right.infer(binary)
    learning = [f"{runs:,}" + ("" if is_exact else " (wrong)"), peer_runs(right)]

    rng, changed = random.Random(0), [list(row) for row in table]
    for row in rng.sample(changed, WRONG_CELLS):
        letter = rng.randrange(len(inputs))
        target, output = row[letter]
        row[letter] = ((target + rng.randrange(1, len(states))) % len(states), output)
    wrong = Case(folder, right.accepting, changed)
    rules = [
        ", ".join(f"I{a} => S{to} / {out}" for a, (to, out) in enumerate(row)) for row in table
    ]
    wrong.write_crate(
        ", ".join(f"#[dfa({'' if q else 'initial, '}on({on}))] S{q}" for q, on in enumerate(rules))
    )
    report = json.loads(wrong.run(binary, "audit", "Model", "--format=json").stdout)
    found = str(len(report["deviations"]))
    auditing = [f"{report['runs_to_learn']:,}", peer_runs(wrong, right.machine), found]
    print("|", " | ".join([model.stem, str(len(states)), *learning, *auditing]), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="Mealy machines in DOT")
    parser.add_argument("--binary", type=Path, help="the command [default: a release build]")
    args = parser.parse_args()
    binary = (args.binary or build()).resolve()
    os.environ.setdefault("CARGO_TARGET_DIR", str(ROOT / "target/black-box"))
    with tempfile.TemporaryDirectory() as folder:
        if not args.models:
            time_large(binary, Path(folder))
            return
        print("| Model | States | `infer` | L# | `audit` | Adaptive L# | Deviations |")
        print("|---|--:|--:|--:|--:|--:|--:|")
        for model in args.models:
            count_runs(binary, Path(folder), model)


if __name__ == "__main__":
    main()
