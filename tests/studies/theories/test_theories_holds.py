"""What must hold for any theories study. All inputs are synthetic."""

import numpy as np
import pytest
from every_key import ignored_keys, run
from hypothesis import given, settings
from hypothesis import strategies as st
from notices import codes, notice

import fatiguekit as fk
from fatiguekit.studies.text import study_data

EXAMPLE = study_data(fk.example("theories"))
PROGRAMME = {"lowest": 200.0, "highest": 440.0, "decay": 0.02, "steps": 2000}
SPECTRUM = {
    "frequency_hz": [8.0, 10.0, 12.0],
    "density": [0.0, 4000.0, 0.0],
    "simulation": {"duration_s": 100.0},
}
RECORD = {"file": "f", "holds": "history", "sample_rate_hz": 100.0}
# One second a cycle: 200 of 380 MPa, and then 300 of 290.
WAVE = np.repeat([380.0, 290.0], [20_000, 30_000]) * np.sin(np.arange(50_000) * np.pi / 50)


def table(values, unit="MPa"):
    return {"f": f"Stress ({unit})\n" + "\n".join(f"{value:.9g}" for value in values)}


def of_blocks(amplitudes, counts, means=None, **keys):
    rows = zip(amplitudes, counts, means or [0] * len(counts), strict=True)
    blocks = [{"amplitude": a, "cycles": n, "mean": m} for a, n, m in rows]
    return EXAMPLE | {"load": {"blocks": blocks} | keys}


def with_material(study, **keys):
    return study | {"material": study["material"] | keys}


@pytest.mark.parametrize(
    "load",
    [EXAMPLE["load"], {"programme": PROGRAMME}, RECORD],
    ids=["example", "programme", "record"],
)
def test_a_sound_case_has_no_warning(load):
    assert codes(run(EXAMPLE | {"load": load}, table(WAVE))) == []


def test_lives_are_given_in_time_where_that_is_known():
    timed = run(of_blocks([380, 290], [200, 300], duration_s=7200.0))
    found = timed.summary
    assert found["life_s"] == pytest.approx({k: n * 7200 / 500 for k, n in found["life"].items()})
    assert " h;" in timed.facts[0].remark and "Life as given (h)" in timed.tables[0].header
    assert "life_s" not in run(EXAMPLE).summary


@pytest.mark.parametrize(
    ("study", "code", "key", "fact"),
    [
        (of_blocks([400, 0], [1000, 1e9]), "failure-at-rest", "load", ""),
        (of_blocks([400, 2], [10, 1000]), "faint-cycles", "load.gate_range", "10 times"),
        (of_blocks([300, 290], [10, 1000], [0, 200]), "ignored-mean", "material.goodman", ""),
        (of_blocks([300], [10], [-500]), "above-static-strength", "load", "-800 MPa"),
        (of_blocks([400, 256], [1, 60]), "life-grows-with-load", "load", "Henry"),
        (of_blocks([386, 268], [2e4, 1e6]), "life-grows-with-load", "load", "Gatts"),
    ],
)
def test_a_theory_outside_its_range_says_so(study, code, key, fact):
    assert any((n.code, n.key) == (code, key) and fact in n.text for n in run(study).notices)


def test_a_coarse_or_a_short_record_is_warned_of():
    coarse = 400 * np.sin(np.arange(20_000) * 1.37)
    assert "coarse-sampling" in codes(run(EXAMPLE | {"load": RECORD}, table(coarse)))
    short = SPECTRUM | {"simulation": {"duration_s": 20.0}, "scale": 1.5}
    assert notice(run(EXAMPLE | {"load": short}), "short-record").key == "load"


@pytest.mark.slow
@pytest.mark.parametrize(
    "study",
    [
        of_blocks([380.0, 290.0], [200.0, 300.0], [20.0, 0.0], duration_s=60.0),
        with_material(EXAMPLE | {"interaction": [1.0, 2.0, 3.0]}, endurance_limit=0.0),
        EXAMPLE | {"load": {"programme": PROGRAMME}},
        EXAMPLE | {"load": SPECTRUM | {"mean": 30.0}},
        EXAMPLE | {"load": RECORD},
    ],
    ids=["blocks", "factors", "programme", "spectrum", "record"],
)
def test_every_key_counts(study):
    labels = {}
    if study["load"] is RECORD:
        reading = "sheet", "decimal", "encoding", "holes"
        labels |= {f"load.{key}": "The reader's tests hold these." for key in reading}
    else:
        labels["unit"] = "Typed stresses share it."
    study = with_material(study, goodman=True)
    if "interaction" in study or "programme" in study["load"]:
        labels["material.goodman"] = "There is no mean to correct."
    values = {
        "load.gate_range": 600.0,
        "load.blocks[].mean": 50.0,
        "load.residue": "half",
        "load.method": "dirlik",
    }
    assert ignored_keys(study, values, labels, table(WAVE[::5] + 20)) == []


def test_the_same_case_said_in_other_ways():
    def lives(study, files=None):
        return run(study, files).summary["life_s"]

    blocks = of_blocks([380, 290], [200, 300], duration_s=500.0)
    expected = lives(blocks)
    in_gpa = with_material(
        of_blocks([0.38, 0.29], [200, 300], duration_s=500.0) | {"unit": "GPa"},
        amplitude=0.25,
        endurance_limit=0.25,
        ultimate_strength=0.7,
    )
    unapplied = {"f": "Amplitude (MPa),Cycles\n380,200\n650,0\n290,300"}
    for same in (
        in_gpa,
        of_blocks([190, 145], [200, 300], duration_s=500.0, scale=2.0),
        of_blocks([380, 380, 290], [100, 100, 300], duration_s=500.0),
        of_blocks([380, 290] * 2, [200, 300] * 2, duration_s=1000.0),
        EXAMPLE | {"load": {"file": "f", "holds": "blocks", "duration_s": 500.0}},
    ):
        assert lives(same, unapplied) == pytest.approx(expected, rel=1e-4)
    record = EXAMPLE | {"load": RECORD}
    assert lives(record, table(WAVE / 6.894757, "ksi")) == pytest.approx(expected, rel=0.01)


def test_faint_noise_changes_no_life_in_time_unsaid():
    quiet = np.append(WAVE, np.zeros(20_000))
    noisy = table(quiet + np.random.default_rng(0).normal(0, 0.02, quiet.size))
    record = EXAMPLE | {"load": RECORD}
    expected = run(record, table(quiet)).summary["life_s"]
    found, gated = (
        run(EXAMPLE | {"load": RECORD | gate}, noisy) for gate in ({}, {"gate_range": 1})
    )
    assert gated.summary["life_s"] == pytest.approx(expected, rel=0.01) and not gated.warnings
    moved = [k for k, life in found.summary["life_s"].items() if abs(life / expected[k] - 1) > 0.02]
    assert moved == ["shanley"] and found.notices[0].key == "load.gate_range"


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    blocks=st.lists(st.tuples(st.floats(0, 450), st.floats(0, 7)), min_size=1, max_size=4),
    more=st.floats(1.002, 1.3),
    exponent=st.floats(3, 12),
    limit=st.sampled_from([0, 150, 250]),
)
def test_more_load_never_gives_more_life(blocks, more, exponent, limit):
    amplitudes, powers = np.transpose([*blocks, (260, 0)])

    def at(scale):
        study = of_blocks(amplitudes.tolist(), (10**powers).tolist(), scale=scale)
        return run(with_material(study, exponent=exponent, endurance_limit=limit))

    less, heavier = at(1.0), at(more)
    for key, life in less.summary["life"].items():
        excused = key in ("henry", "gatts") and key.title() in " ".join(less.warnings)
        assert heavier.summary["life"][key] <= life * 1.001 or excused, key


def test_a_stated_life_is_the_real_one():
    """The study states no risk. Parts that each draw their own loads reach a sum of one there."""
    load = {"programme": PROGRAMME | {"steps": 200_000, "highest": 560.0, "lowest": 320.0}}
    life = run(EXAMPLE | {"load": load}).summary["life"]["miner"]
    levels = np.arange(340.0, 560, 40)
    shares = np.exp(-0.02 * levels) / np.exp(-0.02 * levels).sum()
    counts = np.random.default_rng(1).multinomial(round(life), shares, 2000)
    sums = counts @ ((levels / 250) ** 8 / 1e6)
    assert abs(sums.mean() - 1) < 3 * sums.std() < 0.05


def test_a_life_in_time_keeps_the_time_of_gated_cycles_and_of_rests():
    whole, gated = (
        run(of_blocks([400, 10], [1e5, 1e7], duration_s=1.01e6, gate_range=gate)).summary
        for gate in (0, 50)
    )
    for key in ("life_s", "life_in_other_order_s"):
        assert gated[key]["miner"] == pytest.approx(whole[key]["miner"])
    burst = np.append(400 * np.tile([1, -1], 40_000), np.zeros(320_000))
    found = run(EXAMPLE | {"load": RECORD}, table(burst)).summary
    assert found["life_s"]["miner"] == pytest.approx(found["life"]["miner"] / 50, rel=0.01)
