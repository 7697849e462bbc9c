"""Carrying a plan's `document` key over to its new baseline."""

import os
import re
from pathlib import Path, PurePath

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.compiler.narrative import narrative_of, written_passages
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import InputError
from relgrowth_compile.spec.document import Criterion, Document
from relgrowth_compile.spec.files import Folder, UnreadableError
from relgrowth_compile.spec.versions import Data


def carried_document(old: DerivedPlan, new: DerivedPlan, folder: Path) -> tuple[Data, list[str]]:
    """Return the key for a plan in `folder`, and a remark for each file that could not go with it.

    The criteria of phases that are over go. A quoted figure that the new plan lacks keeps its old value, as text.
    """
    plan, remarks = old.plan, []
    document = plan.document.model_dump(mode="json", exclude_defaults=True, exclude={"narrative", "criteria"})

    def kept(text: str) -> str:
        return re.sub(r"\{\{[^{}\n]*\}\}", lambda m: m[0] if _shown(new, m[0]) else _shown(old, m[0]), text)

    def moved(key: str) -> str | None:
        file = plan.attachments.get(f"document.{key}")
        return _name_from(folder, file.label) if file else None

    for key in ("logo", "reference_docx"):
        if name := moved(key):
            document[key] = name
        elif key in document:
            remarks.append(
                f"document.{key} is left out, because the new plan cannot read {document.pop(key)} from its folder."
            )
    for key, (text, _) in written_passages(plan).items():
        name = moved(f"narrative.{key}.file") if kept(text) == text else None
        document.setdefault("narrative", {})[key] = {"file": name} if name else kept(text)
    over = {row.name for row in old.phases} - {row.name for row in new.phases}
    for row in (row for row in plan.document.criteria if row.event not in over):
        document.setdefault("criteria", []).append({key: kept(text) for key, text in row if text})
    return document, remarks


def _shown(derived: DerivedPlan, quotation: str) -> str:
    """Return what a plan prints for `{{ path }}`, or nothing if it has no such figure."""
    plan = derived.plan.model_copy(update={"document": Document(criteria=(Criterion(event="-", exit=quotation),))})
    try:
        return (
            narrative_of(plan, derived.measure, derived.model_dump(exclude={"curves", "plan"})).criteria[0].exit or ""
        )
    except InputError:
        return ""


def _name_from(folder: Path, file: str) -> str | None:
    try:
        name = PurePath(os.path.relpath(file, folder)).as_posix()
        Folder(folder).read(name, limits.ATTACHMENT_BYTES)
    except (ValueError, UnreadableError):  # On Windows, there is no relative path to another drive.
        return None
    return name
