import mpmath
import numpy as np
import pytest
from notices import refused, warned
from scipy import integrate, special

import fatiguekit as fk
from fatiguekit.damage.cracks import ParisLaw, centre_crack, crack_growth, edge_crack

PULSE = fk.Cycles.from_amplitudes(50, mean=50)
LAW = ParisLaw(5e-13, 3, toughness=2000)


@pytest.mark.parametrize("exponent", [1, 2, 3, 4.5, 12])
def test_a_constant_factor_gives_the_closed_form(exponent):
    growth = crack_growth(ParisLaw(1e-13, exponent, toughness=2000), PULSE, 1.12)
    critical, start = (2000 / 112) ** 2 / np.pi, np.array([1e-3, 0.5, 60])
    span, power = np.log(critical / start), 1 - exponent / 2
    exact = start**power * span * special.exprel(power * span)
    assert growth.critical_size == pytest.approx(critical, rel=1e-10)
    rate = 1e-13 * (112 * np.sqrt(np.pi)) ** exponent
    np.testing.assert_allclose(growth.life(start), exact / rate, rtol=1e-4)


def test_geometry_factors_against_the_handbook_polynomials():
    """Brown and Srawley's. Their edge fit dips below 1.12 for a short crack, where it is 1.3 % off
    ours, so the exact limits check the two ends.
    """
    assert edge_crack(1)(1e-9) == pytest.approx(1.1215, rel=1e-3)
    assert edge_crack(1)(1 - 1e-6) * 1e-9 == pytest.approx(1.122, rel=2e-3)
    x = np.linspace(0.1, 0.6, 20)
    edge = 1.12 - 0.231 * x + 10.55 * x**2 - 21.72 * x**3 + 30.39 * x**4
    np.testing.assert_allclose(edge_crack(80)(80 * x), edge, rtol=0.011)
    centre = 1 + 0.128 * x - 0.288 * x**2 + 1.525 * x**3
    np.testing.assert_allclose(centre_crack(80)(40 * x), centre, rtol=0.011)


def test_a_centre_crack_against_quadrature():
    def intensity(a):
        return 100 * mpmath.sqrt(mpmath.pi * a * mpmath.sec(mpmath.pi * a / 100))

    growth = crack_growth(LAW, PULSE, centre_crack(100))
    assert float(intensity(growth.critical_size)) == pytest.approx(2000, rel=1e-9)
    exact = mpmath.quad(lambda a: 1 / (5e-13 * intensity(a) ** 3), [2, 10, growth.critical_size])
    assert growth.life(2) == pytest.approx(float(exact), rel=1e-6)


def test_blocks_with_a_threshold_against_the_differential_equation():
    ranges, share = np.array([100.0, 60, 30]), np.array([1, 10, 100]) / 111
    law, factor = ParisLaw(5e-13, 3, toughness=2000, threshold_range=110), edge_crack(100)
    growth = crack_growth(law, fk.Cycles.from_amplitudes(ranges / 2, share, 50), factor)

    def rate(_, a):
        swing = factor(a) * ranges * np.sqrt(np.pi * a)
        return 5e-13 * share @ np.where(swing > 110, swing**3, 0)

    cycles = growth.life(0.5) * np.array([0.3, 0.7, 0.95])
    path = integrate.solve_ivp(rate, (0, cycles[-1]), [0.5], t_eval=cycles, rtol=1e-10, atol=0)
    np.testing.assert_allclose(growth.size_after(0.5, cycles), path.y[0], rtol=1e-4)
    assert growth.size_after(0.5, 1e30) == pytest.approx(growth.critical_size)


def test_a_crack_below_the_threshold_never_grows():
    growth = crack_growth(ParisLaw(5e-13, 3, toughness=2000, threshold_range=100), PULSE)
    least = 1 / np.pi
    assert growth.life(0.9999 * least) == np.inf
    assert growth.life(1.0001 * least) == pytest.approx(crack_growth(LAW, PULSE).life(least), 1e-4)
    assert growth.size_after(0.2, 1e12) == 0.2


def test_a_crack_stops_where_the_users_factor_dips():
    law = ParisLaw(5e-13, 3, toughness=2000, threshold_range=100)
    growth = crack_growth(law, PULSE, lambda a: np.where((a > 5) & (a < 6), 0.1, 1))
    assert growth.life(2) == np.inf
    assert growth.life(7) == pytest.approx(crack_growth(LAW, PULSE).life(7), rel=1e-6)


@pytest.mark.parametrize("threshold", [0, 12])
def test_a_spectrum_against_the_cycles_counted_in_its_record(triangle, threshold):
    law = ParisLaw(1e-9, 3, toughness=100, threshold_range=threshold)
    counted = fk.rainflow(fk.synthesize(triangle, 400, seed=1))
    spectral, direct = (crack_growth(law, x, peak_stress=12).life(1) for x in (triangle, counted))
    assert spectral == pytest.approx(direct, rel=0.03)


def test_a_peak_stress_that_the_load_exceeds_warns():
    with warned("low-peak-stress", "peak_stress", says="highest stress"):
        crack_growth(LAW, PULSE, peak_stress=80)


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda: crack_growth(LAW, PULSE).life(200), ("out-of-range", "initial_size", "127.3")),
        (lambda: crack_growth(LAW, PULSE).life(np.nan), ("out-of-range", "initial_size")),
        (
            lambda: crack_growth(LAW, PULSE).size_after([1, 2], [1, 2, 3]),
            ("wrong-shape", None, r"cycles \(3,\)"),
        ),
        (lambda: crack_growth(LAW, fk.Spectrum([1, 2], [1, 1])), ("missing-key", "peak_stress")),
        (lambda: crack_growth(LAW, fk.Cycles.from_amplitudes(5, mean=-9)), ("no-tension", "load")),
        (lambda: crack_growth(LAW, fk.rainflow([1, 1])), ("no-cycles", "load")),
        (lambda: crack_growth(LAW, 100), ("wrong-type", "load", "from_amplitudes")),
        (lambda: crack_growth(LAW, PULSE, -1), ("out-of-range", "geometry")),
        (lambda: crack_growth(LAW, PULSE, lambda a: a * np.nan), ("out-of-range", "geometry")),
        (lambda: crack_growth(LAW, PULSE, lambda a: 1 / np.sqrt(a)), ("no-solution",)),
        (lambda: ParisLaw(np.nan, 3, toughness=1), ("out-of-range", "coefficient")),
        (
            lambda: ParisLaw(1, 3, toughness=1, threshold_range=-1),
            ("out-of-range", "threshold_range"),
        ),
        (lambda: edge_crack(0), ("out-of-range", "width")),
    ],
)
def test_bad_input_is_refused_by_name(call, fault):
    with refused(*fault):
        call()
