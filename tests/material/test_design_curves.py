"""The codes' curves against their published tables, as public transcriptions give them."""

import numpy as np
import pytest
from scipy import integrate, optimize

import fatiguekit as fk
from fatiguekit.reliability.structure import Lifetime, LoadCase, WeibullRanges, design_curve

DNV, CP = "DNV-RP-C203", "cathodic-protection"
SHAPES = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2)


def damage(curve, largest, shape, cycles=1e8, once_in=1e8):
    ranges = WeibullRanges(shape=shape, range=largest, once_in=once_in, rate_hz=cycles / 31_557_600)
    return Lifetime([LoadCase("Waves", ranges, share=1)], 1).damage(curve)


def allowable(curve, shape, usage=1.0):
    return optimize.brentq(lambda largest: damage(curve, largest, shape) - usage, 10, 3000)


@pytest.mark.parametrize(
    ("environment", "thickness", "stress_range", "life"),
    [
        ("air", 10, 170, 296_929.4),
        ("air", 35, 170, 242_647.8),
        (CP, 35, 170, 96_599.8),
        ("free-corrosion", 35, 170, 80_905.2),
    ],
)
def test_class_d_with_its_thickness(environment, thickness, stress_range, life):
    curve = design_curve(DNV, "D", environment=environment, thickness_mm=thickness).curve
    assert curve.life(stress_range / 2) == pytest.approx(life, rel=1e-6)


def test_the_second_slope_meets_the_printed_constants_to_their_rounding():
    printed = (
        17.146,
        16.856,
        16.320,
        16.081,
        15.835,
        15.606,
        15.350,
        15.091,
        14.832,
        14.576,
        14.330,
        14.101,
        13.845,
        13.617,
    )
    classes = ["B1", "B2", "C", "C1", "C2", "D", "E", "F", "F1", "F3", "G", "W1", "W2", "W3"]
    for environment in ("air", CP):
        found = [
            np.log10(design_curve(DNV, c, environment=environment).curve.life(5) * 10**5)
            for c in classes
        ]
        assert found == pytest.approx(printed, abs=1.2e-3)  # 0.0005 on each, and 5/3 on the first
    thick = design_curve(DNV, "D", thickness_mm=35).curve
    assert np.log10(thick.life(10)) == pytest.approx(np.log10(900_994_180.7), abs=7e-4)


def test_the_thickness_exponent_of_class_c_changed_in_2014():
    def exponent(**more):
        thin, thick = (design_curve(DNV, "C", thickness_mm=t, **more).curve for t in (25, 50))
        return np.log2(thin.coefficient / thick.coefficient)

    found = exponent(edition=2012), exponent(), exponent(environment="free-corrosion")
    assert found == pytest.approx((0.15, 0.05, 0.15))


@pytest.mark.parametrize(
    ("category", "environment", "printed"),
    [
        ("B1", "air", (1449.3, 1092.2, 861.2, 704.7, 594.1, 512.9, 451.4, 403.6)),
        ("C", "air", (1319.3, 919.6, 688.1, 542.8, 445.5, 377.2, 326.9, 289.0)),
        ("D", "air", (949.9, 662.1, 495.4, 390.7, 320.8, 271.5, 235.4, 208.1)),
        ("F3", "air", (591.1, 412.0, 308.3, 243.2, 199.6, 169.0, 146.5, 129.4)),
        ("W3", "air", (379.9, 264.8, 198.2, 156.0, 128.2, 108.6, 94.2, 83.2)),
        ("B1", CP, (1309.8, 996.0, 793.0, 655.2, 557.4, 485.3, 430.5, 387.6)),
        ("D", CP, (747.8, 536.7, 413.0, 334.2, 280.7, 242.4, 213.9, 191.9)),
        ("F3", CP, (465.3, 334.0, 257.0, 208.0, 174.6, 150.9, 133.1, 119.3)),
    ],
)
def test_the_allowable_ranges_of_tables_5_2_and_5_3(category, environment, printed):
    curve = design_curve(DNV, category, environment=environment).curve
    assert [allowable(curve, shape) for shape in SHAPES] == pytest.approx(printed, rel=2.5e-3)


@pytest.mark.parametrize(
    ("usage", "environment", "printed"),
    [
        (0.1, "air", (0.497, 0.511, 0.526, 0.540, 0.552, 0.563, 0.573, 0.582)),
        (0.4, "air", (0.751, 0.758, 0.765, 0.772, 0.779, 0.785, 0.790, 0.795)),
        (0.1, CP, (0.535, 0.558, 0.577, 0.593, 0.605, 0.613, 0.619, 0.623)),
        (0.5, CP, (0.821, 0.831, 0.840, 0.847, 0.853, 0.858, 0.862, 0.864)),
    ],
)
def test_the_reduction_factors_of_tables_5_5_and_5_7(usage, environment, printed):
    curve = design_curve(DNV, "D", environment=environment).curve
    found = [allowable(curve, shape, usage) / allowable(curve, shape) for shape in SHAPES]
    assert found == pytest.approx(printed, abs=1e-3)


def test_weibull_damage_in_closed_form_and_by_quadrature():
    weld = design_curve(DNV, "D").curve
    assert damage(weld, 271.5, 1) == pytest.approx(1.00024317, rel=1e-8)
    ship = fk.SNCurve.from_ranges(1.52e12 ** (1 / 3), 3, knees=((1e7, 5),))
    assert damage(ship, 70, 1, 7e7, 100) == pytest.approx(0.74493907, rel=1e-7)
    cut_off, q = fk.SNCurve.eurocode(71), 200 / np.log(1e8) ** (1 / 0.8)

    def integrand(t):
        return np.exp(-t) * cut_off.damage_per_cycle(q * t ** (1 / 0.8) / 2)

    ends = [(s / q) ** 0.8 for s in (2 * cut_off.endurance_limit, 2 * cut_off.strength(5e6))]
    assert damage(cut_off, 200, 0.8) == pytest.approx(
        1e8 * integrate.quad(integrand, 0, 200, points=ends, epsabs=0)[0]
    )


@pytest.mark.parametrize(
    ("category", "constant", "tolerance"),
    [
        ("B", 1.01e15, 4e-3),
        ("C", 4.23e13, 4e-3),
        ("D", 1.52e12, 4e-3),
        ("E", 1.04e12, 5e-3),
        ("F", 0.63e12, 4e-3),
        ("F2", 0.43e12, 4e-3),
        ("G", 0.25e12, 0.016),
        ("W", 0.16e12, 0.017),
        ("T", 1.46e12, 4e-3),
    ],
)
def test_the_british_design_constants(category, constant, tolerance):
    curve = design_curve("BS 7608", category).curve
    assert (2 * curve.coefficient) ** curve.exponent == pytest.approx(constant, rel=tolerance)
    assert curve.knees == ((1e7, curve.exponent + 2),)


def test_aashto_is_in_ksi_and_eurocode_has_no_scatter():
    cycles = fk.Cycles.from_amplitudes(5, unit="ksi")
    assert 1 / fk.miner_damage(cycles, design_curve("AASHTO", "E′").curve) == pytest.approx(
        3.9e8 / 10**3
    )
    detail = design_curve("Eurocode 3", 71)
    assert 2 * detail.curve.strength([5e6, 1e8]) == pytest.approx([52.313, 28.735], abs=1e-3)
    assert detail.scatter_log10 is None
