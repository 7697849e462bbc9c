"""What the workbook's sheets, columns and figures are called."""

from typing import TypeVar

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.solving.models import MODELS
from relgrowth_compile.formatting import capital, day, given
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.spec.markings import Cui
from relgrowth_compile.wording.quantities import label
from relgrowth_compile.wording.terms import ADVICE_TARGETS, LABELS, RISK_ROWS

T = TypeVar("T")
_COMPILED = "As compiled"
INPUTS = ("Input", "Value", "In the plan", "Name in formulas", "Rationale")
FIGURES = ("Figure", "Live", _COMPILED, "Name in formulas")
RISKS = (
    "Risk",
    "Value",
    "Low if",
    "Limit of low",
    "Limit of medium",
    "Computed rating",
    "Rating",
    _COMPILED,
    "Reason for the author’s rating",
)
CONSTANTS = ("Counts", "Counts, continued", "Integration nodes", "Integration weights")
CHART, PLANNED_CURVE, IDEALIZED_CURVE = "Reliability growth planning curve", "Planned", "Idealized curve"
OUTLOOK_FIXED = "The outlook is the conclusion. It is as compiled, and does not follow the inputs."

_SHEETS = {
    "summary": ("Summary", ""),
    "inputs": ("Inputs", "Change a yellow cell, here or in Schedule, and the live figures follow."),
    "schedule": (
        "Schedule",
        "Test is in {unit}. A length or a lag that the plan derives from its calendar is entered here as compiled.",
    ),
    "goals": ("Goals", "#N/A means that the demonstration is too short, or that the goal cannot be reached."),
    "steps": (
        "Steps",
        "The {model} model’s {metric} in each phase, before degradation. Expected failures follow a phase’s target "
        "where it has one, and include degradation in an operational phase. A phase with more failures than its exit "
        "threshold is behind plan.",
    ),
    "forecast": ("Forecast", "What this schedule should deliver, before any test results, at {rate}."),
    "risks": ("Risks", "Each value and rating is live. The author’s rating, where there is one, takes precedence."),
    "oc-curve": ("OC curve", "The operating characteristic of the demonstration."),
    "curve": ("Curve", "The points of the chart on the Summary sheet."),
    "workings": ("Workings", "The constants and searches that the live formulas use. Do not change them."),
}
_RATES = {
    "given": "the discovery rate that the plan gives",
    "historical": "the thirteen growth rates of RADC-TR-84-20, table 6-2, with equal weight. They are old, and come "
    "from programs that chose to publish; a rate from the program’s own evidence is better",
}
_FIXED_SHEETS = {"remedies": "Options for reducing risk"}
_AT_RATE = {
    **dict.fromkeys(("trade", "simulation", "sensitivity"), " They vary the answer as planned."),
    "outlook-trade": " They vary the outlook.",
    **{f"forecast-{name}": " They vary the forecast." for name in ("trade", "simulation", "sensitivity")},
}
_FIGURES = {
    "allowed_failures": LABELS["demonstration.max_failures"],
    "consumer_risk": LABELS["demonstration.consumer_risk"],
    "forecast_final": LABELS["forecast.final"],
    "forecast_acceptance_probability": LABELS["forecast.acceptance_probability"],
    "forecast_acceptance_low": "The same, at the slowest rate",
    "forecast_acceptance_high": "The same, at the fastest rate",
    "growth_needed": "Growth is required",
    "a_intensity": "A-mode intensity, λA",
    "b_intensity": "B-mode intensity, λB",
    "share_needed": "Fraction of λB to be corrected",
    "acceptance_probability": LABELS["demonstration.acceptance_probability"],
    "high_risks": "Risks rated high",
    "medium_risks": "Risks rated medium",
}
_TERMS = {
    "mend": "correction",
    "fixed_through": "effective test time",
    "after_fixes": "after corrective actions",
    "fixes": "corrective actions",
    "acceptance_probability": "probability of acceptance",
    "even_odds": "value for 50% acceptance",
    "crow_amsaa": "Crow-AMSAA",
    "cramer_von_mises": "Cramér–von Mises",
    "ampm_stein": "AMPM-Stein",
    "max_failures": "allowed failures",
    **{key: key.upper() for key in ("cap", "fef", "mtbf", "pm2", "ampm")},
}
"""The released keys whose words are not the field's."""


def sheet(derived: DerivedPlan, key: str) -> tuple[str, str]:
    """Return a sheet's name, and the note at its head."""
    if key not in _SHEETS:
        name = _FIXED_SHEETS.get(key, capital(key.replace("-", " ")))
        return name, "As compiled. These figures do not follow the inputs." + _AT_RATE.get(key, "")
    name, note = _SHEETS[key]
    model, measure = MODELS[derived.plan.growth.model].title, derived.measure
    return name, note.format(rate=_RATES[derived.forecast.basis], model=model, metric=measure.metric, unit=measure.unit)


def figure(measure: Measure, name: str) -> str:
    return measure.phrase(_FIGURES.get(name) or LABELS[f"goals.{name}"])


def entry(measure: Measure, table: str, column: str, value: T) -> T | str:
    """Turn a value of the JSON into words, where it is a flag or names an input or a risk."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if table.endswith("sensitivity") and column == "path":
        return label(measure, str(value))
    if table == "remedies" and column == "target":
        return ADVICE_TARGETS.get(str(value)) or RISK_ROWS[str(value)][0]
    return value


def heading(table: str, path: str) -> str:
    """Turn a key of the JSON into words."""
    if path == "max_failures" and table in ("phases", "results"):
        return "Exit threshold"
    parts = (_TERMS.get(key) or " ".join(_TERMS.get(word, word) for word in key.split("_")) for key in path.split("."))
    return capital(": ".join(parts))


def schedule(measure: Measure) -> tuple[str, ...]:
    inputs = ("Length", "CAP follows", "Corrected during test", "Lag", "Operational", f"Target {measure.metric}")
    return ("Phase", *inputs, "Starts at", "Ends at", "Effective test time before", "Effective test time after")


def steps(measure: Measure) -> tuple[str, ...]:
    compared = ("After corrective actions", "Expected failures", "Exit threshold")
    start = f"{capital(measure.metric)} at start"
    return ("Phase", start, "At end", *(title for live in compared for title in (live, _COMPILED)))


def cross_check(model: str) -> tuple[str, ...]:
    return f"Cross-check: {model}", "After corrective actions", _COMPILED


def characteristic(measure: Measure) -> tuple[str, ...]:
    return f"True {measure.metric}", "Probability of acceptance", _COMPILED


def curve(measure: Measure) -> tuple[str, ...]:
    metric = capital(measure.metric) + (f" ({measure.level_unit})" if measure.level_unit else "")
    return "Line", f"Cumulative test ({measure.unit})", metric


def forecast_curves(derived: DerivedPlan) -> tuple[str, ...]:
    rate = label(derived.measure, f"growth.{MODELS[derived.forecast.model].rate_key}")
    titles = "Curve", rate, f"Final {derived.measure.metric}", "Probability of acceptance"
    return titles if derived.demonstration else titles[:-1]


def out_of_range(least: float, most: float) -> str:
    return f"Enter a number from {given(least)} to {given(most)}, with no unit."


def search(figure: str) -> tuple[str, ...]:
    return f"{figure}: lower bound", "Upper bound", "Trial value", "Too high"


def identification(derived: DerivedPlan) -> tuple[str, str]:
    plan, measure = derived.plan, derived.measure
    issue = (
        plan.document.title or "Reliability Growth Plan",
        plan.document.organization,
        plan.program.revision and f"Revision {plan.program.revision}",
        day(plan.program.date) if plan.program.date else None,
    )
    basis = f"Governing model: {MODELS[plan.growth.model].title}. Metric: {measure.metric}. Test is in {measure.unit}."
    return " · ".join(filter(None, issue)), basis


def chart_description(derived: DerivedPlan) -> str:
    measure, goals = derived.measure, derived.goals
    return f"{CHART}: {measure.metric} from {measure.amount(goals.initial)} to {measure.amount(goals.final)}."


def guide(derived: DerivedPlan) -> tuple[str, str]:
    return (
        "The live figures and the chart follow the yellow cells in Inputs and Schedule. The plan’s file does not.",
        f"Compiled by relgrowth-compile {derived.tool_version}. SHA-256 of the inputs: {derived.input_hash}",
    )


def designation(block: Cui) -> str:
    entries = {
        "Controlled by": block.controlled_by,
        "CUI category": block.category,
        "Distribution statement": block.distribution,
        "Limited dissemination control": block.dissemination_control,
        "POC": block.poc,
    }
    return "\n".join(f"{line}: {entry}" for line, entry in entries.items() if entry)
