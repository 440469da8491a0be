"""The compiled path against the package's own rainflow and Miner, on synthetic loads."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from notices import refused, warned

import fatiguekit as fk
from fatiguekit import risk
from fatiguekit.risk._duct_loops import count_blocks
from fatiguekit.risk.components import warm_up

TESTS = risk.Specimens([400, 400, 350, 300, 300, 200], [9e3, 2e4, 2.4e4, 5e4, 8e4, 5e5])
REGIONS = [risk.Region(up_to_cycles=1e7), risk.Region(exponent=9)]
MATERIAL = risk.fit_material(TESTS, regions=REGIONS, variation="none")
NOISE, WAVE = np.random.default_rng(1).standard_normal(1500), np.cos(np.arange(1500))
SHARED = {"period_s": 2.0, "ultimate_strength": 900, "offset_table": [[1, 0.5], [21, 1.5]]}
SIZE = {"inner_diameter": 20, "thickness": 2, "angle_degrees": 30, "modulus": 2e5}
AREA, INERTIA = np.pi * (12**2 - 10**2), np.pi / 4 * (12**4 - 10**4)
NEUBER = [[0.2, 0.001], [3, 0.01]]
COLD = {"inner_temperature": 0, "outer_temperature": 0, "expansion": 1e-5}


def life(duct, **drivers):
    return risk.simulate(duct, SIZE | drivers, MATERIAL, lives=1).lives[0]


def pulled(static, amplitude):
    """An axial stress alone."""
    return [risk.Load("static", axial=static * AREA), risk.Load("sine", [1, -1], amplitude * AREA)]


def goodman_life(amplitude, mean):
    return 2 * MATERIAL.median_curve.life(amplitude / (1 - mean / 900))


@given(st.lists(st.integers(-4, 4), min_size=2, max_size=40))
def test_cycles_are_those_of_a_repeated_record(values):
    ranges, peaks = np.zeros((1, len(values) // 2 + 1)), np.empty((1, 2))
    axial = np.array([[[1.0], [0], [0]]])
    count_blocks(np.zeros((1, 4)), axial, np.array([values], float), ranges, peaks, False)
    assert sorted(ranges[ranges > 0]) == sorted(fk.rainflow(values, "repeat").range)
    assert peaks.tolist() == [[min(values), max(values)]]


@pytest.mark.parametrize(("wall", "gate"), [("inner", 0), ("outer", 0), ("outer", 120)])
def test_a_tube_against_the_whole_route_written_out(wall, gate):
    loads = [
        risk.Load("static", axial=3e4, torque=1e4, moment_y=2e4),
        risk.Load("random", NOISE, moment_z=2e4, shear_y=500),
        risk.Load("random", WAVE, moment_z=5e3),
        risk.Load("aero", WAVE, axial=900, torque=4e3, shear_z=300),
    ]
    tube = risk.ExchangerTube(
        loads=loads, wall=wall, gate_range=gate, neuber_table=[[9, 1], [10, 2]], **SHARED
    )
    found = life(
        tube, inner_pressure=9, outer_pressure=2, weld_offset=0.1, offset_accuracy=1.1,
        static_load=0.9, random_load=0.8, aero_load=1.2, aero_accuracy=1.05, dynamic_accuracy=1.3,
        damage_accuracy=0.7, inner_temperature=10, outer_temperature=30, expansion=1e-5,
        **{f"weld_k_{wall}": 1.2, f"notch_k_{wall}": 1.1, f"hoop_k_{wall}": 1.4},
    )  # fmt: skip
    r, other, pressure = (10, 12, 9) if wall == "inner" else (12, 10, 2)
    sin, cos, static, random, aero = 0.5, 0.75**0.5, 0.9 * 1.05, 0.8 * 1.3, 1.2 * 1.05
    ends = (9 * 100 - 2 * 144) / 44
    thermal = 2 * -20 / 1.4 * (1 / np.log(1.2) - 2 * other**2 / 44)
    bending = (static * 2e4 * cos + random * (2e4 * NOISE + 5e3 * WAVE) * sin) * r / INERTIA
    direct = (static * 3e4 + aero * 900 * WAVE) / AREA
    axial = 1.1 * (1 + 3 * 0.725 * 0.1) * (1.32 * (direct + bending + ends) + thermal)
    hoop = 1.4 * (ends + 7 * other**2 / 44) + thermal
    shear = (static * 1e4 + aero * 4e3 * WAVE) * r / (2 * INERTIA)
    shear -= 2 * (random * 500 * NOISE * cos + aero * 300 * WAVE * sin) / AREA
    squares = (axial - hoop) ** 2 + (axial + pressure) ** 2 + (hoop + pressure) ** 2
    stress = np.sign(axial) * np.sqrt(squares / 2 + 3 * shear**2)
    cycles = fk.rainflow(stress, "repeat", gate_range=gate)
    mean = (stress.max() + stress.min()) / 2
    assert len(cycles) > 5
    assert found == pytest.approx(0.7 / np.sum(1 / goodman_life(cycles.amplitude, mean)), rel=1e-9)


@pytest.mark.parametrize(
    ("static", "amplitude", "mean"),
    [(200, 100, 200), (450, 100, 400), (50, 600, 0), (-200, 100, 0)],
)
def test_an_elbows_mean_stress_yields(static, amplitude, mean):
    elbow = risk.ElbowDuct(loads=pulled(static / 2, amplitude / 2), yield_strength=500, **SHARED)
    assert life(elbow, bend_radius=40, notch_k_inner=2, notch_k_outer=2) == pytest.approx(
        goodman_life(amplitude, mean)
    )


def test_a_tubes_mean_stress_follows_neuber():
    """A peak of 400 has stress × strain = 0.8, where the table has the strain 0.0029286."""
    tube = risk.ExchangerTube(loads=pulled(300, 100), neuber_table=NEUBER, **SHARED)
    peak = 1.2 * 0.8 / (0.001 + 0.009 * 0.6 / 2.8)
    assert life(tube, neuber_accuracy=1.2, **COLD) == pytest.approx(goodman_life(100, peak - 100))
    assert life(replace(tube, loads=pulled(50, 100)), **COLD) == pytest.approx(
        goodman_life(100, 50)
    )
    with warned("beyond-table", "neuber_table"):
        life(replace(tube, loads=pulled(700, 100)), **COLD)


def test_far_from_the_elbow_the_worst_place_is_that_of_a_beam():
    loads = [risk.Load("sine", [1, -1], moment_y=1e5, moment_z=1e5)]
    elbow = risk.ElbowDuct(loads=loads, yield_strength=500, **SHARED)
    angles = np.arange(0, 180, 5)
    lives = elbow.life_by_angle(SIZE | {"bend_radius": 40, "weld_distance": 11}, MATERIAL, angles)
    assert angles[np.argmin(lives)] == 45
    assert lives.min() == pytest.approx(goodman_life(2**0.5 * 1e5 * 12 / INERTIA, 0))
    assert life(replace(elbow, gate_range=1e4), bend_radius=40) == np.inf


def test_warnings():
    elbow = risk.ElbowDuct(loads=pulled(200, 100), yield_strength=500, **SHARED)
    with warned("sharp-bend", "bend_radius", says="below 0.16"):
        life(replace(elbow, loads=pulled(100, 50)), bend_radius=13, thickness=1)
    with warned("beyond-table", "offset_table"):
        life(replace(elbow, loads=pulled(40, 20)), bend_radius=400, thickness=0.4, weld_offset=0.1)
    with warned("stress-jumps"):
        life(replace(elbow, loads=[*pulled(0, 1), risk.Load("static", torque=1e5)]), bend_radius=40)


@pytest.mark.parametrize(
    ("changes", "drivers", "fault"),
    [
        ({}, {"thickness": -1}, ("out-of-range", "thickness")),
        ({}, {"poisson": 0.7}, ("out-of-range", "poisson")),
        ({}, {"bend_radius": 5}, ("out-of-range", "bend_radius", "above the duct's outer radius")),
        ({}, {"outer_pressure": 5}, ("conflicting-keys", "inner_pressure")),
        ({}, {"weld_k_outter": 2}, ("unknown-choice", "drivers", "Did you mean 'weld_k_outer'")),
        ({}, {"sine_load": 1e300}, ("overflow",)),
        ({"wall": "both"}, {}, ("unknown-choice", "wall", "wall cannot be 'both'")),
        ({"period_s": np.nan}, {}, ("out-of-range", "period_s")),
        ({"offset_table": [[2, 1], [1, 1]]}, {}, ("out-of-range", "offset_table")),
        (
            {"loads": [risk.Load("static")]},
            {},
            ("wrong-shape", "loads", "one or more dynamic loads"),
        ),
        (
            {"loads": [risk.Load("aero", [1, 2])]},
            {},
            ("unknown-choice", None, "kind cannot be 'aero'"),
        ),
        (
            {"loads": [*pulled(1, 1), risk.Load("sine", WAVE)]},
            {},
            ("wrong-shape", "loads", r"lengths are: \[2, 1500\]"),
        ),
        (
            {"loads": [risk.Load("sine", fk.History(WAVE, 100))]},
            {},
            ("conflicting-keys", "period_s", "a history lasts 15"),
        ),
    ],
)
def test_refusals(changes, drivers, fault):
    options = {"loads": pulled(200, 100), "yield_strength": 500, **SHARED, **changes}
    with refused(*fault):
        life(risk.ElbowDuct(**options), **{"bend_radius": 40, **drivers})


def test_the_warm_up_compiles_all_that_a_simulation_needs():
    warm_up()
    elbow = risk.ElbowDuct(loads=pulled(200, 100), yield_strength=500, **SHARED)
    risk.simulate(elbow, SIZE | {"bend_radius": 40}, MATERIAL, lives=7)
    assert len(count_blocks.signatures) == 1
