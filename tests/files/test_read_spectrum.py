import numpy as np
import pytest
from notices import refused, warned

import fatiguekit as fk

TURN = 2 * np.pi


def test_the_finite_element_spectrum(data):
    spectrum = fk.read_spectrum(data / "psd_flife_evms_derived.csv")
    assert (spectrum.unit, spectrum.rms) == ("MPa", pytest.approx(60, rel=1e-6))
    curve = fk.SNCurve(coefficient=1201.28423, exponent=5.570503)
    life = 1 / fk.spectral_damage_rate(spectrum, curve, method="dirlik")
    assert life == pytest.approx(10756.1, rel=2e-3)


@pytest.mark.parametrize(
    ("header", "hertz", "times", "unit"),
    [
        ("", 1, 1, ""),
        ("Hz,g²/Hz", 1, 1, "g"),
        ("f,PSD ((m/s^2)^2/Hz)", 1, 1, "m/s^2"),
        ("f,PSD (m^2/s^4/Hz)", 1, 1, "m/s^2"),
        ("f,PSD [(N/mm²)²/Hz]", 1, 1, "N/mm^2"),
        ("f (Hz),G (MPa^2 s)", 1, 1, "MPa"),
        ("omega (rad/s),S", 1 / TURN, TURN, ""),
        ("omega (rad/s),S (MPa^2/(rad/s))", 1 / TURN, TURN, "MPa"),
        ("omega_rad_s,S (MPa² s/rad)", 1 / TURN, TURN, "MPa"),
        ("omega (rad/s),S (MPa^2/Hz)", 1 / TURN, 1, "MPa"),
        ("f (kHz),PSD (ksi^2/kHz)", 1000, 0.001, "ksi"),
        ("f (Hz),ASD (g/√Hz)", 1, 0.5, "g"),
    ],
)
def test_units(make, header, hertz, times, unit):
    spectrum = fk.read_spectrum(make.text(f"{header}\n10,0.5\n30,0.5\n"))
    np.testing.assert_allclose(spectrum.frequency_hz, [10 * hertz, 30 * hertz])
    np.testing.assert_allclose(spectrum.density, 0.5 * times)
    assert (spectrum.unit, "Converted" in spectrum.read_as) == (unit, (hertz, times) != (1, 1))


def test_columns_in_any_order_and_falling_frequency(make):
    file = make.text("PSD,Phase,Frequency\n1,0,80\n4,0,20\n")
    spectrum = fk.read_spectrum(file, interpolation="log-log")
    assert spectrum.density_at(40) == pytest.approx(2)


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("omega,S\n1,2\n2,2", "ambiguous-file", "may not be in Hz"),
        ("f (kHz),PSD\n1,2\n2,2", "ambiguous-file", "may be per Hz"),
        ("f,PSD (dB)\n1,2\n2,2", "unsupported-format", "log scale"),
        ("f,Two-sided PSD\n1,2\n2,2", "unsupported-format", "two-sided"),
        ("Time (s),PSD\n1,2\n2,2", "missing-column", "Read it as a history"),
        ("f,PSD x,PSD y\n1,2,3\n2,2,3", "ambiguous-file", "column= one of: 'PSD x', 'PSD y'"),
        ("f,G\n1,2\n2,-2", "bad-cell", r"row 3.*zero or more"),
        ("f,G\n1,2\n3,2\n3,1", "bad-cell", r"row 4.*above the frequency before"),
        ("f,G\n1,2", "too-few-data", "one row"),
    ],
)
def test_refusals(make, text, code, message):
    with refused(code, says=message):
        fk.read_spectrum(make.text(text))


def test_a_unit_that_is_no_density_warns_until_it_is_given(make):
    file = make.text("f,Stress (MPa)\n1,2\n2,2")
    with warned("not-a-density", "density_unit"):
        fk.read_spectrum(file)
    assert fk.read_spectrum(file, density_unit="MPa^2/Hz").unit == "MPa"
