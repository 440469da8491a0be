"""Cases on which an assessment could give a plausible wrong number."""

import numpy as np
import pytest
from every_key import run
from notices import codes, notice, refused, warned
from scipy import signal, stats

import fatiguekit as fk
from fatiguekit.files.source import Upload
from fatiguekit.studies.text import study_data

LIMITED = {"coefficient": 100, "reference_cycles": 2e6, "exponent": 5, "endurance_limit": 100}
NARROW = {"frequency_hz": [0.999, 1.001], "density": [2e5, 2e5], "method": "narrow-band"}


def assess(files=None, service=1e7, unit="cycles", structure=(), **tables):
    base = {"format": 1, "kind": "assessment", "unit": "MPa", "critical": {"mean": 1, "cv": 0.3}}
    whole = {"service": service, "service_unit": unit, **dict(structure)}
    result = run({**base, "structure": whole, **tables}, files)
    return result.summary["results"][0], codes(result), result


def steady(amplitude, mean=0):
    return {"amplitude": [amplitude], "count": [1], "mean": mean}


def record(header, values, rate=100):
    rows = (f"{i / rate!r},{float(value)!r}" for i, value in enumerate(values))
    return "\n".join([f"Time (s),{header}", *rows])


@pytest.mark.slow
@pytest.mark.parametrize(("amplitude", "share"), [(284.4, 0.165), (290, 0.329)])
def test_a_part_below_the_median_limit_can_fail(data, amplitude, share):
    files = {"t.csv": (data / "sn_pylife_fractures.csv").read_text(encoding="utf-8")}
    material = {"tests": {"file": "t.csv", "model": "random-fatigue-limit"}}
    found, given, result = assess(
        files, blocks=steady(amplitude), material=material, critical={"from_tests": True}
    )
    assert found["failure_probability"]["lognormal"] == pytest.approx(share, abs=1e-3)
    assert result.outcome.inputs.material.fit.life(
        amplitude, found["failure_probability"]["lognormal"]
    ) == pytest.approx(1e7, rel=1e-3)
    assert not {"no-damage", "below-endurance-limit"} & set(given)
    three = assess(
        files,
        blocks=steady(amplitude),
        material=material,
        structure={"damage_cv": 0.3, "members": 3},
    )[0]
    assert three["failure_probability"]["weibull"] == pytest.approx(1 - (1 - share) ** 3, rel=0.1)


def test_a_lumped_cv_on_a_curve_that_bends_is_warned_of():
    tables = {
        "spectrum": NARROW,
        "material": {"curve": LIMITED},
        "critical": {"mean": 1, "cv": 0.65},
    }
    _, given, _ = assess(service=1e9, structure={"damage_cv": 0.5}, **tables)
    assert "lumped-stress-uncertainty" in given
    source = {"name": "Stress", "acts_on": "stress", "cv": 0.1, "mean": 1}
    found, given, _ = assess(service=1e9, uncertainties=[source], **tables)
    assert (found["failure_probability"]["lognormal"], given) == (
        pytest.approx(1.8e-3, rel=0.03),
        [],
    )


def test_scale_multiplies_a_spectrums_mean():
    spectrum = {"frequency_hz": [8, 10, 12], "density": [0, 50, 0], "mean": 100, "scale": 2.5}
    material = {
        "curve": {"coefficient": 200, "reference_cycles": 1e6, "exponent": 8},
        "mean_stress": {"method": "goodman", "strength": 500},
    }
    found, *_ = assess(service=50, unit="hours", spectrum=spectrum, material=material)
    assert found["damage"] == pytest.approx(0.0104, rel=5e-3)


def test_a_eurocode_curve_is_not_called_safe_without_its_scatter():
    tables = {"service": 2e5, "blocks": steady(35.5), "structure": {"damage_cv": 0.3}}
    _, given, result = assess(material={"eurocode_category": 71}, **tables)
    assert notice(result, "no-scatter").key == "material.scatter_log10"
    assert "safe side" not in " ".join(result.assumptions)
    found, given, _ = assess(material={"eurocode_category": 71, "scatter_log10": 0.234}, **tables)
    assert (found["failure_probability"]["lognormal"], given) == (
        pytest.approx(1.4e-6, rel=0.03),
        [],
    )


@pytest.mark.parametrize(
    "curve", [{"eurocode_category": 71}, {"design_curve": {"code": "BS 7608", "category": "F"}}]
)
def test_credit_for_compression_on_a_weld_is_warned_of(curve):
    credit = {"method": "smith-watson-topper", "compressive_credit": True}
    assert (
        "compressive-credit"
        in assess(blocks=steady(50, -60), material=curve | {"mean_stress": credit})[1]
    )


def test_an_equivalent_spectrum_keeps_log_log_lines_and_units():
    wide = fk.Spectrum([0.1, 1000], [100, 1e-6], interpolation="log-log", unit="MPa")
    assert fk.equivalent_spectrum(wide).rms == pytest.approx(3.162, abs=5e-4)
    shear = fk.Spectrum([0.1, 1000], [1e8, 1], interpolation="log-log", unit="kPa")
    assert fk.equivalent_spectrum(wide, shear=shear).rms == pytest.approx(2 * wide.rms, rel=1e-5)
    x, y = fk.History([1.0, -1, 1], unit="MPa"), fk.History([1e3, -1e3, 1e3], unit="kPa")
    assert fk.equivalent_stress(x, y) == pytest.approx([1, -1, 1])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fatiguekit.RecordWarning", "ignore::fatiguekit.DataWarning")
def test_a_unit_that_was_read_goes_along_to_the_curve():
    values = fk.synthesize(fk.Spectrum([1, 2], [900, 900]), 60, seed=0, sample_rate_hz=100).values
    tests = fk.read_sn_tests(Upload("t", b"Stress (MPa),Cycles\n99,1e5\n70,4e5\n50,9e5\n40,3e6"))

    def damages(header, factor, curve):
        history = fk.read_history(Upload("a", record(header, values * factor).encode()))
        return [
            fk.record_damage(history, curve).damage,
            fk.miner_damage(fk.rainflow(history), curve),
            fk.spectral_damage_rate(fk.welch_spectrum(history), curve),
        ]

    for curve in (fk.SNCurve.eurocode(71), fk.fit_sn(tests).curve_at(0.1)):
        assert damages("S (ksi)", 1 / 6.894757293168, curve) == pytest.approx(
            damages("S (MPa)", 1, curve)
        )
        for header, remedy in (("E (mm/m)", "modulus"), ("F (kN)", "Convert the load")):
            with refused("unit-mismatch", says=remedy):
                damages(header, 1, curve)


def test_break_points_joined_by_straight_lines_are_warned_of_and_the_choice_is_stated():
    points = {"frequency_hz": [15, 60, 300, 2000], "density": [10, 50, 50, 2]}
    tables = {"material": {"curve": {"coefficient": 9000, "exponent": 5}}}
    assert (
        '"log-log", which gives 171'
        in notice(assess(spectrum=points, **tables)[2], "break-points").text
    )
    _, given, result = assess(spectrum=points | {"interpolation": "log-log"}, **tables)
    assert ("on log-log axes" in " ".join(result.assumptions), given) == (True, [])


def resonance(seed, samples, damping=0.05):
    noise = np.random.default_rng(seed).normal(size=samples)
    return signal.lfilter(*signal.iirpeak(0.05, 1 / (2 * damping)), noise)


@pytest.mark.parametrize(
    ("shape", "named"),
    [
        (lambda x, i: x * np.where(i % 2000 < 200, 6, 1), ("not-gaussian", None, "kurtosis")),
        (lambda x, i: x * (1 + i / 20_000), ("not-stationary", None, "RMS drifts")),
        (lambda x, i: x + 0.15 * x**2 / x.std(), ("not-gaussian", None, "skewness|kurtosis")),
    ],
)
def test_the_spectrum_of_a_record_that_is_not_gaussian_is_warned_of(shape, named):
    with warned(*named):
        fk.welch_spectrum(fk.History(shape(resonance(0, 80_000), np.arange(80_000)), 100))


@pytest.mark.parametrize("samples", [2000, 20_000])
@pytest.mark.parametrize("damping", [0.01, 0.3])
def test_gaussian_records_are_not(samples, damping):
    assert all(
        fk.welch_spectrum(fk.History(resonance(s, samples, damping), 1)).rms for s in range(30)
    )


def test_clipped_peaks_are_judged_on_the_whole_curve():
    fine = fk.synthesize(
        fk.Spectrum([0.9, 1.1], [180, 180]), 20_000, seed=2, sample_rate_hz=96
    ).values
    curve = fk.SNCurve.eurocode(71)
    with warned("coarse-sampling"):
        coarse = fk.record_damage(fine[::12], curve)
    lost = 1 - coarse.damage / fk.record_damage(fine, curve).damage
    assert lost > 0.12
    assert 0.85 * lost < coarse.clipping_loss < lost  # a parabola stays a little under a sine


def test_a_stress_that_no_real_part_has_is_warned_of():
    files = {"e.csv": record("Strain (um/m)", 400 * np.sin(np.arange(4000) / 9))}
    material = {"curve": {"coefficient": 90, "reference_cycles": 2e6, "exponent": 3}}
    assert (
        "implausibly-light-load"
        in assess(files, history={"file": "e.csv", "modulus": 210}, material=material)[1]
    )
    assert (
        assess(files, 1e6, history={"file": "e.csv", "modulus": 210e3}, material=material)[1] == []
    )


CURVE = {"curve": {"coefficient": 100, "reference_cycles": 2e6, "exponent": 5}}
STRESS = {"name": "Model", "acts_on": "stress", "cv": 0.1}


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        ({"blocks": steady(60, 80)}, "ignored-mean"),
        ({"blocks": {"amplitude": [600, 40], "count": [1, 1e6]}}, "yielding-cycle"),
        ({"blocks": {"amplitude": [90, 20], "count": [1e6, 1e8]}}, "partial-pass"),
        (
            {
                "spectrum": NARROW,
                "material": {"curve": LIMITED | {"coefficient": 30, "exponent": 8}},
                "service": 3e5,
            },
            "few-damaging-cycles",
        ),
        (
            {
                "blocks": steady(60),
                "material": CURVE | {"scatter_log10": 0.2},
                "critical": {"mean": 1, "cv": 0.65},
            },
            "counted-twice",
        ),
        (
            {"blocks": steady(60), "uncertainties": [STRESS], "structure": {"damage_cv": 0.5}},
            "counted-twice",
        ),
        (
            {
                "blocks": steady(60),
                "uncertainties": [STRESS | {"name": "Miner's rule", "acts_on": "life"}],
            },
            "counted-twice",
        ),
        (
            {"blocks": steady(60), "structure": {"record_uncertainty": True}},
            "unused-key",
        ),
        (
            {"blocks": steady(60), "material": CURVE | {"fit_uncertainty": True}},
            "unused-key",
        ),
    ],
)
def test_what_the_method_does_not_cover_is_said(tables, named):
    assert named in assess(**{"material": CURVE, **tables})[1]


@pytest.mark.slow
def test_few_tests_name_the_key_that_allows_for_them():
    tests = study_data(fk.example("sn-fit"))["tests"]
    ten = {key: tests[key][1:20:2] for key in ("amplitude", "cycles")}
    tables = {"service": 1e5, "blocks": steady(250), "critical": {"from_tests": True}}
    plain, _, result = assess(material={"tests": ten}, **tables)
    assert notice(result, "fit-taken-as-exact").key == "material.fit_uncertainty"
    doubted, given, _ = assess(material={"tests": ten, "fit_uncertainty": True}, **tables)
    assert doubted["allowed_service"]["lognormal"] < 0.8 * plain["allowed_service"]["lognormal"]
    assert ("S-N fit" in doubted["importance"]["lognormal"], given) == (True, [])


def test_a_short_record_names_the_key_that_allows_for_it():
    values = fk.synthesize(fk.Spectrum([1, 2], [900, 900]), 250, seed=4, sample_rate_hz=50).values
    tables = {
        "files": {"a.csv": record("S", values, 50)},
        "history": {"file": "a.csv"},
        "material": CURVE,
    }
    plain, _, result = assess(service=2e6, **tables)
    assert notice(result, "record-taken-as-exact").key == "structure.record_uncertainty"
    doubted = assess(service=2e6, structure={"record_uncertainty": True}, **tables)[0]
    wider = np.log(plain["damage_interval"][1] / plain["damage"]) / stats.norm.ppf(0.95)
    index = plain["reliability_index"]["lognormal"] / np.sqrt(1 + wider**2 / np.log1p(0.09))
    assert doubted["reliability_index"]["lognormal"] == pytest.approx(index, rel=1e-6)


@pytest.mark.parametrize("name", ["bracket", "offshore-weld", "wind-turbine"])
def test_a_synthetic_example_has_no_warning(name):
    assert fk.run_study(fk.example(name)).warnings == []


def test_break_points_in_a_file_are_warned_of():
    file = Upload("a.csv", b"f (Hz),PSD (g^2/Hz)\n10,0.04\n40,2\n500,2\n2000,0.01")
    with warned("break-points"):
        assert "linear" in fk.read_spectrum(file).read_as["Points joined by"]


def test_a_critical_damage_narrower_than_the_tests_is_warned_of():
    tests = {
        "amplitude": [200] * 6 + [140] * 6,
        "cycles": [1e5, 2e5, 5e5] * 2 + [6e5, 1e6, 3e6] * 2,
    }
    _, given, _ = assess(
        service=2e5, blocks=steady(150), material={"tests": tests}, critical={"mean": 1, "cv": 0.3}
    )
    assert "less-scatter-than-tests" in given
