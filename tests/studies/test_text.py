import pickle
import tomllib
import zlib
from base64 import urlsafe_b64encode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from notices import refused

import fatiguekit as fk
from fatiguekit.files.source import Upload
from fatiguekit.studies import Study, example_names
from fatiguekit.studies.catalogue import example_text
from fatiguekit.studies.text import link_token, parse_study, study_from_token, study_text

LUKENS = example_text("lukens")


@pytest.mark.parametrize("name", example_names())
def test_an_example_says_its_origin_and_survives_a_file_and_a_link(name, tmp_path):
    study = fk.example(name)
    assert any(
        word in study.note.lower() for word in ("synthetic", "lukens", "benton", "kolenda", "jpl")
    )
    fk.save_study(study, tmp_path / "a.toml")
    assert fk.load_study(tmp_path / "a.toml") == study_from_token(link_token(study)) == study


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_study_as_windows_saves_it(encoding):
    assert fk.load_study(Upload("a", LUKENS.replace("\n", "\r\n").encode(encoding))) == fk.example(
        "lukens"
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("damage_cv", "damage_vc", ("unknown-key", "structure.damage_vc", "mean 'damage_cv'")),
        (
            "strength =",
            "strenght =",
            ("unknown-key", "material.mean_stress.strenght", "mean 'strength'"),
        ),
        ("[critical]", "[critcal]", ("unknown-key", "critcal", "mean 'critical'")),
        ("format = 1", "", ("missing-key", "format", "format = 1")),
        ("format = 1", "format = 2", ("newer-format", "format")),
        ('"assessment"', '"assesment"', ("unknown-choice", "kind", "mean 'assessment'")),
        ("damage_cv = 0.8", "damage_cv = -1", ("out-of-range", "structure.damage_cv", "least 0")),
        ("damage_cv = 0.8", "damage_cv = nan", ("out-of-range", "structure.damage_cv")),
        ("damage_cv = 0.8", 'damage_cv = "0.8"', ("wrong-type", "structure.damage_cv", "a number")),
        ("damage_cv = 0.8", "damage_cv = 0,8", ("invalid-toml", "", "decimals with a point")),
        ("service_unit = ", "# ", ("missing-key", "structure.service_unit")),
        ("0.16, 0]", "-0.16, 0]", ("out-of-range", "spectrum.density.1", r"density\[1\]")),
        ('"ksi"', "“ksi”", ("invalid-toml", "", "straight quotes")),
        ("shape = 1.3289", "shape = 1.3289\nmean = 1", ("conflicting-keys", "critical.mean")),
    ],
)
def test_a_fault_is_named_by_its_key(old, new, message):
    with refused(*message):
        parse_study(LUKENS.replace(old, new))


def opens_or_is_refused(read):
    try:
        return isinstance(read(), Study)
    except fk.InputError as error:
        return 0 < len(str(error)) < 5000


@settings(max_examples=300)
@given(
    st.sampled_from(example_names()),
    st.integers(0, 3000),
    st.integers(0, 30),
    st.binary(max_size=12),
)
def test_any_damage_to_a_study_gives_a_study_or_an_input_error(name, at, cut, junk):
    content = example_text(name).encode()
    at %= len(content)
    assert opens_or_is_refused(
        lambda: fk.load_study(Upload("a", content[:at] + junk + content[at + cut :]))
    )


scalars = st.one_of(st.floats(), st.integers(), st.text(max_size=5), st.booleans(), st.dates())
values = st.recursive(
    scalars,
    lambda v: st.lists(v, max_size=3) | st.dictionaries(st.text(max_size=3), v, max_size=2),
    max_leaves=4,
)


@pytest.mark.slow
@settings(max_examples=300)
@given(st.sampled_from(example_names()), st.data(), values)
def test_any_value_at_any_key_gives_a_study_or_an_input_error(name, data, value):
    table = whole = tomllib.loads(example_text(name))
    while isinstance(table[key := data.draw(st.sampled_from(sorted(table)))], dict) and table[key]:
        table = table[key]
    table[key] = value
    assert opens_or_is_refused(lambda: fk.make_study(whole))


@given(st.binary(max_size=200))
def test_any_bytes_and_any_link_are_refused(content):
    for read in (
        lambda: fk.load_study(Upload("a", content)),
        lambda: study_from_token(content.decode("latin-1")),
    ):
        with pytest.raises(fk.InputError):
            read()


def test_sizes_past_the_limit_are_refused():
    with refused("over-limit", says="limit of 5,000,000"):
        fk.load_study(Upload("a", b"#" * 5_000_001))
    with refused("over-limit", says="link unpacks"):
        study_from_token(urlsafe_b64encode(zlib.compress(b"#" * 10**7)).decode())
    with refused("over-limit", says="Depth of brackets"):
        parse_study("a = " + "[" * 100_000)


def test_a_loaded_study_keeps_its_own_folder(tmp_path, monkeypatch):
    text = 'format = 1\nkind = "fitting"\n[sample]\nfile = "lives.csv"\n'
    for name, scale in (("a", 1), ("b", 1000)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "study.toml").write_text(text)
        (tmp_path / name / "lives.csv").write_text("\n".join(str(scale * n) for n in range(5, 17)))
    monkeypatch.chdir(tmp_path)
    own, other = fk.load_study("b/study.toml"), fk.load_study("a/study.toml")
    monkeypatch.chdir(tmp_path / "a")

    def scale(study, **options):
        return fk.run_study(study, **options).summary["weibull"]["scale"]

    copies = own.model_copy(update={"probability": 0.1}), own.model_copy(deep=True)
    for study in (own, *copies, pickle.loads(pickle.dumps(own))):
        assert scale(study) == pytest.approx(1000 * scale(other))
    assert scale(own, folder=".") == scale(parse_study(text)) == scale(other)
    assert own == other == parse_study(text)
    assert (hash(own), study_text(own)) == (hash(other), study_text(parse_study(text)))


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("probability\xa0= 0.1", r"no-break space \(U\+00A0\). Type ' '"),
        ("probability = 0.1\xa0", "no-break space"),
        ("\u200bprobability = 0.1", "zero width space.*Delete it"),
        ("probability = 1e−3", "minus sign.*Type '-'"),
        ("probability ＝ 0.1", "fullwidth equals sign"),
    ],
)
def test_a_character_that_a_word_processor_put_in_is_named(line, named):
    with refused("invalid-toml", says=named):
        parse_study(f'format = 1\nkind = "fitting"\n{line}\n')


def test_a_sheet_by_its_number_and_morrows_correction():
    data = fk.example("lukens").model_dump(exclude_none=True)
    data["spectrum"]["mean"] = 10.0
    lives = []
    for method in ("morrow", "sae", "gerber"):
        data["material"]["mean_stress"] = {"method": method, "strength": 90.0}
        lives.append(fk.run_study(fk.make_study(data)).summary["results"][0]["life_seconds"])
    assert lives[0] == lives[1] < lives[2]
    text = 'format = 1\nkind = "fitting"\n[sample]\nfile = "a.xlsx"\nsheet = 0\n'
    assert parse_study(text).sample.sheet == 0


def test_a_loaded_study_still_finds_files_in_the_working_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "studies").mkdir()
    (tmp_path / "lives.csv").write_text("Hours\n" + "\n".join(map(str, range(100, 1500, 100))))
    path = tmp_path / "studies" / "a.toml"
    path.write_text('format = 1\nkind = "fitting"\nsample = { file = "lives.csv" }')
    assert [file.name for file in fk.run_study(fk.load_study(path)).inputs] == ["lives.csv"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        pytest.param("a" + ".a" * 30_000 + " = 1", "Line 3 .* dotted key", id="key"),
        pytest.param("[a" + " . 'b'.\"c\"" * 9000 + "]", "dotted key", id="quoted header"),
        pytest.param("x = {1" + ".1" * 9000 + " = 1}", "dotted key", id="inline"),
        pytest.param('x = """a""""\na' + ".a" * 99 + "=1", "Line 4 .* dotted", id="after quotes"),
        pytest.param("x = " + "[" * 400 + "]" * 400, "Depth of brackets", id="lists"),
        pytest.param("x = " + "{a=" * 9000, "Depth of brackets", id="tables"),
        pytest.param("title = 0x" + "f" * 9000, "1,000 characters", id="number"),
        pytest.param("".join(f"{i:x}=1\n" for i in range(60_000)), "faults", id="faults"),
        pytest.param('x = "' + '\\"' * 100_000, "not valid TOML", id="open string"),
        pytest.param(f'["{"a" * 9000}"]\n' * 2, "not valid TOML", id="long name twice"),
    ],
)
def test_a_study_of_absurd_shape_is_refused_in_a_file_and_in_a_link(text, message):
    content = f'format = 1\nkind = "explorer"\n{text}'.encode()
    token = urlsafe_b64encode(zlib.compress(content)).decode()
    for opening in (lambda: fk.load_study(Upload("a", content)), lambda: study_from_token(token)):
        with pytest.raises(fk.InputError, match=message) as caught:
            opening()
        assert len(str(caught.value)) < 400


def test_too_many_tables_a_link_that_swells_and_data_that_hold_themselves():
    with refused("over-limit", says="Tables and lists"):
        parse_study("".join(f"k{i}{'.a' * 10}=1\n" for i in range(30_000)))
    with refused("over-limit", says="link unpacks"):
        study_from_token(urlsafe_b64encode(zlib.compress(b"[[a]]\n" * 1_000_000)).decode())
    data = {"kind": "explorer"}
    data["x"] = data
    with refused("over-limit", says="hold themselves"):
        fk.make_study(data)


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_dots_and_brackets_in_text_and_comments_are_only_text(quote):
    note = "a." * 50 + "[{" * 50 + "#" + "x" * 1500
    text = f'format = 1 # {note}\nkind = "explorer"\nnote = {quote}{note}{quote}'
    assert parse_study(text).note == note
