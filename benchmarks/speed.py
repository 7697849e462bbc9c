"""The speed targets, as ratios within one run: python benchmarks/speed.py. Exits 1 if one is missed.

It needs the repository's history, from which it takes release 1.1.0. With --build-only it times the build alone, and
with --processor it counts processor time, which other work on the machine disturbs less than elapsed time.
"""

import argparse
import io
import random
import subprocess
import sys
import tarfile
import tempfile
from datetime import date, timedelta
from pathlib import Path

from measuring import ROOT, VEHICLE, Command, relgrowth_in, row, side_by_side, table
from scaling import log_of

RELEASE, RELEASE_COMMIT = "1.1.0", "eb669ff"
SURPYVAL_STEPS = """
from surpyval.test_planning import pm2_continuous
plan = pm2_continuous(103, 221 / 0.9, 5106, management_strategy=0.95, fef=0.7)
print([plan.mtbf(time) for time in (0, 450, 1730, 4130, 5106)])
"""


class Scores:
    """The table of results, and whether every limit so far is met."""

    def __init__(self, processor: bool) -> None:
        self.processor, self.met = processor, True
        table("Measure", "Ours", "Against", "Its figure", "Ratio", "Limit")

    def race(self, what: str, ours: Command, against: str, theirs: Command, rounds: int, limit: float | None) -> float:
        """Time two commands side by side. Returns the peak memory of ours, in megabytes."""
        costs = side_by_side(ours, theirs, rounds=rounds)
        one, other = (cost.processor_seconds if self.processor else cost.seconds for cost in costs)
        self.met &= limit is None or one / other <= limit
        row(what, f"{one:.2f} s", against, f"{other:.2f} s", f"{one / other:.2f}", f"{limit:g}" if limit else "none")
        return costs[0].megabytes

    def size(self, what: str, amount: float, limit: float, unit: str) -> None:
        self.met &= amount < limit
        row(what, f"{amount:.0f} {unit}", "", "", "", f"{limit:g} {unit}")


def release_in(folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", RELEASE_COMMIT], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        raise SystemExit(f"release {RELEASE} (commit {RELEASE_COMMIT}) is not in this clone: git fetch --unshallow")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def folder_of(plans: int, folder: Path) -> Path:
    folder.mkdir()
    text = VEHICLE.read_text("utf-8")
    for index in range(plans):
        (folder / f"plan-{index}.yaml").write_text(text.replace("length: 650", f"length: {650 + index / 8}"), "utf-8")
    return folder


def in_order(log: Path) -> Path:
    """Sort a log. Times in no order could also be times between failures, so that a shuffled log is read twice."""
    header, *rows = log.read_text().splitlines(keepends=True)
    path = log.with_name("in-order.csv")
    path.write_text(header + "".join(sorted(rows, key=lambda row: float(row.partition(",")[0]))))
    return path


def fleet_log(rows: int, folder: Path) -> Path:
    """Write fifty systems' events, with the other columns that a failure report carries."""
    draw, path = random.Random(rows), folder / "fleet.csv"
    with path.open("w") as file:
        file.write("Report,Date,Unit,Hours,Event,Mode,Subsystem,Severity,Climate,Load,Description\n")
        for number in range(rows):
            unit, place = divmod(number, rows // 50)
            hours, event = 25 * place + draw.randint(1, 24), "End" if place == rows // 50 - 1 else "Failure"
            traits = (
                draw.choice(["Hull", "Power"]),
                draw.randint(1, 4),
                draw.choice(["Hot", "Wet"]),
                draw.randint(1, 90),
            )
            cells = (f"R{number}", date(2027, 1, 1) + timedelta(hours // 100), f"U{unit}", hours, event)
            print(*cells, f"M{draw.randrange(300)}", *traits, f"Text {draw.random()}", sep=",", file=file)
    return path


def main(scratch: Path, build_only: bool, processor: bool) -> bool:
    release = release_in(scratch / "release")
    relgrowth, scores = relgrowth_in(ROOT), Scores(processor)
    build = [*relgrowth, "build", VEHICLE, "--out", scratch / "new"]
    released = [*relgrowth_in(release), "build", release / "plans" / "vehicle.yaml", "--out", scratch / "old"]
    memory = scores.race("`build`, vehicle plan", build, f"Release {RELEASE}", released, 11, 1)
    scores.size("Its peak memory", memory, 250, "MB")
    scores.size("Its PDF", (scratch / "new" / "vehicle" / "vehicle.pdf").stat().st_size / 1000, 400, "KB")
    scores.race("`build --engine typst`", [*build, "--engine", "typst"], f"Release {RELEASE}", released, 11, 0.65)
    if build_only:
        return scores.met

    check = [*relgrowth, "check", VEHICLE]
    scores.race("`check`, vehicle plan", check, "SurPyval's PM2 steps", [sys.executable, "-c", SURPYVAL_STEPS], 15, 0.4)
    scores.race(
        "`check`, vehicle plan", check, f"Release {RELEASE}", [*relgrowth_in(release), "check", VEHICLE], 15, 1.1
    )
    shuffled = log_of(100_000, scratch)
    logs = {"one system": in_order(shuffled), "a fleet": fleet_log(100_000, scratch), "shuffled times": shuffled}
    for name, log in logs.items():
        ours, theirs = ([*start, "track", log] for start in (relgrowth, relgrowth_in(release)))
        scores.race(f"`track`, 100,000 rows of {name}", ours, f"Release {RELEASE}", theirs, 15, 1)
    thousand = [*relgrowth, "check", folder_of(1000, scratch / "thousand")]
    scores.race("`check`, 1,000 plans", thousand, "One plan", check, 3, None if processor else 25)
    four = [*relgrowth, "build", folder_of(4, scratch / "four"), "--out", scratch]
    scores.race("`build`, 4 plans", four, "`--jobs 1`", [*four, "--jobs", "1"], 1, None)
    scores.race("`simulate`, 100,000 runs", [*relgrowth, "simulate", VEHICLE], "`check`", check, 5, None)
    return scores.met


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build-only", action="store_true")
    parser.add_argument("--processor", action="store_true")
    with tempfile.TemporaryDirectory() as name:
        sys.exit(not main(Path(name), **vars(parser.parse_args())))
