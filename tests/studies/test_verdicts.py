"""Each kind's verdict, on both sides of its target. All the cases are synthetic."""

import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from every_key import run
from notices import codes, refused
from scipy import stats

import fatiguekit as fk
from fatiguekit.studies.text import study_data
from fatiguekit.studies.verdict import figure_beside

# With an exponential Weibull for the critical damage (CV 1), P = 1 − exp(−members × damage).
LEVER = {
    "kind": "assessment",
    "unit": "MPa",
    "blocks": {"amplitude": [100.0], "count": [1000.0], "duration_s": 31_557_600.0},
    "material": {"curve": {"coefficient": 10_000.0, "exponent": 3.0}},
    "critical": {"mean": 1.0, "cv": 1.0},
    "structure": {"service": 20.0, "service_unit": "years"},
}
WEIBULL = -math.expm1(-0.02)
LOGNORMAL = stats.norm.cdf(math.log(0.02 * math.sqrt(2)) / math.sqrt(math.log(2)))
PLATE = {
    "kind": "inspection",
    "service_life": 2e6,
    "target": 1e-4,
    "load": {"blocks": [{"amplitude": 40.0, "mean": 50.0, "cycles": 1.0}]},
    "crack": {"geometry": "constant", "factor": 1.1, "initial_mean": 0.5, "initial_cv": 0.6},
    "growth": {"coefficient": 2e-13, "exponent": 3.0, "cv": 0.4, "toughness": 1500.0},
    "detection": {"a50": 2.0, "a90": 4.0},
}
LINK = {
    "kind": "retirement",
    "unit": "MPa",
    "reliability": 0.999,
    "system_rate": 1e-2,
    "curve": {"coefficient": 1e6, "exponent": 2.0, "threshold": 1.0},
    "endurance_limit": {"distribution": "lognormal", "mean": 100.0, "cv": 0.1},
}
LINK_LIMIT = 100 / math.sqrt(1.01) * math.exp(stats.norm.ppf(1e-3) * math.sqrt(math.log(1.01)))
LINK_LIFE = 1e6 / (150 / LINK_LIMIT - 1) ** 2 / 1000


def lever(change=None, **structure):
    return run(LEVER | {"structure": LEVER["structure"] | structure} | (change or {}))


def curve(**keys):
    return {"material": {"curve": LEVER["material"]["curve"] | keys}}


def link(flown=(0.0, 0.0), **keys):
    rows = [
        {"share": share, "mean": mean, "deviation": 0.0, "flown_hours": hours}
        for share, mean, hours in zip((0.5, 0.5), (150.0, 10.0), flown, strict=True)
    ]
    return run(LINK | {"usage": {"cycles_per_hour": 2000.0, "conditions": rows}} | keys).verdict


@pytest.mark.parametrize(
    ("risk", "status", "opening"),
    [
        (1.01 * WEIBULL, "met", "The target is met:"),
        (0.99 * WEIBULL, "undecided", "The verdict depends on the assumed distribution:"),
        (1.01 * LOGNORMAL, "undecided", "The verdict depends on the assumed distribution:"),
        (0.99 * LOGNORMAL, "missed", "The target is missed:"),
    ],
)
def test_an_assessment_and_the_explorer_need_both_distributions(risk, status, opening):
    result = lever(risk=float(risk))
    own = {"critical_mean": 1.0, "exponents": [2.0, 4.0], "cycles": [1e3, 1e3], "unit": "years"}
    keys = {"damage_cv": 0.005, "critical_cv": 1.0, "safety_factor": 50.0, "risk": float(risk)}
    explored = run({"kind": "explorer", "case": "own", "own": own, "exponent": 3.0} | keys)
    for verdict in (result.verdict, explored.verdict):
        assert verdict.status == status and verdict.sentence.startswith(opening)
        assert "20 years is 0.0198 (Weibull) or " in verdict.sentence
    said = {"status": status, "sentence": result.verdict.sentence}
    assert json.loads(result.to_json())["verdict"] == said


@pytest.mark.parametrize("exponents", [[2.2, 3.0], [3.0, 2.2]])
def test_every_exponent_counts_in_any_order(exponents):
    verdicts = [lever(curve(exponent=exponents), risk=r).verdict for r in (0.9, 0.1, 1e-3, 1e-7)]
    assert [each.headline for each in verdicts] == [
        "The target is met",
        "The verdict depends on the S-N exponent",
        "The verdict depends on the assumed distribution and on the S-N exponent",
        "The target is missed",
    ]


def test_an_annual_target_is_held_against_the_worst_year():
    met, not_met = (lever(annual_risk=risk).verdict for risk in (1.1e-3, 0.9e-3))
    assert (met.status, not_met.status) == ("met", "undecided")
    assert "in the worst year of 20 years is 0.001 (Weibull)" in met.sentence


def test_the_service_survived_and_the_hot_spots_count():
    assert "from 15 to 20 years is 0.00499" in lever(risk=0.01, survived=15.0).verdict.sentence
    spots = {"hot_spots": [{"factor": 1.0, "count": 3}, {"factor": 0.5, "count": 8}]}
    verdict = lever(spots, risk=0.03).verdict
    assert verdict.status == "undecided"
    assert f"11 members fails in 20 years is {-math.expm1(-0.08):.3g} " in verdict.sentence


def test_no_damage_is_not_a_pass():
    result = lever(curve(endurance_limit=101.0))
    assert result.verdict.status == "undecided" and "no cycle does dam" in result.verdict.sentence
    assert not any("meets the target" in fact.remark for fact in result.facts)


def test_a_warning_of_a_higher_risk_withholds_the_pass_and_an_idle_key_does_not():
    loaded = lever({"blocks": LEVER["blocks"] | {"mean": [200.0]}}, risk=0.1)
    assert codes(loaded) == ["ignored-mean"]
    assert loaded.verdict.headline == "The target is not shown to be met"
    assert replace(loaded).verdict == loaded.verdict
    idle = lever(risk=0.1, annual_risk=0.01)
    assert codes(idle) == ["unused-key"] and idle.verdict.status == "met"


def test_a_target_that_no_stress_meets():
    wide = {"uncertainties": [{"name": "Model", "acts_on": "life", "cv": 5.0, "family": "weibull"}]}
    verdict = lever(wide | curve(exponent=2.2), risk=1e-15).verdict
    assert verdict.status == "missed" and "No stress, however low" in verdict.sentence


def test_a_figure_shows_its_side_of_the_target():
    assert [figure_beside(p, 1e-3) for p in (1.00004e-3, 1e-3, 2.345678e-3)] == [
        "0.00100004",
        "0.001",
        "0.00235",
    ]


def test_an_inspection_interval_on_each_side_of_the_longest():
    found = run(PLATE)
    longest, shown = found.summary["longest_interval"], found.facts[0].value
    assert found.verdict.status == "met" and f"every {shown} cycles" in found.verdict.sentence
    assert run(PLATE | {"interval": 0.8 * longest}).verdict.status == "met"
    for plan in ({"interval": 1.3 * longest}, {"times": [1e5]}):
        verdict = run(PLATE | plan).verdict
        assert verdict.status == "missed" and verdict.sentence.endswith(f"is {shown} cycles.")
    short = run(PLATE | {"service_life": 1e4}).verdict
    assert short.status == "met" and "with no inspection" in short.sentence


def test_an_inspection_that_cannot_help():
    brittle = PLATE | {"interval": 1e5, "growth": PLATE["growth"] | {"toughness": 220.0}}
    verdict = run(brittle).verdict
    assert verdict.status == "missed" and "critical from the start" in verdict.sentence
    blind = run(PLATE | {"interval": 1e5, "detection": {"a50": 900.0, "a90": 1200.0}}).verdict
    assert blind.status == "missed" and "No interval" in blind.sentence
    with refused("critical-from-start", "growth.toughness"):
        run(brittle | {"growth": PLATE["growth"] | {"toughness": 80.0}})


def test_a_retirement_life_against_the_service():
    assert link().status == "no target" and f"{LINK_LIFE:.4g} h" in link().sentence
    assert link(service_hours=0.99 * LINK_LIFE).status == "met"
    assert link(service_hours=1.01 * LINK_LIFE).status == "missed"
    strict = link(service_hours=0.99 * LINK_LIFE, system_rate=1e-7)
    assert "allocation, a separate criterion, allows only" in strict.sentence


def test_the_hours_flown_count():
    """An hour in the heavy condition uses two hours of the life, and one in the light none."""
    assert link((0.6 * LINK_LIFE, 0.0)).status == "missed"
    assert link((0.3 * LINK_LIFE, 0.0), service_hours=0.6 * LINK_LIFE).status == "met"
    assert link((0.3 * LINK_LIFE, 0.0), service_hours=0.8 * LINK_LIFE).status == "missed"
    assert link((0.0, 0.5 * LINK_LIFE), service_hours=1.2 * LINK_LIFE).status == "undecided"


def test_a_b_life_needs_its_assurance_too():
    pin = study_data(fk.example("own-part"))
    pin["drivers"]["bending"], pin["experience"], memory = 175.0, {}, {}
    pin["simulation"] |= {"lives": 30_000, "sensitivity_lives": 1000}

    def against(**life):
        return run(pin | {"target": {"probability": 0.02, **life}}, memory=memory)

    free = against()
    b_life, assured = (free.summary["posterior"][key] for key in ("b_life", "assured_life"))
    assert free.verdict.status == "no target" and "the B2 life is" in free.verdict.sentence
    found = [against(life=x).verdict for x in (0.9 * assured, 1.1 * assured, 1.1 * b_life)]
    assert [each.headline for each in found] == [
        "The target is met",
        "The verdict depends on the assurance required",
        "The target is missed",
    ]


def test_a_study_without_a_target_gives_its_answer():
    steel = {"amplitude": 200.0, "exponent": 5.0, "endurance_limit": 150.0}
    theories = {"kind": "theories", "material": steel | {"ultimate_strength": 900.0}}
    lives = np.exp(stats.norm.ppf((np.arange(12) + 0.5) / 12)).tolist()
    tests = {"amplitude": [200.0, 200.0, 100.0, 100.0], "cycles": [1e4, 4e4, 16e4, 64e4]}
    survivors = {"values": [100.0] * 3, "runout": [True] * 3, "shape": 1.0, "confidence": 0.95}
    bound = 300 / -math.log(0.05) * -math.log(0.9)
    rod = study_data(fk.example("tie-rod")) | {"life": 3e4}
    for data, answer in [
        (theories | {"load": {"blocks": [{"amplitude": 100.0, "cycles": 1.0}]}}, "no theory"),
        (theories | {"load": {"blocks": [{"amplitude": 400.0, "cycles": 1.0}]}}, "31,[23]00 cy"),
        ({"kind": "fitting", "unit": "ksi", "tests": tests}, r"β is 4 \("),
        ({"kind": "fitting", "probability": 0.5, "sample": {"values": lives}}, r"or 1 \(log-n"),
        ({"kind": "fitting", "probability": 0.1, "sample": survivors}, f"is {bound:.3g}, with 95"),
        (rod, f"by 30,000 cycles is {run(rod).facts[0].value} by the summed stress"),
    ]:
        verdict = run(data).verdict
        assert verdict.status == "no target"
        assert re.search(answer, verdict.sentence), verdict.sentence
