"""A lifetime of load cases, hot spots and the codes' answers, through the study file."""

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from every_key import run
from notices import codes, notice, refused

import fatiguekit as fk
from fatiguekit.studies.report import charts, report_html

WELD = {
    "format": 1,
    "kind": "assessment",
    "unit": "MPa",
    "cases": [
        {
            "name": "Waves",
            "share": 1.0,
            "weibull": {"shape": 1.0, "range": 152.887, "once_in": 1e8, "rate_hz": 0.158440439},
        }
    ],
    "material": {
        "design_curve": {
            "code": "DNV-RP-C203",
            "edition": 2016,
            "category": "D",
            "environment": "air",
        },
        "thickness_mm": 25,
    },
    "uncertainties": [
        {"name": "Stress analysis", "acts_on": "stress", "median": 1, "cv": 0.25, "shared": True}
    ],
    "critical": {"median": 1, "cv": 0.3},
    "structure": {"service": 20, "service_unit": "years"},
}
WAVES = WELD["cases"][0]


def first(files=None, **tables):
    result = run(WELD | tables, files)
    assert all(chart.layers for chart in charts(result).values())
    return json.loads(result.to_json())["results"][0]


def test_the_weld_in_the_codes_terms():
    result = run(WELD)
    found = result.summary["results"][0]
    assert found["design_fatigue_factor"] == pytest.approx(10, rel=1e-5)
    assert found["damage_by_case"] == [{"name": "Waves", "damage": found["damage"]}]
    assert found["reliability_index"]["lognormal"] == pytest.approx(2.8784, abs=5e-5)
    assert found["annual_probability"]["lognormal"] == pytest.approx(2.9164e-4, rel=5e-5)
    assert list(found["importance"]["lognormal"].values()) == pytest.approx(
        [0.724, 0.196, 0.08], abs=6e-4
    )
    assert (found["meets_target"], result.warnings) == ({"weibull": False, "lognormal": False}, [])
    ksi = WAVES | {"weibull": WAVES["weibull"] | {"range": 152.887 / 6.894757293168}}
    assert first(unit="ksi", cases=[ksi])["failure_probability"] == pytest.approx(
        found["failure_probability"]
    )


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
@pytest.mark.parametrize(
    ("target", "key"),
    [
        ({"risk": 1e-4}, "failure_probability"),
        ({"annual_risk": 1e-4, "survived": 3}, "annual_probability"),
    ],
)
def test_the_scale_the_factor_and_the_service_each_meet_the_target(family, target, key):
    structure = WELD["structure"] | target
    found = first(structure=structure)
    scale = found["allowed_stress_scale"][family]
    scaled = first(
        structure=structure, cases=[WAVES | {"weibull": WAVES["weibull"] | {"scale": scale}}]
    )
    assert scaled[key][family] == pytest.approx(1e-4, rel=1e-5)
    assert scaled["design_fatigue_factor"] == pytest.approx(
        found["required_design_fatigue_factor"][family]
    )
    shorter = first(structure=structure | {"service": found["allowed_service"][family]})
    assert shorter[key][family] == pytest.approx(1e-4, rel=1e-5)


def test_an_annual_target_is_held_against_the_worst_year():
    """The weak parts fail early, and those below the limit never."""
    curve = {"coefficient": 100, "reference_cycles": 2e6, "exponent": 5, "endurance_limit": 100}
    cases = [
        {"name": "a", "share": 1, "blocks": {"amplitude": [55], "count": [1], "duration_s": 30}}
    ]
    found = first(
        cases=cases, material={"curve": curve}, structure=WELD["structure"] | {"annual_risk": 1e-3}
    )
    assert found["annual_probability"]["lognormal"] < 1e-9
    assert not found["meets_target"]["lognormal"]


def test_shares_below_one_leave_time_at_rest():
    seas = [(0.70, 4, 0.16), (0.28, 10, 0.125), (0.02, 25, 0.1)]
    cases = [
        {
            "name": f"{rms}",
            "share": share,
            "spectrum": {"frequency_hz": [f - 1e-6, f + 1e-6], "density": [rms**2 / 2e-6] * 2},
        }
        for share, rms, f in seas
    ]
    damages = [case["damage"] for case in first(cases=cases)["damage_by_case"]]
    assert damages == pytest.approx([0.01077175, 0.28822848, 0.40076468], rel=1e-6)
    result = run(WELD | {"cases": cases[1:]})
    assert result.summary["results"][0]["damage"] == pytest.approx(sum(damages[1:]))
    assert result.summary["share_at_rest"] == pytest.approx(0.7)
    assert "70 % of the time, which is at rest" in " ".join(result.assumptions)
    listed = [{k: v for k, v in case.items() if k != "share"} for case in cases]
    table = {"s.csv": "Sea state;Share (%)\n25;2\n4;70\n10;28"}
    assert first(table, cases=listed, share_table={"file": "s.csv"})["damage"] == pytest.approx(
        sum(damages)
    )


@pytest.mark.parametrize(("exponent", "load"), [(4, 34.374775), (10, 41.037794)])
def test_the_equivalent_load_over_wind_bins(exponent, load):
    cases = [
        {
            "name": f"{v}",
            "wind_m_s": [v - 1, v + 1],
            "blocks": {"amplitude": [5 + v], "count": [600], "duration_s": 600},
        }
        for v in range(4, 25, 2)
    ]
    material = {"curve": {"coefficient": 9000, "exponent": exponent}}
    result = run(WELD | {"cases": cases, "wind": {"mean_m_s": 10}, "material": material})
    assert result.summary["results"][0]["equivalent_range"] == pytest.approx(load, rel=1e-7)
    assert 1 - result.summary["share_at_rest"] == pytest.approx(0.92437278)


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Thirty records of unlike lengths, their damage, and their duration."""
    folder, damage, seconds = tmp_path_factory.mktemp("runs"), 0, 0
    (folder / "ws8").mkdir()
    curve = fk.SNCurve.from_ranges(10 ** (12.164 / 3), 3, knees=((1e7, 5),))
    for seed in range(30):
        made = fk.synthesize(
            fk.Spectrum([0.2, 0.6], [150, 150]),
            100 + 10 * seed,
            seed=seed,
            sample_rate_hz=20,
            random_amplitudes=True,
        )
        np.savetxt(
            folder / "ws8" / f"run_{seed}.csv",
            np.transpose([made.time_s, made.values]),
            delimiter=",",
            header="Time (s),Stress (MPa)",
            comments="",
        )
        damage, seconds = (
            damage + fk.miner_damage(fk.rainflow(made), curve),
            seconds + made.duration_s,
        )
    return folder, damage / seconds * 20 * 31_557_600


PATTERN = WELD | {"cases": [{"name": "8 m/s", "share": 0.1, "history": {"file": "ws8/run_*.csv"}}]}


@pytest.mark.slow
def test_a_pattern_splits_its_share_by_the_records_lengths_on_any_executor(runs):
    folder, damage = runs
    alone = fk.run_study(fk.make_study(PATTERN), folder=folder)
    found = alone.summary["results"][0]
    assert (found["damage"], len(alone.inputs), alone.warnings) == (
        pytest.approx(0.1 * damage),
        30,
        [],
    )
    assert (
        0.7 * found["damage"]
        < found["damage_interval"][0]
        < found["damage"]
        < found["damage_interval"][1]
    )
    with ThreadPoolExecutor(2) as executor:
        assert (
            fk.run_study(fk.make_study(PATTERN), folder=folder, executor=executor).to_json()
            == alone.to_json()
        )


@pytest.mark.slow
def test_records_on_a_dask_cluster_give_the_same_result(runs):
    from distributed import LocalCluster

    from fatiguekit.risk import dask_executor

    study = fk.make_study(PATTERN)
    options = {
        "n_workers": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "processes": False,
        "protocol": "tcp",
    }
    with LocalCluster(**options) as cluster, dask_executor(cluster.scheduler_address) as executor:
        spread = fk.run_study(study, folder=runs[0], executor=executor)
    assert spread.to_json() == fk.run_study(study, folder=runs[0]).to_json()


def test_on_a_server_a_pattern_matches_uploads_only(runs, monkeypatch):
    monkeypatch.chdir(runs[0])
    with refused("missing-file", "cases.0.history.file", "Upload"):
        run(PATTERN)
    files = {f"ws8/{path.name}": path.read_text() for path in runs[0].glob("ws8/run_1?.csv")}
    assert len(run(PATTERN, files | {"ws8/other.csv": "1", "run_1.csv": "1"}).inputs) == 10
    with refused("no-cycles", says=r"run_x\.csv"):
        run(PATTERN, files | {"ws8/run_x.csv": "Time (s),Stress (MPa)\n0,1\n1,1\n2,1"})


def test_one_year_is_not_plural():
    result = run(PATTERN | {"cases": [WAVES], "structure": {"service": 1, "service_unit": "years"}})
    assert ", in 1 year" in result.facts[0].remark and "1 years" not in report_html(result)


def test_a_column_that_is_chosen_for_the_names_is_not_taken_for_the_counts():
    table = {"file": "h.csv", "name_column": "n"}
    found = first({"h.csv": "n,SCF\nToe,1.2"}, hot_spot_table=table)
    assert found == first(hot_spots=[{"name": "Toe", "factor": 1.2}])


def test_a_column_of_remarks_is_not_taken_for_the_names():
    file = {"h.csv": "Weld,SCF,Remarks\nToe,1.2,ground"}
    found = first(file, hot_spot_table={"file": "h.csv"})
    assert found == first(hot_spots=[{"name": "Toe", "factor": 1.2}])


def test_hot_spots_typed_and_from_a_table():
    typed = first(
        hot_spots=[
            {"name": "Toe", "factor": 1.2, "count": 2},
            {"name": "Root", "factor": 0.9, "count": 20},
        ]
    )
    table = {"h.csv": "Node;Detail;SCF;Quantity\n101;Toe;1,2;2\n102;Root;0,9;20"}
    assert first(table, hot_spot_table={"file": "h.csv"}) == typed
    alone = first(cases=[WAVES | {"weibull": WAVES["weibull"] | {"scale": 0.9}}])
    spots, whole = typed["hot_spots"], typed["failure_probability"]["lognormal"]
    assert spots["probability"]["lognormal"][1] == pytest.approx(
        alone["failure_probability"]["lognormal"]
    )
    assert sum(spots["share"]["weibull"]) == pytest.approx(1)
    assert typed["failure_bounds"]["lognormal"][0] < whole < typed["failure_bounds"]["lognormal"][1]


def test_results_far_apart_name_the_source_that_parts_them():
    mild = [WELD["uncertainties"][0] | {"cv": 0.05}]
    result = run(WELD | {"uncertainties": mild})
    assert result.summary["results"][0]["parted_by"] == "S-N scatter"
    assert result.facts[-1].remark.endswith("S-N scatter")
    assert first()["parted_by"] is None


def test_a_target_that_nothing_reaches_names_its_field():
    tests = {"amplitude": [300, 250, 200, 180], "cycles": [1e5, 9e5, 1e6, 9e6]}
    tables = {
        "material": {"tests": tests, "fit_uncertainty": True},
        "critical": {"from_tests": True},
    }
    result = run(WELD | tables | {"structure": WELD["structure"] | {"risk": 1e-15}})
    assert ("unreachable-target", "structure.risk") in [(n.code, n.key) for n in result.notices]


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        ({"cases": [WAVES | {"share": -0.1}]}, ("out-of-range", "cases.0.share")),
        (
            {"cases": [WAVES, WAVES | {"name": "b", "share": 0.01}]},
            ("out-of-range", "cases", "1.01"),
        ),
        ({"cases": [WAVES, WAVES]}, ("duplicate-name", "cases")),
        ({"cases": [WAVES | {"share": None}]}, ("missing-key", "cases.0.share")),
        (
            {"cases": [WAVES | {"share": None, "occurrences": 2}]},
            ("missing-key", "cases.0.duration_s"),
        ),
        (
            {"cases": [WAVES | {"share": None, "wind_m_s": [3, 5]}]},
            ("missing-key", "wind.mean_m_s"),
        ),
        (
            {"cases": [{"name": "a", "share": 1, "blocks": {"amplitude": [9], "count": [1]}}]},
            ("missing-key", "cases.0.blocks.duration_s"),
        ),
        (
            {"structure": {"service": 1e8, "service_unit": "cycles"}},
            ("conflicting-keys", "structure.service_unit"),
        ),
        (
            {"structure": WELD["structure"] | {"survived": 20}},
            ("out-of-range", "structure.survived"),
        ),
        (
            {"material": {"design_curve": {"code": "DNV-RP-C203", "category": "H"}}},
            ("unknown-choice", "material.design_curve", "category of DNV"),
        ),
        (
            {"material": {"design_curve": {"code": "IIW", "category": 90}}},
            ("unknown-choice", "material.design_curve.code"),
        ),
        (
            {
                "material": {
                    "design_curve": {"code": "DNV-RP-C203", "category": "D", "edition": 2024}
                }
            },
            ("unknown-choice", "material.design_curve.edition"),
        ),
        (
            {"material": {"design_curve": {"code": "Eurocode", "category": 90}}},
            ("missing-key", "material.scatter_log10"),
        ),
        (
            {
                "material": {
                    "design_curve": {"code": "AASHTO", "category": "C"},
                    "scatter_log10": 0.2,
                }
            },
            ("missing-key", "material.deviations_below_mean"),
        ),
        (
            {
                "material": {
                    "design_curve": {"code": "BS 7608", "category": "D"},
                    "thickness_mm": 40,
                }
            },
            ("conflicting-keys", "material.thickness_mm"),
        ),
        (
            {"material": {"curve": {"coefficient": 900, "exponent": 3}, "thickness_mm": 40}},
            ("missing-key", "material.design_curve", "thickness_mm"),
        ),
        ({"uncertainties": WELD["uncertainties"] * 2}, ("duplicate-name", "uncertainties")),
        ({"hot_spots": [{"factor": 0}]}, ("out-of-range", "hot_spots.0.factor")),
    ],
)
def test_bad_input_names_its_field(tables, named):
    with refused(*named):
        run(WELD | tables)


@pytest.mark.parametrize(
    ("table", "warns"),
    [
        ("Case,% of time\nWaves,70", False),
        ("Case,Share\nWaves,70%", False),
        ("Case,Percentage\nWaves,70", False),
        ("Case,Share (%)\nWaves,0.7", True),
    ],
)
def test_shares_in_per_cent(table, warns):
    case = {"name": "Waves", "weibull": WAVES["weibull"]}
    found = run(WELD | {"cases": [case], "share_table": {"file": "s.csv"}}, {"s.csv": table})
    assert found.summary["share_at_rest"] == pytest.approx(0.3)
    assert codes(found) == ["ambiguous-percentage"] * warns


def test_a_hot_spots_number_is_no_count_and_its_thickness_is_not_dropped_unsaid():
    table = "Number,Name,SCF,Thickness (mm)\n101,Toe,1.1,25\n102,Root,1,60"
    found = run(WELD | {"hot_spot_table": {"file": "h.csv"}}, {"h.csv": table})
    typed = first(hot_spots=[{"factor": 1.1}, {"factor": 1}])
    assert found.summary["results"][0]["failure_probability"] == typed["failure_probability"]
    assert any("Thickness" in n.text for n in found.notices if n.code == "unused-column")


@pytest.mark.parametrize("heading", ["Range min,Range max", "Min range,Max range"])
def test_a_histograms_edges_are_not_a_cycles_extremes(heading):
    def damage(blocks, files=None):
        return first(files, cases=[{"name": "A", "occurrences": 1e3, "blocks": blocks}])["damage"]

    read = damage({"file": "h.csv"}, {"h.csv": f"{heading},Cycles\n90,110,10\n30,50,1000"})
    assert read == pytest.approx(damage({"amplitude": [50, 20], "count": [10, 1000]}))


def test_a_modulus_in_the_wrong_unit_is_warned_of_in_any_case():
    strain = "Time (s),Strain (um/m)\n" + "\n".join(f"{i},{300 * (i % 2)}" for i in range(50))
    case = {"name": "Lifts", "occurrences": 100, "history": {"file": "e.csv", "modulus": 210}}
    found = run(WELD | {"cases": [WAVES, case]}, {"e.csv": strain})
    modulus = notice(found, "unusual-modulus")
    assert (modulus.case, modulus.key, modulus.file) == (
        "Lifts",
        "cases.1.history.modulus",
        "e.csv",
    )
    assert any("Lifts" in dict(t.rows) for t in found.tables if "the load cases" in t.title)


def test_a_share_table_takes_any_space_and_names_what_it_leaves_out():
    case = {"name": "Calm sea", "weibull": WAVES["weibull"]}
    table = "Case,Share,Remark\nCalm\u00a0sea,0.7,winter"
    found = run(WELD | {"cases": [case], "share_table": {"file": "s.csv"}}, {"s.csv": table})
    assert found.summary["share_at_rest"] == pytest.approx(0.3)
    assert any(("Columns not used", "Remark") in each.rows for each in found.tables)
