"""How often a known fleet's log is read rightly, in every layout, beside decoy columns. Run it from a clone."""

import os
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from relgrowth_compile import InputError
from relgrowth_compile.logs.failure_log import figures
from relgrowth_compile.logs.track import open_log
from tests.logs.reading.fleets import written

SEEDS = range(7000, 8000)
"""The weights were tuned on other seeds."""
OUTCOMES = ("Right", "Right, with an alternative", "An alternative is right", "Asks, and offers it", "Asks", "Misread")


def outcome(seed: int, meaningless: float) -> str:
    known = written(seed, meaningless)
    Path("log.csv").write_text(known.text, "utf-8")
    try:
        log = open_log("log.csv", **known.options)
    except InputError as error:
        return OUTCOMES[3 if re.search(" " + figures(*known.figures, "[a-z]"), str(error)) else 4]
    others = [(other.failures, other.systems, other.end) for other in log.reading.alternatives]
    if (log.count, log.systems, log.total_time) == known.figures:
        return OUTCOMES[bool(others)]
    return OUTCOMES[2 if known.figures in others else 5]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        print(f"| Headers | {' | '.join(OUTCOMES)} |\n{'| --- ' * 7}|")
        for name, meaningless in (("Familiar", 0), ("Half meaningless", 0.5), ("Meaningless", 1)):
            found = Counter(outcome(seed, meaningless) for seed in SEEDS)
            print(f"| {name} | {' | '.join(f'{found[each] / len(SEEDS):.1%}' for each in OUTCOMES)} |")
        os.chdir("..")
