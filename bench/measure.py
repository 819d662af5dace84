"""Runs a command and says what it cost; and the rows of the benchmark's table."""

import os
import resource
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = ROOT / "bench/programs"
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
MILIEU = RELEASE / "milieu"
GNU_TIME = shutil.which("gtime") or "/usr/bin/time"
REPEATS = 5

Command = list[str | Path]


@dataclass
class Cost:
    seconds: float
    megabytes: float
    output: str


def once(command: Command, folder: Path = PROGRAMS) -> Cost:
    """The processor time of the command and its children, and their peak memory."""
    with tempfile.NamedTemporaryFile("r") as peak:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        # A child of this script would count the script's own memory as its peak.
        done = subprocess.run([GNU_TIME, "-f%M", "-o", peak.name, *command], cwd=folder, capture_output=True, text=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        if done.returncode:
            raise SystemExit(f"{command} failed:\n{done.stdout[:2000]}{done.stderr[:2000]}")
        seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        return Cost(seconds, int(peak.read()) * 1024 / 1e6, done.stdout.strip())


def best(command: Command, folder: Path = PROGRAMS) -> Cost:
    return min((once(command, folder) for _ in range(REPEATS)), key=lambda cost: cost.seconds)


def agree(work: str, ours: str, theirs: str) -> None:
    if ours != theirs or not ours:
        raise SystemExit(f"{work}: the outputs differ: {ours!r} and {theirs!r}")


def row(work: str, measured: str, goal: str, is_met: bool) -> None:
    print(f"| {work} | {measured} | {goal} | {'met' if is_met else '**missed**'} |", flush=True)


def speed_row(work: str, ours: float, theirs: float, goal: float) -> None:
    ratio = theirs / ours
    row(work, f"{ratio:.1f} times the speed ({ours:.3f} s against {theirs:.3f} s)", f"{goal:g}", ratio >= goal)
