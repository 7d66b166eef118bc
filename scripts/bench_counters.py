#!/usr/bin/env python3
"""Benchmarks the suite of examples/host-name at its own limits and at ten times them.

A table is timed in the same run under `verdict`, as the yardstick.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from machines import random_machine
from measure import ROOT, Run, build, run_tool

MANIFEST = f"""[workspace]

[package]
name = "host-name"
edition = "2024"

[dependencies]
dfa-faults = {{ path = '{ROOT}' }}
"""


def measure(binary: Path, machine: Path, flags: list[str]) -> Run:
    run = run_tool([binary, *flags], machine)
    return run or sys.exit(f"error: the tool declines {machine}; run `suite` on it to see why")


def measure_host_name(binary: Path, folder: Path, scale: int) -> Run:
    """Times the whole command, with the crate already built."""
    source = (ROOT / "examples/host-name/src/lib.rs").read_text(encoding="utf-8")
    source = re.sub(r"(: usize = )(\d+)", rf"\g<1>{scale} * \2", source)
    (folder / "src").mkdir(exist_ok=True)
    (folder / "src/lib.rs").write_text(source, encoding="utf-8")
    (folder / "Cargo.toml").write_text(MANIFEST, encoding="utf-8")
    flags = ["--manifest-path", str(folder / "Cargo.toml")]
    subprocess.run(
        [binary, "graph", "HostName", "-q", *flags], stdout=subprocess.DEVNULL, check=True
    )
    return measure(binary, Path("HostName"), flags)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("yardstick", nargs="?", type=Path, help="default: a random DOT file")
    parser.add_argument("--binary", type=Path, help="default: a fresh release build")
    args = parser.parse_args()
    binary = args.binary or build()

    with tempfile.TemporaryDirectory() as folder:
        runs = {
            f"host name, {63 * scale} and {253 * scale}": measure_host_name(
                binary, Path(folder), scale
            )
            for scale in (1, 10)
        }
        table = args.yardstick or Path(folder, "random_1000x10.dot")
        if not args.yardstick:
            table.write_text(random_machine(1_000, 10).dot(table.stem), encoding="utf-8")
        yardstick = runs[table.stem] = measure(binary, table, ["--observe", "verdict"])
    print("| Machine | Faults | Words | Inputs | Seconds | Ratio | MiB |\n|---|" + "--:|" * 6)
    for name, run in runs.items():
        sizes = f"{run.faults} | {run.words} | {run.letters}"
        times = f"{run.seconds:.2f} | {run.seconds / yardstick.seconds:.2f}"
        print(f"| {name} | {sizes} | {times} | {run.mib:.0f} |")


if __name__ == "__main__":
    main()
