"""Reference figures for the analysis of a log."""

import csv
import tempfile
from pathlib import Path

import numpy as np

from relgrowth_compile import track
from relgrowth_compile.methods import crow_amsaa
from relgrowth_compile.report.log_report import CURVES
from tests.support import data
from tests.verification.figures import CALCULATED, HANDBOOK, PRIMER, RELIASOFT, Figure, case, series

SECOND_HAND, UNCONFIRMED = "MIL-HDBK-189C, second-hand", "Calculated; formula unconfirmed"


def _tracked(text, fef=None, **options):
    """Analyze a log's text. `fef` is given to every mode that is not class A."""
    with tempfile.TemporaryDirectory() as folder:
        log, modes = Path(folder) / "log.csv", Path(folder) / "modes.csv"
        log.write_text(text)
        if fef:
            names = {row["mode"] for row in csv.DictReader(text.splitlines()) if row["class"] in ("BC", "BD")}
            modes.write_text("mode,fef\n" + "".join(f"{name},{fef}\n" for name in sorted(names)))
        return track(log, modes=modes if fef else None, **options)


def _rows(name):
    return list(csv.DictReader(data(name).read_text().splitlines()))


@case("Tracking: eleven failures")
def _primer():
    """Ended at 500 hours. The Primer's MTBF of 50.6 and bound of 28.6 come from its rounded β and λ."""
    log = _tracked("time\n12\n70\n105\n141\n172\n191\n245\n300\n340\n410\n490\n", end=500, confidence=0.9)
    fit = log.crow_amsaa
    yield Figure("β", PRIMER, "0.89", fit.beta)
    yield Figure("λ", PRIMER, "0.044", fit.scale)
    yield Figure("90% lower multiplier", PRIMER, "0.565", fit.lower_bound / fit.mtbf)
    ours = fit.beta, fit.mtbf, fit.lower_bound, log.trend.laplace
    yield from series("{}", CALCULATED, "0.888512 51.158 28.904 -0.572", ours, ("β", "MTBF", "90% bound", "Laplace"))


@case("Tracking: 46 failures")
def _handbook():
    """The MIL-HDBK-189 example, by failure and grouped."""
    fit, grouped = (track(data(f"hdbk189_46_{kind}.csv")).crow_amsaa for kind in ("failures", "grouped"))
    yield Figure("β", HANDBOOK, "0.616", fit.beta)
    ours = fit.mtbf, fit.two_sided_lower, fit.two_sided_upper, fit.cramer_von_mises
    names = "MTBF", "80% two-sided, lower", "80% two-sided, upper", "Cramér-von Mises"
    yield from series("{}", CALCULATED, "105.792 80.401 143.398 0.042881", ours, names)
    ours = grouped.beta, grouped.scale, grouped.chi_square
    yield from series("Grouped {}", CALCULATED, "0.595001 0.392524 2.9657", ours, ("β", "λ", "chi-square"))


@case("Tracking: 22 failures")
def _failure_terminated():
    """Failure-terminated."""
    log = track(data("reliawiki_22_failures.csv"), confidence=0.9)
    fit = log.crow_amsaa
    yield from series("{}", RELIASOFT, "0.6142 0.4239", (fit.beta, fit.scale), "βλ")
    ours = fit.mtbf, fit.two_sided_lower, fit.two_sided_upper, log.duane.growth_rate
    names = "MTBF", "90% two-sided, lower", "90% two-sided, upper", "Duane α"
    yield from series("{}", CALCULATED, "45.883 30.7445 84.7972 0.42531", ours, names)


@case("Tracking: three systems")
def _systems():
    """Each ended at 200 hours. The report truncates."""
    fit = track(data("amsaa_tr138_three_systems.csv")).crow_amsaa
    ours, names = (fit.beta, fit.scale, fit.cramer_von_mises), ("β", "λ", "Cramér-von Mises")
    yield from series("{}", "AMSAA TR-138", "0.615 0.461 0.069", ours, names, truncated=True)


@case("Tracking: the Crow extended projection")
def _projection():
    """56 failures in 400 hours, with the unbiased β."""
    found = track(data("crow_extended_56_failures.csv"), modes=data("crow_extended_bd_effectiveness.csv")).projection
    ours = found.demonstrated, found.projected
    yield from series("{} MTBF", RELIASOFT, "7.84708 11.29418", ours, ("Demonstrated", "Projected"))
    yield Figure("Growth potential", CALCULATED, "14.9285", found.growth_potential)


@case("Tracking: thin data")
def _thin():
    """Counts of 5, 3, 0, 2 and 0 in each 100 hours; and nine failures that come ever faster, ended at 60."""
    rows = "".join(f"{100 * n},{100 * n + 100},{count}\n" for n, count in enumerate((5, 3, 0, 2, 0)))
    fit = _tracked("start,end,failures\n" + rows).crow_amsaa
    yield from series("Counts: {}", CALCULATED, "0.39948 0.83526", (fit.beta, fit.scale), "βλ")
    log = _tracked("time\n10\n19\n27\n34\n40\n45\n49\n52\n54\n", end=60)
    yield from series(
        "Nine: {}", CALCULATED, "1.651 0.248", (log.crow_amsaa.beta, log.trend.p_value), ("β", "Laplace p")
    )


@case("Tracking: the trend test")
def _trend():
    """Ten failures in 1,600 hours, whose growth the Laplace test misses."""
    trend = _tracked("time\n3\n25\n50\n190\n420\n610\n800\n900\n1350\n1560\n", end=1600).trend
    yield from series("{}", CALCULATED, "39.60 0.0112", (trend.chi_square, trend.chi_square_p), ("χ²", "Two-sided p"))


@case("Tracking: the equivalent single system")
def _equivalent_system():
    """Six systems that ran side by side, with 81 failures."""
    log = track(data("concurrent_six_systems_81.csv"), clock="side_by_side")
    fit = log.crow_amsaa
    yield Figure("Failures expected by 3,000 hours", RELIASOFT, "83.2451", fit.scale * 3000**fit.beta)
    yield from series("{}", CALCULATED, "2,909 0.887586 40.4621", (log.end, fit.beta, fit.mtbf), ("T", "β", "MTBF"))


@case("Projection: delayed corrective actions")
def _delayed():
    """16 B-modes and 10 A-mode failures in 400 hours. Second-hand figures are as SurPyval quotes the handbook."""
    rows = "".join(
        f"{row['mode']},BD,{row['first']},{row['failures']},{row['fef']}\n" for row in _rows("acpm_16_modes.csv")
    )
    log = _tracked("mode,class,first,failures,fef\nA1,A,1,10,\n" + rows, end=400)
    ours = log.projection.growth_potential, log.projection.projected
    yield from series("ACPM {}", SECOND_HAND, "22.45 15.13", ours, ("growth potential", "projected MTBF"))
    ours = log.ampm.beta, log.ampm.b_intensity, log.ampm.projected
    yield from series("AMPM {}", CALCULATED, "0.00553647 0.0758616 15.831", ours, ("β", "λB", "projected MTBF"))
    ours = log.ampm_stein.shrinkage, log.ampm_stein.projected
    yield from series("AMPM-Stein {}", CALCULATED, "0.715332 16.1922", ours, ("θ", "projected MTBF"))


@case("Projection: AMPM")
def _ampm():
    """56 failures, with all 28 B-modes at an FEF of 0.72. SurPyval projects 10.6786; the handbook prints 10.75."""
    found = _tracked(data("crow_extended_56_failures.csv").read_text(), fef=0.72).ampm
    yield Figure("Growth potential", SECOND_HAND, "15.24", found.growth_potential)
    ours = found.growth_potential, found.projected
    yield from series("{}", CALCULATED, "15.243 10.6786", ours, ("Growth potential", "Projected MTBF"))


@case("Projection: continuous evaluation")
def _continuous():
    """400 hours, in which 5 of 17 BD modes are corrected, with every FEF at 0.7."""
    found = _tracked(data("continuous_evaluation_400h.csv").read_text(), fef=0.7).projection
    ours = found.demonstrated, found.delayed_modes - found.fixed_modes, found.projected, found.growth_potential
    names = "Demonstrated MTBF", "Uncorrected modes", "Projected MTBF", "Growth potential"
    yield from series("{}", UNCONFIRMED, "8.27414 12 10.3280 12.6887", ours, names)


@case("Tracking: one-shot systems")
def _one_shot():
    """RGTMD on four configurations; and the 68 mixed trials by the Poisson grouped fit, which ReliaSoft uses."""
    fit = track(data("one_shot_4_configurations.csv")).discrete
    ours, names = (fit.scale, fit.beta, 1 - fit.reliability), ("λ", "β", "last failure probability")
    yield from series("RGTMD {}", SECOND_HAND, "0.595 0.780 0.190", ours, names)
    yield Figure("RGTMD 80% lower bound", UNCONFIRMED, "0.729104", fit.lower_bound)
    columns = np.array([(row["cumulative_trials"], row["failures"]) for row in _rows("one_shot_mixed_68_trials.csv")])
    mixed = crow_amsaa.fit_groups(*columns.astype(float).T)
    ours = mixed.scale, mixed.beta, 1 - 1 / mixed.mtbf
    yield from series("Mixed trials: {}", RELIASOFT, "0.5588 0.7950 0.8129", ours, "λβR")


@case("Tracking: the six curves")
def _six_curves():
    """The 46 failures. RADC-TR-84-20 names the curves, and gives no equations."""
    printed = {
        "duane": "2.3979 0.410473 7.228 0.02038",
        "ibm": "0.0119662 12.2594 0.00554927 17.839 0.04288",
        "exponential": "71.5567 0.829077 0.000650725 16.749 0.03711",
        "lloyd_lipow": "39.4257 107.888 55.468 0.8438",
        "aroef": "61.1489 297.716 25.798 0.18131",
        "simple_exponential": "23.5059 0.000383711 39.551 0.16123",
    }
    fits = {fit.id: fit for fit in track(data("hdbk189_46_failures.csv"), compare=True).curve_fits}
    for name, figures in printed.items():
        fit = fits[name]
        ours, labels = (*fit.parameters, fit.r_bar, fit.residual), (*fit.symbols, "R-bar", "R.E.")
        yield from series(CURVES[name][0] + " {}", UNCONFIRMED, figures, ours, labels)
