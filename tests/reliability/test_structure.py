"""The long-term S-N model against closed forms, tabulated values and independent quadrature."""

from dataclasses import replace

import numpy as np
import pytest
from notices import refused, warned
from scipy import integrate, optimize, special, stats

import fatiguekit as fk
from fatiguekit.reliability.structure import (
    JCSS,
    DesignCurve,
    Lifetime,
    LoadCase,
    Uncertainty,
    WeibullRanges,
    design_curve,
    fatigue_reliability,
)

pytestmark = pytest.mark.filterwarnings("ignore:The Eurocode curve is a characteristic")
WELD = design_curve("DNV-RP-C203", "D")
ONE_SLOPE = DesignCurve(fk.SNCurve(1.0, 3), 0.2, 2)
MINER = Uncertainty("Miner sum", "life", 0.3, shared=False)
FAMILIES = ["lognormal", "weibull"]


def stress(cv, **more):
    return Uncertainty(more.pop("name", "Stress"), "stress", cv, **more)


def waves(largest, years=20):
    ranges = WeibullRanges(shape=1, range=largest, once_in=1e8, rate_hz=1e8 / (20 * 31_557_600))
    return Lifetime([LoadCase("Waves", ranges, share=1)], years)


def blocks(amplitude, count, mean=0.0, years=20):
    cycles = fk.Cycles.from_amplitudes(amplitude, count, mean)
    return Lifetime([LoadCase("Blocks", cycles, occurrences=1)], years)


def designed(dff, cv=0.25, curve=ONE_SLOPE, sources=(MINER,), **more):
    return fatigue_reliability(blocks(1, 1 / dff), curve, [stress(cv), *sources], **more)


@pytest.mark.parametrize(
    ("cv", "dff", "index", "whole", "last"),
    [
        (0.15, 1, 1.3045, 9.6034e-2, 1.2884e-2),
        (0.15, 3, 2.8605, 2.1150e-3, 4.3791e-4),
        (0.15, 10, 4.5657, 2.4892e-6, 7.3313e-7),
        (0.20, 10, 3.9946, 3.2402e-5, 7.6717e-6),
        (0.25, 1, 1.0026, 1.5802e-1, 1.5319e-2),
        (0.25, 2, 1.7572, 3.9445e-2, 4.6929e-3),
        (0.25, 3, 2.1985, 1.3955e-2, 1.8919e-3),
        (0.25, 5, 2.7546, 2.9380e-3, 4.6560e-4),
        (0.25, 10, 3.5092, 2.2475e-4, 4.2838e-5),
        (0.30, 10, 3.1108, 9.3292e-4, 1.4498e-4),
    ],
)
def test_one_slope_is_wirschings_closed_form(cv, dff, index, whole, last):
    found = designed(dff, cv)
    assert found.reliability_index == pytest.approx(index, abs=6e-5)
    assert (found.failure_probability, found.annual_probability()) == pytest.approx(
        (whole, last), rel=5e-5
    )


def test_importance_targets_and_years_survived_on_one_slope():
    found = designed(10)
    shares = {"Stress": 0.6466, "S-N scatter": 0.2513, "Miner sum": 0.1021}
    assert found.importance == pytest.approx(shares, abs=1e-4)
    factors = [10 / found.stress_scale(risk, annual=True) ** 3 for risk in (1e-3, 1e-4, 1e-5)]
    assert factors == pytest.approx([3.8358, 7.9599, 14.307], rel=5e-5)
    sources = [stress(0.25), MINER]
    old = fatigue_reliability(blocks(1, 25 / 60, years=25), ONE_SLOPE, sources, survived_years=20)
    assert old.failure_probability == pytest.approx(1.14587e-2, rel=1e-5)
    assert old.probability(old.allowed_service(1e-3)) == pytest.approx(1e-3)
    assert found.annual_probability(found.allowed_service(1e-3, annual=True)) == pytest.approx(1e-3)


def test_jcss_defaults():
    scatter = Uncertainty("S-N constant", "life", 0.58, mean=1, shared=False)
    found = fatigue_reliability(blocks(1, 0.1), ONE_SLOPE.curve, [scatter, *JCSS])
    assert found.reliability_index == pytest.approx(2.418455, abs=1e-6)
    assert list(found.importance.values()) == pytest.approx(
        [0.1094, 0.4312, 0.3542, 0.1053], abs=1e-4
    )


@pytest.mark.parametrize(
    ("largest", "whole", "last", "shares"),
    [
        (271.482, 1.8261e-1, 1.5852e-2, (0.706, 0.209, 0.085)),
        (203.459, 2.9154e-2, 3.2600e-3, (0.715, 0.202, 0.082)),
        (152.887, 1.9985e-3, 2.9165e-4, (0.724, 0.196, 0.080)),
    ],
)
def test_two_slopes(largest, whole, last, shares):
    found = fatigue_reliability(waves(largest), WELD, [stress(0.25), MINER])
    assert (found.failure_probability, found.annual_probability()) == pytest.approx(
        (whole, last), rel=1e-4
    )
    names = "Stress", "S-N scatter", "Miner sum"
    assert [found.importance[name] for name in names] == pytest.approx(shares, abs=6e-4)


@pytest.mark.parametrize(
    ("dff", "miner", "curve"), [(3, 1.7390e-2, 2.8487e-2), (10, 5.1700e-4, 2.4309e-3)]
)
def test_one_source_alone_is_weibull(dff, miner, curve):
    moved = designed(dff).probability_if_weibull
    assert (moved["Miner sum"], moved["S-N scatter"]) == pytest.approx((miner, curve), rel=5e-5)
    pinned = designed(dff, sources=[replace(MINER, family="weibull")])
    assert pinned.failure_probability == pytest.approx(miner, rel=5e-5)
    assert "Miner sum" not in pinned.probability_if_weibull


@pytest.mark.parametrize(
    ("rho", "expected"),
    [
        (0, (2.2453e-3, 2.2227e-2, 2.0131e-1)),
        (0.3, (2.1874e-3, 1.8327e-2, 1.0062e-1)),
        (0.646574, (1.7379e-3, 8.7298e-3, 2.8791e-2)),
        (0.9, (8.9757e-4, 2.3138e-3, 4.6684e-3)),
        (1, (2.2475e-4, 2.2475e-4, 2.2475e-4)),
    ],
)
@pytest.mark.parametrize("own", ["life", "stress", "both"])
def test_like_members_share_a_part_of_their_scatter(rho, expected, own):
    def source(acts_on, share, shared):
        deviation = 0.918627 * np.sqrt(share) / (3 if acts_on == "stress" else 1)
        return Uncertainty(
            f"{acts_on}{shared}", acts_on, np.sqrt(np.expm1(deviation**2)), shared=shared
        )

    places = ["life", "stress"] if own == "both" else [own]
    sources = [
        source(at, share / len(places), shared)
        for at in places
        for share, shared in ((rho, True), (1 - rho, False))
    ]
    load = blocks(1, 0.1 / 10**0.4)
    found = [
        fatigue_reliability(load, ONE_SLOPE.curve, sources, members=n) for n in (10, 100, 1000)
    ]
    assert [each.failure_probability for each in found] == pytest.approx(expected, rel=1e-4)


def test_unlike_members():
    found = designed(1, members=[1, 2, 20], stress_factors=np.array([3, 5, 10]) ** (-1 / 3))
    assert found.failure_probability == pytest.approx(1.84581046e-2, rel=1e-6)
    assert found.spot_probabilities == pytest.approx([1.3955e-2, 2.9380e-3, 2.2475e-4], rel=5e-5)
    assert found.bounds[0] < found.failure_probability < found.bounds[1]


def quadrature(function, distribution, breaks=()):
    """E[function(X)], by scipy's adaptive rule in a standard normal variable."""

    def integrand(z):
        x = distribution.ppf(special.ndtr(z)) if z < 0 else distribution.isf(special.ndtr(-z))
        return function(x) * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)

    cuts = -special.ndtri(distribution.sf(np.asarray(breaks, float)))
    points = [*cuts[np.abs(cuts) < 9], -3, 0, 3, 6]
    return integrate.quad(integrand, -9, 9, points=points, epsabs=0, epsrel=1e-7, limit=300)[0]


def miner(cycles, curve, correction, b):
    if correction and b * cycles.mean.max() >= (correction.strength or np.inf):
        return np.inf
    return fk.miner_damage(cycles.scaled(b), curve, correction)


LIMITED = fk.SNCurve.through(amplitude=100, cycles=2e6, exponent=5, endurance_limit=100)
CASES = {
    "just below the limit": (fk.Cycles.from_amplitudes(80, 1e7), LIMITED, None),
    "far below the limit": (fk.Cycles.from_amplitudes(55, 3e6), LIMITED, None),
    "knee and cut-off": (
        fk.Cycles.from_amplitudes([30, 18, 9], [1e4, 1e6, 2e7]),
        fk.SNCurve.eurocode(71),
        None,
    ),
    "goodman": (
        fk.Cycles.from_amplitudes([70, 40], [1e5, 1e7], [100, 180]),
        LIMITED,
        fk.MeanStressCorrection("goodman", 500),
    ),
    "gerber": (
        fk.Cycles.from_amplitudes([70, 60], [1e5, 1e7], [-100, 180]),
        LIMITED,
        fk.MeanStressCorrection("gerber", 500),
    ),
}


def jumps(cycles, curve, correction):
    def excess(b, a, m, level):
        return (correction.equivalent_amplitude(b * a, b * m) if correction else b * a) - level

    top = 0.999 * correction.strength / cycles.mean.max() if correction else 100
    rows = zip(cycles.amplitude, cycles.mean, strict=True)
    ends = [(a, m, part.low) for a, m in rows for part in curve.segments()]
    return np.array(
        [optimize.brentq(excess, 0.01, top, end) for end in ends if excess(top, *end) > 0]
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("cv", "members"), [(0.5, 1), (0.05, 1000)])
def test_stress_goes_through_knees_limit_and_mean(name, family, cv, members):
    cycles, curve, correction = CASES[name]
    sources = [stress(0.1), replace(MINER, cv=cv)]
    error, critical = (source.distribution(family) for source in sources)

    def failing(b):
        return -np.expm1(members * critical.logsf(miner(cycles, curve, correction, b)))

    life = Lifetime([LoadCase("a", cycles, occurrences=1)], 1)
    found = fatigue_reliability(
        life, curve, sources, family=family, correction=correction, members=members
    )
    with np.errstate(all="ignore"):
        expected = quadrature(failing, error, jumps(*CASES[name]))
    assert found.failure_probability == pytest.approx(expected, rel=1e-4, abs=1e-16)
    assert not found.importance or sum(found.importance.values()) == pytest.approx(1)


def test_a_spectrum_under_an_endurance_limit():
    """Lumping a stress CV of 0.1 into the damage gives 1e-15 here."""
    spectrum = fk.Spectrum([0.999, 1.001], [2e5, 2e5])
    life = Lifetime([LoadCase("a", spectrum, share=1, method="narrow-band")], 1e9 / 31_557_600)
    sources = [stress(0.1, mean=1), Uncertainty("Miner sum", "life", 0.65, mean=1, shared=False)]

    def failing(b):
        rate = fk.spectral_damage_rate(spectrum.scaled(b), LIMITED, "narrow-band")
        return sources[1].distribution().cdf(1e9 * rate)

    found = fatigue_reliability(life, LIMITED, sources).failure_probability
    assert found == pytest.approx(quadrature(failing, sources[0].distribution()), rel=1e-5)
    assert found == pytest.approx(1.8e-3, rel=0.03)


def grid(distribution, panels=80, cuts=()):
    """Nodes and weights of a plain composite Gauss rule."""
    cuts = -special.ndtri(distribution.sf(np.asarray(cuts, float)))
    edges = np.union1d(np.linspace(-8.5, 8.5, panels + 1), cuts[np.abs(cuts) < 8.5])
    nodes, weights = np.polynomial.legendre.leggauss(4)
    half = np.diff(edges)[:, None] / 2
    z = (edges[:-1, None] + half * (1 + nodes)).ravel()
    x = np.where(z < 0, distribution.ppf(special.ndtr(z)), distribution.isf(special.ndtr(-z)))
    return x, (half * weights).ravel() * stats.norm.pdf(z)


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("count", [1e-7, 1e-3, 1])
def test_three_factors_on_life_and_two_on_stress(family, count):
    sources = [stress(0.15), stress(0.1, name="b"), Uncertainty("c", "life", 0.4), MINER]
    (a, wa), (b, wb), (c, wc) = (grid(s.distribution(family), 48) for s in sources[:3])
    damage = count * 30 * np.multiply.outer(np.outer(a, b) ** 3, 1 / c) / 100
    expected = wa @ (MINER.distribution(family).cdf(damage) @ wc) @ wb
    found = fatigue_reliability(blocks(1, 0.3 * count), ONE_SLOPE.curve, sources, family=family)
    assert found.failure_probability == pytest.approx(expected, rel=1e-4, abs=1e-16)


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("name", ["just below the limit", "knee and cut-off"])
@pytest.mark.parametrize("services", [0.03, 1])
def test_hot_spots_with_every_sort_of_source(family, name, services):
    """Shared and own factors on both stress and life, on a curve with a jump."""
    cycles, curve, _ = CASES[name]
    sources = [
        stress(0.08),
        stress(0.06, name="own", shared=False),
        Uncertainty("c", "life", 0.2),
        MINER,
    ]
    shared, own, life, critical = (source.distribution(family) for source in sources)
    factors, counts = np.array([1, 0.9]), np.array([3, 40])
    (b, wb), (c, wc), steps = grid(shared, 24), grid(life, 12), jumps(cycles, curve, None)
    expected = 0.0
    for level, weight in zip(b, wb, strict=True):
        log_survival = 0
        for factor, n in zip(factors, counts, strict=True):
            o, wo = grid(own, 24, steps / level / factor)
            damage = (
                curve.damage_per_cycle(np.outer(o * level * factor, cycles.amplitude))
                @ cycles.count
            )
            failing = wo @ critical.cdf(services * np.outer(damage, 1 / c))
            log_survival = log_survival + n * np.log1p(-np.minimum(failing, 1 - 1e-16))
        expected += weight * (wc @ -np.expm1(log_survival))
    load = Lifetime([LoadCase("a", cycles, occurrences=1)], 1)
    found = fatigue_reliability(
        load, curve, sources, family=family, members=counts, stress_factors=factors
    )
    assert found.probability(services) == pytest.approx(expected, rel=1e-4, abs=1e-16)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("largest", [50, 100, 200])
def test_a_thousand_hot_spots_against_their_plain_sum(family, largest):
    factors = np.random.default_rng(0).uniform(0.3, 1.2, 1000)
    sources = [stress(0.15), replace(MINER, cv=0.5)]
    b, weight = grid(sources[0].distribution(family))
    q, knee = np.outer(b, factors) * largest / np.log(1e8), 10 ** (5.164 / 3)
    upper = q**3 * 6 * special.gammaincc(4, knee / q) / 10**12.164
    lower = q**5 * 120 * special.gammainc(6, knee / q) / (1e7 * knee**5)
    with np.errstate(divide="ignore"):
        log_survival = sources[1].distribution(family).logsf(1e8 * (upper + lower)).sum(axis=1)
    found = fatigue_reliability(
        waves(largest), WELD.curve, sources, family=family, stress_factors=factors
    )
    assert found.failure_probability == pytest.approx(
        weight @ -np.expm1(log_survival), rel=1e-4, abs=1e-16
    )


def test_with_no_scatter_of_life_the_stress_alone_decides():
    found = fatigue_reliability(waves(152.887), WELD.curve, [stress(0.1)], members=5)
    assert found.failure_probability == pytest.approx(
        stress(0.1).distribution().sf(271.482 / 152.887), rel=2e-4
    )
    assert found.importance == {"Stress": 1}
    own = fatigue_reliability(waves(152.887), WELD.curve, [stress(0.1, shared=False)], members=5)
    assert own.failure_probability == pytest.approx(5 * found.failure_probability, rel=1e-5)


def test_a_risk_that_the_limit_caps_allows_any_service():
    found = fatigue_reliability(blocks(60, 1e9), LIMITED, [stress(0.1), MINER])
    assert found.allowed_service(1e-3) == np.inf
    assert found.probability(20, found.stress_scale(1e-3)) == pytest.approx(1e-3)
    assert found.importance["Stress"] == pytest.approx(1)


@pytest.mark.parametrize("method", [None, "goodman", "smith-watson-topper"])
def test_a_long_record_is_merged_with_little_loss(method):
    values = fk.synthesize(fk.Spectrum([1, 2, 9], [90, 20, 5]), 4000, seed=3, mean=40).values
    cycles, curve = fk.rainflow(values), fk.SNCurve.eurocode(90)
    correction = method and fk.MeanStressCorrection(method, 400 if method == "goodman" else None)
    b, weight = grid(stress(0.1).distribution(), 30)
    damage = np.array([10 * miner(cycles, curve, correction, at) for at in b])
    life = Lifetime([LoadCase("a", cycles, occurrences=10)], 1)
    found = fatigue_reliability(life, curve, [stress(0.1), MINER], correction=correction)
    assert len(cycles) > 10_000
    assert found.probability(30) == pytest.approx(
        weight @ MINER.distribution().cdf(30 * damage), rel=0.01
    )


def specimens(count, seed):
    amplitude = np.resize([300.0, 240, 190], count)
    noise = np.random.default_rng(seed).normal(0, 0.4, count)
    return fk.SNTests(amplitude, (1500 / amplitude) ** 7 * np.exp(noise))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fatiguekit.DataWarning")
@pytest.mark.parametrize("count", [4, 10, 25, 100])
@pytest.mark.parametrize(("amplitude", "deviations"), [(240, 3.719), (120, 2), (120, 7)])
def test_the_uncertainty_of_a_line_is_students_prediction_interval(count, amplitude, deviations):
    tests = specimens(count, count)
    x, y = np.log(tests.stress), np.log(tests.cycles)
    line = np.polyfit(x, y, 1)
    s = np.sqrt(np.sum((y - np.polyval(line, x)) ** 2) / (count - 2))
    leverage = 1 / count + (np.log(amplitude) - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2)
    cycles = np.exp(np.polyval(line, np.log(amplitude)) - deviations * s)
    found = fatigue_reliability(blocks(amplitude, cycles), fk.fit_sn(tests))
    expected = stats.t.cdf(-deviations / np.sqrt(1 + leverage), count - 2)
    assert found.failure_probability == pytest.approx(expected, rel=1e-3)
    assert 0 < found.importance["S-N fit"] < 1


@pytest.fixture(scope="module")
def limit_fit():
    random = np.random.default_rng(5)
    amplitude = np.repeat([290.0, 305, 320, 350, 400], 12)
    excess = amplitude - 300 * np.exp(random.normal(0, 0.04, amplitude.size))
    life = np.exp(
        19 - 1.6 * np.log(np.maximum(excess, 1e-9)) + random.normal(0, 0.3, amplitude.size)
    )
    tests = fk.SNTests(amplitude, np.minimum(life, 1e7), life > 1e7)
    return fk.fit_sn(tests, model="random-fatigue-limit")


@pytest.mark.parametrize(("amplitude", "share"), [(280, 1e-3), (305, 0.1), (330, 1e-6), (400, 0.5)])
def test_each_part_has_its_own_fatigue_limit(limit_fit, amplitude, share):
    load = blocks(amplitude, limit_fit.life(amplitude, share))
    one, many = (
        fatigue_reliability(load, limit_fit, members=n, fit_uncertainty=False) for n in (1, 30)
    )
    assert one.failure_probability == pytest.approx(share, rel=1e-4)
    assert many.failure_probability == pytest.approx(1 - (1 - share) ** 30, rel=1e-4)
    assert fatigue_reliability(load, limit_fit).failure_probability >= share * 0.99


def test_a_random_limit_under_blocks_and_an_uncertain_stress(limit_fit):
    b0, b1, sigma, mean, spread = limit_fit.parameters.values()
    amplitude, count, factors = np.array([300.0, 270]), np.array([1e5, 3e6]), [1, 0.95]
    limit, weight = grid(stats.lognorm(spread, scale=np.exp(mean)), 400)
    b, wb = grid(stress(0.03).distribution(), 20)
    log_survival = 0
    for factor in factors:
        excess = np.maximum(np.subtract.outer(np.outer(b * factor, amplitude), limit), 1e-100)
        damage = np.einsum("ijk,j->ik", np.exp(-b0 - b1 * np.log(excess)), count)
        log_survival += 4 * np.log1p(
            -np.minimum(special.ndtr(np.log(damage) / sigma) @ weight, 1 - 1e-16)
        )
    options = {"members": 4, "stress_factors": factors, "fit_uncertainty": False}
    found = fatigue_reliability(blocks(amplitude, count), limit_fit, [stress(0.03)], **options)
    assert found.failure_probability == pytest.approx(wb @ -np.expm1(log_survival), rel=1e-4)


def assess(curve=WELD, **arguments):
    return fatigue_reliability(waves(100), curve, **arguments)


@pytest.mark.parametrize(
    ("call", "code", "key"),
    [
        (lambda: assess(curve=design_curve("Eurocode", 71)), "missing-key", "scatter_log10"),
        (lambda: assess(uncertainties=[MINER, MINER]), "duplicate-name", "uncertainties"),
        (lambda: assess(survived_years=20), "out-of-range", "survived_years"),
        (lambda: assess(stress_factors=[1, 0]), "out-of-range", "stress_factors"),
        (lambda: Uncertainty("a", "load", 0.1), "unknown-choice", "acts_on"),
        (lambda: Uncertainty("a", "life", 6), "out-of-range", "cv"),
        (lambda: Uncertainty("a", "life", 0.1, mean=1, median=1), "conflicting-keys", "median"),
    ],
)
def test_bad_input_is_named(call, code, key):
    with refused(code, key):
        call()


@pytest.mark.parametrize("amplitude", [120, 420])
def test_a_fits_uncertainty_moves_with_the_stress_scale(amplitude):
    fit = fk.fit_sn(specimens(12, 3))
    cycles = float(fit.curve.life(amplitude)) / 3
    scale = fatigue_reliability(blocks([amplitude], [cycles]), fit).stress_scale(1e-3)
    again = fatigue_reliability(blocks([amplitude * scale], [cycles]), fit)
    assert again.failure_probability == pytest.approx(1e-3, rel=1e-4)


def test_an_annual_target_that_is_never_reached_allows_any_service():
    found = designed(100, cv=0.4)
    peak = found.annual_probability(np.geomspace(1, 1e5, 300)).max()
    assert found.allowed_service(1.2 * peak, annual=True) == np.inf
    reached = found.allowed_service(0.998 * peak, annual=True)
    assert found.annual_probability(reached) == pytest.approx(0.998 * peak, rel=1e-4)


def test_a_year_that_is_partly_survived_counts_whole():
    whole = designed(5, survived_years=19).risk(annual=True)
    assert designed(5, survived_years=19.9).risk(annual=True) == pytest.approx(whole)


def test_cases_in_two_units_are_added_in_one():
    given = [(100, "MPa"), (0.1, "GPa")]
    cases = [LoadCase(u, fk.Cycles.from_amplitudes(s, unit=u), occurrences=1) for s, u in given]
    assert Lifetime(cases, 1).damage(fk.SNCurve(1000, 3, unit="MPa")) == pytest.approx(2e-3)


@pytest.mark.parametrize("units", [("MPa", "ksi"), ("ksi", "MPa")])
def test_cases_in_two_units_need_a_curve_with_a_unit(units):
    cases = [LoadCase(u, fk.Cycles.from_amplitudes(20, unit=u), occurrences=1) for u in units]
    with refused("unit-mismatch"):
        fatigue_reliability(Lifetime(cases, 1), fk.SNCurve(1000, 5), [MINER])


@pytest.mark.parametrize("curve_unit", ["MPa", ""])
def test_a_corrections_strength_is_converted_to_the_unit_of_the_stress(curve_unit):
    lifts = fk.Cycles.from_amplitudes(80, mean=100, unit="MPa")
    life = Lifetime([LoadCase("Lifts", lifts, occurrences=5e4)], 20)
    curve = fk.SNCurve(1000, 5, endurance_limit=110, unit=curve_unit)
    sources = [MINER, Uncertainty("Stress", "stress", 0.1)]
    same, other = (
        fatigue_reliability(
            life, curve, sources, correction=fk.MeanStressCorrection("goodman", strength, unit=unit)
        ).failure_probability
        for strength, unit in [(600, "MPa"), (0.6, "GPa")]
    )
    assert 0 < same == pytest.approx(other, rel=1e-10)


COARSE = fk.History(50 * np.sin(np.arange(400) * np.pi / 2 + np.pi / 4), 4.0)
CREDIT = fk.MeanStressCorrection("smith-watson-topper", compressive_credit=True)


@pytest.mark.parametrize(
    ("life", "curve", "more", "code"),
    [
        (waves(150), fk.SNCurve.eurocode(71), {}, "no-scatter"),
        (waves(150), WELD, {"correction": CREDIT}, "compressive-credit"),
        (
            waves(150),
            WELD,
            {"uncertainties": [Uncertainty("S-N curve", "life", 0.5)]},
            "counted-twice",
        ),
        (Lifetime([LoadCase("Rig", COARSE, share=1e-3)], 1), WELD, {}, "coarse-sampling"),
    ],
)
def test_the_library_gives_the_studys_warnings(life, curve, more, code):
    with warned(code):
        fatigue_reliability(life, curve, **{"uncertainties": [MINER]} | more)


@pytest.mark.filterwarnings("ignore::fatiguekit.DataWarning")
@pytest.mark.parametrize("family", FAMILIES)
def test_with_run_outs_a_fits_uncertainty_is_near_the_integral_over_all_three_parameters(family):
    whole = specimens(12, 3)
    stop = np.sort(whole.cycles)[-4]
    tests = fk.SNTests(whole.stress, np.minimum(whole.cycles, stop), whole.cycles > stop)
    fit = fk.fit_sn(tests, distribution=family)
    law = stats.norm if family == "lognormal" else stats.gumbel_l
    x, y = np.log(tests.stress / 240), np.log(tests.cycles / fit.curve.life(240))
    sigma = fit.scatter * np.geomspace(0.3, 12, 60)[:, None, None]
    level = sigma * np.linspace(-3, 3, 61)[:, None]
    slope = sigma * np.linspace(-15, 15, 61) - fit.curve.exponent
    t = (y - level[..., None] - slope[..., None] * x) / sigma[..., None]
    terms = np.where(tests.runout, law.logsf(t), law.logpdf(t) - np.log(sigma[..., None]))
    weights = special.softmax(terms.sum(axis=-1) + 2 * np.log(sigma))
    life = float(fit.curve.life(200)) / 8
    at = np.log(life / fit.curve.life(240)) - level - slope * np.log(200 / 240)
    found = fatigue_reliability(blocks([200], [life]), fit, family=family)
    assert found.failure_probability == pytest.approx(
        np.sum(weights * law.cdf(at / sigma)), rel=0.2
    )


def test_a_eurocode_curve_in_another_unit_is_also_warned_of():
    in_gpa = replace(fk.SNCurve.eurocode(71).scaled(1e-3), unit="GPa")
    lifts = LoadCase("Lifts", fk.Cycles.from_amplitudes(50, unit="MPa"), occurrences=1e4)
    with warned("no-scatter"):
        fatigue_reliability(Lifetime([lifts], years=20), in_gpa)
