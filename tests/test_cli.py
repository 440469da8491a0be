import json
import os
import signal
import socket
import subprocess
import sys

import nbformat
import pytest

import fatiguekit as fk
from fatiguekit import cli
from fatiguekit.bundle import bundled, copy_notebooks
from fatiguekit.ui.server import _host_of


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["fatiguekit", *arguments])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code, *capsys.readouterr()

    return run


def test_the_lukens_example_as_json(command):
    code, out, _ = command("run", "--example", "lukens", "--json")
    results = json.loads(out)["results"]
    assert code == 0
    assert [r["exponent"] for r in results] == [12, 12.5, 13, 13.5, 14]
    assert results[0]["life_seconds"] == pytest.approx(5.0e7, rel=0.02)
    for r in results:
        assert r["damage"] * r["safety_factor"] == pytest.approx(0.900414)
        pair = fk.weibull(mean=r["damage"], cv=0.8), fk.weibull(scale=0.9791, shape=1.3289)
        assert r["failure_probability"]["weibull"] == pytest.approx(fk.failure_probability(*pair))
        assert 0 < r["failure_probability"]["lognormal"] < 1


def test_a_printed_example_runs_as_a_file_and_writes_its_report(command, tmp_path):
    assert "lukens" in command("example")[1]
    text = command("example", "lukens")[1].replace("The sample case", "[/bold] <b>The sample case")
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    code, out, _ = command("run", "a.toml", "--report", "a.html")
    assert code == 0
    assert "[/bold] <b>The sample case" in out
    assert "4.969e7" in out
    assert "[/bold] &lt;b&gt;The sample case" in (tmp_path / "a.html").read_text(encoding="utf-8")

    code, _, err = command("run", "a.toml", "--report", "a.toml")
    assert (code, "overwrite" in err) == (2, True)
    assert (tmp_path / "a.toml").read_text(encoding="utf-8") == text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run"], "either a study file or --example"),
        (["run", "missing.toml"], "Cannot read the study missing.toml"),
        (["run", "--example", "lukins"], "Did you mean 'lukens'"),
        (["export", "missing/a.html"], "Cannot write"),
    ],
)
def test_a_mistake_gets_one_plain_message(command, arguments, message):
    code, out, err = command(*arguments)
    assert (code, out) == (2, "")
    assert message in err


def test_a_taken_port_is_named(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, _, err = command("serve", f"--port={port}", "--no-browser")
    assert code == 2
    assert f"Port {port} is already in use" in err


def test_copying_the_notebooks_keeps_a_changed_one(tmp_path):
    assert copy_notebooks(tmp_path) == []
    changed, deleted = sorted(tmp_path.rglob("*.ipynb"))[:2]
    changed.write_text("mine")
    deleted.unlink()
    assert copy_notebooks(tmp_path) == [changed]
    assert (changed.read_text(), deleted.exists()) == ("mine", True)


def test_lab_switches_the_solutions_of_unchanged_notebooks_only(command, monkeypatch, tmp_path):
    monkeypatch.setattr(cli.os, "execv", lambda *_: sys.exit(0))
    monkeypatch.setattr(cli.subprocess, "call", lambda _: 0)
    assert command("lab", "class") == (0, "", "")
    changed, *others = sorted(tmp_path.glob("class/lessons/*.ipynb"))
    mine = changed.read_bytes() + b" "
    changed.write_bytes(mine)

    code, _, err = command("lab", "class", "--no-solutions")
    assert code == 0 and err.count("Kept") == 1 and f"{changed.name}, with any solutions" in err
    for path in others:
        bare, whole = (
            nbformat.read(each, 4) for each in (path, bundled("notebooks") / "lessons" / path.name)
        )
        nbformat.validate(bare)
        text = "\n".join(cell.source for cell in bare.cells)
        assert "Predict, then drag" in text and "**Exercise 2.**" in text
        assert [
            w for w in ("Worked solution", "What you should see", "details>") if w in text
        ] == []
        assert [c for c in whole.cells if "<details" not in c.source and c not in bare.cells] == []

    assert command("lab", "class")[2].count("Kept") == 1
    assert changed.read_bytes() == mine
    for path in others:
        assert path.read_bytes() == (bundled("notebooks") / "lessons" / path.name).read_bytes()


def test_the_installed_notebooks_never_lose_their_solutions(monkeypatch, tmp_path):
    copy_notebooks(tmp_path)
    monkeypatch.setattr("fatiguekit.bundle.bundled", lambda _: tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.ipynb")}
    assert copy_notebooks(tmp_path, solutions=False)
    assert {path: path.read_bytes() for path in before} == before


def test_handouts_of_a_lecturers_folder_without_solutions(command, tmp_path):
    (tmp_path / "mine").mkdir()
    cell = nbformat.v4.new_markdown_cell("# Quiz\n\n<details>Forty-two</details>")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "mine" / "quiz.ipynb")
    for flags in ([], ["--no-solutions"]):
        assert command("handouts", "out", "--from", "mine", *flags)[0] == 0
        assert (b"Forty-two" in (tmp_path / "out" / "quiz.html").read_bytes()) == (not flags)
    code, _, err = command("handouts", "--from", "nowhere")
    assert code == 2 and "nowhere is not a folder" in err


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_while_writing_leaves_no_file_and_no_traceback(tmp_path):
    script = (
        "import os, signal; from fatiguekit.cli import main;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "os.fsync = lambda _: signal.raise_signal(signal.SIGINT); main()"
    )
    arguments = [sys.executable, "-c", script, "run", "--example", "lukens", "--report", "a.html"]
    ended = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (128 + signal.SIGINT, "")
    assert list(tmp_path.iterdir()) == []


def labelled(tmp_path, **labels):
    fk.save_study(fk.example("sn-fit").model_copy(update=labels), tmp_path / "a.toml")
    return "a.toml"


@pytest.mark.slow
def test_the_part_the_author_and_the_examples_keys_follow_the_title(command, tmp_path):
    study = labelled(tmp_path, title="T", part="Lug 7", author="QA", from_example=["unit", "tests"])
    lines = command("run", study)[1].splitlines()
    assert lines[:3] == ["T", "Part: Lug 7", "Author: QA"]
    assert lines[3].startswith("2 keys still hold an example's value")
    plain = command("run", labelled(tmp_path, from_example=[]))[1]
    assert [word for word in ("Part:", "Author:", "from_example") if word in plain] == []


@pytest.mark.slow
def test_no_control_character_reaches_the_terminal(command, tmp_path):
    text = "a\x1b[2J\x9b\x07\u202eβ😀"
    study = labelled(tmp_path, title=text, part=text, author=text, unit=text)
    (tmp_path / "b.toml").write_text('format = 1\nkind = "explorer"\n"\\u001b[2J" = 1')
    tables, as_json = command("run", study)[1], command("run", study, "--json")[1]
    errors = command("run", "b.toml")[2] + command("run", text)[2]
    assert set(tables + as_json + errors).isdisjoint("\x1b\x9b\x07\u202e")
    assert tables.startswith(r"a\x1b[2J\x9b\x07\u202eβ") and errors.count(r"\x1b[2J") == 2
    assert as_json.isascii() and json.dumps(text) in as_json


@pytest.mark.slow
def test_a_windows_code_page_gets_symbols_spelt_out(tmp_path):
    study = labelled(tmp_path, title="β ≥ 3, Δσ, 10⁻⁶, 5 µm², Łé")
    ended = subprocess.run(
        [sys.executable, "-m", "fatiguekit", "run", str(tmp_path / study)],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        encoding="cp1252",
    )
    assert ended.stdout.startswith(r"beta >= 3, Deltasigma, 10^-6, 5 µm², \u0141é")
    assert "?" not in ended.stdout


@pytest.mark.parametrize("origin", ["", "host:http", "host:99999", "a:1:2", "ftp://host"])
def test_a_malformed_origin_is_named(command, origin):
    code, _, err = command("serve", "--no-browser", f"--allow-origin={origin}")
    assert code == 2 and "Give HOST or HOST:PORT" in err


def test_an_origin_may_be_copied_from_a_browser():
    given = "https://Lab.example/explorer", "https://lab.example:443", "http://lab:81/", "*"
    assert list(map(_host_of, given)) == ["lab.example", "lab.example", "lab:81", "*"]
