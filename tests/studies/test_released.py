"""Saved work from every release must open, whole. Never edit a file in `released`: add new ones."""

import json
import tomllib
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

import fatiguekit as fk
from fatiguekit.studies.text import study_data, study_from_token
from fatiguekit.ui.explorer.link import from_query

FOLDER = Path(__file__).parent / "released"
LINKS = json.loads((FOLDER / "links-1.json").read_text(encoding="utf-8"))
SECOND = FOLDER / "1e583e1"
SECOND_LINKS = json.loads((SECOND / "links.json").read_text(encoding="utf-8"))
RESULTS = json.loads((SECOND / "results.json").read_text(encoding="utf-8"))
"""What release 1e583e1 gave for every saved study, by its path under `released`."""
GAINED = {"1e583e1/cases.toml": "short-record"}
"""Warnings that the release lost: it checked a short record as a case, but not in a pattern."""


def holds(whole, part):
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def leaves(value, key=""):
    if isinstance(value, dict | list):
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(inner, f"{key}.{name}")
    elif value is not None:
        yield key, value


@pytest.mark.parametrize("name", RESULTS)
def test_a_saved_study_opens_with_all_its_values(name):
    path = FOLDER / name
    assert holds(study_data(fk.load_study(path)), tomllib.loads(path.read_text(encoding="utf-8")))


def test_every_saved_study_has_its_result():
    saved = [*FOLDER.glob("*.toml"), *SECOND.glob("*.toml")]
    assert {path.relative_to(FOLDER).as_posix() for path in saved} == set(RESULTS)


@pytest.mark.parametrize("name", RESULTS)
def test_a_saved_study_gives_the_released_result(name):
    result, released = fk.run_study(FOLDER / name), RESULTS[name]
    now, then = dict(leaves(json.loads(result.to_json()))), dict(leaves(released["summary"]))
    assert len(then) >= 5
    assert {key: now.get(key) for key in then} == pytest.approx(then, rel=1e-6, abs=1e-300)
    kept = [notice for notice in result.notices if notice.code != GAINED.get(name)]
    assert (result.verdict.status, len(kept)) == (released["status"], released["warnings"])


@pytest.mark.parametrize("name", SECOND_LINKS)
def test_a_link_opens_the_study_that_was_saved(name):
    assert study_from_token(SECOND_LINKS[name]) == fk.load_study(SECOND / f"{name}.toml")


def test_a_pages_link_opens():
    assert study_from_token(LINKS["study"]) == fk.load_study(FOLDER / "1-bracket.toml")


def test_an_explorer_link_opens():
    study, notices = from_query(dict(parse_qsl(LINKS["explorer"])))
    assert (notices, study.damage_cv, study.members, study.risk) == ([], 0.22, 100, 0.01)
    assert (study.log_probability, study.upper_bound, study.pins[0].damage_cv) == (False, True, 0.8)


def test_an_explorer_link_keeps_an_own_case_and_its_marks():
    link = json.loads((FOLDER / "links-1-own.json").read_text(encoding="utf-8"))["explorer"]
    study, notices = from_query(dict(parse_qsl(link)))
    assert (notices, study.own) == ([], fk.load_study(FOLDER / "1-explorer-own.toml").own)
    assert (study.exponent, study.safety_factor, study.members) == (4.5, 1e6, 200_000)
    assert (study.own.unit, list(study.from_example)) == ("years", ["critical_cv", "risk"])
