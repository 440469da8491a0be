"""The command line. Heavy modules are imported by the command that needs them."""

import logging
import os
import subprocess
import sys
import warnings
import webbrowser
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.progress import Progress, TextColumn
from rich.table import Table

from fatiguekit._terminal import PlainConsole, printable
from fatiguekit.errors import InputError
from fatiguekit.version import __version__

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from fatiguekit.studies import Result

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
out = PlainConsole(width=None if sys.stdout.isatty() else 120)
err = PlainConsole(stderr=True, soft_wrap=True)

NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")]
NoSolutions = Annotated[
    bool, typer.Option("--no-solutions", help="Leave out worked solutions and folded answers.")
]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fatiguekit {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """How likely is fatigue failure under random load, and how much do the statistics matter?"""


@app.command()
def serve(
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 5006,
    address: Annotated[str, typer.Option(help="0.0.0.0 lets other machines in.")] = "127.0.0.1",
    allow_origin: Annotated[
        list[str] | None, typer.Option(help="A HOST[:PORT] by which visitors reach the server.")
    ] = None,
    no_browser: NoBrowser = False,
) -> None:
    """Serve the pages and open the explorer."""
    from fatiguekit.ui import server

    def ready(home: str) -> None:
        print(
            f"The explorer is at {home}explorer and all pages at {home} (Ctrl-C stops)", flush=True
        )
        if not no_browser:
            webbrowser.open(f"{home}explorer")

    err.print("Preparing the pages…")
    server.serve(address, port, allow_origin or [], ready)


@app.command()
def lab(
    folder: Annotated[Path, typer.Argument(help="Where your copies go.")] = Path(
        "fatiguekit-notebooks"
    ),
    port: Annotated[int, typer.Option(min=1, max=65535, help="The first port to try.")] = 8888,
    no_browser: NoBrowser = False,
    no_solutions: NoSolutions = False,
) -> None:
    """Copy the notebooks to a folder, never over a changed one, and open JupyterLab there."""
    from fatiguekit.bundle import copy_notebooks

    caution = ", with any solutions that it holds" * no_solutions
    for path in copy_notebooks(folder, solutions=not no_solutions):
        err.print(f"Kept your {path}{caution}. Move it away to get the original again.")
    command = [
        *(sys.executable, "-m", "jupyterlab", f"--port={port}"),
        f"--ServerApp.root_dir={folder.resolve()}",
        "--LabApp.default_url=/lab/tree/index.ipynb",
        f"--LabApp.app_settings_dir={Path(__file__).parent / 'notebook' / 'lab_settings'}",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        *(["--no-browser"] if no_browser else []),
        *(["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    if os.name == "posix":
        os.execv(sys.executable, command)
    raise typer.Exit(subprocess.call(command))


@app.command()
def run(
    study: Annotated[Path | None, typer.Argument(help="A study file, in TOML.")] = None,
    example: Annotated[str | None, typer.Option(help="Run a bundled example.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")] = False,
    report: Annotated[Path | None, typer.Option(help="Also write an HTML report here.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="Simulate on the Dask cluster at this address.")
    ] = None,
) -> None:
    """Run a study and print its results."""
    from fatiguekit import studies
    from fatiguekit.studies.context import Context
    from fatiguekit.studies.running import run_in

    if study is not None and example is None:
        folder, chosen = study.parent, studies.load_study(study)
    elif study is None and example is not None:
        folder, chosen = Path(), studies.example(example)
    else:
        raise InputError(
            "Give either a study file or --example NAME. `fatiguekit example` lists the names.",
            code="missing-key" if study is None else "conflicting-keys",
        )
    columns = TextColumn("{task.description}", markup=False), *Progress.get_default_columns()[1:]
    with (
        _executor(scheduler) as executor,
        Progress(*columns, console=err, transient=True, disable=not err.is_terminal) as bar,
    ):
        task = bar.add_task("Working", total=None)
        context = Context(
            folder=folder,
            executor=executor,
            on_progress=lambda done, what: bar.update(
                task, total=1, completed=done, description=printable(what, err.encoding)
            ),
        )
        result = run_in(context, chosen)
    try:  # the report comes first, since a closed pipe ends the printing
        if report is not None:
            inputs = [folder / file.name for file in result.inputs] + ([study] if study else [])
            _write_report(result, report, inputs)
    finally:
        if json:
            print(result.to_json())
        else:
            _print_result(result)


def _write_report(result: "Result", report: Path, inputs: list[Path]) -> None:
    from fatiguekit.studies.report import write_report

    if report.exists() and any(report.samefile(path) for path in inputs):
        raise InputError(
            f"The report would overwrite the input {report}. Give it another name.",
            code="unwritable-file",
        )
    write_report(result, report)
    err.print(f"Wrote {report}")


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="The example to print.")] = None,
) -> None:
    """List the bundled examples, or print one to edit."""
    from fatiguekit.studies import catalogue

    if name is not None:
        sys.stdout.buffer.write(catalogue.example_text(name).encode())
        return
    names = catalogue.example_names()
    for each in names:
        out.print(f"{each:{max(map(len, names))}}  {catalogue.example(each).title}", soft_wrap=True)


@app.command()
def export(path: Annotated[Path, typer.Argument(help="The HTML file to write.")]) -> None:
    """Write the explorer as one HTML file that works with no server and no network."""
    from fatiguekit.files.export import write_whole
    from fatiguekit.ui.explorer.page import offline_html

    write_whole(path, offline_html())
    err.print(f"Wrote {path}")


@app.command()
def handouts(
    folder: Annotated[Path, typer.Argument(help="Where the pages go.")] = Path(
        "fatiguekit-handouts"
    ),
    source: Annotated[
        Path | None, typer.Option("--from", help="Print the notebooks of this folder instead.")
    ] = None,
    no_solutions: NoSolutions = False,
) -> None:
    """Run the course and write it as static HTML handouts."""
    from fatiguekit.notebook.handouts import write_handouts

    for path in write_handouts(folder, source=source, solutions=not no_solutions):
        err.print(f"Wrote {path}")


def _executor(scheduler: str | None) -> AbstractContextManager["Executor | None"]:
    """An executor on the Dask cluster at that address, or None if there is no address."""
    if scheduler is None:
        return nullcontext()
    from fatiguekit.risk.cluster import dask_executor

    # Dask's own tracebacks and advice are for programmers. A failure gets a message of ours.
    logging.getLogger("distributed.client").disabled = True
    warnings.filterwarnings("ignore", "Sending large graph")
    return dask_executor(scheduler)


def _print_result(result: "Result") -> None:
    from fatiguekit.display import number

    study = result.study
    out.print(study.title or study.kind, style="bold")
    for label, text in (("Part", study.part), ("Author", study.author)):
        if text:
            out.print(f"{label}: {text}")
    if count := len(study.from_example or ()):
        keys = "1 key still holds" if count == 1 else f"{count:,} keys still hold"
        out.print(f"{keys} an example's value: see from_example in the study.", style="yellow")
    colours = {"met": "green", "missed": "red", "undecided": "yellow"}
    out.print(result.verdict.sentence, style=colours.get(result.verdict.status))
    facts = Table(box=None, show_header=False, padding=(0, 2, 0, 0))
    for fact in result.facts:
        facts.add_row(*fact)
    out.print("", facts)
    for result_table in result.tables:
        table = Table(title=result_table.title, title_justify="left", title_style="bold")
        for index, heading in enumerate(result_table.header):
            textual = all(isinstance(row[index], str) for row in result_table.rows)
            table.add_column(heading, justify="left" if textual else "right", overflow="fold")
        for row in result_table.rows:
            table.add_row(*(number(cell, 4) for cell in row))
        out.print("", table)
    for warning in result.warnings:
        out.print(f"Warning: {warning}", style="yellow")
    out.print("Assumptions", style="bold")
    for assumption in result.assumptions:
        out.print(f"- {assumption}")


def main() -> None:
    """Run the command line. An error in the input is printed plainly, with exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # for what typer itself prints
    try:
        app(prog_name="fatiguekit")
    except InputError as error:
        err.print(f"Error: {error}")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
