#!/usr/bin/env python3
"""Generates the machines of the benchmark, and writes them into a folder as DOT files.

The same version of this script always writes the same files.
"""

import argparse
import random
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from string import ascii_lowercase
from typing import TypeVar

State = TypeVar("State", bound=Hashable)

COUNTER_SIZES = (600, 2_000)


@dataclass
class Machine:
    """A complete table. The first state is the initial one."""

    inputs: Sequence[str]
    accepting: list[bool]
    # For each state and input, the target and the output, if the machine has outputs.
    table: list[list[tuple[int, int | None]]]

    def dot(self, name: str) -> str:
        """One state or edge a line, with each name in quotes, so that a peer needs no parser."""
        lines = [f'digraph "{name}" {{', '  __start0 [label="", shape=none];']
        for state, accepts in enumerate(self.accepting):
            lines.append(f'  "s{state}" [shape={"doublecircle" if accepts else "circle"}];')
        lines.append('  __start0 -> "s0";')
        for state, row in enumerate(self.table):
            for letter, (target, output) in zip(self.inputs, row, strict=True):
                label = letter if output is None else f"{letter}/{output}"
                lines.append(f'  "s{state}" -> "s{target}" [label="{label}"];')
        return "\n".join([*lines, "}", ""])


def explore(
    initial: State,
    inputs: Sequence[str],
    step: Callable[[State, str], State],
    accepts: Callable[[State], bool],
) -> Machine:
    """The table of the states that `step` reaches, numbered breadth first."""
    states, numbers = [initial], {initial: 0}

    def number(state: State) -> int:
        if state not in numbers:
            numbers[state] = len(states)
            states.append(state)
        return numbers[state]

    # `states` grows while it is read.
    table: list[list[tuple[int, int | None]]] = [
        [(number(step(state, letter)), None) for letter in inputs] for state in states
    ]
    return Machine(inputs, [accepts(state) for state in states], table)


def random_machine(states: int, inputs: int, outputs: int = 0, sink_share: float = 0) -> Machine:
    """A DFA, or a Mealy machine if it has `outputs`, in which every state is reachable.

    About `sink_share` of the cells lead to the last state, which is then a rejecting sink.
    """
    rng = random.Random(f"{states}x{inputs}")
    live = states - (sink_share > 0)
    targets = [
        [live if rng.random() < sink_share else rng.randrange(live) for _ in range(inputs)]
        for _ in range(live)
    ]
    unused: list[tuple[int, int]] = []
    for state in range(1, states):
        unused += [(state - 1, letter) for letter in range(inputs)]
        source, letter = unused.pop(rng.randrange(len(unused)))
        targets[source][letter] = state
    targets += [[live] * inputs] * (states - live)
    return Machine(
        [f"i{letter}" for letter in range(inputs)],
        [not outputs and state < live and rng.random() < 0.5 for state in range(states)],
        [[(to, rng.randrange(outputs) if outputs else None) for to in row] for row in targets],
    )


def protocol(states: int, inputs: int, error_share: float) -> Machine:
    """Accepts until an input comes that its state forbids, as about `error_share` of them are."""
    machine = random_machine(states, inputs, sink_share=error_share)
    return replace(machine, accepting=[True] * (states - 1) + [False])


def multiples(divisor: int) -> Machine:
    """Binary numerals of the multiples of `divisor`."""
    return explore(0, "01", lambda rest, bit: (2 * rest + int(bit)) % divisor, lambda r: r == 0)


def brackets(depth: int) -> Machine:
    """Text with two kinds of bracket, balanced and nested at most `depth` deep."""

    def step(unclosed: str | None, letter: str) -> str | None:
        if unclosed is None or letter == "text":
            return unclosed
        action, kind = letter.split("_")
        if action == "open":
            return unclosed + kind[0] if len(unclosed) < depth else None
        return unclosed[:-1] if unclosed.endswith(kind[0]) else None

    inputs = ["text", "open_round", "close_round", "open_square", "close_square"]
    initial: str | None = ""
    return explore(initial, inputs, step, lambda unclosed: unclosed == "")


def one_of(*words: str) -> Machine:
    """Exactly these words. Any other letter leads to a rejecting sink."""

    def step(endings: frozenset[str], letter: str) -> frozenset[str]:
        return frozenset(ending[1:] for ending in endings if ending.startswith(letter))

    inputs = sorted(set("".join(words)))
    return explore(frozenset(words), inputs, step, lambda endings: "" in endings)


def saturating_counter(states: int) -> Machine:
    """Accepts once it has counted to its limit, and stays there until it is reset."""

    def step(count: int, letter: str) -> int:
        return {"tick": min(count + 1, states - 1), "idle": count, "reset": 0}[letter]

    return explore(0, ["tick", "idle", "reset"], step, lambda count: count == states - 1)


def ring_counter(states: int) -> Machine:
    """Wraps round after its limit, at which it accepts."""

    def step(count: int, letter: str) -> int:
        return {"tick": (count + 1) % states, "idle": count, "reset": 0}[letter]

    return explore(0, ["tick", "idle", "reset"], step, lambda count: count == states - 1)


def up_down_counter(states: int) -> Machine:
    """Saturates at both ends, and accepts at zero."""

    def step(count: int, letter: str) -> int:
        return {"up": min(count + 1, states - 1), "down": max(count - 1, 0), "reset": 0}[letter]

    return explore(0, ["up", "down", "reset"], step, lambda count: count == 0)


def random_word(length: int, inputs: int) -> str:
    return "".join(random.Random(f"{length}x{inputs}").choices(ascii_lowercase[:inputs], k=length))


def keyword_matcher(length: int, inputs: int) -> Machine:
    """Text that contains a random keyword."""
    keyword = random_word(length, inputs)

    def step(matched: str, letter: str) -> str:
        if matched == keyword:
            return matched
        matched += letter
        while not keyword.startswith(matched):
            matched = matched[1:]
        return matched

    return explore("", ascii_lowercase[:inputs], step, lambda matched: matched == keyword)


def lock(length: int, inputs: int) -> Machine:
    """Opens for good on a random combination. A wrong letter starts it afresh."""
    combination = random_word(length, inputs)

    def step(right: int, letter: str) -> int:
        if right == length:
            return right
        return right + 1 if letter == combination[right] else 0

    return explore(0, ascii_lowercase[:inputs], step, lambda right: right == length)


def grid(side: int) -> Machine:
    """A walk between walls, which accepts in the corner opposite its start."""
    moves = {"north": (0, 1), "east": (1, 0), "south": (0, -1), "west": (-1, 0)}

    def step(place: tuple[int, int], letter: str) -> tuple[int, int]:
        x, y = (at + by for at, by in zip(place, moves[letter], strict=True))
        return (x, y) if 0 <= x < side and 0 <= y < side else place

    return explore((0, 0), list(moves), step, lambda place: place == (side - 1, side - 1))


COUNTERS = {"saturating": saturating_counter, "ring": ring_counter, "up_down": up_down_counter}


def generate() -> dict[str, dict[str, Machine]]:
    """The machines of the benchmark, by group and by name."""
    return {
        "everyday": {
            "multiples_of_13": multiples(13),
            "brackets_3": brackets(3),
            "http_methods": one_of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"),
            "random_20x5": random_machine(20, 5),
            "random_30x6_sink": random_machine(30, 6, sink_share=0.3),
            "random_100x10": random_machine(100, 10),
            "mealy_50x12": random_machine(50, 12, outputs=4),
        },
        "large": {
            "random_1000x10": random_machine(1_000, 10),
            "protocol_600x30": protocol(600, 30, error_share=0.8),
        },
        "counters": {
            f"{kind}_{states}": counter(states)
            for kind, counter in COUNTERS.items()
            for states in COUNTER_SIZES
        },
        "deep": {
            "keyword_40x2": keyword_matcher(40, 2),
            "keyword_40x4": keyword_matcher(40, 4),
            "lock_40x4": lock(40, 4),
            "grid_8x8": grid(8),
            "grid_12x12": grid(12),
        },
    }


def write(folder: Path) -> dict[str, list[Path]]:
    """Writes each machine into `folder`, and gives the files of each group."""
    folder.mkdir(parents=True, exist_ok=True)
    files: dict[str, list[Path]] = {}
    for group, machines in generate().items():
        for name, machine in machines.items():
            file = folder / f"{name}.dot"
            file.write_text(machine.dot(name), encoding="utf-8")
            files.setdefault(group, []).append(file)
    return files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="made if it does not exist")
    try:
        write(parser.parse_args().folder)
    except OSError as error:
        parser.error(f"cannot write {error.filename}: {error.strerror}")


if __name__ == "__main__":
    main()
