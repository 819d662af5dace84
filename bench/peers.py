"""Milieu beside CPython, SWI-Prolog, gringo and SPIN, and a recorded run beside a plain one."""

import re
import sys
import tempfile
import tomllib
from pathlib import Path

from measure import MILIEU, PROGRAMS, RELEASE, ROOT, Command, Cost, agree, best, once, row, speed_row

PYTHON = f"CPython {sys.version_info.major}.{sys.version_info.minor}"
RACES: list[tuple[str, str, Command, float]] = [
    ("loop.ini", PYTHON, [sys.executable, "loop.py"], 1.5),
    ("calls.ini", PYTHON, [sys.executable, "calls.py"], 1),
    ("selection.ini", PYTHON, [sys.executable, "selection.py"], 1),
    ("grid.lucx", PYTHON, [sys.executable, "grid.py"], 1),
    ("closure.coda", "SWI-Prolog", ["swipl", "closure.pl"], 3),
    ("closure.coda", "gringo", ["gringo", "--text", "closure.lp"], 1),
    ("generation.coda", "SWI-Prolog", ["swipl", "generation.pl"], 3),
    ("generation.coda", "gringo", ["gringo", "--text", "generation.lp"], 1),
]


def languages() -> None:
    for program, peer, command, goal in RACES:
        ours, theirs = best([MILIEU, "run", program]), best(command)
        # gringo prints the ground program, in which the count is the one term shown.
        shown = re.search(r"#show (\d+)", theirs.output)
        agree(program, ours.output, shown[1] if shown else theirs.output)
        speed_row(f"`{program}` beside {peer}", ours.seconds, theirs.seconds, goal)
    for name in ("lucx-queens", "lucx-cryptarithm"):
        seconds = best([MILIEU, "run", ROOT / f"public/examples/{name}/main.lucx"]).seconds
        row(f"`{name}`", f"{seconds:.3f} s", "under 1 s", seconds < 1)


def spin(program: Path, scenario: Path, compiling: list[str], searching: list[str]) -> Cost:
    """Generates, compiles and runs SPIN's verifier for every property. The output is the verdict."""
    model = once([MILIEU, "export", program, "--scenario", scenario, "--to", "promela"]).output
    properties = tomllib.loads(scenario.read_text())["property"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.pml").write_text(model)
        advised: Command = list(re.findall(r"-D[NV]\S+", model))
        stages = [once(["spin", "-a", "model.pml"], folder)]
        stages.append(once(["cc", *advised, *compiling, "-w", "-o", "pan", "pan.c"], folder))
        for claim, entry in zip(re.findall(r"^ltl (P\S+)", model, re.MULTILINE), properties, strict=True):
            fairness = ["-f"] if entry.get("fair") else []
            stages.append(once([folder / "pan", "-n", *searching, "-N", claim, *fairness], folder))
    if any("too small" in stage.output or "not completed" in stage.output for stage in stages[2:]):
        raise SystemExit(f"SPIN did not finish its search of {program}")
    holds = all("errors: 0" in stage.output for stage in stages[2:])
    return Cost(sum(stage.seconds for stage in stages), 0, "holds" if holds else "violated")


def verifier() -> None:
    """SPIN is run the way that suits it: unoptimised on small models, and optimised for safety on the large."""
    for scenario in sorted(ROOT.glob("public/examples/ini-*/scenario.toml")):
        if "[[property]]" in scenario.read_text():
            program = scenario.with_name("main.ini")
            ours = best([MILIEU, "verify", program, "--scenario", scenario, "--properties"])
            theirs = spin(program, scenario, ["-O0"], ["-a", "-m100000"])
            agree(scenario.parent.name, ours.output.split()[0], theirs.output)
            speed_row(f"Verifying `{scenario.parent.name}` beside SPIN", ours.seconds, theirs.seconds, 10)

    ours = best([MILIEU, "verify", "states.ini", "--scenario", "states.toml", "--properties"])
    theirs = spin(PROGRAMS / "states.ini", PROGRAMS / "states.toml", ["-O2", "-DSAFETY"], ["-w25", "-m1000000"])
    agree("states.ini", ours.output.split()[0], theirs.output)
    states = int(re.findall(r"searched: (\d+) states", ours.output)[0])
    speed_row(f"Verifying `states.ini` ({states:,} states) beside SPIN", ours.seconds, theirs.seconds, 1)
    size = ours.megabytes * 1e6 / states
    row("Peak memory of that search", f"{size:.0f} bytes a state", "under 300", size < 300)


def recording() -> None:
    recorder = RELEASE / "examples/record"
    for program in dict.fromkeys(program for program, *_ in RACES):
        plain, recorded = best([MILIEU, "run", program]), best([recorder, program])
        agree(program, recorded.output, plain.output)
        ratio = recorded.seconds / plain.seconds
        row(f"Recording `{program}`", f"{ratio:.2f} times a plain run", "at most 2", ratio <= 2)
    short, long = (once([recorder, "threads.ini", str(steps)]).megabytes for steps in (10**7, 10**8))
    measured = f"{long:.0f} MB, against {short:.0f} MB for a tenth as many"
    row("Recording 100 million steps of `threads.ini`", measured, "bounded", long < 1.5 * short)
