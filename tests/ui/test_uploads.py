"""Each place in a study gets its own uploads, and the user is told of any that it loses."""

import itertools
import json
import random
import tomllib

import pytest
from driving import enter, field, inputs, opened, record, reloaded, upload
from notices import notice

import fatiguekit as fk
from fatiguekit.studies.text import study_data
from fatiguekit.ui.controls import File, Files
from fatiguekit.ui.upload_store import BrowserUpload


@pytest.mark.slow
@pytest.mark.parametrize(
    "paths",
    [
        ("run.csv", "upload 2/run.csv"),
        ("calm/run.csv", "rough/run.csv", "run.csv"),
        ("data/a.csv", "data/b.csv", "more/a.csv"),
    ],
)
@pytest.mark.parametrize("by_pattern", [False, True])
def test_an_opened_study_keeps_its_paths_in_any_order_of_upload(tmp_path, paths, by_pattern):
    data = study_data(fk.example("bracket"))
    del data["spectrum"]
    data["cases"] = [
        {"name": path, "share": share, "history": {"file": path}}
        for path, share in zip(paths, (0.6, 0.3, 0.1), strict=False)
    ]
    for index, path in enumerate(paths):
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_bytes(record(100 + 50 * index))
    for order in itertools.permutations(range(len(paths))):
        page = opened("assessment")
        page.open_data(json.loads(json.dumps(data)))
        for index in order:
            enter(page, "Load case", f"{index + 1}. {paths[index]}")
            kind = Files if by_pattern else File
            control = next(c for c in page.controls if type(c) is kind and c.visible)
            path = tmp_path / paths[index]
            page.edit(control, [BrowserUpload(path.name, path.read_bytes(), f"token {index}")])
        for each in (page, reloaded(page, "assessment")):
            saved = each.saved_text()
            assert tuple(c["history"]["file"] for c in tomllib.loads(saved)["cases"]) == paths
            (tmp_path / "study.toml").write_text(saved, encoding="utf-8")
            assert each.error is None
            assert each.result.facts == fk.run_study(tmp_path / "study.toml").facts


def with_two_cases(first, second):
    data = study_data(fk.example("bracket"))
    spectrum = data.pop("spectrum")
    data["cases"] = [
        {"name": name, "share": 0.5}
        | ({"history": {"file": file}} if file else {"spectrum": spectrum})
        for name, file in (("Calm", first), ("Rough", second))
    ]
    return data


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "second", "on_disk"),
    [
        ("a.csv", "b.csv", "b.csv"),
        ("calm/run.csv", "rough/run.csv", "rough/run.csv"),
        ("a.csv", "rough/run_*.csv", "rough/run_1.csv"),
        (None, "b.csv", "b.csv"),
    ],
)
def test_a_file_that_another_case_waits_for_is_taken_only_there(tmp_path, first, second, on_disk):
    page = opened("assessment")
    page.open_data(with_two_cases(first, second))
    for name, height in ((first, 100), (on_disk, 170)):
        if name:
            (path := tmp_path / name).parent.mkdir(exist_ok=True)
            path.write_bytes(record(height))
            assert "to go on" in page.error_text()
            assert bool(field(page, "Load case").message) == (name == on_disk)
            upload(page, "Upload a", {path.name: record(height)})
    assert f"waiting for {second!r}" in page.notice and "to go on" in page.error_text()
    enter(page, "Load case", "2. Rough")
    upload(page, "Upload a", {path.name: record(170)})
    expected = fk.run_study(fk.make_study(with_two_cases(first, second)), folder=tmp_path)
    assert (page.error, page.result.facts) == (None, expected.facts)
    cases = tomllib.loads(page.saved_text())["cases"]
    assert [case.get("history", {}).get("file") for case in cases] == [first, on_disk]


def test_a_selection_with_another_cases_file_is_refused_and_a_replacement_is_told():
    page = opened("assessment")
    page.open_data(with_two_cases("a.csv", "b.csv"))
    upload(page, "Upload a record", {"a.csv": record(100)})
    upload(page, "Upload many", {"b.csv": record(170), "c.csv": record(50)})
    assert "waiting for 'b.csv'" in page.notice and page.draft["history"]["file"] == "a.csv"
    upload(page, "Upload a record", {"c.csv": record(50)})
    assert page.notice == "'c.csv' replaces 'a.csv'."


def test_a_pattern_does_not_wait_for_a_file_of_another_kind():
    page = opened("assessment")
    page.open_data(with_two_cases(None, "*.csv"))
    upload(page, "Upload a spectrum", {"mine.csv": b"Hz,PSD\n20,0.5\n90,0.9\n300,0.1\n"})
    assert page.draft["spectrum"]["file"].endswith("mine.csv") and "Rough" in str(page.error)


def test_a_missing_file_is_asked_for_beside_its_own_button():
    page, data = opened("assessment"), with_two_cases("a.csv", None)
    page.open_data(data | {"hot_spot_table": {"file": "spots.csv"}})
    upload(page, "Upload a record", {"a.csv": record(100)})
    assert "spots.csv" in page.error_text() == field(page, "Upload hot spots").message


def duct_with_files(*paths):
    data = study_data(fk.example("jpl-duct"))
    del data["duct"]["period_s"]
    forces = itertools.cycle(["moment_z", "axial", "moment_y"])
    data["duct"]["loads"] = [{"kind": "static", "axial": 8000}] + [
        {"kind": "random", next(forces): 600, "file": path} for path in paths
    ]
    data["simulation"] |= {"lives": 2000, "sensitivity_lives": 0}
    return data


def history(height):
    return b"Time (s),Load\n" + b"".join(b"%d,%d\n" % (i, height * (-1) ** i) for i in range(60))


@pytest.mark.slow
@pytest.mark.parametrize(
    "paths",
    [("a.csv",), ("a.csv", "a.csv", "loads/b.csv"), ("x/h.csv", "h.csv", "y/h.csv")],
)
def test_a_duct_gets_the_histories_that_its_study_names(tmp_path, paths):
    page, label = opened("risk"), "Upload the loads' histories"
    assert label not in [control.label for control in page.controls if control.visible]
    page.open_data(duct_with_files(*paths))
    for index, path in enumerate(dict.fromkeys(paths)):
        assert repr(path) in page.error_text() == field(page, label).message
        (file := tmp_path / path).parent.mkdir(exist_ok=True)
        file.write_bytes(history(2 + index))
        page.edit(
            field(page, label), [BrowserUpload(file.name, file.read_bytes(), f"token {index}")]
        )
    for each in (page, reloaded(page, "risk")):
        (tmp_path / "study.toml").write_text(each.saved_text(), encoding="utf-8")
        assert each.error is None
        assert each.result.facts == fk.run_study(tmp_path / "study.toml").facts


def test_a_ducts_history_is_replaced_only_where_its_place_is_certain():
    page, label = opened("risk"), "Upload the loads' histories"
    page.open_data(duct_with_files("a.csv", "x/h.csv", "y/h.csv"))
    upload(page, label, {"a.csv": history(2), "h.csv": history(3)})
    assert page.notice == "'h.csv' was taken as 'x/h.csv'."
    upload(page, label, {"h.csv": history(4)})
    before = page.result
    for name, reason in {"h.csv": "several files called", "c.csv": "names no such file"}.items():
        upload(page, label, {"a.csv": history(5), name: history(5)})
        assert reason in page.notice and page.result is before
    upload(page, label, {"a.csv": history(5)})
    assert page.error is None and page.result.facts != before.facts


def with_cases(*names):
    data = study_data(fk.example("bracket"))
    del data["spectrum"]
    data["cases"] = [
        {"name": f"Case {index + 1}", "share": 0.4 / 2**index, "history": {"file": name}}
        for index, name in enumerate(names)
    ]
    return data


def give(page, index, files):
    enter(page, "Load case", f"{index + 1}. Case {index + 1}")
    sent = [BrowserUpload(name, content, f"{index} {name}") for name, content in files.items()]
    page.edit(field(page, "Upload many"), sent)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_any_result_is_the_one_that_the_same_files_give_on_a_disk(tmp_path, seed):
    """Folders hold files of the same names. The study that the page saves is then opened too."""
    draw, heights = random.Random(seed), itertools.count(100, 7)
    folders, lasts = ["", "./", "a/", "upload 2/"], ["run_1.csv", "run_2.csv", "b.csv"]
    for folder, last in itertools.product(folders, lasts):
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder / last).write_bytes(record(next(heights)))
    patterns = [*lasts, "run_*.csv", "run_*.csv", "*.csv"]
    names = [draw.choice(folders) + draw.choice(patterns) for _ in range(3)]
    data = with_cases(*names)
    expected = fk.run_study(fk.make_study(data), folder=tmp_path).summary["results"]
    for _ in range(2):
        page, order = opened("assessment"), draw.sample(range(3), 3)
        page.open_data(data)
        for index in order * 3:  # an upload is refused while it may be meant for another case
            give(page, index, {p.name: p.read_bytes() for p in tmp_path.glob(names[index])})
            if page.error is None:
                break
        for each in (page, reloaded(page, "assessment")):
            assert (each.error, each.result.summary["results"]) == (None, expected)
        data = tomllib.loads(page.saved_text())


def test_one_selection_brings_the_files_of_all_cases(tmp_path):
    files = {name: record(100 + 9 * i) for i, name in enumerate(["a_1.csv", "a_2.csv", "b_1.csv"])}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    data, page = with_cases("a_1*.csv", "a_*.csv", "b_1.csv"), opened("assessment")
    page.open_data(with_cases("a_1*.csv", "a_*.csv", "b_1.csv"))
    give(page, 0, files)
    assert page.result.facts == fk.run_study(fk.make_study(data), folder=tmp_path).facts
    assert (page.error, page.notice) == (None, "")
    give(page, 0, files)
    assert (page.notice, page.draft["history"]["file"]) == ("", "a_1*.csv")
    give(page, 0, files | {"b_1.csv": record(50)})
    assert "not clear which" in page.notice

    page.open_data(with_cases("a_*.csv", "x/b_1.csv", "y/b_1.csv"))
    give(page, 0, files)
    assert "not clear which" in page.notice and not page.files.in_use


def test_an_upload_that_takes_the_place_of_files_of_the_same_name_says_so():
    page = opened("assessment")
    page.open_data(with_cases("run_*.csv", "b/rec.csv"))
    give(page, 0, {"run_2.csv": record(100), "run_3.csv": record(110)})
    give(page, 1, {"rec.csv": record(120)})
    assert page.notice == ""
    give(page, 1, {"rec.csv": record(130)})
    assert page.notice == "This upload replaces the earlier 'b/rec.csv'."
    give(page, 0, {"run_1.csv": record(90)})
    assert "there were 2, and now there are 1" in page.notice
    give(page, 0, {"run_1.csv": record(90), "run_2.csv": record(100)})
    assert page.notice == ""


def test_a_pattern_over_folders_is_explained_and_never_seems_to_be_filled():
    page = opened("assessment")
    page.open_data(with_cases("*/rec.csv"))
    assert "names that differ" in page.error_text()
    page.edit(
        field(page, "Upload many"), [BrowserUpload("rec.csv", record(h), "") for h in (100, 150)]
    )
    assert "the same name" in page.notice and page.error
    give(page, 0, {"rec.csv": record(100)})
    assert page.notice == "'rec.csv' replaces '*/rec.csv'."


def test_a_pattern_that_is_narrowed_and_widened_has_all_its_files_but_no_older_ones():
    page = opened("assessment")
    page.open_data(with_cases("run_*.csv"))
    give(page, 0, {"run_1.csv": record(100), "run_2.csv": record(150)})
    both = page.result.facts
    for pattern in ("run_1*.csv", "run_*.csv"):
        enter(page, "File, or pattern", pattern)
    assert page.result.facts == both
    enter(page, "File, or pattern", "run_1*.csv")
    give(page, 0, {"run_3.csv": record(90), "run_4.csv": record(95)})
    assert sorted(each.name for each in page.result.inputs) == ["run_3.csv", "run_4.csv"]


def test_a_file_that_two_cases_share_is_replaced_in_one_and_that_is_told():
    page = opened("assessment")
    page.open_data(with_cases("g.csv", "g.csv"))
    give(page, 0, {"g.csv": record(100)})
    give(page, 0, {"g.csv": record(150)})
    assert page.notice.endswith("Another load case or step still reads the earlier upload.")


def test_a_pattern_that_matches_every_name_takes_uploads():
    page = opened("assessment")
    page.open_data(with_cases("runs/*"))
    give(page, 0, {"calm.csv": record(100), "storm.txt": record(150)})
    assert [each.name for each in page.result.inputs] == ["runs/calm.csv", "runs/storm.txt"]


def test_a_load_that_was_left_keeps_its_files_when_another_case_gets_some_like_them():
    page = opened("assessment")
    page.open_data(with_cases("run_*.csv", "b.csv"))
    give(page, 1, {"b.csv": record(80)})
    give(page, 0, {"run_1.csv": record(100), "run_2.csv": record(150)})
    enter(page, "The load is", "Weibull ranges")
    give(page, 1, {"run_9.csv": record(90)})
    enter(page, "Load case", "1. Case 1")
    enter(page, "The load is", "A record in time")
    names = [each.name for each in page.result.inputs]
    assert (page.error, names) == (None, ["run_1.csv", "run_2.csv", "upload 2/run_9.csv"])


def test_a_pattern_that_takes_in_another_cases_file_is_warned_of():
    page = opened("assessment")
    page.open_data(with_cases("r_1.csv", "r_2.csv"))
    give(page, 0, {"r_1.csv": record(100), "r_2.csv": record(150)})
    enter(page, "File, or pattern", "r_*.csv")
    assert notice(page.result, "file-in-two-cases").file == "r_2.csv"


def test_a_folder_may_have_brackets_in_its_name():
    page, data = opened("assessment"), with_cases()
    del data["cases"]
    page.open_data(data | {"history": {"file": "test [1]/x.csv"}})
    upload(page, "Upload a record", {"x.csv": record(100)})
    assert (page.error, page.data()["history"]["file"]) == (None, "test [1]/x.csv")


def test_a_ducts_history_never_goes_to_its_tests():
    page, data = opened("risk"), duct_with_files("x/d.csv")
    typed = "max_stress", "cycles", "region"
    data["material"] = {k: v for k, v in data["material"].items() if k not in typed}
    page.open_data(data | {"material": data["material"] | {"file": "m/d.csv"}})
    upload(page, "Upload the loads' histories", {"d.csv": history(2)})
    assert list(page.files.in_use) == ["x/d.csv"]


def risk_studies():
    duct = duct_with_files()
    duct["duct"] = study_data(fk.example("jpl-duct"))["duct"]
    material = duct["material"]
    rows = zip(material["max_stress"], material["cycles"], strict=True)
    tests = "Maximum stress,Cycles\n" + "".join(f"{s},{n}\n" for s, n in rows)
    in_file = {k: v for k, v in material.items() if k not in ("max_stress", "cycles")}
    in_file |= {"file": "t.csv", "stress_is": "maximum", "region": [1] * len(material["cycles"])}
    related = [{"file": "t.csv"}]
    lives = "Part,Life\n" + "".join(f"{i},{100 * i**0.4}\n" for i in range(1, 201))
    table = {"format": 1, "kind": "risk", "component": "table", "life_unit": "hours"}
    table |= {"lives": {"file": "t.csv", "column": "Life", "total": 20_000}}
    return {
        "Upload S-N tests": (duct | {"material": in_file}, tests),
        "Upload the related": (duct | {"material": material | {"related": related}}, tests),
        "Upload lives": (table | {"tail": {"beta": "tail"}}, lives),
    }


@pytest.mark.parametrize("label", ["Upload S-N tests", "Upload the related", "Upload lives"])
def test_the_file_that_a_study_waits_for_changes_none_of_its_keys(tmp_path, label):
    (data, text), page = risk_studies()[label], opened("risk")
    (tmp_path / "t.csv").write_text(text)
    page.open_data(data)
    upload(page, label, {"t.csv": text.encode()})
    expected = fk.run_study(fk.make_study(data), folder=tmp_path)
    assert (page.error, page.result.facts) == (None, expected.facts)
    assert inputs(page.result.study) == inputs(expected.study)


def test_other_lives_keep_the_total_and_the_column():
    (data, text), page = risk_studies()["Upload lives"], opened("risk")
    page.open_data(data)
    upload(page, "Upload lives", {"new.csv": text.encode()})
    assert page.data()["lives"] == data["lives"] | {"file": "new.csv"}


def test_other_hot_spots_keep_the_chosen_columns():
    page, spots = opened("assessment"), b"Weld,SCF,FE\nToe,1.1,1.6\nRoot,1.2,1.3\n"
    table = {"file": "h.csv", "factor_column": "FE"}
    page.open_data(study_data(fk.example("bracket")) | {"hot_spot_table": table})
    upload(page, "Upload hot spots", {"h.csv": spots})
    facts = page.result.facts
    upload(page, "Upload hot spots", {"new.csv": spots})
    assert (page.error, page.result.facts) == (None, facts)


def test_other_tests_say_that_they_clear_the_regions():
    (data, text), page = risk_studies()["Upload S-N tests"], opened("risk")
    page.open_data(data)
    upload(page, "Upload S-N tests", {"new.csv": text.encode()})
    assert page.notice.endswith("The study's region went with the earlier file, and is cleared.")


def test_a_load_that_was_left_while_it_waited_takes_no_other_cases_file():
    page = opened("assessment")
    page.open_data(with_cases("run.csv", "b.csv"))
    enter(page, "The load is", "Weibull ranges")
    give(page, 1, {"run.csv": record(100)})
    enter(page, "Load case", "1. Case 1")
    enter(page, "The load is", "A record in time")
    assert "needs the file 'run.csv'" in page.error_text()


TWO_GAUGES = b"Time (s),A,B\n" + b"".join(b"%d,%d,%d\n" % (i, i % 2, i % 3) for i in range(60))


@pytest.mark.parametrize("names", [("run.csv", "b/run.csv"), ("1.csv", "11.csv")])
def test_a_readers_question_is_asked_only_in_the_case_that_it_is_about(names):
    page = opened("assessment")
    page.open_data(with_cases(*names))
    give(page, 0, {names[0]: record(100)})
    give(page, 1, {names[1].removeprefix("b/"): TWO_GAUGES})
    for case, is_asked in (("1. Case 1", False), ("2. Case 2", True)):
        enter(page, "Load case", case)
        assert any(c.visible and c.label == "Column" for c in page.controls) == is_asked
    enter(page, "Column", "B")
    assert [case["history"].get("column") for case in page.data()["cases"]] == [None, "B"]
