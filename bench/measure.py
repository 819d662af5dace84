"""Runs a command and says what it cost; and the rows of the benchmark's table."""

import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = ROOT / "bench/programs"
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
MILIEU = RELEASE / "milieu"
REPEATS = 3

Command = list[str | Path]


@dataclass
class Cost:
    seconds: float
    megabytes: float
    output: str


def once(command: Command, folder: Path = PROGRAMS) -> Cost:
    """Processor time, of the command and its children. Peak memory is never under this script's own 15 MB or so."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        child = subprocess.Popen(command, cwd=folder, stdout=output, stderr=errors)
        _, child.returncode, usage = os.wait4(child.pid, 0)
        output.seek(0)
        errors.seek(0)
        if child.returncode:
            raise SystemExit(f"{command} failed:\n{output.read(2000)}{errors.read(2000)}")
        bytes_per_unit = 1 if sys.platform == "darwin" else 1024
        return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * bytes_per_unit / 1e6, output.read().strip())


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
