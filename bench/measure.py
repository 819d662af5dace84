"""Runs a command and says what it cost; and the rows of the benchmark's table."""

import os
import resource
import shutil
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = ROOT / "bench/programs"
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
MILIEU = RELEASE / "milieu"
GNU_TIME = shutil.which("gtime") or "/usr/bin/time"
REPEATS = int(os.environ.get("BENCH_REPEATS", "5"))

Command = list[str | Path]


@dataclass
class Cost:
    seconds: float
    megabytes: float
    output: str
    spread: float = 0
    """Half the range of the repeated times, as a share of their median."""

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s ± {self.spread:.0%}"


def once(command: Command, folder: Path = PROGRAMS, exits: tuple[int, ...] = (0,)) -> Cost:
    """The processor time of the command and its children, and their peak memory."""
    with tempfile.NamedTemporaryFile("r") as peak:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        # A child of this script would count the script's own memory as its peak.
        timed: Command = [GNU_TIME, "-q", "-f%M", "-o", peak.name, *command]
        done = subprocess.run(timed, cwd=folder, capture_output=True, text=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        if done.returncode not in exits:
            raise SystemExit(f"{command} failed:\n{done.stdout[:2000]}{done.stderr[:2000]}")
        seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        return Cost(seconds, int(peak.read()) * 1024 / 1e6, done.stdout.strip())


def in_turn(*commands: Command) -> list[Cost]:
    """The median cost of each. They take turns, so that a spell in which the machine is slow falls on them all."""
    rounds = [[once(command) for command in commands] for _ in range(REPEATS)]
    return [middle_of(costs) for costs in zip(*rounds, strict=True)]


def median(command: Command, folder: Path = PROGRAMS) -> Cost:
    return middle_of(tuple(once(command, folder) for _ in range(REPEATS)))


def middle_of(costs: tuple[Cost, ...]) -> Cost:
    times = [cost.seconds for cost in costs]
    middle = statistics.median(times)
    return Cost(middle, costs[0].megabytes, costs[0].output, (max(times) - min(times)) / 2 / middle)


def agree(work: str, ours: str, theirs: str) -> None:
    if ours != theirs or not ours:
        raise SystemExit(f"{work}: the outputs differ: {ours!r} and {theirs!r}")


def row(work: str, measured: str, goal: str = "", is_met: bool | None = None) -> None:
    """A row with no goal is only reported."""
    verdict = "" if is_met is None else "met" if is_met else "**missed**"
    print(f"| {work} | {measured} | {goal} | {verdict} |", flush=True)


def speed_row(work: str, ours: Cost, theirs: Cost, goal: float | None) -> float:
    ratio = theirs.seconds / ours.seconds
    measured = f"{ratio:.2f} times the speed ({ours} against {theirs})"
    if goal is None:
        row(work, measured)
    else:
        row(work, measured, f"{goal:g}", ratio >= goal)
    return ratio
