import pytest
from notices import refused

from fatiguekit import MeanStressCorrection as Correction


@pytest.mark.parametrize(
    ("correction", "expected"),
    [
        (Correction("goodman", 640), 120),
        (Correction("soderberg", 320), 180),
        (Correction("sae", 1600), 100),
        (Correction("gerber", 640), 96),
        (Correction("smith-watson-topper"), 150),
        (Correction("walker", gamma=0.5), 150),
        (Correction("walker", gamma=1), 90),
    ],
)
def test_each_correction_by_hand(correction, expected):
    found = correction.equivalent_amplitude(90, [160, 0, -160])
    assert found == pytest.approx([expected, 90, 90])


def test_walker_in_its_stress_ratio_form():
    peak, ratio, gamma = 400, 0.1, 0.7
    amplitude, mean = peak * (1 - ratio) / 2, peak * (1 + ratio) / 2
    found = Correction("walker", gamma=gamma).equivalent_amplitude(amplitude, mean)
    assert found == pytest.approx(peak * ((1 - ratio) / 2) ** gamma)


def test_compressive_credit_is_a_choice():
    assert Correction("goodman", 320, compressive_credit=True).equivalent_amplitude(90, -160) == 60
    swt = Correction("smith-watson-topper", compressive_credit=True)
    assert swt.equivalent_amplitude(90, [-50, -160]) == pytest.approx([60, 0])


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (
            lambda: Correction("goodman", 60).equivalent_amplitude(1, [0, 60]),
            ["out-of-range", None, "ultimate.*index 1"],
        ),
        (lambda: Correction("soderberg"), ["missing-key", "strength", "yield strength"]),
        (lambda: Correction("godman", 1), ["unknown-choice", "method", "mean 'goodman'"]),
        (lambda: Correction("walker", gamma=2), ["out-of-range", "gamma"]),
        (
            lambda: Correction("gerber", 1, compressive_credit=True),
            ["conflicting-keys", "compressive_credit"],
        ),
    ],
)
def test_a_bad_correction_is_named(make, fault):
    with refused(*fault):
        make()
