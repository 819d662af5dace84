"""The built site: its size, and what `web/bench/measure.ts` finds in Chromium."""

import gzip
import json
from typing import Any

from measure import MILIEU, ROOT, agree, median, once, row

PROGRAMS = ["loop.ini", "calls.ini", "floats.ini", "grid.lucx", "closure.coda"]
# Each with the milliseconds that it should stay under.
LATENCIES = {
    "seek": ("The slowest of 40 seeks in a run of a million steps", 50),
    "why": ("Asking why after a million steps, the slowest of INI, Lucx and ML_CoDa", 2000),
    "diagnostics": ("Diagnostics after a key in 1,000 lines, the slowest language", 25),
    "animation": ("The longest task of the page, with 100,000 threads in the timeline", 50),
}


def size() -> None:
    sizes = {path.name: len(gzip.compress(path.read_bytes())) / 1000 for path in (ROOT / "dist").iterdir()}
    whole, early = (
        sum(sizes.values()),
        sum(size for name, size in sizes.items() if not name.startswith(("worker", "manual"))),
    )
    row("The site, gzipped", f"{whole:,.0f} kB", "at most 4,000", whole <= 4000)
    row("Of that, before the editor can be typed in", f"{early:,.0f} kB", "at most 800", early <= 800)


def in_chromium(*wanted: str) -> dict[str, Any]:
    found: dict[str, Any] = json.loads(once(["npm", "run", "--silent", "bench", "--", *wanted], ROOT / "web").output)
    return found


def browser() -> None:
    for program, run in in_chromium(*PROGRAMS).items():
        native = median([MILIEU, "run", program])
        agree(program, run["output"].strip(), native.output)
        ratio = run["seconds"] / native.seconds
        measured = f"{ratio:.2f} times native ({run['seconds']:.2f} s)"
        row(f"`{program}` in Chromium", measured, "at most 1.5", ratio <= 1.5)


def latency() -> None:
    found = in_chromium(*LATENCIES)
    for name, (work, most) in LATENCIES.items():
        row(work, f"{found[name]:.0f} ms", f"under {most:,}", found[name] < most)
