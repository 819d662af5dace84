"""Milieu's verifier beside SPIN. SPIN's search is timed apart from the compiling of its verifier."""

import re
import tempfile
from pathlib import Path

import philosophers
from browser import in_chromium
from measure import MILIEU, ROOT, Command, Cost, agree, once, row

SEATS = 8
MOST_SECONDS = 60
GALLERY_SECONDS = 10
QUESTIONS = [
    ("neighbours never eat at once", True, "--properties", []),
    ("no deadlock", True, "--deadlock", ["-DNOCLAIM"]),
    ("the deadlock of the naive table", False, "--deadlock", ["-DNOCLAIM"]),
]


def spin(folder: Path, defines: list[str]) -> tuple[float, Cost]:
    """The seconds that it takes to make the verifier of `model.pml`, and its search, whose output is the verdict."""
    compiling: Command = ["cc", "-O2", "-w", *defines, "-o", "pan", "pan.c"]
    seconds = once(["spin", "-a", "model.pml"], folder).seconds + once(compiling, folder).seconds
    search = once([folder / "pan", "-n", "-m10000000"], folder)
    holds = "errors: 0" in search.output
    if holds and ("too small" in search.output or "not completed" in search.output):
        raise SystemExit("SPIN did not finish its search")
    return seconds, Cost(search.seconds, search.megabytes, "holds" if holds else "violated")


def gallery() -> None:
    folders = sorted((ROOT / "public/examples").iterdir())
    seconds, slowest = max((once([MILIEU, "verify", it], exits=(0, 1, 3)).seconds, it.name) for it in folders)
    work = "The default question, on the gallery project that takes longest"
    row(work, f"{seconds:.1f} s (`{slowest}`)", f"under {GALLERY_SECONDS} s", seconds < GALLERY_SECONDS)
    seconds = in_chromium("gallery")["gallery"] / 1000
    row("The same, in Chromium", f"{seconds:.1f} s", f"under {GALLERY_SECONDS} s", seconds < GALLERY_SECONDS)


def verifier() -> None:
    gallery()
    for title, ordered, flag, defines in QUESTIONS:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "main.ini").write_text(philosophers.program(SEATS, ordered))
            (folder / "scenario.toml").write_text(philosophers.scenario())
            (folder / "model.pml").write_text(philosophers.promela(SEATS, ordered))
            ours = once([MILIEU, "verify", "main.ini", "--scenario", "scenario.toml", flag], folder, exits=(0, 1))
            compiling, search = spin(folder, defines)
        agree(title, ours.output.split()[0], search.output)
        states = int(re.findall(r"searched: (\d+) states", ours.output)[0])
        measured = (
            f"{ours.seconds:.2f} s, {states:,} states, {ours.megabytes:.0f} MB; "
            f"SPIN searches in {search.seconds:.2f} s, after {compiling:.2f} s of compiling"
        )
        row(f"{SEATS} philosophers: {title}", measured, f"under {MOST_SECONDS} s", ours.seconds < MOST_SECONDS)
