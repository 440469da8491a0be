"""One study gives one number, one verdict and one list of codes, however it is said."""

import copy
import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import tomli_w
from driving import opened, upload
from notices import codes, notice, refused
from scipy import signal

import fatiguekit as fk
from fatiguekit.reliability.structure import WeibullRanges
from fatiguekit.studies.text import link_token, study_from_token

KSI = 6.894757293168362
HOUR = {"service": 1000, "service_unit": "hours"}
CURVE = {"coefficient": 200, "reference_cycles": 1e6, "exponent": 8}
BASE = {"format": 1, "kind": "assessment", "unit": "MPa", "critical": {"median": 1, "cv": 0.3}}
NAMES = ["Damper has no effect (locked)", "A source may be counted twice.", "cases[0]", "{0} %s"]


def noise(seed, samples, rms):
    values = signal.lfilter([1], [1, -1.9, 0.95], np.random.default_rng(seed).normal(size=samples))
    return rms * values / values.std()


def csv(values, unit="MPa"):
    return f"Time (s),Stress ({unit})\n" + "".join(
        f"{i / 10!r},{float(value)!r}\n" for i, value in enumerate(values)
    )


def on_disk(folder, data, files=None, **options):
    for name, text in (files or {}).items():
        (folder / name).write_text(text, encoding="utf-8")
    (folder / "study.toml").write_text(tomli_w.dumps(data), encoding="utf-8")
    return fk.run_study(folder / "study.toml", **options)


def in_python(data):
    return fk.run_study(fk.make_study(data))


def answer(result, ignored=()):
    """The numbers that a decision rests on, and then the verdict and the codes."""
    numbers = [
        value
        for each in result.summary["results"]
        for value in (
            each["damage"],
            each["damage_cv"],
            *each.get("damage_interval", ()),
            *each["failure_probability"].values(),
            *each["allowed_service"].values(),
        )
    ]
    return numbers, (result.verdict.status, sorted(set(codes(result)) - set(ignored)))


class RandomStudy:
    """A random load, material and structure, which can be said in each of the ways."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.form = ["history", "blocks", "spectrum", "weibull"][seed % 4]
        size, mean = rng.uniform(15, 60), rng.choice([0, 0, 150])
        corrects = bool(rng.integers(2) or (mean and self.form == "spectrum"))
        self.values = noise(seed, rng.choice([400, 6000]), size) + mean
        self.load = {
            "history": {"file": "a.csv"},
            "blocks": {
                "amplitude": [size * rng.choice([3, 9]), size],
                "count": [2.0, 3000.0],
                "mean": float(mean),
                "duration_s": 360.0,
            },
            "spectrum": {
                "frequency_hz": [0.5, 1, 2],
                "density": [0, size**2, 0],
                "mean": float(mean),
            },
            "weibull": {"shape": 1.0, "range": 12 * size, "once_in": 1e8, "rate_hz": 0.16},
        }[self.form]
        self.files = {"a.csv": csv(self.values)} if self.form == "history" else {}
        self.curve = fk.SNCurve.through(amplitude=120, cycles=1e6, exponent=rng.uniform(3, 8))
        curve = {"coefficient": self.curve.coefficient, "exponent": self.curve.exponent}
        self.material = {"curve": curve}
        if seed % 5 == 0:
            self.curve, self.material = fk.SNCurve.eurocode(71), {"eurocode_category": 71}
        if corrects:
            self.material["mean_stress"] = {"method": "goodman", "strength": 900}
        structure = {"service": float(10 ** rng.uniform(2.5, 4)), "service_unit": "hours"}
        structure["record_uncertainty"] = bool(rng.integers(2)) and self.form == "history"
        if rng.random() < 0.3:
            structure["crandall_damping_ratio"] = 0.02
        self.rest = BASE | {"material": self.material, "structure": structure}
        self.single = self.rest | {self.form: self.load}

    def as_cases(self, names, load=None):
        share = 1 / len(names)
        cases = [{"name": name, "share": share, self.form: load or self.load} for name in names]
        return self.rest | {"cases": cases}

    def as_objects(self):
        """Every object is in MPa, and the study in ksi."""
        load = self.load
        if self.form == "history":
            made = fk.History(self.values, 10, unit="MPa")
        elif self.form == "blocks":
            columns = load["amplitude"], load["count"], load["mean"]
            made = fk.Cycles.from_amplitudes(*columns, unit="MPa", duration_s=360)
        elif self.form == "spectrum":
            spectrum = fk.Spectrum(load["frequency_hz"], load["density"], unit="MPa")
            made = {"file": spectrum, "mean": load["mean"] / KSI}
        else:
            made = WeibullRanges(**load, unit="MPa")
        material = {"curve": fk.SNCurve(**vars(self.curve) | {"unit": "MPa"})}
        if "mean_stress" in self.material:
            material["mean_stress"] = fk.MeanStressCorrection("goodman", 900, unit="MPa")
        return self.rest | {"unit": "ksi", "material": material, self.form: made}

    def as_series(self):
        """Every Series is in ksi, and the study in MPa."""
        load = copy.deepcopy(self.load)
        if self.form == "history":
            load = {"file": pd.Series(self.values / KSI, name="Stress (ksi)"), "sample_rate_hz": 10}
        elif self.form == "blocks":
            load["amplitude"] = pd.Series(load["amplitude"], name="Amplitude (ksi)") / KSI
            load["mean"] = pd.Series([load["mean"]] * 2, name="Mean [ksi]") / KSI
        elif self.form == "spectrum":
            load["frequency_hz"] = pd.Series(load["frequency_hz"], name="f (kHz)") / 1000
            load["density"] = pd.Series(load["density"], name="PSD (ksi²/Hz)") / KSI**2
        return self.rest | {self.form: load}

    def on_a_page(self):
        page = opened("assessment")
        page.open(study_from_token(link_token(fk.make_study(self.single))))
        if self.files:
            upload(page, "Upload a record", {k: v.encode() for k, v in self.files.items()})
        assert page.error is None
        return page.result


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(n, marks=pytest.mark.slow) for n in range(4, 20))]
)
def test_every_route_gives_one_number_one_verdict_and_one_list_of_codes(seed, tmp_path):
    study = RandomStudy(seed)
    single = on_disk(tmp_path, study.single, study.files)
    routes = {
        "a page": study.on_a_page(),
        "objects": in_python(study.as_objects()),
        "Series": in_python(study.as_series()),
        "one case": on_disk(tmp_path, study.as_cases([NAMES[seed % 4 - 1]])),
        "four cases": on_disk(tmp_path, study.as_cases(NAMES)),
        "thirty cases": on_disk(tmp_path, study.as_cases([f"Case {n}" for n in range(30)])),
    }
    if study.files:
        copies = {f"run_{n}.csv": csv(study.values / KSI, "ksi") for n in range(21)}
        for pattern in ("run_0*.csv", "run_?.csv", "run_*.csv"):
            load = {"file": pattern}
            routes[pattern] = on_disk(tmp_path, study.rest | {"history": load}, copies)
            routes[f"a case of {pattern}"] = on_disk(tmp_path, study.as_cases(["A"], load))
    for route, result in routes.items():
        # Each of several cases makes fewer passes of its blocks, so their order can matter sooner.
        ignored = ["partial-pass"] * route.endswith("cases")
        numbers, rest = answer(single, ignored)
        assert answer(result, ignored)[1] == rest, route
        assert answer(result)[0] == pytest.approx(numbers, rel=1e-5, abs=1e-200), route


@pytest.mark.slow
def test_the_random_studies_reach_every_verdict_and_many_codes(tmp_path):
    results = [on_disk(tmp_path, s.single, s.files) for s in map(RandomStudy, range(40))]
    assert {result.verdict.status for result in results} == {"met", "missed", "undecided"}
    wanted = {
        "short-record",
        "ignored-mean",
        "no-scatter",
        "yielding-cycle",
        "record-taken-as-exact",
    }
    assert wanted <= {code for result in results for code in codes(result)}


def test_a_case_is_warned_of_its_mean_and_of_yielding():
    blocks = {"amplitude": [100, 500], "count": [1e5, 1], "mean": 300, "duration_s": 3600}
    calm = {
        "name": "Calm",
        "share": 0.5,
        "weibull": {"shape": 1, "range": 50, "once_in": 1e8, "rate_hz": 0.1},
    }
    cases = [calm, {"name": "Lifts", "share": 0.01, "blocks": blocks}]
    result = in_python(BASE | {"cases": cases, "material": {"curve": CURVE}, "structure": HOUR})
    mean, cycle = notice(result, "ignored-mean"), notice(result, "yielding-cycle")
    assert (mean.case, mean.key, mean.may_hide_risk) == ("Lifts", "material.mean_stress", True)
    assert (cycle.case, cycle.key) == ("Lifts", "cases.1.blocks")


@pytest.mark.parametrize("name", ["Running", *NAMES])
def test_a_cases_name_cannot_change_the_verdict(name, tmp_path):
    cases = [{"name": name, "share": 1.0, "history": {"file": "a.csv"}}]
    data = BASE | {"cases": cases, "material": {"curve": CURVE}, "structure": HOUR}
    result = on_disk(tmp_path, data, {"a.csv": csv(noise(1, 400, 25))})
    short = notice(result, "short-record")
    assert (result.verdict.status, short.case, short.file) == ("undecided", name, "a.csv")
    assert json.loads(result.to_json())["notices"] == [each.as_dict() for each in result.notices]
    assert result.warnings == [each.text for each in result.notices]
    assert not any("meets the target" in fact.remark for fact in result.facts)


@pytest.mark.parametrize(
    "correction",
    [
        fk.MeanStressCorrection("goodman", 600, unit="MPa"),
        fk.MeanStressCorrection("goodman", 0.6, unit="GPa"),
        {"method": "goodman", "strength": 600, "unit": "MPa"},
        {"method": "goodman", "strength": 600 / KSI},
    ],
)
def test_a_correction_is_converted_to_the_studys_unit(correction):
    result = corrected_in_ksi(correction)
    assert (result.summary["results"][0]["damage"], codes(result)) == (pytest.approx(1), [])


def test_a_correction_with_no_unit_beside_a_curve_in_another_is_warned_of():
    unclear = notice(corrected_in_ksi(fk.MeanStressCorrection("goodman", 600)), "unclear-unit")
    assert (unclear.key, unclear.may_hide_risk) == ("material.mean_stress.strength", True)


def corrected_in_ksi(correction):
    """Goodman makes 120 about 240 into 200, whose life is the service."""
    curve = fk.SNCurve.through(amplitude=200, cycles=1e6, exponent=8, unit="MPa")
    tables = {
        "unit": "ksi",
        "blocks": fk.Cycles.from_amplitudes(120, 1, 240, unit="MPa"),
        "material": {"curve": curve, "mean_stress": correction},
        "structure": {"service": 1e6, "service_unit": "cycles"},
    }
    return in_python(BASE | tables)


def test_a_series_is_converted_to_the_unit_of_its_key_or_warned_of():
    def study(**blocks):
        tables = {"material": {"curve": CURVE}, "structure": HOUR}
        return fk.make_study(BASE | tables | {"blocks": {"amplitude": [15], "count": [1]} | blocks})

    assert study(amplitude=pd.Series([15], name="Amplitude (ksi)")).blocks.amplitude == [
        pytest.approx(103.42136)
    ]
    assert study(amplitude=pd.Series([15], name="Amplitude")).blocks.amplitude == [15]
    assert study(amplitude=pd.Index([15], name="A (ksi)")).blocks.amplitude == pytest.approx(
        [15 * KSI]
    )
    assert study(count=pd.Series([15], name="Count (kcycles)")).blocks.count == [15_000]
    for name, given in (("Force (kN)", ["unclear-unit"]), ("Sa (nominal)", [])):
        count = pd.Series([1e3], name="Cycles (N)")
        made = study(amplitude=pd.Series([150], name=name), count=count, duration_s=3600)
        assert (made.blocks.amplitude, codes(fk.run_study(made))) == ([150], given)


@pytest.mark.parametrize("heading", ["PSD", "PSD (ksi^2 s/rad)", "PSD (MPa²/Hz)"])
def test_a_spectrums_series_are_read_as_a_table_is(heading):
    table = pd.DataFrame({"w (rad/s)": [3.0, 6, 12], heading: [0.0, 30, 0]})
    points = {"frequency_hz": table["w (rad/s)"], "density": table[heading]}
    rest = BASE | {"material": {"curve": CURVE}, "structure": HOUR}
    numbers, verdict = answer(in_python(rest | {"spectrum": table}))
    assert answer(in_python(rest | {"spectrum": points})) == (pytest.approx(numbers), verdict)


def test_lives_are_converted_to_the_unit_of_life_or_to_that_of_their_neighbours():
    hours = {"kind": "risk", "component": "table", "life_unit": "hours"}
    lives = {"values": pd.Series([3600, 7200], name="Life (s)")}
    assert fk.make_study(hours | {"lives": lives, "tail": {"beta": "tail"}}).lives.values == [1, 2]
    duct = fk.example("jpl-duct").model_dump(exclude_none=True)
    duct["experience"]["survivals"] = pd.Series([2], name="Time (min)")
    assert fk.make_study(duct).experience.survivals == [120]
    sample = {
        "values": pd.Series([48], name="t (h)"),
        "last_intact": pd.Series([1], name="t (days)"),
    }
    assert fk.make_study({"kind": "fitting", "sample": sample}).sample.last_intact == [24]


def test_a_typed_eurocode_curve_keeps_the_place_that_the_study_gives_it():
    def risk(curve):
        blocks = {"amplitude": [35.5], "count": [1], "duration_s": 5}
        material = {"curve": curve, "scatter_log10": 0.2}
        return answer(
            in_python(BASE | {"blocks": blocks, "material": material, "structure": HOUR})
        )[0]

    curve = fk.SNCurve.eurocode(71)
    assert risk(curve) == pytest.approx(risk(curve.scaled(1 + 1e-5)), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("records", [1, 2])
def test_copies_tell_no_more_than_their_records(records, tmp_path):
    def run(copies):
        files = {
            f"{copies}_{n}_{k}.csv": csv(noise(n, 3000, 40))
            for n in range(records)
            for k in range(copies)
        }
        tables = {"history": {"file": f"{copies}_*.csv"}, "material": {"curve": CURVE}}
        return answer(on_disk(tmp_path, BASE | tables | {"structure": HOUR}, files))

    numbers, rest = run(1)
    assert run(20) == (pytest.approx(numbers, rel=1e-6), rest)


@pytest.mark.parametrize("rms", [0, 0.5])
def test_runs_of_one_shape_keep_the_scatter_of_their_levels(rms, tmp_path):
    levels = np.random.default_rng(3).lognormal(0, 0.2, 24)
    shape = 100 * np.sin(np.arange(4000) / 4)
    files = {f"run_{n:02}.csv": csv(k * shape + noise(n, 4000, rms)) for n, k in enumerate(levels)}
    tables = {"history": {"file": "run_*.csv"}, "material": {"curve": CURVE}, "structure": HOUR}
    found = on_disk(tmp_path, BASE | tables, files).summary["results"][0]
    standard_error = np.std(levels**8, ddof=1) / np.mean(levels**8) / np.sqrt(24)
    assert found["damage_interval"][1] / found["damage"] > 1 + 1.645 * standard_error


def test_a_samples_counts_and_marks_take_no_unit_from_its_lives():
    sample = {
        "values": pd.Series([4.0, 5, 6, 9], name="Life (kcycles)"),
        "count": pd.Series([2, 4, 3, 1], name="Specimens (n)"),
        "runout": pd.Series([False] * 3 + [True], name="Run-out (Y/N)"),
    }
    study = fk.make_study({"kind": "fitting", "sample": sample})
    assert (study.sample.values, study.sample.count) == ([4, 5, 6, 9], [2, 4, 3, 1])
    assert "unclear-unit" not in codes(fk.run_study(study))


def test_biaxial_series_follow_their_frequencies():
    table = pd.DataFrame({"w (rad/s)": [12.0, 6, 3], "x": [0.0, 30, 5], "xy": [9.0, 4, 0]})
    rest = BASE | {"material": {"curve": CURVE}, "structure": HOUR}
    in_a_file = {"file": table, "column": "x", "biaxial": {"shear_column": "xy"}}
    typed = {
        "frequency_hz": table["w (rad/s)"],
        "density": table["x"],
        "biaxial": {"shear_density": table["xy"]},
    }
    numbers = answer(in_python(rest | {"spectrum": in_a_file}))[0]
    assert answer(in_python(rest | {"spectrum": typed}))[0] == pytest.approx(numbers)


@pytest.mark.parametrize(
    "load",
    [
        {
            "blocks": {
                "amplitude": [150],
                "count": pd.Series([9], name="Cycles (x1000)"),
                "duration_s": 60,
            }
        },
        {
            "spectrum": {
                "frequency_hz": [1, 2],
                "density": pd.Series([900, 900], name="PSD (g²/Hz)"),
            }
        },
    ],
)
def test_a_series_whose_unit_cannot_be_used_is_warned_of(load):
    assert "unclear-unit" in codes(
        in_python(BASE | load | {"material": {"curve": CURVE}, "structure": HOUR})
    )


def test_a_few_short_records_are_warned_of_as_a_pattern_too(tmp_path):
    files = {f"run_{n}.csv": csv(noise(n, 400, 25)) for n in range(2)}
    tables = {"history": {"file": "run_*.csv"}, "material": {"curve": CURVE}, "structure": HOUR}
    assert "short-record" in codes(on_disk(tmp_path, BASE | tables, files))


def test_an_error_in_a_case_has_the_cases_name():
    case = {"name": "Storm", "blocks": {"amplitude": [9], "count": [1], "duration_s": 1}}
    for share, code in (({"share": -1}, "out-of-range"), ({}, "missing-key")):
        with refused(code, "cases.0.share") as caught:
            in_python(
                BASE | {"cases": [case | share], "material": {"curve": CURVE}, "structure": HOUR}
            )
        assert caught.value.notice.case == "Storm"


def test_a_conversion_is_stated_and_a_name_that_cannot_be_read_is_not_refused():
    def run(**load):
        return in_python(BASE | load | {"material": {"curve": CURVE}, "structure": HOUR})

    amplitude = pd.Series([15], name="Sa (ksi, R=-1)")
    converted = run(blocks={"amplitude": amplitude, "count": [1], "duration_s": 60})
    assert converted.study.blocks.amplitude == pytest.approx([15 * KSI])
    assert "blocks.amplitude is in ksi" in converted.assumptions[0]
    by_hand = run(
        spectrum={"frequency_hz": pd.Series([1, 2], name="Period (s)"), "density": [900, 900]}
    )
    assert (by_hand.study.spectrum.frequency_hz, codes(by_hand)) == ([1, 2], ["unclear-unit"])


def test_a_series_of_acceleration_keeps_its_values():
    data = fk.example("bracket").model_dump(exclude_none=True)
    density = data["spectrum"]["density"]
    data["spectrum"]["density"] = pd.Series(density, name="PSD (g²/Hz)")
    assert fk.make_study(data).spectrum.density == density


def test_a_series_is_converted_in_other_kinds_too():
    stress = pd.Series([30, 30, 20, 20], name="Stress (ksi)")
    tests = {"amplitude": stress, "cycles": [1e4, 2e4, 3e5, 5e5]}
    study = fk.make_study({"kind": "fitting", "unit": "MPa", "tests": tests})
    assert study.tests.amplitude == pytest.approx(stress * KSI)


@pytest.mark.parametrize("rise", [0, 3000])
def test_different_records_still_err_independently(rise, tmp_path):
    def width(files):
        cases = [
            {"name": str(n), "share": 1 / len(files), "history": {"file": file}}
            for n, file in enumerate(files)
        ]
        data = BASE | {"cases": cases, "material": {"curve": CURVE}, "structure": HOUR}
        found = on_disk(tmp_path, data, records).summary["results"][0]
        return found["damage_interval"][1] - found["damage"]

    trend = np.linspace(0, rise, 6000)
    records = {"a.csv": csv(trend + noise(1, 6000, 4)), "b.csv": csv(trend + noise(2, 6000, 4))}
    a, b = width(["a.csv"]), width(["b.csv"])
    assert width(["a.csv", "b.csv"]) == pytest.approx(np.hypot(a, b) / 2)
    assert width(["a.csv", "a.csv", "b.csv"]) == pytest.approx(np.hypot(2 * a, b) / 3)


def test_a_pattern_gives_the_same_notices_on_an_executor(tmp_path):
    files = {f"run_{n}.csv": csv(noise(n, 3000, 40)[::6]) for n in range(3)}
    data = BASE | {
        "history": {"file": "run_*.csv"},
        "material": {"curve": CURVE},
        "structure": HOUR,
    }
    alone = on_disk(tmp_path, data, files)
    with ThreadPoolExecutor(2) as executor:
        assert on_disk(tmp_path, data, executor=executor).notices == alone.notices
    assert {"run_0.csv", "run_1.csv"} <= {each.file for each in alone.notices}


@pytest.mark.parametrize(
    ("load", "code"),
    [
        (
            {"blocks": {"amplitude": [150, 100], "count": [1, 300], "mean": [200, 0]}},
            "ignored-mean",
        ),
        (
            {"weibull": {"shape": 1, "range": 500, "once_in": 1e8, "rate_hz": 1}},
            "few-damaging-cycles",
        ),
    ],
)
def test_a_check_sees_every_exponent(load, code):
    def given(exponent):
        material = {"curve": CURVE | {"exponent": exponent}}
        structure = {"service": 3e7, "service_unit": "cycles"}
        return sorted(
            set(codes(in_python(BASE | load | {"material": material, "structure": structure})))
        )

    assert code not in given(3) and code in given(20)
    assert given([3, 20]) == given([20, 3]) == sorted({*given(3), *given(20)})
