"""One load, whichever study asks for it."""

import numpy as np
import pytest
from notices import codes, refused

import fatiguekit as fk
from fatiguekit.files.source import Upload
from fatiguekit.studies.context import Context
from fatiguekit.studies.report import charts
from fatiguekit.studies.running import run_in
from fatiguekit.studies.sections import load as sections
from fatiguekit.studies.sections.load import history
from fatiguekit.studies.text import study_data

STRESS = 60 + 40 * np.sin(np.arange(3000) * 0.21) * np.cos(np.arange(3000) * 0.013)
NOISE = np.random.default_rng(0).normal(0, 0.2, STRESS.size)
BLOCKS = {"amplitude": [50, 30, 2], "count": [1, 10, 100], "mean": 60}


def table(header, *columns):
    rows = (",".join(map(repr, map(float, row))) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows])


def run(example, file="", context=None, **changes):
    data = study_data(fk.example(example)) | changes
    context = context or Context(uploads={"f": Upload("f", file.encode())})
    result = run_in(context, fk.make_study(data))
    assert charts(result)
    return result


def assess(file="", **tables):
    structure = {"service": 1e4, "service_unit": "repeats", "damage_cv": 0.3}
    return run("bracket", file, **{"spectrum": None, "structure": structure, **tables})


def inspect(text="", /, **load):
    crack = study_data(fk.example("inspection"))["crack"] | {"peak_stress": 150}
    return run("inspection", text, load=load, interval=5000, crack=crack)


def test_the_load_table_has_every_key_of_the_other_three():
    tables = sections.HistorySection, sections.SpectrumSection, sections.BlocksSection
    keys = {key for each in tables for key in each.model_fields} - {"amplitude", "count"}
    assert keys | {"holds", "blocks"} == set(sections.LoadSection.model_fields)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "columns", "keys"),
    [
        ("Stress (MPa)", [STRESS], {}),
        ("Stress (ksi)", [STRESS / 6.894757293168], {}),
        ("Strain (um/m)", [STRESS / 0.2], {"modulus": 2e5}),
        ("Gauge", [STRESS / 0.2], {"modulus": 2e5, "unit": "um/m"}),
        ("Force (kN)", [STRESS / 4], {"stress_per_unit": 2, "scale": 2}),
        ("Stress (MPa)", [-STRESS], {"scale": -1}),
        ("sx,txy", [STRESS / 2] * 2, {"column": "sx", "biaxial": {"shear_column": "txy"}}),
    ],
)
@pytest.mark.parametrize("residue", ["half", "repeat"])
def test_every_kind_gets_the_same_cycles_from_a_record(header, columns, keys, residue):
    keys = {"file": "f", "sample_rate_hz": 50, "gate_range": 9, "residue": residue, **keys}
    file, load = table(header, *columns), {"holds": "history", **keys}
    expected = fk.rainflow(STRESS, residue, gate_range=9, ordered=True)
    for cycles in (
        assess(file, history=keys).outcome.load.cycles(),
        inspect(file, **load).outcome.load.acting,
        run("theories", file, load=load).outcome.cycles,
    ):
        assert (cycles.unit, cycles.duration_s) == ("MPa", 60)
        for name in ("range", "mean", "count"):
            assert getattr(cycles, name) == pytest.approx(getattr(expected, name))


def test_counted_cycles_carry_the_unit_and_the_duration_of_their_record():
    cycles = fk.rainflow(fk.History(STRESS, 50, unit="ksi", breaks=(700,)), gate_range=30)
    assert (cycles.scaled(2).unit, cycles.scaled(2).duration_s) == ("ksi", 60)
    assert (fk.rainflow(STRESS).unit, fk.rainflow(fk.History(STRESS)).duration_s) == ("", None)


@pytest.mark.slow
def test_a_gate_takes_the_noise_out_of_an_inspections_record():
    square = np.repeat(np.tile([20.0, 100], 150), 10)
    keys = {"file": "f", "holds": "history"}

    def life(values, **more):
        found = inspect(table("S", values), **keys, **more).outcome
        return found.median_life / found.rate

    assert life(square + NOISE, gate_range=5) == pytest.approx(life(square), rel=0.03)
    assert life(square + NOISE) > 3 * life(square)


def test_an_assessment_of_blocks_by_hand():
    structure = {"service": 10, "service_unit": "hours", "damage_cv": 0.3}
    result = assess(
        blocks=BLOCKS | {"duration_s": 36, "scale": 2, "gate_range": 10}, structure=structure
    )
    one_pass = ((100 / 90) ** 6 + 10 * (60 / 90) ** 6) / 1e7
    assert result.summary["results"][0]["damage"] == pytest.approx(1000 * one_pass)
    assert (result.summary["load"]["cycles"], result.summary["load"]["largest_range"]) == (11, 200)
    assert codes(result) == ["ignored-mean"]
    with refused("missing-key", "blocks.duration_s"):
        assess(blocks=BLOCKS, structure=structure)


def test_a_block_that_is_never_applied_has_no_say():
    material = study_data(fk.example("lukens"))["material"]
    spare = {"amplitude": [9, 2000], "count": [1, 0], "mean": [0, 2000]}
    alone = assess(blocks={"amplitude": [9], "count": [1]}, material=material)
    assert assess(blocks=spare, material=material).summary == alone.summary


def test_blocks_typed_and_in_a_file_of_forces_are_the_same():
    file = "Force range (kN),Mean (kN),Cycles\n50,30,1\n30,30,10\n2,30,100"
    keys = {"file": "f", "stress_per_unit": 2}
    assert assess(file, blocks=keys).summary == assess(blocks=BLOCKS).summary
    rows = [{"amplitude": a, "cycles": n, "mean": 60} for a, n in ((50, 1), (30, 10), (2, 100))]
    assert inspect(file, holds="blocks", **keys).summary == inspect(blocks=rows).summary


def test_an_inspection_takes_the_spectrum_that_an_assessment_takes():
    spectrum = study_data(fk.example("bracket"))["spectrum"] | {"simulation": None}
    stress = fk.run_study(fk.example("bracket")).outcome.spectrum
    assert inspect(**spectrum).outcome.load.acting.moments == pytest.approx(stress.moments)
    lives = {
        method: inspect(**spectrum | {"method": method}).outcome.median_life
        for method in ("dirlik", "narrow-band")
    }
    counted = inspect(**spectrum | {"method": None, "simulation": {"duration_s": 120}})
    assert counted.outcome.median_life == pytest.approx(lives["dirlik"], rel=0.1)
    assert lives["narrow-band"] < lives["dirlik"]


def test_a_simulated_spectrum_gives_the_theories_an_order():
    load = {"frequency_hz": [1, 2, 3], "density": [0, 14_400, 0], "simulation": {"duration_s": 999}}
    cycles = run("theories", load=load).outcome.cycles
    assert cycles.duration_s == pytest.approx(999)
    assert np.sqrt(np.mean(cycles.amplitude**2) / 2) == pytest.approx(120, rel=0.1)


def test_keys_of_another_form_are_warned_of():
    keys = {"file": "f", "holds": "history", "multiplier": 1000, "density_unit": "g^2/Hz"}
    (unused,) = inspect(table("S", STRESS), **keys).notices
    assert (unused.code, unused.named_keys) == (
        "unused-key",
        ["load.multiplier", "load.density_unit"],
    )


def test_a_change_of_scale_does_not_read_the_file_again(monkeypatch):
    reads, read = [], history.read_history
    monkeypatch.setattr(history, "read_history", lambda *a, **k: reads.append(1) or read(*a, **k))
    context = Context(uploads={"f": Upload("f", table("S", STRESS).encode())})
    largest = [
        run(
            "theories", context=context, load={"file": "f", "holds": "history", "scale": scale}
        ).outcome.cycles.range.max()
        for scale in (1, 3)
    ]
    assert (len(reads), largest[1] / largest[0]) == (1, pytest.approx(3))


def test_a_large_file_in_pieces_keeps_the_order_of_its_cycles(tmp_path, monkeypatch):
    values = 90 * np.sin(np.arange(2_100_000) * 0.01) * np.cos(np.arange(2_100_000) * 7e-5)
    np.save(tmp_path / "a.npy", values)
    monkeypatch.setattr(history, "IN_PIECES_ABOVE_BYTES", 0)
    keys = sections.LoadSection(file="a.npy", holds="history", sample_rate_hz=100)
    found = keys.read(Context(folder=tmp_path), "MPa")
    assert found.load.read_as["Format"] == "npy, in pieces"
    np.testing.assert_array_equal(
        found.acting.range, fk.rainflow(values, "repeat", ordered=True).range
    )


@pytest.mark.parametrize(
    ("blocks", "named"),
    [
        ({"amplitude": [1, 2], "count": [1]}, ("wrong-shape", "blocks.count")),
        ({"amplitude": [1, 2], "count": [1, 1], "mean": [0]}, ("wrong-shape", "blocks.mean")),
        ({"amplitude": [1], "count": [0]}, ("no-cycles", "blocks")),
        ({"amplitude": [1], "count": [1], "gate_range": 3}, ("no-cycles", "blocks.gate_range")),
        (
            {"amplitude": [1], "count": [1], "multiplier": 3},
            ("conflicting-keys", "blocks.multiplier"),
        ),
        ({"file": "f", "mean": 3}, ("missing-key", "blocks.amplitude")),
    ],
)
def test_blocks_that_cannot_be_used_are_named(blocks, named):
    with refused(*named):
        assess(blocks=blocks)
