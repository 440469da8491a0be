import numpy as np
import pytest
from notices import refused, warned
from scipy import stats

import fatiguekit as fk
from fatiguekit.damage.programme import random_programme
from fatiguekit.damage.theories import miner


def test_levels_carry_the_truncated_exponential():
    programme = random_programme(100, 220, 0.03, steps=50_000, seed=1)
    below = stats.truncexpon(120 * 0.03, loc=100, scale=1 / 0.03).cdf(np.arange(100, 221, 20))
    np.testing.assert_allclose(programme.probability, np.diff(below), rtol=1e-12)
    drawn = np.unique(programme.cycles.amplitude, return_counts=True)[1]
    assert stats.chisquare(drawn, 50_000 * programme.probability).pvalue > 0.01


def test_miner_life_is_that_of_the_sequence_drawn():
    programme, curve = random_programme(100, 220, 0.03, steps=200_000, seed=2), fk.SNCurve(2e3, 5)
    assert miner(programme.cycles, curve).life == pytest.approx(programme.miner_life(curve), 0.01)
    assert programme.miner_life(fk.SNCurve(2e3, 5, endurance_limit=300)) == np.inf


def test_a_seed_fixes_the_sequence():
    a, b, c = (random_programme(0, 6, 0, steps=99, seed=s).cycles.range for s in (1, 1, 2))
    assert np.array_equal(a, b)
    assert not np.array_equal(a, c)


def test_a_programme_too_short_for_its_highest_level_warns():
    with warned("short-programme", "steps"):
        random_programme(100, 220, 0.1, steps=1000, seed=1)


@pytest.mark.parametrize(
    ("change", "code", "key"),
    [
        ({"highest": 50}, "out-of-range", "highest"),
        ({"decay": np.nan}, "out-of-range", "decay"),
        ({"levels": 1}, "out-of-range", "levels"),
        ({"steps": 10**9}, "over-limit", "cycles_per_step"),
    ],
)
def test_bad_input_is_refused_by_name(change, code, key):
    with refused(code, key):
        random_programme(
            **{"lowest": 100, "highest": 220, "decay": 0, "steps": 99, "seed": 1} | change
        )
