"""The log of a predecessor or a prototype to planning inputs."""

from pathlib import Path, PurePath
from typing import Unpack

import numpy as np
from scipy import special

from relgrowth_compile.logs.analysis.analyze import reading_findings
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.calibration.evidence import Evidence
from relgrowth_compile.logs.calibration.inputs import ESTIMATORS
from relgrowth_compile.logs.calibration.record import Bounds, CalibratedGrowth, Calibration
from relgrowth_compile.logs.failure_log import LOG_KEY, FailureLog
from relgrowth_compile.logs.track import LogKeywords, open_log
from relgrowth_compile.methods import triangle
from relgrowth_compile.methods.outlook_filter import Normal
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.wording import calibration as says

_SCALES: dict[str, triangle.Scale] = {
    "initial_mtbf": np.log,
    "initial_reliability": lambda reliability: -np.log(-np.log(reliability)),
    "management_strategy": np.asarray,
    "fix_effectiveness": np.asarray,
}
"""Each input that a plan can give a range, with the scale on which the outlook reads that range."""
_TAIL = 0.05
"""An estimate's deviation is read from its 90% bounds, whatever the confidence that is asked for."""


def calibrate(log: str | Path, *, confidence: float = 0.8, **keywords: Unpack[LogKeywords]) -> Calibration:
    """Estimate planning inputs from a failure log, which is read as `track` reads it. Raises InputError."""
    if not 0 < confidence < 1:
        raise ValueError("confidence must lie between 0 and 1")
    return calibration_of(open_log(log, **keywords), confidence)


def calibration_of(log: FailureLog, confidence: float) -> Calibration:
    evidence, file = Evidence(FailureHistory(log)), PurePath(log.name).name
    unit, end = "trials" if log.one_shot else log.unit, log.total_time
    source = says.source(file, log.count, end, unit)
    values, rationale, left_out = {}, {}, {}
    uncertainty: dict[str, Bounds] = {}
    bounds: dict[str, Bounds] = {}
    for key, estimator in ESTIMATORS.items():
        if key == ("initial_mtbf" if log.one_shot else "initial_reliability"):
            continue
        path = f"growth.{key}"
        found = says.ONE_SHOT if log.one_shot and key != "initial_reliability" else estimator(evidence)
        if isinstance(found, str):
            left_out[path] = found
            continue
        ends = found.bounds and found.bounds((1 - confidence) / 2)
        values[key], rationale[path] = found.value, says.rationale(source, found.basis, ends, confidence)
        if ends:
            bounds[path] = Bounds(low=min(ends[0], found.value), high=max(ends[1], found.value))
        if found.bounds and key in _SCALES:
            uncertainty[path] = _limits(key, found.value, found.bounds(_TAIL))
    findings = [
        *reading_findings(log),
        *[
            Finding.warning(
                "unrecorded-fixes",
                LOG_KEY,
                "the log shows growth but records no corrective action, so only each mode's first failure is used",
                "give the times of the corrective actions",
            )
        ]
        * evidence.unrecorded_fixes,
    ]
    return Calibration(
        **dict(log.reading),
        file=file,
        unit=unit,
        confidence=confidence,
        end=end,
        failures=log.count,
        growth=CalibratedGrowth(**values),
        uncertainty=uncertainty,
        bounds=bounds,
        discovery_bounds={path: ends for path, ends in bounds.items() if path not in uncertainty},
        rationale=rationale,
        left_out=left_out,
        findings=tuple(findings),
    )


def _limits(key: str, value: float, bounds: tuple[float, float]) -> Bounds:
    """Return the limits of the triangle that has the estimate's own deviation."""
    scale, least, most = _SCALES[key], value / 100, 20 * value if key == "initial_mtbf" else 1.0
    most = 1 - (1 - value) / 100 if key == "initial_reliability" else most
    low, high = scale(np.clip(bounds, least, most)).tolist()
    wanted = Normal((low + high) / 2, (high - low) / (2 * float(special.ndtri(1 - _TAIL))))
    low, high = triangle.limits(value, wanted, scale, least, most)
    return Bounds(low=low, high=high)
