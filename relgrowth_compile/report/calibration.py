"""A calibration as YAML, to paste into a plan."""

import math

from relgrowth_compile.logs.calibrate import Calibration
from relgrowth_compile.report.log_reading import reading_sentences
from relgrowth_compile.spec.diagnostics import printable
from relgrowth_compile.spec.yaml_writing import plan_yaml

_WIDTH, _DIGITS = 100, 3


def calibration_yaml(calibration: Calibration) -> str:
    """Write the supported inputs, rounded, under comments that say how the log was read and what is left out."""
    growth = calibration.growth.model_dump(exclude_none=True)
    sections = {
        "growth": {key: _rounded(f"growth.{key}", value) for key, value in growth.items()},
        "uncertainty": {
            path: {end: _rounded(path, value) for end, value in bounds}
            for path, bounds in calibration.uncertainty.items()
        },
        "rationale": {path: printable(text) for path, text in calibration.rationale.items()},
    }
    return plan_yaml(_comments(calibration), sections, _WIDTH)


def _comments(calibration: Calibration) -> list[str]:
    unit = f"Test time is in {calibration.unit}" if calibration.unit else "Test time is in the log's own unit"
    ranges = " Each range is a triangle with the estimate's own deviation." * bool(calibration.uncertainty)
    return [
        f"Planning inputs from {calibration.file}. {unit}, which must be the plan's.{ranges}",
        " ".join(reading_sentences(calibration)),
        *(f"{path} is left out: {reason}." for path, reason in calibration.left_out.items()),
    ]


def _rounded(path: str, value: float) -> float:
    """Round to three digits; for a reliability, to three digits of the probability of failure."""
    digits = _DIGITS + (math.floor(-math.log10(1 - value)) if path.endswith("reliability") else 0)
    return float(f"{value:.{digits}g}")
