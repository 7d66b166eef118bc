"""A peer for `bench.py`: the suite of AALpy's Wp oracle for a DOT file, with no extra states."""

import re
import sys
import time
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

from aalpy.automata import Dfa, DfaState, MealyMachine, MealyState
from aalpy.oracles.WpMethodEqOracle import first_phase_it, second_phase_it

from measure import DECLINED

NAME = r'"?([^"\s]+)"?'
START = re.compile(rf"__start\w* -> {NAME}(?=\s*[;\[])")
ACCEPTING = re.compile(rf"^\s*{NAME} \[.*doublecircle", re.MULTILINE)
EDGE = re.compile(rf'^\s*{NAME} -> {NAME}\s+\[label="([^"/]+)(?:/([^"]*))?"', re.MULTILINE)


def load(model: Path) -> Any:
    """Reads a whole table written one edge a line, or gives None for any other DOT."""
    text = model.read_text(encoding="utf-8", errors="replace")
    start, edges = START.search(text), EDGE.findall(text)
    names = dict.fromkeys(name for edge in edges for name in edge[:2])
    inputs = {edge[2] for edge in edges}
    if not start or start[1] not in names or len(edges) != len(names) * len(inputs):
        return None

    accepting = set(ACCEPTING.findall(text))
    is_mealy = any(edge[3] for edge in edges)
    states = {n: MealyState(n) if is_mealy else DfaState(n, n in accepting) for n in names}
    for source, target, letter, output in edges:
        states[source].transitions[letter] = states[target]
        if is_mealy:
            states[source].output_fun[letter] = output
    return (MealyMachine if is_mealy else Dfa)(states[start[1]], list(states.values()))


def measure(model: Path) -> tuple[int, int, float] | None:
    """Words, letters and seconds, or None for a machine that the oracle does not take.

    The time is that of making the words, not of reading the file or running them. A word that
    begins another is not counted, since the oracle looks at every step.
    """
    machine = load(model)
    if machine is None:
        return None
    started = time.perf_counter()
    machine.compute_prefixes()
    telling = machine.compute_characterization_set(raise_warning=False)
    if not telling or any(state.prefix is None for state in machine.states):
        return None
    inputs = machine.get_input_alphabet()
    to_states = {state.prefix for state in machine.states}
    to_edges = {(*prefix, letter) for prefix in to_states for letter in inputs} - to_states
    first = first_phase_it(inputs, to_states, 1, telling)
    words = set(chain(first, second_phase_it(machine, inputs, to_edges, 1)))
    seconds = time.perf_counter() - started

    ordered = pairwise([*sorted(words), ()])
    lengths = [len(word) for word, later in ordered if later[: len(word)] != word]
    return len(lengths), sum(lengths), seconds


if __name__ == "__main__":
    print(*measure(Path(sys.argv[1])) or sys.exit(DECLINED))
