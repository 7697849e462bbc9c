"""What `demonstrate` is asked, read as a plan's values are. An error names the flag that it concerns."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from relgrowth_compile.formatting import listed
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, printable, quoted
from relgrowth_compile.spec.fields import read_flag, read_fraction, read_test_time
from relgrowth_compile.spec.plan import Requirement
from relgrowth_compile.spec.scalars import ScalarError, is_time_or_distance, quantity

_CREDIT = {
    "credit_time": "the length of the earlier test",
    "credit_failures": "the failures in the earlier test",
    "degradation": "the share of MTBF that is lost from that test to this one, such as 10%, or 0 for none",
}
"""The flags that credit needs, with what each gives."""


@dataclass(frozen=True)
class DemonstrationRequest:
    requirement: Requirement
    acceptance: float
    true_mtbf: float | None = None
    true_reliability: float | None = None
    length: float | None = None
    max_failures: int | None = None
    failures: int | None = None
    credit_time: float | None = None
    credit_failures: int = 0
    degradation: float = 0.0
    degradation_sd: float | None = None
    sequential: bool = False


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def flag_error(name: str, code: str, message: str, mend: str) -> Diagnostic:
    return Diagnostic("error", code, message, mend, _flag(name), 0)


def read_request(given: Mapping[str, Any]) -> DemonstrationRequest:
    """Read numbers or texts by their argument names. Raises InputError with every error in them."""
    given = {name: value for name, value in given.items() if value is not None}
    one_shot = "reliability" in given and "mission_time" not in given
    unit = " ".join(printable(str(given.pop("unit", ""))).split())[: limits.NAME_LENGTH]
    unit = unit or ("trials" if one_shot else "hours")
    errors, values = [], {}
    for name, value in given.items():
        try:
            values[name] = _reader(name, unit)(value)
        except ScalarError as error:
            if error.code == "unit":
                errors.append(
                    flag_error(name, "unit", f"{quoted(value)} is not in {unit}", "name the unit with --unit")
                )
            else:
                errors.append(flag_error(name, error.code, error.message, error.mend))
    names = {name for name in given if values.get(name) is not False}
    errors[:0] = [*_misfits(names, one_shot, unit), *_method_misfits(names, one_shot)]
    if errors:
        raise InputError(errors)
    stated = {name: values.pop(name, None) for name in ("mtbf", "reliability", "mission_time", "confidence")}
    return DemonstrationRequest(Requirement.model_validate({**stated, "unit": unit}), **values)


def _reader(name: str, unit: str) -> Callable[[object], Any]:
    if name in ("reliability", "true_reliability", "confidence", "acceptance"):
        return read_fraction
    if name.startswith("degradation"):
        return partial(read_fraction, zero=True)
    if name.endswith("failures"):
        return partial(_read_count, limits.SIZED_FAILURES if name == "credit_failures" else limits.FAILURES)
    return read_flag if name == "sequential" else lambda value: read_test_time(value, unit)


def _read_count(most: int, value: object) -> int:
    amount, rest = quantity(str(value))
    if rest or not 0 <= amount <= most or amount % 1:
        raise ScalarError(
            "number", f"{quoted(value)} is not a count of failures", f"write a whole number from 0 to {most:,}"
        )
    return int(amount)


def _true_name(names: set[str]) -> str:
    return "true_mtbf" if "mtbf" in names else "true_reliability"


def _misfits(names: set[str], one_shot: bool, unit: str) -> Iterator[Diagnostic]:
    if not names & {"mtbf", "reliability"}:
        yield flag_error("mtbf", "missing-key", "there is no requirement", "give --mtbf 500, or --reliability 0.90")
        return
    for first, second in (("mtbf", "reliability"), ("true_mtbf", "true_reliability")):
        if {first, second} <= names:
            yield flag_error(second, "conflict", "an MTBF and a reliability are both given", "give only one of them")
            return
    for name in sorted(names & {"mission_time", "true_reliability"}) if "mtbf" in names else ():
        mend = "give --reliability, --mission-time and --true-reliability together, or else --mtbf and --true-mtbf"
        yield flag_error(name, "conflict", "this does not apply, because the requirement is an MTBF", mend)
    if one_shot and "true_mtbf" in names:
        message = "a reliability with no mission time is for one trial, which has no MTBF"
        yield flag_error("true_mtbf", "conflict", message, "give --true-reliability, or add --mission-time")
    if one_shot and is_time_or_distance(unit):
        message = f"a reliability with no mission time is for one trial, and {quoted(unit)} are not trials"
        yield flag_error("unit", "missing-mission-time", message, "add the mission's length, as in --mission-time 24")
    if "failures" in names and "length" not in names:
        mend = "give --length for a test that has been run; to size a test that allows this many, give --max-failures"
        yield flag_error("length", "missing-key", "the failures have no length of test", mend)
    elif not names & {"true_mtbf", "true_reliability", "length", "max_failures", "sequential"}:
        true = _true_name(names)
        mend = f"give {_flag(true)} for the shortest test that meets both risks, or give --length or --max-failures"
        yield flag_error(true, "missing-key", "nothing determines the length of the test", mend)


def _method_misfits(names: set[str], one_shot: bool) -> Iterator[Diagnostic]:
    """Yield what is wrong with a request for credit, or for a sequential test."""
    credit = [name for name in (*_CREDIT, "degradation_sd") if name in names]
    methods = credit[:1] + ["sequential"] * ("sequential" in names)
    if one_shot and methods:
        message = f"{'credit' if credit else 'a sequential test'} is for an MTBF or a mission, not a one-shot system"
        mend = f"leave out {listed([*map(_flag, credit or methods)])}; or, for a mission, add --mission-time"
        yield flag_error(methods[0], "conflict", message, mend)
    elif len(methods) > 1:
        yield flag_error("sequential", "conflict", "a sequential test takes no credit", "ask for one or the other")
    elif credit and not names & {"credit_time", "credit_failures"}:
        mend = "add --credit-time and --credit-failures; or leave it out, and give the true value after degradation"
        yield flag_error(credit[0], "conflict", "this applies only to credit for earlier test", mend)
    elif credit:
        for name in (name for name in _CREDIT if name not in names):
            yield flag_error(name, "missing-key", "credit for earlier test needs this", f"give {_CREDIT[name]}")
    elif methods:
        yield from _sequential_misfits(names)


def _sequential_misfits(names: set[str]) -> Iterator[Diagnostic]:
    if not names & {"true_mtbf", "true_reliability"}:
        mend = "give the value that the system is expected to have"
        yield flag_error(_true_name(names), "missing-key", "a sequential test is sized from both risks", mend)
    if "max_failures" in names:
        message = "a sequential test has its own limit on failures"
        yield flag_error("max_failures", "conflict", message, "leave it out; for a test in progress, give --failures")
    elif "length" in names and "failures" not in names:
        mend = "add --failures, for the decision at this length; or leave out --length"
        yield flag_error("failures", "missing-key", "a sequential test has no fixed length", mend)
