"""The kind of each plan key, which its field declares. The review gate reasons by kind, so no key can go around it."""

from typing import Any, Literal

from pydantic import Field
from pydantic.fields import FieldInfo

Kind = Literal["program", "commitment", "assumption", "evidence", "presentation"]
Easier = Literal["higher", "lower"] | None
"""The way in which a value improves a plan's figures. None where it has no order, so that any change may."""


def program(**field: Any) -> Any:
    """What the program will do."""
    return Field(**field, json_schema_extra={"x-kind": "program"})


def commitment(easier: Easier, **field: Any) -> Any:
    """What the program promises."""
    return Field(**field, json_schema_extra={"x-kind": "commitment", "x-easier": easier})


def assumption(easier: Easier, **field: Any) -> Any:
    """What the author takes to be true."""
    return Field(**field, json_schema_extra={"x-kind": "assumption", "x-easier": easier})


def evidence(**field: Any) -> Any:
    """What has been observed."""
    return Field(**field, json_schema_extra={"x-kind": "evidence"})


def presentation(**field: Any) -> Any:
    """What none of the three answers, the flag and the risk matrix depends on."""
    return Field(**field, json_schema_extra={"x-kind": "presentation"})


def declared(field: FieldInfo) -> tuple[Kind, Easier]:
    """Raises KeyError for a field that declares no kind."""
    extra: Any = field.json_schema_extra or {}
    return extra["x-kind"], extra.get("x-easier")
