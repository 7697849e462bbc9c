"""The speed targets, as ratios within one run: python benchmarks/speed.py. Exits 1 if one is missed."""

import sys
import tempfile
from pathlib import Path

from measuring import VEHICLE, Cost, cost_of, row, side_by_side, table, tool

SURPYVAL_STEPS = """
from surpyval.test_planning import pm2_continuous
plan = pm2_continuous(103, 221 / 0.9, 5106, management_strategy=0.95, fef=0.7)
print([plan.mtbf(time) for time in (0, 450, 1730, 4130, 5106)])
"""


def report(what: str, ours: Cost, against: str, theirs: Cost, limit: float | None) -> bool:
    ratio = ours.seconds / theirs.seconds
    times = f"{ours.seconds:.2f} s, {ours.megabytes:.0f} MB", against, f"{theirs.seconds:.2f} s"
    row(what, *times, f"{ratio:.2f}", f"{limit:g}" if limit else "none")
    return limit is None or ratio <= limit


def folder_of(plans: int, folder: Path) -> Path:
    folder.mkdir()
    for index in range(plans):
        (folder / f"plan-{index}.yaml").write_text(
            VEHICLE.read_text().replace("length: 650", f"length: {650 + index / 8}")
        )
    return folder


def main(scratch: Path) -> bool:
    relgrowth, met = tool("relgrowth"), []
    table("Command", "Ours", "Against", "Its time", "Ratio", "Limit")
    check = [relgrowth, "check", VEHICLE]
    one, theirs = side_by_side(check, [sys.executable, "-c", SURPYVAL_STEPS], rounds=9)
    met.append(report("`check`, vehicle plan", one, "SurPyval's PM2 steps", theirs, 0.5))

    build = [relgrowth, "build", VEHICLE, "--out", scratch]
    cost_of(build)
    alone = [tool("weasyprint"), scratch / "vehicle" / "vehicle.html", scratch / "alone.pdf"]
    ours, theirs = side_by_side(build, alone, rounds=5)
    met += [
        report("`build` of PDF, HTML and JSON", ours, "`weasyprint` on its HTML", theirs, 1.6),
        ours.megabytes < 400,
    ]

    many, one = side_by_side([relgrowth, "check", folder_of(1000, scratch / "thousand")], check, rounds=3)
    met.append(report("`check`, 1,000 plans", many, "One plan", one, 25))

    build = [relgrowth, "build", folder_of(4, scratch / "four"), "--out", scratch]
    shared, single = side_by_side(build, [*build, "--jobs", "1"], rounds=1)
    report("`build`, 4 plans", shared, "`--jobs 1`", single, None)

    simulated, one = side_by_side([relgrowth, "simulate", VEHICLE], check, rounds=5)
    report("`simulate`, 100,000 runs", simulated, "`check`", one, None)
    return all(met)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(not main(Path(name)))
