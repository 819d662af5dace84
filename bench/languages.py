"""Milieu's languages beside CPython, Lua, SWI-Prolog and gringo, and a recorded run beside a plain one."""

import os
import re
import statistics
from pathlib import Path

from measure import MILIEU, PROGRAMS, RELEASE, Command, agree, in_turn, median, once, row, speed_row

PYTHON = os.environ.get("BENCH_PYTHON", "/usr/bin/python3")
LUA = os.environ.get("BENCH_LUA", "lua5.4")
# The least speed of each program, in times CPython's.
GOALS = {".ini": 1.2, ".lucx": 1.5, ".coda": 0.5}
INI_MEAN_GOAL = 2
DATALOG_GOAL = 3
RECORDED = ["loop.ini", "calls.ini", "grid.lucx", "closure.coda"]


def python_name() -> str:
    """Refuses a CPython that was built without optimisations, since it flatters any comparison."""
    ask = "import platform, sysconfig; print(platform.python_version(), sysconfig.get_config_var('CONFIG_ARGS'))"
    version, _, flags = once([PYTHON, "-c", ask]).output.partition(" ")
    # Debian and Ubuntu optimise their interpreter, but record the flags of their plain shared library.
    is_debians = Path(PYTHON).resolve().parent == Path("/usr/bin") and Path("/etc/debian_version").exists()
    if "--enable-optimizations" not in flags and not is_debians:
        raise SystemExit(f"{PYTHON} was built without --enable-optimizations: set BENCH_PYTHON to one that was")
    return f"CPython {version} (`{PYTHON}`)"


def run_command(program: Path) -> Command:
    scenario = program.with_suffix(".toml")
    return [MILIEU, "run", program, *(["--scenario", str(scenario)] if scenario.exists() else [])]


def with_peer(extension: str, peer: str) -> list[Path]:
    return [path for path in sorted(PROGRAMS.glob(f"*{extension}")) if path.with_suffix(peer).exists()]


def languages() -> None:
    row("The peers", f"{python_name()}, {' '.join(once([LUA, '-v']).output.split()[:2])}")
    for extension, goal in GOALS.items():
        to_python, to_lua = [], []
        for program in with_peer(extension, ".py"):
            peers: list[Command] = [[PYTHON, program.with_suffix(".py")], [LUA, program.with_suffix(".lua")]]
            ours, python, *others = in_turn(run_command(program), *(it for it in peers if Path(it[1]).exists()))
            agree(program.name, ours.output, python.output)
            to_python.append(speed_row(f"`{program.name}` beside CPython", ours, python, goal))
            for lua in others:
                agree(program.name, ours.output, lua.output)
                to_lua.append(speed_row(f"`{program.name}` beside Lua", ours, lua, None))
        if extension == ".ini":
            mean = statistics.geometric_mean(to_python)
            row(
                "INI beside CPython, the geometric mean", f"{mean:.2f} times", f"{INI_MEAN_GOAL}", mean >= INI_MEAN_GOAL
            )
            row("INI beside Lua, the geometric mean", f"{statistics.geometric_mean(to_lua):.2f} times")


def datalog() -> None:
    for program in with_peer(".coda", ".pl"):
        ours, prolog = in_turn(run_command(program), ["swipl", program.with_suffix(".pl")])
        agree(program.name, ours.output, prolog.output)
        speed_row(f"`{program.name}` beside SWI-Prolog", ours, prolog, DATALOG_GOAL)
        if program.with_suffix(".lp").exists():
            gringo = median(["gringo", "--text", program.with_suffix(".lp")])
            # gringo prints the ground program, in which the result is the one term shown.
            agree(program.name, ours.output, "".join(re.findall(r"#show (\d+)", gringo.output)))
            speed_row(f"`{program.name}` beside gringo", ours, gringo, None)


def recording() -> None:
    recorder = RELEASE / "examples/record"
    for program in RECORDED:
        plain, recorded = in_turn([MILIEU, "run", program], [recorder, program])
        agree(program, recorded.output, plain.output)
        ratio = recorded.seconds / plain.seconds
        row(f"Recording `{program}`", f"{ratio:.2f} times a plain run", "at most 2", ratio <= 2)
    short, long = (once([recorder, "threads.ini", str(steps)]).megabytes for steps in (10**7, 10**8))
    measured = f"{long:.0f} MB, against {short:.0f} MB for a tenth as many"
    row("Recording 100 million steps of `threads.ini`", measured, "bounded", long < 1.5 * short)
