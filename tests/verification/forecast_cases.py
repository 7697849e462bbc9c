"""Reference figures for the forecast, the outlook and the flag."""

import tempfile
from pathlib import Path

from relgrowth_compile import compile_plan, diff_plans, load_plan
from tests.support import changed, example, grouped_results, scaled
from tests.verification.figures import CALCULATED, Figure, case

_FORECASTS = {
    "discovery_beta 0.7": ({}, "216.657 0.54076 202.812 0.44688 188.020 0.34070 151.493 0.10729"),
    "Historical": ({"growth.discovery_beta": None}, "242.068 0.68380 227.799 0.60847 211.512 0.50981 167.368 0.20849"),
    "pm2_beta 0.00134623": (
        {"growth.pm2_beta": 0.00134623},
        "270.987 0.80642 245.556 0.70394 212.424 0.51293 141.270 0.06383",
    ),
}
_RANGES = {
    "uncertainty.growth.initial_mtbf": {"low": 30, "high": 80},
    "uncertainty.growth.fix_effectiveness": {"low": 0.4, "high": 0.75},
}
_BEFORE_RESULTS = (
    ("No results", {}, 1, "0.605 178.0 82.6 401.1"),
    ("Half the test", {}, 0.5, "0.567 166.7 78.4 366.6"),
    ("A tenth of the test", {}, 0.1, "0.434 135.4 65.9 281.4"),
    ("MI 30 to 80, FEF 0.40 to 0.75", _RANGES, 1, "0.350 122.8 70.0 218.4"),
    (
        "Degradation 5% to 50%",
        {"uncertainty.demonstration.degradation": {"low": 0.05, "high": 0.5}},
        1,
        "0.516 178.0 82.6 401.1",
    ),
)
_WITH_RESULTS = (
    ((1,), (0,), "0.606 178.3 82.9 402.0", "green", "1.0000"),
    ((1000,), (13,), "0.639 182.5 98.3 367.5", "green", "0.5730"),
    ((1000, 2000, 700), (20, 30, 4), "0.363 125.5 81.5 215.1", "red", "0.005810"),
    ((1000, 2000, 1600), (14, 14, 9), "0.737 196.5 133.3 305.9", "green", "0.8607"),
    ((1000, 2000, 2400), (26, 38, 34), "0.080 82.8 59.8 117.9", "red", "0.00000000063"),
    ((1000, 2000, 2400, 1600, 1000), (13, 19, 14, 9, 6), "0.738 183.5 141.3 243.2", "green", "0.7253"),
    ((1000, 2000, 2400, 1600, 1000), (13, 19, 14, 9, 16), "0.158 137.0 95.6 177.6", "red", "0.002014"),
)


@case("The forecast")
def _forecast():
    """The vehicle plan at three discovery rates, with every length and lag scaled. MTBFs agree to 0.001."""
    for rate, (changes, printed) in _FORECASTS.items():
        texts = iter(printed.split())
        for factor in (2, 1, 0.5, 0.1):
            forecast = compile_plan(scaled(changed(example(), changes), factor)).forecast
            yield Figure(f"{rate}, × {factor}: MTBF", CALCULATED, next(texts), forecast.final, within=0.001)
            yield Figure(f"{rate}, × {factor}: acceptance", CALCULATED, next(texts), forecast.acceptance_probability)
    forecast = compile_plan(changed(example(), {"growth.discovery_beta": None})).forecast
    yield Figure("Historical: least acceptance", CALCULATED, "0.42442", forecast.acceptance_low)
    yield Figure("Historical: most acceptance", CALCULATED, "0.73861", forecast.acceptance_high)


@case("The same system")
def _same_system():
    """The probability of acceptance for two revisions of the vehicle plan."""
    shortened = {"demonstration.length": 1800, "phases[DT-3].cap": None, "phases[DT-3].lag": None}
    assumed = {"growth.potential_ratio": None, "growth.initial_mtbf": 103, "growth.fix_effectiveness": 0.8}
    for name, plan, own, same in (
        ("Shorter IOT&E, no last CAP", changed(example(), shortened), "0.45589", "0.32368"),
        ("Half the test, FEF 0.8", scaled(changed(example(), assumed), 0.5), "0.51779", "0.34070"),
    ):
        forecast = diff_plans(example(), plan).forecast
        yield Figure(f"{name}: its own forecast", CALCULATED, own, forecast.after.acceptance_probability)
        yield Figure(f"{name}: same system", CALCULATED, same, forecast.same_system.acceptance_probability)


def _outlook_figures(name, outlook, printed):
    acceptance, *mtbfs = printed.split()
    yield Figure(f"{name}: acceptance", CALCULATED, acceptance, outlook.acceptance_probability, within=0.004)
    ours = {"MTBF": outlook.final, "lower bound": outlook.final_low, "upper bound": outlook.final_high}
    for (title, value), text in zip(ours.items(), mtbfs, strict=True):
        yield Figure(f"{name}: {title}", CALCULATED, text, value, within=0.005 * float(text))


@case("The outlook and the flag")
def _outlook():
    """The generator plan at historical rates; where five phases have results, the last is operational. The references
    are weighted draws from the prior, so probabilities agree to 0.004, and MTBFs to 0.5%."""
    plan = changed(example("generator"), {"growth.discovery_beta": None, "actuals": None})
    forecast = compile_plan(plan).forecast
    yield Figure("Forecast MTBF", CALCULATED, "175.007", forecast.final)
    yield Figure("Forecast acceptance", CALCULATED, "0.75416", forecast.acceptance_probability)
    for name, changes, factor, printed in _BEFORE_RESULTS:
        yield from _outlook_figures(name, compile_plan(scaled(changed(plan, changes), factor)).outlook, printed)
    for times, failures, printed, flag, tail in _WITH_RESULTS:
        run = changed(plan, {"phases[PQT].environment": "operational"}) if len(times) == 5 else plan
        with tempfile.TemporaryDirectory() as folder:
            found = compile_plan(load_plan(grouped_results(run, times, failures, Path(folder))))
        name = f"{', '.join(map(str, failures))} in {sum(times):,} hours"
        assert found.tracking.flag == flag and found.tracking.outlook == found.outlook
        yield from _outlook_figures(name, found.outlook, printed)
        yield Figure(f"{name}: tail ({flag})", CALCULATED, tail, found.tracking.tail_probability)


@case("Degradation")
def _degradation():
    """The vehicle plan's forecast at historical rates, on the same system, for other degradations."""
    for loss, printed in ((0.1, "0.608"), (0.2, "0.450"), (0.33, "0.225"), (0.5, "0.031")):
        changes = {"growth.discovery_beta": None, "growth.potential_ratio": None, "growth.initial_mtbf": 103}
        changes |= {"growth.allow_shortfall": True, "demonstration.degradation": loss}
        forecast = compile_plan(changed(example(), changes)).forecast
        yield Figure(f"Degradation {loss:.0%}", CALCULATED, printed, forecast.acceptance_probability)
