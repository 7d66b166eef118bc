"""Prints what the benchmark has measured as Markdown tables, and draws it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean

from measure import Run

# Words, letters and seconds, each divided by those of another run.
Ratio = tuple[float, ...]


@dataclass
class Row:
    """What the methods made of one machine. A method that declined it is left out."""

    machine: str
    runs: dict[str, Run] = field(default_factory=dict)
    # The methods that were stopped, and after how many seconds.
    stopped: dict[str, float] = field(default_factory=dict)

    @property
    def faults(self) -> int:
        return next((run.faults for run in self.runs.values() if run.faults), 0)

    def cell(self, method: str) -> str:
        if run := self.runs.get(method):
            return f"{run.words} / {run.letters} / {run.seconds:.3f} / {run.mib:.0f}"
        return f"over {self.stopped[method]:g} s" if method in self.stopped else ""

    def ratio(self, method: str, other: str) -> Ratio | None:
        return ratio(self.runs.get(method), self.runs.get(other))


def ratio(run: Run | None, other: Run | None) -> Ratio | None:
    if not run or not other:
        return None
    sizes = [(run.words, other.words), (run.letters, other.letters)]
    times = max(run.seconds, 1e-6) / max(other.seconds, 1e-6)
    return (*(max(ours, 1) / max(theirs, 1) for ours, theirs in sizes), times)


def mean(ratios: Iterable[Ratio | None]) -> Ratio | None:
    return tuple(map(geometric_mean, zip(*filter(None, ratios), strict=True))) or None


def largest(ratios: Iterable[Ratio | None]) -> Ratio | None:
    return tuple(map(max, zip(*filter(None, ratios), strict=True))) or None


def show(ratio: Ratio | None) -> str:
    return " / ".join(f"{part:.3f}" for part in ratio or ())


def print_table(title: str, header: Sequence[str], lines: Iterable[Sequence[str]]) -> None:
    print(f"{title}:\n\n| {' | '.join(header)} |\n|---|" + "--:|" * (len(header) - 1))
    for line in lines:
        print(f"| {' | '.join(line)} |")
    print(flush=True)


def print_runs(methods: Sequence[str], rows: Sequence[Row]) -> None:
    methods = [method for method in methods if any(row.cell(method) for row in rows)]
    lines = ([row.machine, str(row.faults or ""), *map(row.cell, methods)] for row in rows)
    print_table("Words / letters / seconds / MiB", ["Machine", "Faults", *methods], lines)


def print_ratios(pairs: Sequence[tuple[str, str]], rows: Sequence[Row]) -> None:
    """A column for each pair of methods that both have a run on some machine."""
    columns = {" : ".join(pair): [row.ratio(*pair) for row in rows] for pair in pairs}
    columns = {name: ratios for name, ratios in columns.items() if any(ratios)}
    names = [row.machine for row in rows]
    if len(rows) > 1:
        names += ["Geometric mean", "Largest"]
        for ratios in columns.values():
            ratios += [mean(ratios), largest(ratios)]
    if columns:
        lines = zip(names, *(map(show, ratios) for ratios in columns.values()), strict=True)
        print_table("Ratios of words / letters / seconds", ["Machine", *columns], lines)


def plot(panels: dict[str, list[Row]], first: str, others: Sequence[str], path: Path) -> None:
    """Draws the words of each of `others` against those of `first`."""
    from matplotlib import pyplot

    pyplot.rcParams.update({"svg.hashsalt": "bench", "svg.fonttype": "none"})
    size = (4.4 * len(panels), 4)
    figure, axes = pyplot.subplots(1, len(panels), figsize=size, squeeze=False, layout="tight")
    for panel, (title, rows) in zip(axes[0], panels.items(), strict=True):
        rows = [row for row in rows if first in row.runs]
        for index, method in enumerate(others):
            if having := [row for row in rows if method in row.runs]:
                ours = [row.runs[first].words for row in having]
                theirs = [row.runs[method].words for row in having]
                marker = "os^v"[index % 4]
                panel.scatter(ours, theirs, s=22, alpha=0.75, marker=marker, label=method)
        most = max((row.runs[first].words for row in rows), default=1)
        panel.plot([1, most], [1, most], color="grey", linewidth=1, label=f"as many as {first}")
        panel.set(xscale="log", yscale="log", title=title)
        panel.set(xlabel=f"words of {first}", ylabel="words of the other method")
        panel.legend(frameon=False, loc="lower right")
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
