"""The what-if panel: its form, and the answer to each set of entries. It reads no file again, and writes none."""

import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from markupsafe import Markup

from relgrowth_compile.compiler.compile import compile_plan, rate_plan
from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.formatting import sentence
from relgrowth_compile.report.answers import answer_title
from relgrowth_compile.report.charts import Chart
from relgrowth_compile.report.pages.environment import built_in
from relgrowth_compile.report.preview import consequences as words
from relgrowth_compile.report.preview.entries import differences, edits_of, entries_of
from relgrowth_compile.report.preview.form import form_of, placeholders
from relgrowth_compile.review.what_if import WhatIf, what_if_of
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.source import flag_diagnostic
from relgrowth_compile.spec.yaml_writing import yaml_lines
from relgrowth_compile.wording.sentences.what_if_notice import what_if_notice

_SUSPECTS = 6
"""How many of the latest entries are tried as the cause of an error."""


class Panel:
    def __init__(self, saved: DerivedPlan, read: Callable[[list[str]], Plan]) -> None:
        """`read` returns the saved plan with some `PATH=VALUE` applied."""
        self._saved, self._read, self._form = saved, read, form_of(saved)

    def html(self) -> str:
        source = self._saved.plan.source
        context = {"form": self._form, "unit": self._saved.measure.unit, "derived": placeholders(self._saved)}
        context |= {"file": source.name, "extends": bool(source.bases), "notice": what_if_notice(source.what_if)}
        return built_in().render("preview/panel.html", context)

    def answer(self, typed: Mapping[str, str]) -> dict[str, Any]:
        """Return all that the panel shows for these entries, of which the latest is last."""
        changes, unused = entries_of(self._form, typed)
        try:
            tried = compile_plan(self._plan(changes)) if changes else self._saved
        except InputError as error:
            return {"errors": self._placed(error, typed), "changed": list(changes), "unused": unused}
        what_if, plans = what_if_of(self._saved, tried), (self._saved.plan, tried.plan)
        changed = differences(self._form, *plans)
        return {
            "errors": {},
            "changed": changed,
            "unused": unused,
            "derived": placeholders(tried),
            "yaml": "".join(f"{line}\n" for line in yaml_lines(plans[0], edits_of(changed, *plans))),
            "results": _results(what_if),
            "announcement": words.announcement(what_if),
        }

    def _plan(self, changes: Mapping[str, str]) -> Plan:
        return self._read([f"{path}={text}" for path, text in changes.items()])

    def _placed(self, error: InputError, typed: Mapping[str, str]) -> dict[str, str]:
        """Put each diagnostic at the latest entry without which it goes away, or else at the field that it names."""
        changes = entries_of(self._form, typed).changes
        flags = {flag_diagnostic(f"{path}={text}", "error", "", "", "").file: path for path, text in changes.items()}
        latest = [path for path in reversed(list(typed)) if path in changes] or list(changes)

        @cache
        def left_without(path: str) -> set[tuple[str, str]]:
            others = {other: text for other, text in typed.items() if other != path}
            try:
                rate_plan(self._plan(entries_of(self._form, others).changes))
            except InputError as remaining:
                return {(item.code, item.file) for item in remaining.diagnostics}
            return set()

        placed: dict[str, str] = {}
        for item in error.diagnostics:
            named = flags.get(item.file)
            causes = (
                path for path in latest[:_SUSPECTS] if path == named or (item.code, item.file) not in left_without(path)
            )
            cause = next(causes, named or latest[0])
            placed.setdefault(cause, _message(item, cause))
        return placed


def _message(item: Diagnostic, path: str) -> str:
    """Write a diagnostic as sentences, for the field at `path`. A key that begins one keeps its spelling."""
    parts = (re.sub(r" \(as inherited by .*\)$", "", item.message.removeprefix(f"{path}: ")), item.mend)
    return " ".join(f"{part}." if re.match(r"[a-z]+[._\[]", part) else sentence(part) for part in parts if part)


def _results(what_if: WhatIf) -> str:
    context = {
        "title": answer_title(what_if.tried),
        "answers": words.answer_rows(what_if),
        "figure": Markup(Chart("what_if_overlay", (what_if,)).draw("inline").decode()),
        "description": words.description(what_if),
        "alerts": list(words.alerts(what_if)),
        "notes": list(words.notes(what_if)),
        "figures": list(words.figure_rows(what_if)),
        "risks": list(words.risk_rows(what_if)),
        "overridden": any(row.override_reason for row in what_if.tried.risks),
    }
    return built_in().render("preview/results.html", context)
