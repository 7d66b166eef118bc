#!/usr/bin/env python3
"""Benchmarks `cargo dfa-tests suite`, and prints Markdown tables of sizes, times and ratios.

Without paths it generates its own machines, in the groups `everyday`, `large`, `counters` and
`deep`. Each path is one group. The methods take turns on each machine, and a short time is the
median of several turns. AALpy's Wp oracle is among them if the package `aalpy` is installed.

A peer is any other program that makes a suite for an observer of every step. It is run with a DOT
file as its last argument, such as `machines.py` writes. It prints its words, its letters and the
seconds that it took to make them, as in `80307 431406 3.11`, or exits with code 2 if it does not
take that machine.
"""

import argparse
import importlib.util
import shlex
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

import machines
import tables
from measure import ROOT, Command, Run, build, run_peer, run_tool
from tables import Ratio, Row

SEARCH = "search"
EXTRA = "extra_states = 0"
AALPY = "AALpy Wp"

VERDICT = "--observe verdict"
STEPS = "--observe steps"
LONG_WORDS = "--observe verdict --max-len 4096"

# Unless `--turns` is given, a method gets so many turns on a machine, or fewer once they have taken
# so many seconds.
TURNS = 3
ENOUGH_SECONDS = 1.5

# The summary calls a machine "everyday" if it has fewer faults than this.
EVERYDAY_FAULTS = 100_000

# The rows for each group and setting.
Results = dict[tuple[str, str], list[Row]]


@dataclass(frozen=True)
class Method:
    name: str
    command: Command
    is_peer: bool = False
    # The methods that the tables divide by this one.
    compared_with: tuple[str, ...] = ()


def before(method: str) -> str:
    """The name of `method` when the baseline runs it."""
    return f"baseline {method}"


def methods_for(setting: str, group: str, args: argparse.Namespace) -> list[Method]:
    """What is run on the machines of `group` under the flags `setting`."""
    flags = [*setting.split(), "--effort", args.effort]
    ours = {SEARCH: flags}
    if setting == STEPS:
        ours[EXTRA] = [*flags, "--extra-states", "0"]
    methods = [Method(name, [args.binary, *flags]) for name, flags in ours.items()]
    if args.baseline:
        for name, flags in ours.items():
            methods.append(Method(before(name), [args.baseline, *flags], compared_with=(name,)))
    if setting == STEPS:
        # AALpy would take minutes on each counter.
        peers = [peer for peer in args.peers if (group, peer.name) != ("counters", AALPY)]
        return methods + peers
    for name in args.algorithms:
        command = [args.binary, *ours[SEARCH], "--algorithm", name]
        methods.append(Method(name, command, compared_with=(SEARCH,)))
    return methods


def measure(machine: Path, methods: Sequence[Method], turns: int | None, limit: float) -> Row:
    row = Row(machine.stem)
    runs: dict[str, list[Run]] = {method.name: [] for method in methods}
    for turn in range(turns or TURNS):
        for method in methods:
            earlier = runs[method.name]
            has_enough = not turns and sum(run.seconds for run in earlier) > ENOUGH_SECONDS
            if len(earlier) < turn or has_enough:
                continue
            try:
                run = (run_peer if method.is_peer else run_tool)(method.command, machine, limit)
                earlier += [run] if run else []
            except TimeoutError:
                row.stopped[method.name] = limit
    for name, made in runs.items():
        if made:
            seconds, mib = median(run.seconds for run in made), max(run.mib for run in made)
            row.runs[name] = replace(made[0], seconds=seconds, mib=mib)
    if not row.cell(SEARCH):
        print(
            f"warning: the tool declines {machine}; run `suite` on it to see why", file=sys.stderr
        )
    return row


def measure_group(group: str, files: Sequence[Path], args: argparse.Namespace) -> Results:
    """Measures `files` under each setting that suits them, and prints the tables."""
    settings = [f"--observe {observe}" for observe in args.observe]
    if group == "deep" and VERDICT in settings:
        settings.append(LONG_WORDS)
    results: Results = {}
    for setting in settings:
        methods = methods_for(setting, group, args)
        suited = [file for file in files if "verdict" not in setting or has_verdict(file)]
        if rows := [measure(file, methods, args.turns, args.timeout) for file in suited]:
            print(f"## {group}, with `{setting}`\n")
            tables.print_runs([method.name for method in methods], rows)
            pairs = [(ours, method.name) for method in methods for ours in method.compared_with]
            tables.print_ratios(pairs, rows)
            results[group, setting] = rows
    return results


def has_verdict(file: Path) -> bool:
    """Whether the file may have an accepting state, without which a verdict shows nothing."""
    text = file.read_bytes()
    return b"doublecircle" in text or b"peripheries" in text


def summarise(results: Results, groups: Sequence[str]) -> Iterator[tuple[str, Ratio | None]]:
    """The ratios that span tables. `groups` are those that were generated."""

    def search(group: str, machine: str) -> Run | None:
        rows = results.get((group, VERDICT), [])
        return next((row.runs.get(SEARCH) for row in rows if row.machine == machine), None)

    for kind in machines.COUNTERS:
        small, large = (f"{kind}_{states}" for states in machines.COUNTER_SIZES)
        for name, other in (small, ("large", "random_1000x10")), (large, ("counters", small)):
            ratio = tables.ratio(search("counters", name), search(*other))
            yield f"{name} : {other[1]}, under `verdict`", ratio

    everyday: dict[str, list[Row]] = {"generated": [], "given": []}
    for (group, _), rows in results.items():
        if group == "everyday":
            everyday["generated"] += rows
        elif group not in groups:
            everyday["given"] += [row for row in rows if row.faults < EVERYDAY_FAULTS]
    for method in SEARCH, EXTRA:
        pair = method, before(method)
        for source, rows in everyday.items():
            mean = tables.mean(row.ratio(*pair) for row in rows)
            yield f"{method} : baseline, geometric mean over the {source} everyday machines", mean
        ratios = (row.ratio(*pair) for rows in results.values() for row in rows)
        yield f"{method} : baseline, largest over all machines", tables.largest(ratios)


def program(text: str) -> str:
    if found := shutil.which(text) or shutil.which(Path(text).resolve()):
        return str(found)
    raise argparse.ArgumentTypeError(f"`{text}` is not a program that can be run")


def peer(text: str) -> Method:
    name, _, command = text.partition("=")
    if not name or not command.strip():
        raise argparse.ArgumentTypeError(f"write NAME=COMMAND, not `{text}`")
    first, *arguments = shlex.split(command)
    return Method(name, [program(first), *arguments], True, (SEARCH, EXTRA))


def dot_files(text: str) -> tuple[str, list[Path]]:
    path = Path(text)
    if files := [path] if path.is_file() else sorted(path.glob("*.dot")):
        return str(path.resolve()), files
    raise argparse.ArgumentTypeError(f"{path} is neither a DOT file nor a folder of them")


def some_of(*choices: str) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        if unknown := [name for name in text.split(",") if name not in choices]:
            raise argparse.ArgumentTypeError(f"`{unknown[0]}` is not one of {', '.join(choices)}")
        return list(dict.fromkeys(text.split(",")))

    return parse


def positive(text: str) -> int:
    if text.isdecimal() and int(text) > 0:
        return int(text)
    raise argparse.ArgumentTypeError(f"`{text}` is not a whole number above zero")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("paths", nargs="*", type=dot_files, help="DOT files, or folders of them")
    add("--generated", action="store_true", help="measure the generated machines beside the paths")
    add("--only", action="append", metavar="TEXT", help="only machines whose group/name has this")
    add("--binary", type=program, help="the command [default: a fresh release build]")
    add("--baseline", type=program, help="an earlier build of the command, to compare with")
    add(
        "--peer",
        dest="peers",
        type=peer,
        action="append",
        default=[],
        metavar="NAME=COMMAND",
        help="a peer to compare with; may be repeated",
    )
    add(
        "--algorithms",
        type=some_of(SEARCH, "paper", "paths", "roman", "exact"),
        default="search,paper,roman",
        help="under `verdict`; `search` always runs [default: %(default)s]",
    )
    add(
        "--observe",
        type=some_of("verdict", "steps"),
        default="verdict,steps",
        help="[default: %(default)s]",
    )
    add("--effort", choices=["low", "normal", "high"], default="normal")
    add("--turns", type=positive, help=f"runs for a median [default: up to {TURNS}]")
    add("--timeout", type=positive, default=20, help="seconds for one run [default: 20]")
    add("--plot", type=Path, help="also draw the sizes into this SVG or PNG file")
    args = parser.parse_args()
    args.algorithms = [name for name in args.algorithms if name != SEARCH]

    if args.plot and not importlib.util.find_spec("matplotlib"):
        parser.error("--plot needs `pip install matplotlib`")
    if importlib.util.find_spec("aalpy"):
        command = [sys.executable, str(ROOT / "scripts/aalpy_wp.py")]
        args.peers.append(Method(AALPY, command, True, (SEARCH, EXTRA)))
    names = [SEARCH, EXTRA, before(SEARCH), before(EXTRA), *(peer.name for peer in args.peers)]
    if len(set(names)) < len(names):
        parser.error("each --peer needs a name that no other method has")
    return args


def main() -> None:
    args = parse_arguments()
    args.binary = args.binary or build()
    results: Results = {}
    with tempfile.TemporaryDirectory() as folder:
        generated = machines.write(Path(folder)) if args.generated or not args.paths else {}
        for group, files in [*generated.items(), *args.paths]:
            texts = args.only or [""]
            chosen = [file for file in files if any(t in f"{group}/{file.stem}" for t in texts)]
            results |= measure_group(group, chosen, args)
    if not results:
        sys.exit("error: no machine suits --only and --observe; leave one of them out")

    if lines := [(name, tables.show(r)) for name, r in summarise(results, list(generated)) if r]:
        print("## Summary\n")
        tables.print_table("Ratios", ["What", "Words / letters / seconds"], lines)
    if args.plot:
        panels: dict[str, list[Row]] = {}
        for (_, setting), rows in results.items():
            if setting != LONG_WORDS:
                panels.setdefault(setting.removeprefix("--").replace(" ", " = "), []).extend(rows)
        others = [*args.algorithms, *(peer.name for peer in args.peers)]
        tables.plot(panels, SEARCH, others, args.plot)


if __name__ == "__main__":
    main()
