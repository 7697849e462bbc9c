"""Time and memory at ten times the size, and the cost of refusing what passes a limit: python benchmarks/scaling.py."""

import itertools
import random
import tempfile
from pathlib import Path

from measuring import VEHICLE, Command, cost_of, row, side_by_side, table, tool

RELGROWTH = tool("relgrowth")


def plan_of(phases: int, folder: Path) -> Path:
    head = VEHICLE.read_text().partition("phases:")[0]
    lines = [f"  - {{name: Phase {index}, length: {12000 / phases}, cap: true}}\n" for index in range(phases)]
    return written(folder / f"{phases}-phases.yaml", f"{head}phases:\n{''.join(lines)}")


def log_of(rows: int, folder: Path) -> Path:
    draw, path = random.Random(rows), folder / f"{rows}-rows.csv"
    with path.open("w") as file:
        file.write("time,mode,class,fef\n")
        file.writelines(f"{1 + 1e8 * draw.random() ** 1.5:.2f},M{draw.randrange(500)},BD,0.7\n" for _ in range(rows))
    return path


def written(path: Path, head: str, repeated: str = "", times: int = 0) -> Path:
    """Write piece by piece: a child's peak memory is reported as at least this process's."""
    with path.open("w") as file:
        file.write(head)
        file.writelines(itertools.repeat(repeated, times))
    return path


def tenfold(what: str, small: Command, large: Command) -> None:
    one, ten = side_by_side(small, large, rounds=1)
    costs = (f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB" for cost in (one, ten))
    row(what, *costs, f"{ten.seconds / one.seconds:.1f}", f"{ten.megabytes / one.megabytes:.1f}")


def main(scratch: Path) -> None:
    table("Work", "Usual", "Ten times", "Time ratio", "Memory ratio")
    plans = [plan_of(phases, scratch) for phases in (20, 200)]
    for command in ("check", "advise"):
        tenfold(f"`{command}`, 20 and 200 phases", *([RELGROWTH, command, plan] for plan in plans))
    tenfold("`build`, 20 and 200 phases", *([RELGROWTH, "build", plan, "--out", scratch] for plan in plans))
    tenfold("`track`, 100,000 and 1,000,000 rows", *([RELGROWTH, "track", log_of(10**n, scratch)] for n in (5, 6)))
    runs = ([RELGROWTH, "simulate", VEHICLE, "--runs", str(10**n)] for n in (6, 7))
    tenfold("`simulate`, 1,000,000 and 10,000,000 runs", *runs)

    table("Refused", "Time", "Memory")
    aliases = "".join(f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(15))
    for what, command, path in (
        ("A plan of 50 MB", "check", written(scratch / "large.yaml", "", "# padding\n", 5_000_000)),
        ("Aliases that expand to 9¹⁵ values", "check", written(scratch / "aliases.yaml", f"a0: &a0 x\n{aliases}")),
        ("Brackets 100,000 deep", "check", written(scratch / "deep.yaml", "a: ", "[", 100_000)),
        ("200,000 values", "check", written(scratch / "wide.yaml", f"a: [{'1,' * 200_000}]")),
        ("1,000 phases", "check", plan_of(1000, scratch)),
        ("A log of 3,000,000 rows", "track", written(scratch / "long.csv", "time\n", "12.5\n", 3_000_000)),
    ):
        cost = cost_of([RELGROWTH, command, path], status=1)
        row(what, f"{cost.seconds:.1f} s", f"{cost.megabytes:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
