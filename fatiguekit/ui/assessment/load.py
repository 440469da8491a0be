"""Step 1 of the assessment page: the load."""

from typing import Any

from fatiguekit.damage.spectral import SPECTRAL_METHODS
from fatiguekit.ui import uploads
from fatiguekit.ui.choices import Rows, alternatives, has, named
from fatiguekit.ui.controls import (
    Binding,
    Choice,
    Control,
    Draft,
    Number,
    Switch,
    Text,
    read_key,
)
from fatiguekit.ui.page import StudyPage


def controls(page: StudyPage) -> list[Any]:
    record, spectrum, response = has("history"), has("spectrum"), has("spectrum.response")
    sources = {
        "A spectrum": {"spectrum": page.draft["spectrum"]},
        "A record in time": {"history": {"file": ""}},
    }
    quantities: dict[str, dict[str, Any]] = {
        "Stress": {},
        "Acceleration of the base": {"spectrum.response": page.draft["spectrum"]["response"]},
    }
    simulated = {"No": {}, "Yes": {"spectrum.simulation": {"duration_s": 60.0}}}
    holes = {
        "Are an error": "error",
        "Split the record": "split",
        "Are bridged by a line": "bridge",
    }
    main = [
        alternatives("The load is", "A measured record, or a spectral density.", sources),
        Text(
            "unit", "Unit of stress", "Of every stress typed here. A file in another is converted."
        ),
        uploads.upload(
            "history", "Upload a record", "CSV or other text, xlsx, npy or RPC III.", when=record
        ),
        uploads.column_question(page, "history"),
        Number(
            "history.sample_rate_hz",
            "Sample rate (Hz)",
            "Only if the file has no time column.",
            when=record,
        ),
        Number(
            "history.modulus",
            "Modulus",
            "Only for strains: Young's modulus, in the unit of stress.",
            when=record,
        ),
        Number(
            "history.scale",
            "Scale",
            "Multiplies the stress, such as a concentration factor.",
            when=record,
        ),
        Number(
            "history.stress_per_unit",
            "Stress per unit",
            "Only for a force or a moment: the stress for one of its units.",
            when=record,
        ),
        Choice(
            "history.holes",
            "Holes in the data",
            "No cycle is counted across a split.",
            holes,
            when=record,
        ),
        Choice(
            "history.residue",
            "Residue",
            "The cycles still open at the end.",
            {"Half cycles": "half", "As if the record repeated": "repeat"},
            when=record,
        ),
        Number("history.gate_range", "Noise gate", "Smaller ranges are left out.", when=record),
        _spectrum_upload(page),
        uploads.column_question(page, "spectrum"),
        Rows(
            Binding(_read_points, _write_points),
            "Or type break points",
            "Frequency in Hz and density, a pair to a line.",
            when=spectrum,
        ),
        Choice(
            "spectrum.interpolation",
            "Lines between points",
            "Specifications are usually log-log.",
            named("linear", "log-log"),
            when=spectrum,
        ),
        alternatives(
            "The spectrum is of",
            "An acceleration acts through one resonance.",
            quantities,
            when=spectrum,
        ),
        Number(
            "spectrum.response.natural_frequency_hz",
            "Natural frequency (Hz)",
            "Of the part's one mode.",
            when=response,
        ),
        Number(
            "spectrum.response.damping_ratio",
            "Damping ratio",
            "0.02 is 2 % of critical.",
            when=response,
        ),
        Number(
            "spectrum.response.static_gain",
            "Static gain",
            "The stress under a steady 1 g, for a spectrum in g²/Hz.",
            when=response,
        ),
        Number(
            "spectrum.scale",
            "Scale",
            "Multiplies the load, such as a concentration factor.",
            when=spectrum,
        ),
        Number(
            "spectrum.mean",
            "Mean stress",
            "Static. It needs a correction, under Material.",
            when=spectrum,
        ),
        Choice(
            "spectrum.method",
            "Method",
            "The result lists all of them side by side.",
            named(*SPECTRAL_METHODS, "rainflow"),
            when=spectrum,
        ),
        alternatives(
            "Simulate a record too", "Counts a random record, as a check.", simulated, when=spectrum
        ),
        Number(
            "spectrum.simulation.duration_s",
            "Simulated time (s)",
            "Longer narrows its interval.",
            when=has("spectrum.simulation"),
        ),
    ]
    in_file = has("spectrum.file")
    reading = [
        *uploads.reading_options("history", {"column": "stress", "time_column": "time"}),
        *uploads.reading_options(
            "spectrum", {"column": "densities", "frequency_column": "frequencies"}
        ),
        Text(
            "spectrum.frequency_unit",
            "Unit of frequency",
            "Such as rad/s, if the heading does not say.",
            when=in_file,
        ),
        Text("spectrum.density_unit", "Unit of density", "Such as MPa^2/Hz.", when=in_file),
        Number(
            "spectrum.stress_per_unit",
            "Stress per unit",
            "For a spectrum of a force or a strain.",
            when=in_file,
        ),
        Text(
            "history.unit",
            "Unit of the file",
            "Such as um/m, if the heading does not say.",
            when=record,
        ),
        *_biaxial("history"),
        *_biaxial("spectrum"),
    ]
    return [page.form(*main), page.folded("How to read the file, and biaxial stress", *reading)]


def _spectrum_upload(page: StudyPage) -> Control:
    """The example's resonance must not act on a user's spectrum, unseen."""
    meaning, typed = "A column of frequencies and one of densities.", ("frequency_hz", "density")
    control = uploads.upload("spectrum", "Upload a spectrum", meaning, typed, when=has("spectrum"))
    take, of_the_example = control.binding.write, dict(page.draft["spectrum"]["response"])

    def write(draft: Draft, name: str) -> None:
        if (
            not read_key(draft, "spectrum.file")
            and read_key(draft, "spectrum.response") == of_the_example
        ):
            del draft["spectrum"]["response"]
        take(draft, name)

    control.binding = control.binding._replace(write=write)
    return control


def _biaxial(table: str) -> list[Control]:
    key = f"{table}.biaxial"
    states = {"Uniaxial": {}, "Biaxial, in phase": {key: {"criterion": "von-mises"}}}
    criteria = {"von Mises": "von-mises", "Tresca": "tresca"}
    controls: list[Control] = [
        alternatives(
            "Stress state",
            "The chosen column is then σx.",
            states,
            when=lambda d: read_key(d, f"{table}.file"),
        ),
        Choice(
            f"{key}.criterion",
            "Criterion",
            "Gives one signed equivalent stress.",
            criteria,
            when=has(key),
        ),
        Text(
            uploads.column_key(f"{key}.y_column"),
            "Column of σy",
            "Leave it empty for none.",
            when=has(key),
        ),
        Text(
            uploads.column_key(f"{key}.shear_column"),
            "Column of τxy",
            "Leave it empty for none.",
            when=has(key),
        ),
    ]
    opposed = Switch(
        f"{key}.opposed", "σy opposes σx", "Spectra do not hold this sign.", when=has(key)
    )
    return [*controls, opposed] if table == "spectrum" else controls


def _read_points(draft: Draft) -> list[tuple[float, float]]:
    columns = (read_key(draft, f"spectrum.{key}") or () for key in ("frequency_hz", "density"))
    return list(zip(*columns, strict=False))


def _write_points(draft: Draft, rows: list[list[float]]) -> None:
    if read_key(draft, "spectrum.file") is not None:
        uploads.forget_file(draft, "spectrum")
    draft["spectrum"] |= {
        "frequency_hz": [row[0] for row in rows],
        "density": [row[1] for row in rows],
    }
