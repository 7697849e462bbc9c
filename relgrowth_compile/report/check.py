"""What `check` finds, for the terminal and as GitHub annotations."""

import hashlib
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from relgrowth_compile.compiler.check import CheckResult
from relgrowth_compile.derive.summary import DemonstrationDesign, Goals
from relgrowth_compile.forecast.forecast import Forecast
from relgrowth_compile.forecast.outlook import Outlook
from relgrowth_compile.formatting import counted, listed
from relgrowth_compile.report.answers import answer_figure, answers, goal_phrase
from relgrowth_compile.report.screen import Screen
from relgrowth_compile.results.verdict import verdict_phrase
from relgrowth_compile.spec.diagnostics import Diagnostic, printable
from relgrowth_compile.spec.source import what_if_notice

_LEAST = ("min-forecast", "min-outlook")
_COMMANDS = {"error": "error", "warning": "warning", "note": "notice"}
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


class _Valid(NamedTuple):
    goals: Goals
    demonstration: DemonstrationDesign | None
    forecast: Forecast
    outlook: Outlook


def check_text(result: CheckResult, color: bool = False) -> str:
    screen = Screen(color)
    marking = f"[{result.banner}] " if result.banner else ""
    if notice := what_if_notice(result.what_if):
        screen.line(notice, "yellow")
    screen.line(f"{marking}{result.file}: {'; '.join(_facts(result))}", None if result.passed else "red")
    return screen.text()


def _facts(result: CheckResult) -> list[str]:
    goals, forecast, outlook, measure = result.goals, result.forecast, result.outlook, result.measure
    if goals is None or forecast is None or outlook is None or measure is None:
        return [f"not valid, with {counted(len(result.diagnostics), 'error')}"]
    stated = (
        f"{answer_figure(measure, answer)} {answer.name} ({answer.assumes})"
        for answer in answers(_Valid(goals, result.demonstration, forecast, outlook))
    )
    test = result.demonstration
    figure = "probability of acceptance" + " had been" * bool(test.result) if test else f"final {measure.metric}"
    ending = f"{figure} {', '.join(stated)}"
    ratings = [row.level for row in result.risks]
    raised = [f"{ratings.count(one)} {one}" for one in ("high", "medium") if one in ratings]
    facts = [goal_phrase(measure, goals), ending, f"risks: {', '.join(raised) or 'all low'}"]
    if test and test.result:
        facts.insert(0, verdict_phrase(measure, test.name, test.result))
    if result.flag:
        facts.append(f"flag {result.flag}")
    if warnings := sum(item.severity == "warning" for item in result.diagnostics):
        facts.append(counted(warnings, "warning"))
    return facts + [f"trips {_gates(result)}"] * (not result.passed)


def _gates(*results: CheckResult) -> str:
    errors = [{item.code for item in result.diagnostics if item.severity == "error"} for result in results]
    fail_on = any(not codes or codes - set(_LEAST) for codes in errors)
    return listed(["--fail-on"] * fail_on + [f"--{flag}" for flag in _LEAST if any(flag in codes for codes in errors)])


def tally_text(results: Sequence[CheckResult]) -> str:
    invalid, tripped = sum(not one.valid for one in results), [one for one in results if one.valid and not one.passed]
    parts = [f"{counted(invalid, 'is', 'are')} not valid"] * bool(invalid)
    parts += [f"{counted(len(tripped), 'trips', 'trip')} {_gates(*tripped)}"] * bool(tripped)
    return f"Checked {counted(len(results), 'plan')}: {', and '.join(parts) or 'all valid'}.\n"


def github_text(result: CheckResult) -> str:
    """Write annotations, of which GitHub shows ten of a kind, and then plain text that it cannot take for commands."""
    plain = "".join(f"{item.render()}\n" for item in result.diagnostics) + check_text(result)
    token = hashlib.sha256(plain.encode(errors="replace")).hexdigest()  # No text can hold its own hash.
    return "".join(map(annotation, result.diagnostics)) + f"::stop-commands::{token}\n{plain}::{token}::\n"


def annotation(item: Diagnostic) -> str:
    """Write a GitHub workflow command, on one line that a plan's own text cannot end."""
    properties = {
        "file": PurePath(item.file).as_posix(),
        "line": item.line,
        "col": item.column,
        "endColumn": item.column + max(item.width, 1) - 1,
        "title": item.code,
    }
    if not item.line:
        properties = {"title": f"{item.file}: {item.code}"}
    head = ",".join(f"{key}={printable(str(value)).translate(_IN_PROPERTY)}" for key, value in properties.items())
    message = "\n".join(
        printable(text) for text in (item.message, item.mend and f"help: {item.mend}", *item.answers) if text
    )
    return f"::{_COMMANDS[item.severity]} {head}::{message.translate(_IN_MESSAGE)}\n"
