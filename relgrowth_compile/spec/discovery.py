"""Telling plans from the other YAML and JSON around them."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from relgrowth_compile.spec import limits
from relgrowth_compile.spec.decoding import skim

SUFFIXES = (".yaml", ".yml", ".json")
_KEY = re.compile(r"""(?:^|[{,])[ \t]*["'“]?([a-z_ -]{3,20})["'”]?[ \t]*:""", re.MULTILINE)


def has_plan_suffix(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)


def looks_like_plan(content: bytes) -> bool:
    """Whether a file has a plan's keys. It does not parse the file, so that a broken plan still counts."""
    text = skim(content[: limits.PLAN_BYTES]).lower()
    keys = {re.sub("[ -]", "_", key.strip()) for key in _KEY.findall(text)}
    own = len(keys & {"program", "requirement", "growth", "phases"})
    not_a_plan = keys & {"derived_version", "diff_version"} or '"$schema"' in text
    return not not_a_plan and (own >= 3 or ("spec_version" in keys and own >= 1))


def is_plan_file(path: Path) -> bool:
    """Whether a file in a folder should be read as a plan. One that cannot be opened is, so that it is reported."""
    if not (has_plan_suffix(path.name) and path.is_file()):
        return False
    try:
        with path.open("rb") as stream:
            return looks_like_plan(stream.read(limits.PLAN_BYTES))
    except OSError:
        return True


def plans_in(folder: Path) -> Iterator[Path]:
    """Find the plans under a folder, in order, passing over hidden folders and virtual environments."""
    for root, folders, files in os.walk(folder):
        place = Path(root)
        folders[:] = sorted(
            name for name in folders if not name.startswith(".") and not (place / name / "pyvenv.cfg").exists()
        )
        yield from (place / name for name in sorted(files) if is_plan_file(place / name))
