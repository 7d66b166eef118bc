"""Runs the command or a peer once, and measures its suite, its time and its memory."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# The exit code by which the command, or a peer, says that it does not take a machine.
DECLINED = 2

Command = Sequence[str | Path]


@dataclass
class Finished:
    """A process that has ended."""

    code: int
    stdout: str
    stderr: str
    seconds: float
    mib: float


@dataclass
class Run:
    words: int
    letters: int
    seconds: float
    mib: float
    faults: int = 0


def build() -> Path:
    """Builds the command for release."""
    command = ["cargo", "build", "--release", "-p", "cargo-dfa-tests", "--message-format=json"]
    output = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    executables = (json.loads(line).get("executable") for line in output.splitlines())
    return Path(next(filter(None, executables)))


def execute(command: Command, limit: float | None = None, folder: Path | None = None) -> Finished:
    """Runs `command` in `folder`. Raises `TimeoutError` if it passes `limit` seconds."""
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        started = time.perf_counter()
        child = subprocess.Popen(command, cwd=folder, stdout=stdout, stderr=stderr)

        def stop() -> None:
            with suppress(ProcessLookupError):
                os.kill(child.pid, signal.SIGKILL)

        timer = threading.Timer(limit or threading.TIMEOUT_MAX, stop)
        timer.start()
        try:
            _, status, usage = os.wait4(child.pid, 0)
        finally:
            timer.cancel()
        seconds = time.perf_counter() - started
        child.returncode = os.waitstatus_to_exitcode(status)
        if limit and seconds >= limit:
            raise TimeoutError
        stdout.seek(0)
        stderr.seek(0)
        out, log = (stream.read().decode(errors="replace") for stream in (stdout, stderr))
    mib = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Finished(child.returncode, out, log, seconds, mib)


def run_tool(command: Command, machine: Path, limit: float | None = None) -> Run | None:
    """Times the whole of `suite`, or gives None if it declines the machine.

    `command` is the binary, and then any flags for `suite`.
    """
    binary, *flags = command
    return _in_fresh_process(
        [binary, "suite", machine, "--format=json", "-q", *flags], limit, False
    )


def run_peer(command: Command, machine: Path, limit: float | None = None) -> Run | None:
    """Gives what a peer prints of `machine`, or None if it declines it."""
    return _in_fresh_process([*command, machine], limit, True)


def _in_fresh_process(command: Command, limit: float | None, is_peer: bool) -> Run | None:
    # A child's peak memory starts at that of its parent, so this process must read no suite.
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(_run, command, limit, is_peer).result()


def _run(command: Command, limit: float | None, is_peer: bool) -> Run | None:
    done = execute(command, limit)
    shown = " ".join(map(str, command))
    if done.code == DECLINED:
        return None
    if done.code:
        sys.exit(f"{done.stderr}error: `{shown}` failed with code {done.code}")
    try:
        if is_peer:
            words, letters, seconds = done.stdout.split()
            return Run(int(words), int(letters), float(seconds), done.mib)
        suite = json.loads(done.stdout)
    except ValueError:
        expected = "its words, letters and seconds" if is_peer else "a suite in JSON"
        sys.exit(f"error: `{shown}` should print {expected}, but printed {done.stdout[:80]!r}")
    lengths = [len(word["letters"]) for word in suite["words"]]
    return Run(len(lengths), sum(lengths), done.seconds, done.mib, suite["faults"]["detected"])
