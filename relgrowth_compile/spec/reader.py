"""A plan file to a validated Plan, with every error reported in one run."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from relgrowth_compile.spec import limits
from relgrowth_compile.spec.attachments import read_attachments
from relgrowth_compile.spec.decoding import decode
from relgrowth_compile.spec.diagnostics import InputError, Problem, file_error
from relgrowth_compile.spec.explain import explain
from relgrowth_compile.spec.files import Files, Folder, read_input, too_large, unreadable
from relgrowth_compile.spec.plan import Plan, is_one_shot
from relgrowth_compile.spec.rules import check_rules, plan_unit
from relgrowth_compile.spec.source import Source
from relgrowth_compile.spec.versions import PLAN_FORMAT, Data
from relgrowth_compile.spec.yaml_tree import read_tree


class InvalidPlanError(InputError):
    """A plan that parsed but did not validate. Later stages may still find errors in its sound parts."""

    data: Data
    problems: list[Problem]
    source: Source


def read_plan(path: Path) -> Plan:
    return parse_plan(read_input(path, limits.PLAN_BYTES), str(path), Folder(path.parent))


def parse_plan(content: bytes, name: str, files: Files | None = None) -> Plan:
    """Read a plan from the bytes of its file. `files` supplies the files that it names."""
    if len(content) > limits.PLAN_BYTES:
        raise unreadable(name, too_large(limits.PLAN_BYTES))
    tree = read_tree(decode(content, name), name)
    if not isinstance(tree.data, dict):
        message = (
            "this file is empty" if tree.data is None else "this file holds no keys and values, so it is not a plan"
        )
        raise file_error(name, "not-a-plan", message, "`relgrowth init` writes a plan to start from")
    if "derived_version" in tree.data:
        raise file_error(name, "not-a-plan", "this is a derived plan, not a plan", "name the plan that it came from")
    data, version_problem = PLAN_FORMAT.upgrade(tree.data)
    if version_problem and version_problem.code == "newer-version":
        raise tree.source.error([version_problem])
    plan, problems = validate(data)
    attachments, unread = read_attachments(data, files)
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
