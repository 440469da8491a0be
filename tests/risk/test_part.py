import pytest
from notices import refused, warned

from fatiguekit import risk

TESTS = risk.Specimens([400, 400, 350, 300, 300, 200], [9e3, 2e4, 2.4e4, 5e4, 8e4, 5e5])
MATERIAL = risk.fit_material(TESTS, variation="none")
LIFE = MATERIAL.median_curve.life
PART = {
    "amplitude": ["a", "k"],
    "mean": ["m", "k"],
    "yield_strength": 500,
    "ultimate_strength": 900,
}


def life(a, m, **options):
    part = risk.FactoredPart(**PART | options)
    return risk.simulate(part, {"a": a, "m": m, "k": 2}, MATERIAL, lives=1).lives[0]


@pytest.mark.parametrize(("steady", "mean"), [(50, 100), (200, 300), (-50, 0)])
def test_the_mean_yields_and_enters_by_goodmans_rule(steady, mean):
    assert life(100, steady) == pytest.approx(LIFE(200 / (1 - mean / 900)))


def test_usage_adds_by_miners_rule():
    usage = [risk.Condition(3, 1, 0), risk.Condition(1, 1.5, 2)]
    expected = 1 / (0.75 / LIFE(200) + 0.25 / LIFE(300 / (1 - 80 / 900)))
    assert life(100, 20, usage=usage) == pytest.approx(expected)


def test_outside_fatigue():
    with warned("above-static-strength", says="100 % of the parts .* ultimate strength"):
        assert life(100, 350) == 0
    with warned("under-one-cycle"):
        risk.simulate(lambda s: s, {"s": 1e4}, MATERIAL, lives=10)
    with warned("few-damaging-cycles", "usage"):
        life(10, 0, usage=[risk.Condition(1, 0), risk.Condition(1e-6, 150)], ultimate_strength=1e4)


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"amplitude": "a"}, ("wrong-type", "amplitude")),
        ({"amplitude": ["k"]}, ("unknown-choice", "drivers", "no driver 'a'")),
        (
            {"ultimate_strength": None},
            ("missing-key", "ultimate_strength", "needs the material's ultimate_strength"),
        ),
        ({"usage": [risk.Condition(-1)]}, ("out-of-range", None, "share must be above zero")),
    ],
)
def test_refusals(options, fault):
    with refused(*fault):
        life(100, 0, **options)
