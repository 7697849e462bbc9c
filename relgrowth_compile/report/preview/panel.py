"""The what-if panel and the editor: the form, and the answer to each set of entries. It reads no file again."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

from relgrowth_compile.compiler.compile import compile_plan, rate_plan
from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.formatting import listed, sentence
from relgrowth_compile.report.pages.environment import built_in
from relgrowth_compile.report.preview.entries import Entries, edits_of
from relgrowth_compile.report.preview.form import (
    NEW,
    ORDER,
    STATED_AS,
    Form,
    default_of,
    label_of,
    placeholders,
    rare_paths,
    unit_of,
)
from relgrowth_compile.report.preview.results import results_of
from relgrowth_compile.report.preview.rewording import reworded
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, Problem, file_error
from relgrowth_compile.spec.paths import phase_path, split_path
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.reader import plan_in
from relgrowth_compile.spec.revising import PlanFile
from relgrowth_compile.spec.source import Source, what_if_notice
from relgrowth_compile.spec.yaml_patching import name_of
from relgrowth_compile.spec.yaml_tree import Tree
from relgrowth_compile.spec.yaml_writing import yaml_lines

_SUSPECTS = 6
"""How many of the latest entries are tried as the cause of an error."""
_NEW_PLAN = {"demonstration": {}, "growth": {"model": "pm2"}}
"""As in the starter plan."""
_STAND_INS = (
    *("program.name", "requirement.confidence", "demonstration.acceptance_probability"),
    *("growth.management_strategy", "growth.fix_effectiveness"),
)
"""Until these are entered, a new plan is drawn with their examples. None depends on the size of the requirement."""
_RATIO = "0.75"
"""The potential ratio that the starter plan suggests where there is no estimate of MI."""


@dataclass
class _FormSource(Source):
    """Puts an error at the path of its field, in place of a line."""

    entries: Entries | None = field(default=None, compare=False)

    def locate(self, problem: Problem) -> Diagnostic:
        assert self.entries
        return Diagnostic("error", problem.code, problem.message, problem.mend, self.entries.path_at(problem.at), 0)


class Panel:
    def __init__(self, file: PlanFile, saved: DerivedPlan | None, *, editing: bool = False) -> None:
        """`saved` is None for a file that is new or invalid, which only the editor can show."""
        _check_shape(file)
        self.file, self.saved = file, saved
        data = {**file.data, **_NEW_PLAN} if file.is_blank else file.data
        self.form = Form(data, saved, editing=editing, blank=file.is_blank)

    def html(self, obstacle: str | None = None) -> str:
        """`obstacle` says why the file cannot be written."""
        entries, source = Entries(self.form, {}), self.saved.plan.source if self.saved else Source()
        context = {
            "form": self.form,
            "file": Path(self.file.name).name if self.form.editing else self.file.name,
            "is_new": self.file.content is None,
            "obstacle": obstacle and sentence(obstacle),
            "extends": bool(source.bases),
            "notice": what_if_notice(source.what_if),
            "label": partial(label_of, entries.measure),
            "new_row": f"{NEW}ROW",
            **self._layout(entries),
        }
        return built_in().render(f"preview/{'editor' if self.form.editing else 'panel'}.html", context)

    def answer(self, typed: Mapping[str, str]) -> dict[str, Any]:
        """Return all that the page shows for these entries, of which the latest is last."""
        entries = Entries(self.form, typed)
        answer: dict[str, Any] = {"errors": {}, "needed": [], "changed": list(entries.changes), **self._layout(entries)}
        answer["dirty"] = bool(entries.changes) or entries.is_reordered
        try:
            tried = self.compiled(entries)
        except InputError as error:
            answer |= self._unfinished(entries, error)
            said = " ".join(answer["errors"].values())
            return answer | {"rare": [path for path in answer["rare"] if answer["labels"][path][0] not in said]}
        values = entries.spelled(tried.plan)
        answer |= {"changed": list(values), "dirty": bool(values) or entries.is_reordered}
        return answer | self._results(entries, tried) | {"yaml": self._lines(entries, tried.plan, values)}

    def compiled(self, entries: Entries) -> DerivedPlan:
        """Raises InputError, with each diagnostic at the path of a field where it can be."""
        unchanged = not (entries.changes or entries.is_reordered)
        return self.saved if self.saved and unchanged else compile_plan(self._plan(entries))

    def content(self, typed: Mapping[str, str]) -> tuple[bytes, dict[str, str]] | None:
        """Return the file with these entries, and the name that each row then has; or None if the plan is invalid."""
        entries = Entries(self.form, typed)
        try:
            plan = self.compiled(entries).plan
        except InputError:
            return None
        names = {row: phase.name for row, phase in zip(entries.order, plan.phases, strict=True)}
        return self.file.content_for(entries.data(entries.spelled(plan)), plan), names

    def _plan(self, entries: Entries) -> Plan:
        data = entries.data()
        # With its sections there, a plan is told each key that it lacks.
        data |= {key: {} for key in ("program", "requirement", "growth") if not data.get(key)}
        source = _FormSource(self.file.name, entries=entries)
        if entries.now(STATED_AS) != "mission" or entries.now("requirement.mission_time"):
            return plan_in(Tree(data, source, [], set()), self.file.files)
        # A file would take this reliability to be for one trial. With any mission time, it has its other errors.
        lacking = Diagnostic("error", "missing-key", "", "", "requirement.mission_time", 0)
        data["requirement"]["mission_time"] = "1"
        return plan_in(Tree(data, source, [lacking], set()), self.file.files)

    def _layout(self, entries: Entries) -> dict[str, Any]:
        measure, paths = entries.measure, [each.path for fields in self.form.sections.values() for each in fields]
        return {
            "labels": {path: [label_of(measure, path), unit_of(measure, path)] for path in paths},
            "defaults": {path: default_of(measure, path) for path in paths},
            "unit": measure.unit,
            "hidden": list(entries.hidden),
            "unused": entries.unused,
            "rare": rare_paths(entries.now("growth.model")) if self.form.editing else [],
        }

    def _results(self, entries: Entries, tried: DerivedPlan) -> dict[str, Any]:
        derived = {entries.by_row(path, tried.plan): text for path, text in placeholders(tried).items()}
        reword = partial(reworded, entries) if self.form.editing else str
        return {"derived": derived, **results_of(self.saved, tried, reword)}

    def _lines(self, entries: Entries, tried: Plan, values: Mapping[str, Any]) -> str:
        """Return the lines that Save changes or, in the panel, the lines to retype."""
        if self.saved and not self.form.editing:
            lines = list(yaml_lines(self.saved.plan, edits_of(list(values), self.saved.plan, tried)))
        elif values or entries.is_reordered:
            after = self.file.lines_for(entries.data(values))
            lines = list(difflib.unified_diff(self.file.lines, after, n=1, lineterm=""))[3:]
            lines = ["" if line.startswith("@@") else line for line in lines]
        else:
            lines = []
        return "".join(f"{line}\n" for line in lines)

    def _unfinished(self, entries: Entries, error: InputError) -> dict[str, Any]:
        """Tell what is wrong from what is only not entered yet, and draw the plan without the latter if possible."""
        lacking = {self._lacking(entries, item): item for item in error.diagnostics}
        needed = [path for path in entries.fields if path in lacking]
        wrong = [item for item in error.diagnostics if not self._lacking(entries, item)]
        answer: dict[str, Any] = {"errors": self._placed(entries, wrong), "needed": needed}
        if not needed:
            return answer
        answer["remark"] = f"Still to enter: {'; '.join(entries.label(path) for path in needed)}."
        if wrong:
            return answer
        stand_ins, unfinished = self._stand_ins(entries, needed)
        order = "\n".join(row for row in entries.rows if row not in unfinished)
        sketch = Entries(self.form, {**entries.typed, **stand_ins, ORDER: order})
        try:
            answer |= self._results(sketch, self.compiled(sketch))
        except InputError as remaining:
            wrong = [item for item in remaining.diagnostics if not self._lacking(sketch, item)]
            return answer | {"errors": self._placed(sketch, wrong)}
        used = [f"{entries.label(path)} {text}" for path, text in stand_ins.items() if not path.endswith("name")]
        answer["remark"] += f" Until then, the results use examples: {'; '.join(used)}." * bool(used)
        left_out = [entries.name_of(row) for row in unfinished]
        answer["remark"] += f" The results leave out {listed(left_out)}." * bool(left_out)
        return answer

    def _stand_ins(self, entries: Entries, needed: list[str]) -> tuple[dict[str, str], list[str]]:
        """Return values to draw the plan with, and the new rows to draw it without."""
        stand_ins = {path: entries.fields[path].example for path in needed if path in _STAND_INS and self.form.blank}
        if self.form.blank and any(path.startswith("growth.initial_") for path in needed):
            stand_ins["growth.potential_ratio"] = _RATIO
        new = [row for row in entries.order if row.startswith(NEW)]
        stand_ins |= {path: entries.name_of(row) for row in new if (path := phase_path(row, "name")) in needed}
        return stand_ins, [
            row for row in new if any(split_path(path)[1] == row for path in needed if path not in stand_ins)
        ]

    def _lacking(self, entries: Entries, item: Diagnostic) -> str | None:
        """Return the field that an error asks for, if the editor has not had a value there yet."""
        path = item.file
        if path == ORDER and not entries.order:
            return phase_path(entries.rows[0], "length") if entries.rows else None
        if item.code != "missing-key" or not self.form.editing:
            return None
        if path == STATED_AS:
            path = "requirement.mtbf" if entries.now(STATED_AS) == "mtbf" else "requirement.reliability"
        path = f"growth.initial_{entries.measure.key}" if path == "growth" else path
        return path if path in entries.fields and not entries.fields[path].saved else None

    def _placed(self, entries: Entries, errors: list[Diagnostic]) -> dict[str, str]:
        """Put each error at the latest entry without which it goes away, or else at the field that it names.

        The key of an error that no field can correct is empty.
        """
        latest = [path for path in reversed(entries.typed) if entries.is_entered(path)][:_SUSPECTS]

        @cache
        def left_without(path: str) -> set[tuple[str, str]]:
            others = {other: text for other, text in entries.typed.items() if other != path}
            try:
                rate_plan(self._plan(Entries(self.form, {**others, ORDER: "\n".join(entries.rows)})))
            except InputError as remaining:
                # Without a value that it needs, a plan does not get as far as this error.
                lost = any(item.code == "missing-key" and item not in errors for item in remaining.diagnostics)
                return {(item.code, item.file) for item in (*remaining.diagnostics, *errors * lost)}
            return set()

        placed: dict[str, list[str]] = {}
        for item in errors:
            shown = [path for path in entries.fields if path not in entries.hidden]
            # What is wrong with the phases as a whole is nearly always that none has a CAP.
            within = f"{phase_path(entries.order[0])}.cap" if item.file == ORDER and entries.order else f"{item.file}."
            under = (path for path in shown if path.startswith(within))
            named = item.file if item.file in shown else next(under, "")
            causes = (path for path in latest if path == named or (item.code, item.file) not in left_without(path))
            cause = next(causes, named) or next(iter(latest if not self.form.editing else ()), "")
            placed.setdefault(cause, []).append(self._message(entries, item, cause))
        return {path: " ".join(texts if not path else texts[:1]) for path, texts in placed.items()}

    def _message(self, entries: Entries, item: Diagnostic, path: str) -> str:
        """Write a diagnostic as sentences, for the field at `path`. A key that begins one keeps its spelling."""
        if self.form.editing and item.code == "missing-key" and item.file in entries.fields:
            return f"{entries.label(item.file)} is needed."
        message = re.sub(r"^\w+(\[.*?\])?[\w.]*: ", "", item.message) if item.file == path else item.message
        parts = [f"{item.file}, line {item.line}: " * bool(item.line) + message, item.mend]
        parts = [reworded(entries, part) for part in parts] if self.form.editing and path else parts
        text = " ".join(f"{part}." if re.match(r"[a-z]+[._\[]", part) else sentence(part) for part in parts if part)
        return text + f" Correct this in {self.file.name} with a text editor." * (not path and self.form.editing)


def _check_shape(file: PlanFile) -> None:
    """Raise InputError for data that a form cannot stand for."""
    phases = file.data.get(ORDER) or []
    names = [name_of(phase) for phase in phases] if isinstance(phases, list) else [None]
    if not all(names) or len(set(names)) < len(names):
        message, mend = "the phases cannot be shown until each has a name of its own", "correct them in a text editor"
        raise file_error(file.name, "phases", message, mend)
