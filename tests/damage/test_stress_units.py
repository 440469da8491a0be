"""One problem, stated in any mix of units, has one answer."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from notices import refused, warned

import fatiguekit as fk
from fatiguekit.damage import theories
from fatiguekit.damage.exposure import Exposure
from fatiguekit.damage.lifetime import Lifetime, LoadCase
from fatiguekit.damage.scatter import miles_damage
from fatiguekit.loads.spectrum import rice_density
from fatiguekit.material.design_curves import eurocode_category_of

KSI = 6.894757293168362
MPA_IN = {"MPa": 1.0, "ksi": KSI, "GPa": 1000.0}
CURVE = fk.SNCurve.through(amplitude=200, cycles=1e6, exponent=8, unit="MPa")
GOODMAN = fk.MeanStressCorrection("goodman", 600, unit="MPa")


def blocks(unit):
    """Goodman's line makes 120 about 240 MPa into 200 MPa, so the damage is one."""
    return fk.Cycles.from_amplitudes(120, 1e6, 240).scaled(1 / MPA_IN[unit], unit)


def of_a_record(unit, curve, correction):
    record = fk.History(np.resize([120.0, 360.0], 2001)).scaled(1 / MPA_IN[unit], unit)
    return 1000 * fk.record_damage(record, curve, correction).damage


def of_a_spectrum(unit, curve, correction):
    """Rayleigh amplitudes at exponent 8 do the damage of one of √2 σ 24^(1/8)."""
    spectrum = fk.Spectrum([10, 11], [1, 1])
    spectrum = spectrum.scaled(120 / np.sqrt(2) / 24**0.125 / MPA_IN[unit], unit)
    given = {"mean": 240 / MPA_IN[unit], "correction": correction}
    rate = fk.spectral_damage_rate(spectrum, curve, "narrow-band", **given)
    return 1e6 * rate / spectrum.upcrossing_rate_hz


def of_a_lifetime(unit, curve, correction):
    return Lifetime([LoadCase("All", blocks(unit), occurrences=1)], 1).damage(curve, correction)


def of_an_exposure(unit, curve, correction):
    exposure = Exposure.total([Exposure.of(blocks(unit), curve).times(1).scaled(1)])
    assert exposure.breaking_scale(correction) == pytest.approx(2.5)
    return exposure.merged(8, correction).corrected(correction).damage(curve)


ROUTES = [
    lambda unit, curve, correction: fk.miner_damage(blocks(unit), curve, correction),
    lambda unit, curve, c: 1e6 / theories.miner(blocks(unit), curve, correction=c).life,
    of_a_record,
    of_a_spectrum,
    of_a_lifetime,
    of_an_exposure,
]


@pytest.mark.parametrize("damage", ROUTES)
@pytest.mark.parametrize("load_unit", ["MPa", "ksi"])
@pytest.mark.parametrize("curve_unit", ["MPa", "ksi", ""])
@pytest.mark.parametrize("strength_unit", ["MPa", "GPa", ""])
def test_a_strength_is_converted_to_the_unit_it_is_applied_in(
    damage, load_unit, curve_unit, strength_unit
):
    applied_in = curve_unit or load_unit
    curve = replace(CURVE.scaled(1 / MPA_IN[applied_in]), unit=curve_unit)
    strength = 600 / MPA_IN[strength_unit or applied_in]
    correction = fk.MeanStressCorrection("goodman", strength, unit=strength_unit)
    assert damage(load_unit, curve, correction) == pytest.approx(1, rel=1e-9)


def test_a_strength_that_cannot_be_converted_is_not_dropped():
    curve = replace(CURVE, unit="")
    with refused("unit-mismatch", says="strength.* MPa.* kN"):
        fk.miner_damage(blocks("MPa").scaled(1, "kN"), curve, GOODMAN)
    with warned("unclear-unit"):
        fk.miner_damage(blocks("MPa").scaled(1, "bananas"), curve, GOODMAN)
    assert fk.miner_damage(blocks("MPa").scaled(1, ""), curve, GOODMAN) == pytest.approx(1)


def series(mpa, unit):
    return pd.Series(np.array(mpa, float) / MPA_IN[unit], name=f"Stress ({unit})")


FIT = fk.fit_sn(fk.SNTests([200] * 6 + [100] * 6, [8e4, 1.25e5] * 3 + [3e6, 4e6] * 3, unit="MPa"))
MPA = series([10, 20, 30], "MPa")
TAKE_A_STRESS = [
    lambda s: fk.Cycles.from_amplitudes(MPA, mean=s).mean,
    lambda s: fk.Cycles.from_amplitudes([1, 2, 3], mean=s, unit="MPa").mean,
    lambda s: fk.Cycles(MPA, s, np.ones(3), np.zeros(3, bool)).mean,
    lambda s: list(fk.rainflow_pieces([MPA, s]))[-1].range,
    lambda s: fk.equivalent_stress(0 * MPA, s),
    lambda s: fk.Spectrum([1, 2], [1e4, 1e4], unit="MPa").peak_density(s),
    lambda s: rice_density(MPA, s, 0.9),
    lambda s: GOODMAN.equivalent_amplitude(s, s),
    lambda s: fk.MeanStressCorrection("smith-watson-topper").equivalent_amplitude(MPA, s),
    lambda s: miles_damage(s, 1e3, CURVE),
    CURVE.life,
    CURVE.damage_per_cycle,
    FIT.life,
    FIT.life_bounds,
]


@pytest.mark.parametrize("function", TAKE_A_STRESS)
def test_a_series_brings_its_unit_to_every_stress(function):
    stress = [100.0, 150.0, 120.0]
    np.testing.assert_allclose(function(series(stress, "ksi")), function(stress), rtol=1e-9)


def test_blocks_take_the_unit_of_the_first_series_that_has_one():
    cycles = fk.Cycles.from_amplitudes(pd.Series([15], name="Amplitude (ksi)"), 1, MPA[:1])
    assert (cycles.unit, cycles.range[0], cycles.mean[0]) == ("ksi", 30, pytest.approx(10 / KSI))
    with warned("unclear-unit"):
        assert fk.Cycles.from_amplitudes(5, mean=MPA).unit == "MPa"
    with refused("unit-mismatch"):
        fk.Cycles.from_amplitudes(MPA, mean=MPA.rename("Mean (kN)"))


@pytest.mark.parametrize(
    "values",
    [
        lambda s: fk.Cycles.from_amplitudes(s, mean=s, unit="ksi").mean,
        lambda s: fk.History(s, unit="ksi").values,
        lambda s: fk.SNTests(s, [1, 2, 3], unit="ksi").stress,
    ],
)
def test_a_series_that_was_converted_by_hand_is_not_converted_again(values):
    with warned("unclear-unit", "unit"):
        np.testing.assert_array_equal(values(MPA / KSI), MPA / KSI)


def test_a_stated_unit_replaces_one_that_is_no_stress():
    record = fk.History(20 * pd.Series([1.0, -2.0], name="Force (kN)"), unit="MPa")
    assert (record.values.tolist(), record.unit) == ([20, -40], "MPa")


def test_a_series_of_densities_brings_its_unit():
    density = pd.Series([4.0, 4.0], name="PSD (ksi²/Hz)")
    assert fk.Spectrum([1, 2], density).unit == "ksi"
    with warned("unclear-unit"):
        assert fk.Spectrum([1, 2], density * KSI**2, unit="MPa").rms == pytest.approx(2 * KSI)


@pytest.mark.parametrize("units", [("MPa", "ksi"), ("ksi", "MPa")])
def test_loads_in_two_units_need_a_curve_with_a_unit(units):
    first, second = map(blocks, units)
    life = Lifetime([LoadCase(c.unit, c, occurrences=1) for c in (first, second)], 1)
    total = (first + second + first).repeated(2 / 3)[:]
    for damage in (
        life.damage,
        lambda *given: fk.miner_damage(total, *given),
        Lifetime([LoadCase("Both", total, occurrences=1)], 1).damage,
        lambda curve, c: 2e6 / theories.miner(total, curve, correction=c).life,
    ):
        assert damage(CURVE, GOODMAN) == pytest.approx(2)
        with refused("unit-mismatch", "unit", says="ksi"):
            damage(replace(CURVE, unit=""), GOODMAN)
    assert life.equivalent_range(8, 2e6) == pytest.approx(240 / MPA_IN[units[0]])


def test_two_spellings_of_one_unit_need_no_unit_on_the_curve():
    loads = blocks("MPa"), blocks("MPa").scaled(1, "N/mm²")
    life = Lifetime([LoadCase(c.unit, c, occurrences=1) for c in loads], 1)
    curve = replace(CURVE, unit="")
    assert life.damage(curve, GOODMAN) == pytest.approx(2)
    assert fk.miner_damage(sum(loads), curve, GOODMAN) == pytest.approx(2)


def test_a_eurocode_curve_is_known_in_any_unit():
    curve = fk.SNCurve.eurocode(71)
    in_ksi = replace(curve.scaled(1 / KSI), unit="ksi")
    assert [eurocode_category_of(c) for c in (curve, in_ksi, replace(curve, unit=""))] == [71] * 3
    others = (
        curve.scaled(1.01),
        replace(curve, unit="ksi"),
        replace(curve, endurance_limit=0),
        CURVE,
    )
    assert [eurocode_category_of(c) for c in others] == [None] * 4


@pytest.mark.parametrize(("load", "curve"), [("mPa", "MPa"), ("MPa", "mPa"), (" mPa", "MPA")])
def test_a_millipascal_is_taken_for_a_megapascal_only_with_a_warning(load, curve):
    cycles = fk.Cycles.from_amplitudes(200, 1e6, unit=load)
    with warned("unclear-unit", says="mPa"):
        assert fk.miner_damage(cycles, replace(CURVE, unit=curve)) == pytest.approx(1)


@pytest.mark.parametrize(("load", "curve"), [("mPa", "mPa "), ("mpa", "MPa"), ("KN", "kN")])
def test_other_spellings_of_one_unit_need_no_warning(load, curve):
    cycles = fk.Cycles.from_amplitudes(200, 1e6, unit=load)
    assert fk.miner_damage(cycles, replace(CURVE, unit=curve)) == pytest.approx(1)
