"""A calibration as YAML, to paste into a plan."""

import io
import math
import textwrap

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.scalarstring import FoldedScalarString

from relgrowth_compile.logs.calibration.record import Bounds, Calibration
from relgrowth_compile.spec.diagnostics import printable
from relgrowth_compile.wording.sentences.log_reading import reading_sentences

_WIDTH, _DIGITS = 100, 3


def calibration_yaml(calibration: Calibration) -> str:
    """Write the supported inputs, rounded, under comments that say how the log was read and what is left out."""
    growth = calibration.growth.model_dump(exclude_none=True)
    sections = {
        "growth": {key: _rounded(f"growth.{key}", value) for key, value in growth.items()},
        "uncertainty": {path: _range(path, bounds) for path, bounds in calibration.uncertainty.items()},
        "rationale": {path: FoldedScalarString(printable(text)) for path, text in calibration.rationale.items()},
    }
    stream, writer = io.StringIO(), YAML()
    writer.width = _WIDTH
    if growth:
        writer.dump({name: section for name, section in sections.items() if section}, stream)
    lines = (line for comment in _comments(calibration) for line in textwrap.wrap(printable(comment), _WIDTH - 2))
    return "".join(f"# {line}\n" for line in lines) + stream.getvalue()


def _comments(calibration: Calibration) -> list[str]:
    unit = f"Test time is in {calibration.unit}" if calibration.unit else "Test time is in the log's own unit"
    ranges = " Each range is a triangle with the estimate's own deviation." * bool(calibration.uncertainty)
    return [
        f"Planning inputs from {calibration.file}. {unit}, which must be the plan's.{ranges}",
        " ".join(reading_sentences(calibration)),
        *(f"{path} is left out: {reason}." for path, reason in calibration.left_out.items()),
    ]


def _range(path: str, bounds: Bounds) -> CommentedMap:
    written = CommentedMap(low=_rounded(path, bounds.low), high=_rounded(path, bounds.high))
    written.fa.set_flow_style()
    return written


def _rounded(path: str, value: float) -> float:
    """Round to three digits; for a reliability, to three digits of the probability of failure."""
    digits = _DIGITS + (math.floor(-math.log10(1 - value)) if path.endswith("reliability") else 0)
    rounded = float(f"{value:.{digits}g}")
    return int(rounded) if rounded.is_integer() else rounded
