"""A plan file to a validated Plan, with every error reported in one run."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from relgrowth_compile.spec import limits
from relgrowth_compile.spec.actuals import Actuals
from relgrowth_compile.spec.attachments import APPEARANCE, read_attachments
from relgrowth_compile.spec.decoding import decode
from relgrowth_compile.spec.diagnostics import InputError, Problem
from relgrowth_compile.spec.explain import explain
from relgrowth_compile.spec.files import Files, Folder, read_input
from relgrowth_compile.spec.merging import merged, read_layers
from relgrowth_compile.spec.plan import Plan, is_one_shot
from relgrowth_compile.spec.rules import check_rules, plan_unit
from relgrowth_compile.spec.source import Assignment, Source
from relgrowth_compile.spec.versions import PLAN_FORMAT, Data
from relgrowth_compile.spec.yaml_tree import Tree, read_tree


class InvalidPlanError(InputError):
    """A plan that parsed but did not validate. Later stages may still find errors in its sound parts."""

    data: Data
    problems: list[Problem]
    source: Source


def read_plan(path: Path, what_if: Sequence[Assignment] = ()) -> Plan:
    return parse_plan(read_input(path, limits.PLAN_BYTES), str(path), Folder(path.parent), what_if)


def parse_plan(
    content: bytes,
    name: str,
    files: Files | None = None,
    what_if: Sequence[Assignment] = (),
    *,
    to_compare: bool = False,
) -> Plan:
    """Read a plan from the bytes of its file. `files` supplies its bases, and the other files that it names.

    A plan that is read only `to_compare` does without a logo or reference document that cannot be read.
    """
    return plan_in(merged(read_layers(content, name, files), what_if), files, to_compare=to_compare)


def plan_in(tree: Tree, files: Files | None, *, to_compare: bool = False) -> Plan:
    """Validate a plan that is already merged with its bases."""
    data, version_problem = PLAN_FORMAT.upgrade(tree.data)
    if version_problem and version_problem.code == "newer-version":
        raise tree.source.error([version_problem])
    plan, problems = validate(data)
    attachments, unread = read_attachments(data, files)
    unread = [problem for problem in unread if not (to_compare and problem.at in APPEARANCE)]
    problems += [*unread, *([version_problem] if version_problem else [])]
    if plan is None or problems or tree.errors:
        error = InvalidPlanError(tree.source.error(problems, tree.errors).diagnostics)
        error.data, error.problems, error.source = data, problems, tree.source
        raise error
    return plan.attach(tree.source, attachments)


def validate(data: Mapping[str, Any]) -> tuple[Plan | None, list[Problem]]:
    """Validate plain data. The plan is None if there is any problem."""
    problems = check_rules(data)
    try:
        plan = Plan.model_validate(data, context=context_for(data))
    except ValidationError as error:
        return None, [*explain(error, data), *problems]
    return (None if problems else plan), problems


def context_for(data: object) -> dict[str, Any]:
    """Return what the fields need to know about the plan as a whole."""
    return {"unit": plan_unit(data), "one_shot": is_one_shot(data)}


def revalidated(plan: Plan, data: Mapping[str, Any]) -> Plan:
    """Return edited data as a plan with the same source and files, or raise InputError."""
    edited, problems = validate(data)
    if edited is None:
        raise plan.source.error(problems)
    return edited.attach(plan.source, plan.attachments)


def read_actuals_keys(path: Path) -> Actuals:
    """Read a plan's `actuals`, or a file that has only that key or only its keys. They need name no log."""
    tree = read_tree(decode(read_input(path, limits.PLAN_BYTES), str(path)), str(path))
    nested = isinstance(tree.data, dict) and "actuals" in tree.data
    keys = tree.data["actuals"] if nested else tree.data
    data = {"actuals": {"file": "log", **keys} if isinstance(keys, dict) else keys}
    try:
        actuals = _OnlyActuals.model_validate(data, context=context_for(tree.data)).actuals
    except ValidationError as error:
        problems = [replace(problem, at=problem.at[not nested :]) for problem in explain(error, data)]
        raise tree.source.error(problems, tree.errors) from error
    if tree.errors:
        raise tree.source.error([], tree.errors)
    return actuals


class _OnlyActuals(BaseModel):
    actuals: Actuals
