import itertools
import json

import numpy as np
import pytest
from notices import codes, refused

import fatiguekit as fk
from fatiguekit.damage.theories import gatts, henry
from fatiguekit.files.blocks import read_blocks
from fatiguekit.files.source import Upload
from fatiguekit.studies import example
from fatiguekit.studies.context import Context
from fatiguekit.studies.report import charts
from fatiguekit.studies.running import run_in
from fatiguekit.studies.text import study_data, study_from_data
from fatiguekit.studies.theories.summary import sequence_csv
from fatiguekit.ui.draft import write_key

CURVE = fk.SNCurve.through(amplitude=250, cycles=1e6, exponent=8, endurance_limit=250)
PROGRAMME = {"lowest": 200, "highest": 440, "decay": 0.02, "steps": 2000}


def run(changes=(), file=""):
    draft = study_data(example("theories"))
    for key, value in dict(changes).items():
        write_key(draft, key, value)
    return run_in(Context(uploads={"f": Upload("f", file.encode())}), study_from_data(draft))


def test_the_example_is_the_librarys_answer_and_the_switch_reverses_it():
    given, reverse = (json.loads(run({"reverse": on}).to_json()) for on in (False, True))
    backwards = fk.Cycles.from_amplitudes([240, 300, 400], [60_000, 160_000, 10_000])
    assert reverse["life"]["henry"] == henry(backwards, CURVE).life
    assert given["life_in_other_order"] == reverse["life"]
    assert given["miner_sum"]["henry"] < 1 < reverse["miner_sum"]["henry"]


def test_at_their_neutral_settings_two_rivals_are_miner():
    life = run({"shanley_power": 1, "interaction_power": 0}).summary["life"]
    assert life["shanley"] == pytest.approx(life["miner"]) == life["freudenthal_heller"]


def test_given_factors_stay_with_their_blocks():
    typed = run({"interaction": [1, 4 / 3, 5 / 3], "reverse": True})
    assert typed.summary["life"] == pytest.approx(run({"reverse": True}).summary["life"])


def test_a_history_is_converted_counted_in_order_and_corrected():
    stress = np.random.default_rng(1).normal(40, 90, 2000)
    text = "Stress (GPa)\n" + "\n".join(map(str, stress / 1000))
    result = run({"load": {"file": "f", "holds": "history"}, "material.goodman": True}, text)
    cycles = fk.rainflow(stress, "repeat", ordered=True)
    direct = gatts(cycles, CURVE, 700, correction=fk.MeanStressCorrection("goodman", 700))
    assert result.summary["life"]["gatts"] == pytest.approx(direct.life, rel=1e-6)


def test_an_exported_programme_reads_back_to_the_same_lives():
    drawn = run({"load": {"programme": PROGRAMME}})
    text = sequence_csv(drawn.outcome)
    assert len(read_blocks(Upload("f", text.encode())).cycles) == 2000
    assert run({"load": {"file": "f", "holds": "blocks"}}, text).summary == drawn.summary


def test_a_users_unit_cannot_become_a_formula():
    assert sequence_csv(run({"unit": "=1+1"}).outcome).startswith("Step,Amplitude (=1+1),")


def test_every_corner_of_the_sliders_plots_or_says_why_not():
    ends = {
        "load.scale": (0.5, 1.5),
        "material.exponent": (3, 20),
        "material.endurance_limit": (0, 1, 400),
        "shanley_power": (1, 3),
        "interaction_power": (0, 3),
    }
    for corner in itertools.product(*ends.values()):
        if corner[:2] == (1.5, 20):
            with refused("out-of-range", says="where the S-N curve gives one cycle"):
                run(zip(ends, corner, strict=True))
            continue
        result = run(zip(ends, corner, strict=True))
        for key, life in result.summary["life"].items():
            assert 0 < life < np.inf or "no-damage" in codes(result), key
        for chart in charts(result).values():
            assert np.isfinite([chart.x.limits, chart.y.limits]).all()


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"load.scale": 2}, ["above-static-strength", "load", "800 MPa.* 700"]),
        ({"material.endurance_limit": 800}, ["out-of-range", "material.endurance_limit"]),
        ({"interaction": [1, 2]}, ["wrong-shape", "interaction", "2 factors"]),
        ({"interaction_power": 9}, ["out-of-range", "interaction_power"]),
        ({"load.file": "f"}, ["conflicting-keys"]),
        ({"load": {"file": "f"}}, ["missing-key", None, "holds"]),
        ({"load": {"file": "f", "holds": "spectrum"}}, ["no-sequence", "load"]),
        (
            {"load": {"file": "/etc/hostname", "holds": "blocks"}},
            ["missing-file", None, "Upload it"],
        ),
        (
            {"load": {"programme": PROGRAMME | {"steps": 10**9}}},
            ["out-of-range", "load.programme.steps"],
        ),
    ],
)
def test_what_cannot_be_run_is_said_plainly(changes, fault):
    with refused(*fault):
        run(changes, "f (Hz),PSD (MPa^2/Hz)\n1,1\n2,1")
