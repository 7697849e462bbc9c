"""The sandbox that templates run in, ours and a house style's alike."""

import re
import traceback
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup
from pydantic import BaseModel

from relgrowth_compile import formatting
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.derive.phases import PHASE_COLUMNS
from relgrowth_compile.derive.risk_matrix import RISK_RULES, paired_risks
from relgrowth_compile.formatting import in_sentence, percent
from relgrowth_compile.report import answers
from relgrowth_compile.report import change_report as diff
from relgrowth_compile.report.bundled import TEMPLATES
from relgrowth_compile.report.change_report import report_of
from relgrowth_compile.report.demonstration import result_facts
from relgrowth_compile.report.log_report import bounds_text, log_lines, log_report, log_summary
from relgrowth_compile.report.studies import (
    BEFORE_THE_RESULT,
    alternatives_table,
    best_split,
    effects,
    how_matched,
    option_forecast,
    price,
    priced_splits,
    shortest_test,
    swing_value,
    target_title,
    trade_table,
)
from relgrowth_compile.results.quantities import label, show_figure, show_input
from relgrowth_compile.results.table import Table
from relgrowth_compile.results.verdict import bound_phrase, observed, outcome_phrase
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.decoding import decode
from relgrowth_compile.spec.diagnostics import InputError, SetupError, file_error
from relgrowth_compile.spec.files import read_input
from relgrowth_compile.terms import INDICATORS
from relgrowth_compile.tracking.status import Tracking


def _reasons(tracking: Tracking) -> list[str]:
    reason = f"on plan, the probability of this many failures or more is {percent(tracking.tail_probability)}"
    return [reason] * (tracking.flag != "green")


GLOBALS: dict[str, Any] = {
    "SIGNS": {name: in_sentence(text.format(metric="value")) for name, text in INDICATORS.items()},
    "reasons": _reasons,
}
FILTERS: dict[str, Callable[..., Any]] = {
    "account_of": report_of,
    "why_odds_differ": lambda _: "The simulated figures are conditional on the planned discovery rate.",
}


_BASE = "base/"
_REMOTE = re.compile(r"""@import|url\((?!\s*["']?data:)|</""", re.IGNORECASE)
_PROPERTIES = {"measure", "compared", "expected", "degradation", "direction", "differs", "banner", "needs_rationale"}
_PROPERTIES |= {"judged", "by_answer"}


class _Sandbox(ImmutableSandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        """Of a record, show only the data: pydantic's own methods can read files."""
        if isinstance(obj, BaseModel):
            return attr in type(obj).model_fields or attr in _PROPERTIES
        return super().is_safe_attribute(obj, attr, value)


class Templates:
    """The built-in templates, under those of a house style. `base/NAME` is always the built-in one."""

    def __init__(self, folder: Path | None = None) -> None:
        if folder and not folder.is_dir():
            raise SetupError(f"the templates folder {folder} does not exist. Check the path after --templates.")
        if folder and not any(path.suffix in (".html", ".css") for path in folder.rglob("*")):
            raise SetupError(f"{folder} holds no templates. Put a style.css or a document.html in it.")
        self.folder = folder
        self._jinja = _Sandbox(
            loader=jinja2.FunctionLoader(self._load),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            lstrip_blocks=True,
            optimized=False,  # Folding constants costs more than one rendering saves.
        )
        self._jinja.filters.update(_filters())
        self._jinja.filters.update(FILTERS)
        self._jinja.globals.update(GLOBALS)
        self._jinja.globals.update(
            MODELS=MODELS,
            RULES=RISK_RULES,
            INDICATORS=INDICATORS,
            PHASE_COLUMNS=PHASE_COLUMNS,
            BEFORE_THE_RESULT=BEFORE_THE_RESULT,
            RESULTS_TITLE=diff.RESULTS_TITLE,
        )
        self._jinja.tests["longer_than"] = lambda text, length: len(text) > length

    def render(self, name: str, context: Mapping[str, Any]) -> str:
        try:
            return self._jinja.get_template(name).render(context)
        except InputError:
            raise
        except Exception as error:
            if self.folder is None:
                raise
            raise self._blame(self.folder, error) from error

    def style(self) -> str:
        """Return the house style's CSS, which follows the built-in."""
        path = self._own("style.css")
        own = _read(path) if path else ""
        if found := _REMOTE.search(own):
            message = f"a style sheet cannot hold `{found[0]}`, because a document loads nothing from outside itself"
            raise file_error(str(path), "template", message, "use a data: URL", own.count("\n", 0, found.start()) + 1)
        return own

    def _own(self, name: str) -> Path | None:
        if self.folder is None or not (path := self.folder / name).is_file():
            return None
        if not path.resolve().is_relative_to(self.folder.resolve()):
            raise file_error(str(path), "template", "this file lies outside the templates folder", "copy it in")
        return path

    def _load(self, name: str) -> tuple[str, str, None] | None:
        built_in = TEMPLATES.joinpath(*jinja2.loaders.split_template_path(name.removeprefix(_BASE)))
        path = (None if name.startswith(_BASE) else self._own(name)) or built_in
        return (_read(path), str(path), None) if path.is_file() else None

    def _blame(self, folder: Path, error: Exception) -> InputError:
        """Find the line of the house style that failed."""
        frames = traceback.extract_tb(error.__traceback__)
        own = [frame for frame in frames if Path(frame.filename).is_relative_to(folder)]
        file, line = (own[-1].filename, own[-1].lineno or 1) if own else (str(folder), 1)
        cause, mend = str(error), "correct the template; docs/documents.md lists the blocks and the names"
        if isinstance(error, jinja2.TemplateNotFound):
            cause = f"there is no template named {error.name}"
        if isinstance(error, RecursionError):
            cause, mend = "a template includes or extends itself", f'write {{% extends "{_BASE}document.html" %}}'
        return file_error(file, "template", cause, mend, line)


@cache
def built_in() -> Templates:
    return Templates()


def _read(path: Path) -> str:
    return decode(read_input(path, limits.ATTACHMENT_BYTES), str(path))


def _in_measure(function: Callable[..., Any]) -> Callable[..., Any]:
    """Make a filter of a function whose first argument is the measure in hand."""

    @jinja2.pass_context
    def apply(context: Context, /, *arguments: Any, **options: Any) -> Any:
        return function(context["measure"], *arguments, **options)

    return apply


def _filters() -> dict[str, Callable[..., Any]]:
    plain: list[Callable[..., Any]] = [
        *(formatting.number, formatting.percent, formatting.given, formatting.given_percent, formatting.day),
        *(formatting.counted, formatting.listed, markdown, diff.tally, diff.by_urgency, diff.report_of),
        *(
            formatting.capital,
            formatting.sentence,
            target_title,
            answers.basis_sentence,
            answers.basis_phrase,
            answers.flag_sentence,
            answers.answers,
            answers.pull_sentence,
            answers.answer_title,
            answers.result_sentence,
            answers.result_table,
            answers.compared_answers,
            paired_risks,
            price,
            priced_splits,
            formatting.in_sentence,
            how_matched,
        ),
    ]
    measured: dict[str, Callable[..., Any]] = {
        "level": lambda measure, value, *apart: measure.level(value, apart),
        "amount": lambda measure, value, *apart: measure.amount(value, apart),
        "cell": lambda measure, value, *apart: measure.cell(value, apart),
        "exact": lambda measure, value: measure.level(value, extra=2),
        "time": lambda measure, value: measure.time(value),
        "length_up": lambda measure, value: formatting.given(measure.round_length(value, +1)),
        "label": label,
        "as_input": lambda measure, value, path: show_input(measure, path, value),
        "as_figure": lambda measure, value, path: show_figure(measure, path, value),
        "as_swing": lambda measure, value, path: swing_value(measure, path, value),
        "as_move": lambda measure, move: diff.figure_row(measure, measure, move),
        "option_forecast": option_forecast,
        "outlook_sentence": answers.outlook_sentence,
        "doubt_sentences": answers.doubt_sentences,
        "answer_figure": answers.answer_figure,
        "log_report": lambda measure, log: log_report(log, measure),
        "effects": effects,
        "shortest_test": shortest_test,
        "best_split": best_split,
        "trade_table": trade_table,
        "alternatives_table": alternatives_table,
        "outcome_phrase": lambda measure, test: outcome_phrase(measure, test.name, test.result),
        "bound_phrase": bound_phrase,
        "result_facts": lambda measure, result: Table.of(
            ("Figure", "Value", "Meaning"), result_facts(measure, result), [1]
        ),
        "observed": lambda measure, result: observed(measure, result.time, result.failures),
        "bounds": bounds_text,
        "log_summary": lambda measure, log: log_summary(log, measure),
        "log_lines": lambda measure, log: log_lines(log, measure),
    }
    return {function.__name__: function for function in plain} | {
        name: _in_measure(function) for name, function in measured.items()
    }


_READER = MarkdownIt("commonmark", {"html": False}).enable("table")


def markdown(text: str) -> Markup:
    tokens = _READER.parse(text)
    above: list[int] = []
    for token in tokens:
        if token.type == "heading_open":
            depth = int(token.tag[1])
            above = [*(earlier for earlier in above if earlier < depth), depth]
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(2 + len(above), 4)}"
        if token.attrs.pop("style", "") == "text-align:right":
            token.attrs["class"] = "n"
        for child in token.children or ():
            _disarm(child)
    return Markup(_READER.renderer.render(tokens, _READER.options, {}))


def _disarm(token: Token) -> None:
    """Put a picture's description in its place, and keep only links to the web or to mail."""
    if token.type == "image":
        token.type, token.tag, token.attrs, token.children = "text", "", {}, None
    if token.type == "link_open" and not str(token.attrs["href"]).lower().startswith(
        ("https://", "http://", "mailto:")
    ):
        token.attrs = {}
