"""Reference figures for a demonstration that is sized or judged with no plan."""

from relgrowth_compile.derive.demonstrate import demonstrate
from relgrowth_compile.methods.assurance import Prior
from relgrowth_compile.methods.sequential import wald
from tests.verification.figures import BRIEFING, CALCULATED, Figure, case, series

_NAMES = "Length", "Allowed failures", "Consumer's risk", "Producer's risk"


def _figures(test):
    return test.length, test.max_failures, test.consumer_risk, test.producer_risk


@case("Sizing a demonstration")
def _sizing():
    """At 80% confidence and an 80% probability of acceptance. The reference is scipy.stats, with a full search."""
    for name, printed, test in (
        ("500 against 1,000 hours", "4,537.69 6 0.20000 0.17381", demonstrate(mtbf=500, true_mtbf=1000)),
        ("The same, in 3,000 hours", "3,000 3 0.15120 0.35277", demonstrate(mtbf=500, true_mtbf=1000, length=3000)),
        ("0.90 against 0.97", "42 2 0.19511 0.13120", demonstrate(reliability=0.9, true_reliability=0.97)),
    ):
        yield from series(name + ": {}", CALCULATED, printed, _figures(test), _NAMES)
    mission = demonstrate(reliability=0.9, true_reliability=0.95, mission_time=24)
    yield Figure("0.90 against 0.95 over 24 hours: Length", CALCULATED, "1,800.90", mission.length)


@case("The risks of a given demonstration")
def _given():
    """MR 148 at 80% confidence, in 2,400 hours, with a true MTBF of 221."""
    test = demonstrate(mtbf=148, true_mtbf=221, length=2400)
    yield Figure("Allowed failures", BRIEFING, "12", test.max_failures)
    yield Figure("Consumer's risk", BRIEFING, "0.179", test.consumer_risk)
    yield Figure("Probability of acceptance", BRIEFING, "0.704", test.acceptance_probability)


@case("The result of a demonstration")
def _result():
    """4 failures in 5,000 hours, at 60% confidence."""
    result = demonstrate(mtbf=500, length=5000, failures=4, confidence=0.6).result
    yield Figure("Lower bound", CALCULATED, "954.815", result.lower_bound)


_CREDIT = {"mtbf": 148, "true_mtbf": 221, "credit_time": 976, "credit_failures": 4}
_UNCONFIRMED = f"{CALCULATED}; formula unconfirmed"


@case("Credit for earlier test")
def _credit():
    """MR 148 at 80% confidence, with credit for 4 failures in 976 hours, degraded by 10% ± 5%. q is the probability
    that the MTBF is under MR, after the allowed failures. At 500 hours it is 0.180348, which the reference rounds
    up."""
    judged = demonstrate(**_CREDIT, degradation=0.1, length=1500, failures=7)
    pooled = demonstrate(**_CREDIT, degradation=0, length=1500, failures=7)
    bounds = judged.result.lower_bound, judged.credit.classical_result.lower_bound, pooled.result.lower_bound
    yield Figure("Risk with no test", _UNCONFIRMED, "0.296", judged.credit.risk_without_test)
    names = "with the credit", "with no credit", "with no degradation"
    yield from series(
        "Lower bound from 7 failures in 1,500 hours, {}", _UNCONFIRMED, "160.95 146.59 167.56", bounds, names
    )
    names = (
        "classical c",
        "classical acceptance at 221",
        "c",
        "acceptance at 221",
        "acceptance at 148",
        "c at 30% ± 10%",
    )
    for length, printed, risk in (
        (500, "1 0.340 2 0.6060 0.3439 1", "0.1804"),
        (1000, "4 0.527 5 0.6987 0.3328 4", "0.1877"),
        (1500, "6 0.482 8 0.7564 0.3178 7", "0.1890"),
        (2400, "12 0.704 13 0.7941 0.2573 12", "0.1616"),
    ):
        test = demonstrate(**_CREDIT, degradation=0.1, length=length)
        harsh = demonstrate(**_CREDIT, degradation=0.3, degradation_sd=0.1, length=length)
        credit, classical = test.credit, test.credit.classical_same_length
        ours = [figure for each in (classical, test) for figure in (each.max_failures, each.acceptance_probability)]
        ours += [credit.passes_at_requirement, harsh.max_failures]
        yield from series(f"{length:,} hours: {{}}", _UNCONFIRMED, printed, ours, names)
        yield Figure(f"{length:,} hours: q", _UNCONFIRMED, risk, credit.risk_at_max_failures, within=0.00006)


@case("Posterior risks")
def _posterior():
    """A prior of Gamma(65.001, 300.001), MR 4.2, an objective of 6, and a test of 49 hours that allows 8 failures."""
    risks, names = Prior.of(64.001, 300.001).posterior_risks(8, 49, 4.2, 6), ("Consumer's", "Producer's")
    yield from series("{} risk", "IDA NS 3000024", "0.09 0.01", risks, names)
    yield from series("{} risk, in full", CALCULATED, "0.094267 0.012421", risks, names)


@case("Sequential tests")
def _sequential():
    """Wald's boundaries before they are widened, in multiples of MR. The reference is a simulation, good to 0.001 in a
    risk and 0.01 in a mean length."""
    for ratio, risk, ends, risks, means in (
        (2, 0.2, "7 9.4673", "0.209 0.234", "3.80 4.84"),
        (2, 0.1, "15 20.5992", "0.115 0.128", "8.24 10.50"),
        (1.5, 0.2, "18 21.5512", "0.220 0.233", "9.91 11.48"),
    ):
        test, name = wald(1, ratio, risk, risk), f"D = {ratio}, at {risk:.0%}: {{}}"
        yield from series(name, _UNCONFIRMED, ends, (len(test.accept_at), test.accept_at[-1]), ("r0", "longest"))
        exact = test.acceptance(1), 1 - test.acceptance(ratio)
        yield from series(name, _UNCONFIRMED, risks, exact, ("consumer's risk", "producer's risk"), within=0.001)
        lengths = test.mean_length(1), test.mean_length(ratio)
        yield from series(name, _UNCONFIRMED, means, lengths, ("mean at MR", "mean at the true MTBF"), within=0.01)
