"""The JSON Schema of the plan file, and of each JSON output."""

import json
from importlib import import_module
from typing import Any, Literal

from relgrowth_compile.report.schema_generation import allowing_extends

SchemaName = Literal[
    "plan", "derived", "check", "diff", "simulate", "advise", "trade", "demonstrate", "track", "calibrate"
]
_MODELS: dict[SchemaName, tuple[str, str]] = {
    "plan": ("spec.plan", "Plan"),
    "derived": ("compiler.derived_plan", "DerivedPlan"),
    "check": ("compiler.check", "CheckResults"),
    "diff": ("review.change", "Review"),
    "simulate": ("forecast.simulation", "Simulation"),
    "advise": ("forecast.advice", "Advice"),
    "trade": ("forecast.trade", "Trade"),
    "demonstrate": ("derive.demonstrate", "DemonstrationSizing"),
    "track": ("logs.analysis.estimates", "LogAnalysis"),
    "calibrate": ("logs.calibrate", "Calibration"),
}


def schema_text(name: SchemaName) -> str:
    from relgrowth_compile.report.schema_generation import DescribedSchema

    home, model = _MODELS[name]
    schema = getattr(import_module(f"relgrowth_compile.{home}"), model).model_json_schema(
        mode="validation" if name == "plan" else "serialization", schema_generator=DescribedSchema
    )
    body = allowing_extends(schema) if name == "plan" else _open_to_new_keys(schema)
    return json.dumps({"$schema": "https://json-schema.org/draft/2020-12/schema", **body}, indent=2) + "\n"


def _open_to_new_keys(schema: Any) -> Any:
    """Let a later release's output, which may have more keys, pass this release's schema."""
    if not isinstance(schema, dict):
        return schema
    kept = ((key, value) for key, value in schema.items() if (key, value) != ("additionalProperties", False))
    return {key: _open_to_new_keys(value) for key, value in kept}
