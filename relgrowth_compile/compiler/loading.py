"""Reading a plan, so that one run reports both what is misspelled and what is impossible."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter

from relgrowth_compile.derive.goals import size_demonstration
from relgrowth_compile.derive.schedule import lay_out
from relgrowth_compile.derive.solved_plan import attempt, parameters_for
from relgrowth_compile.results.measures import measure_of
from relgrowth_compile.spec import reader
from relgrowth_compile.spec.assignments import Changes, assignments
from relgrowth_compile.spec.diagnostics import Problem
from relgrowth_compile.spec.explain import meant_keys
from relgrowth_compile.spec.files import Files
from relgrowth_compile.spec.plan import Demonstration, Growth, Phase, Plan, Requirement

T = TypeVar("T")


def load_plan(path: str | Path, *, changes: Changes | None = None) -> Plan:
    """Read and validate a plan file. Raises InputError with every error in it.

    `changes` tries other values, as `--set` does: a list of `PATH=VALUE`, or a mapping of paths to values.
    """
    return _with_every_error(lambda: reader.read_plan(Path(path), assignments(changes)))


def parse_plan(
    text: str | bytes, name: str = "<plan>", files: Files | None = None, *, changes: Changes | None = None
) -> Plan:
    """Validate a plan from the content of its file. `files` supplies any files that it names."""
    content = text.encode("utf-8", "replace") if isinstance(text, str) else text
    return _with_every_error(lambda: reader.parse_plan(content, name, files, assignments(changes)))


def parse_to_compare(content: bytes, name: str, files: Files | None, changes: Changes | None = None) -> Plan:
    """Validate one side of a comparison, which needs no logo."""
    return _with_every_error(lambda: reader.parse_plan(content, name, files, assignments(changes), to_compare=True))


def _with_every_error(read: Callable[[], Plan]) -> Plan:
    try:
        return read()
    except reader.InvalidPlanError as error:
        raise error.source.error(_impossible_in_sound_parts(error), error.diagnostics) from None


def _impossible_in_sound_parts(error: reader.InvalidPlanError) -> list[Problem]:
    data = error.data
    faulty = {at[0] for at in (*(problem.at for problem in error.problems), *meant_keys(data)) if at}

    def sound(key: str, kind: type[T]) -> T | None:
        if key in faulty or not data.get(key):
            return None
        adapter: TypeAdapter[Any] = TypeAdapter(kind)
        section: T = adapter.validate_python(data[key], context=reader.context_for(data))
        return section

    problems: list[Problem] = []
    if not (requirement := sound("requirement", Requirement)):
        return problems
    measure, demonstration = measure_of(requirement), sound("demonstration", Demonstration)
    test = attempt(problems, lambda: size_demonstration(measure, demonstration)) if demonstration else None
    if not problems and "demonstration" not in faulty and (growth := sound("growth", Growth)):
        must_reach = not (data.get("baselines") or growth.allow_shortfall)
        attempt(problems, lambda: parameters_for(measure, test, growth, None, must_reach))
    if phases := sound("phases", tuple[Phase, ...]):
        attempt(problems, lambda: lay_out(measure, phases))
    return problems
