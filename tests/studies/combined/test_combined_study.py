import itertools
import json

import numpy as np
import pytest
from notices import codes, refused

import fatiguekit as fk
from fatiguekit.publications.kolenda import POINT_B, STEEL
from fatiguekit.reliability import combined
from fatiguekit.studies import example, run_study
from fatiguekit.studies.report import charts
from fatiguekit.studies.text import study_data, study_from_data

pytestmark = pytest.mark.filterwarnings("ignore::fatiguekit.RangeWarning")


def study(bending=(), tension=(), **changes):
    data = study_data(example("kolenda")) | changes
    data["bending"].update(bending)
    data["tension"].update(tension)
    return study_from_data(data)


def test_the_charts_are_the_library_s():
    drawn = charts(run_study(study()))
    exact = drawn["probability"].layers["exact"]
    for layer, summed in ((exact, False), (drawn["probability"].layers["summed"], True)):
        ours = combined.failure_probability(
            STEEL, POINT_B, layer.x, spare_safe_region=True, summed_stress=summed
        )
        np.testing.assert_allclose(layer.y, ours, 1e-7)
    np.testing.assert_allclose(drawn["reliability"].layers["exact"].y, 1 - exact.y)
    b, t = drawn["plane"].layers["contour"].columns().values()
    held = STEEL.region(b, t) == "finite life"
    assert held.sum() > 10
    np.testing.assert_allclose(STEEL.life(b[held], t[held]), 1e6)


def test_the_density_is_drawn_the_right_way_round():
    result = run_study(study({"mean": 100, "deviation": 30}, correlation=0.6))
    field = charts(result)["plane"].layers["density"]
    weights = np.nan_to_num(field.values)
    b, t = np.meshgrid(
        *(np.linspace(*ends, 145)[1::2] for ends in (field.x_limits, field.y_limits))
    )
    assert np.average([b, t], (1, 2), weights) == pytest.approx([100, 150])
    covariance = np.cov(b.ravel(), t.ravel(), aweights=weights.ravel())
    np.testing.assert_allclose(covariance, [[900, 270], [270, 225]], rtol=0.02)


def test_other_distributions():
    result = run_study(study({"distribution": "weibull"}, {"distribution": "lognormal"}))
    amplitudes = combined.IndependentAmplitudes(
        bending=fk.weibull(mean=150, cv=0.1), tension=fk.lognormal(mean=150, cv=0.1)
    )
    expected = combined.failure_probability(STEEL, amplitudes, 1e6)
    assert result.summary["failure_probability"] == pytest.approx(expected)


@pytest.mark.slow
def test_every_corner_of_the_sliders():
    ends = [{"mean": mean, "deviation": sd} for mean in (0, 300) for sd in (0, 50)]
    for b, t, correlation, life in itertools.product(ends, ends, (-1, 0, 1), (1e4, 1e9)):
        result = run_study(study(b, t, correlation=correlation, life=life))
        view = result.outcome
        for probabilities in (view.added.curve, view.summed.curve, view.linearised):
            assert np.all((probabilities >= 0) & (probabilities <= 1))
            assert np.all(np.diff(probabilities) > -1e-8)
        assert all(np.isfinite([c.x.limits, c.y.limits]).all() for c in charts(result).values())
        assert 0 <= json.loads(result.to_json())["failure_probability"] <= 1
        assert "not-converged" not in codes(result)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"correlation": 1.2}, "correlation"),
        ({"tension": {"deviation": -1}}, "tension.deviation"),
        ({"bending": {"top": 100}}, "bending.top"),
        ({"bending": {"mean": 150e6}}, "bending.mean"),
        ({"bending": {"distribution": "weibull", "mean": 0}}, "bending.deviation"),
        (
            {"bending": {"distribution": "weibull"}, "tension": {"deviation": 0}},
            "tension.deviation",
        ),
    ],
)
def test_a_value_out_of_range_is_refused_by_its_key(changes, key):
    with refused("out-of-range", key):
        run_study(study(**changes))


def test_only_normal_amplitudes_can_be_correlated():
    with refused("conflicting-keys", "correlation"):
        run_study(study({"distribution": "weibull"}, correlation=0.5))
