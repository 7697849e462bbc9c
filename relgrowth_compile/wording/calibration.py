"""The rationale for each planning input that a log supports, and the reason for each that it does not."""

from relgrowth_compile.formatting import counted, given_percent, number
from relgrowth_compile.logs.analysis.mode_estimates import OBSTACLES

ONE_CONFIGURATION = "the whole test, in which no corrective action is recorded"
NO_TREND = "the whole test, which shows no trend; growth too slight to detect would make this optimistic"

FEF_TOO_UNCERTAIN = "too little test followed the corrective actions to measure them, and too few modes have a fef"
LATE_START = "the start of the test was not observed"
NO_A_MODES_LISTED = "the summary of modes lists no A-mode, so the failures that were not addressed are unknown"
NO_B_MODES = "every failure is class A"
NO_CLASSES = "the failures are not classed as A, BC or BD"
NO_FAILURE_TIMES = "the system changed during the test, and the log gives no failure times"
NO_FEF = "the log gives no times of corrective actions, and too few modes have a fef"
NO_MODES = "the log names no failure modes"
NO_SLOWING = OBSTACLES["no_slowing"]
NO_SUCCESS = "every early trial failed"
ONE_SHOT = "a log of trials gives no history of failure modes"
PM2_TOO_UNCERTAIN = "the modes do not determine it to within a factor of 10"
SHARE_CHANGED = "corrective actions changed the share during the test, and the modes cannot show by how much"
UNNAMED_MODES = OBSTACLES["unnamed_modes"]


def too_few(count: int, noun: str, least: int) -> str:
    return f"the log has {counted(count, noun)}, and {least} are needed"


def source(file: str, failures: int, length: float, unit: str | None) -> str:
    return f"{file} ({counted(failures, 'failure')} in {_time(length, unit)})"


def rationale(source: str, basis: str, bounds: tuple[float, float] | None, confidence: float) -> str:
    if bounds is None:
        return f"From {source}: {basis}."
    low, high = (number(bound, 3, apart_from=[1]) for bound in bounds)
    return f"From {source}: {basis}. The {given_percent(confidence)} bounds are {low} to {high}."


def early_period(failures: int, length: float, unit: str | None) -> str:
    period = f"the first {_time(length, unit)}, with {counted(failures, 'failure')}"
    return f"the average over {period}; any growth in that period makes this optimistic"


def from_mode_histories(modes: int) -> str:
    return f"the MTBF on entry, from the A-mode failures and the histories of {counted(modes, 'B-mode')}"


def share_of_failures(addressed: int, total: int) -> str:
    adjusted = ", with half a failure added to each class" * (addressed == total)
    return f"{addressed:,} of {counted(total, 'failure')} were in B-modes{adjusted}"


def share_of_intensity(a_failures: int) -> str:
    return f"the B-modes' share of the initial failure intensity, with {counted(a_failures, 'A-mode failure')}"


def measured_fef(modes: int, recurrences: int, assessed: float | None) -> str:
    beside = f", where the assessed values average {number(assessed, 2)}" if assessed is not None else ""
    return f"measured by {counted(recurrences, 'recurrence')} after {counted(modes, 'corrective action')}{beside}"


def assessed_fef(modes: int) -> str:
    return f"the mean of the values assessed for {counted(modes, 'mode')}, which the failures do not verify"


def first_occurrences(modes: int, classed: bool) -> str:
    return f"the unbiased power-law fit to the first occurrences of {_modes(modes, classed)}"


def pm2_fit(modes: int, classed: bool, unit: str | None) -> str:
    return f"PM2 fitted to the histories of {_modes(modes, classed)}, with time in {unit or 'the units of the log'}"


def _modes(count: int, classed: bool) -> str:
    return counted(count, "B-mode") if classed else f"{counted(count, 'mode')}, all taken to be B-modes"


def _time(length: float, unit: str | None) -> str:
    return f"{number(length)} {unit or 'units of test time'}"
