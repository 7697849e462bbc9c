"""The field's terms: the symbols, and the names of inputs, figures, risk rows and indicators.

In a name, {MR}, {MR_plus}, {MG}, {MI}, {MGP} and {metric} stand for the plan's own symbols and metric.
"""

from typing import NamedTuple


class Symbols(NamedTuple):
    """The short names of the requirement and the goals."""

    requirement: str
    demonstration_goal: str
    development_goal: str
    initial: str
    growth_potential: str


MTBF_SYMBOLS = Symbols("MR", "MR+", "MG", "MI", "MGP")
RELIABILITY_SYMBOLS = Symbols("RR", "RR+", "RG", "RI", "RGP")

LABELS = {
    "requirement.mtbf": "Requirement, {MR}",
    "requirement.reliability": "Required reliability",
    "requirement.mission_time": "Mission time",
    "requirement.confidence": "Confidence",
    "demonstration.length": "Demonstration length",
    "demonstration.degradation": "Degradation",
    "demonstration.max_failures": "Allowed failures",
    "demonstration.result": "Demonstration result",
    "demonstration.result.passed": "Demonstration passed",
    "demonstration.result.lower_bound": "Demonstrated lower bound on {metric}",
    "demonstration.consumer_risk": "Consumer’s risk",
    "growth.model": "Governing model",
    "growth.management_strategy": "Management strategy, MS",
    "growth.fix_effectiveness": "Fix effectiveness factor, FEF",
    "growth.potential_ratio": "Potential ratio, {MG}/{MGP}",
    "growth.design_margin": "Design margin, {MGP}/{MG}",
    "growth.initial_mtbf": "Initial {metric}, {MI}",
    "growth.initial_reliability": "Initial {metric}, {MI}",
    "growth.goal_mtbf": "Development goal, {MG}",
    "growth.goal_reliability": "Development goal, {MG}",
    "growth.discovery_beta": "Crow discovery β",
    "growth.pm2_beta": "PM2 discovery β",
    "growth.growth_rate": "Duane growth rate, α",
    "growth.initial_time": "Duane initial time, t1",
    "goals.requirement": "Requirement, {MR}",
    "goals.demonstration_goal": "Demonstration goal, {MR_plus}",
    "goals.development_goal": "Development goal, {MG}",
    "goals.initial": "Initial {metric}, {MI}",
    "goals.growth_potential": "Growth potential, {MGP}",
    "goals.final": "Final {metric}, as planned",
    "demonstration.acceptance_probability": "Probability of acceptance, as planned",
    "forecast.final": "Forecast final {metric}",
    "forecast.acceptance_probability": "Forecast probability of acceptance",
    "same_system.final": "Same system: final {metric}",
    "same_system.acceptance_probability": "Same system: probability of acceptance",
    "goals.goal_met": "Goal met",
    "models.crow_extended.final": "Crow extended final {metric}",
    "models.duane.implied_growth_rate": "Implied Duane growth rate",
    "tracking.flag": "Program flag",
    "tracking.through": "Test completed",
    "tracking.log.failures": "Failures so far",
    "outlook.final": "Outlook: final {metric}",
    "outlook.acceptance_probability": "Outlook: probability of acceptance",
    "costs.net_saving": "Net saving",
    "lags": "Lags",
    "test_time": "Growth test length",
}
"""Of inputs and figures, by path."""

DESIRED_ACCEPTANCE = "Desired probability of acceptance"

RISK_ROWS = {
    "potential_ratio": ("Goal against growth potential", "{MG}/{MGP}"),
    "producer_risk": ("Producer’s risk", "Probability of failing the demonstration as planned"),
    "consumer_risk": ("Consumer’s risk", "Probability that a system only at {MR} passes"),
    "management_strategy": ("Management strategy", "Share of the initial failure intensity that is addressed"),
    "fix_effectiveness": ("Fix effectiveness factor", "Share of a mode’s intensity that its correction removes"),
    "growth_ratio": ("Growth required", "{MG}/{MI}"),
    "cap_count": ("Corrective action periods (CAPs)", "Phases with a CAP or corrective actions during test"),
    "fix_verification": ("Time to incorporate and validate fixes", "Share of growth that comes after the last test"),
    "largest_jump": ("Reliability increases after CAPs", "Share of growth in the largest step at a CAP"),
    "mode_concentration": (
        "Percent of initial problem mode failure intensity surfaced",
        "By the average B-mode corrected",
    ),
}
"""Each row's title and what its value is. The last four titles are AMSAA's."""

ADVICE_TARGETS = {
    "forecast": "Forecast below the objective",
    "outlook": "Outlook below the objective",
    "goal": "Missed goal",
}
"""Beside the risk rows."""

INDICATORS = {
    "instantaneous": "The upper bound on the instantaneous {metric} is below the plan",
    "cumulative": "The upper bound on the cumulative {metric} is below the plan",
    "projection": "The outlook is below the goal",
}
"""Of RADC-TR-84-20, section 6.5."""
