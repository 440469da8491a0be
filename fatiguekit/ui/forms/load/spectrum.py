"""The controls for a spectrum."""

from fatiguekit.damage.spectral import SPECTRAL_METHODS
from fatiguekit.studies import example
from fatiguekit.studies.text import study_data
from fatiguekit.ui.choices import Rows, alternatives, named
from fatiguekit.ui.controls import Select, Switch, TextInput
from fatiguekit.ui.draft import Binding, Draft
from fatiguekit.ui.forms.load.place import Place, Sets
from fatiguekit.ui.uploads import forget_file


def controls(at: Place) -> Sets:
    response = study_data(example("bracket"))["spectrum"]["response"]
    quantities = {"Stress": {}, "Acceleration of the base": {at.key("response"): response}}
    simulated = {"No": {}, "Yes": {at.key("simulation"): {"duration_s": 60.0}}}
    methods: dict[str, str | None] = {**named(*SPECTRAL_METHODS, "rainflow")}
    of_method, of_simulation = "The result lists all of them side by side.", "as a check"
    of_mean = "Static. It needs a correction, under Material."
    if at.table == "load":
        of_mean = "The static stress about which the load varies."
        methods = {"Default": None, **methods}
        of_method = "By default Dirlik's, or rainflow if a record is simulated."
        of_simulation = "which gives the cycles an order"
    shown, in_file = at.chosen, at.has("file")
    main = [
        *at.upload(
            "Upload a spectrum",
            "A column of frequencies and one of densities.",
            shown,
            ("frequency_hz", "density"),
        ),
        Rows(
            _points(at),
            "Or type break points",
            "Frequency in Hz and density, a pair to a line.",
            when=shown,
        ),
        Select(
            at.key("interpolation"),
            "Lines between points",
            "Specifications are usually log-log.",
            named("linear", "log-log"),
            when=shown,
        ),
        alternatives(
            "The spectrum is of",
            "An acceleration acts through one resonance.",
            quantities,
            when=shown,
        ),
        *(
            at.number(f"response.{name}", label, meaning, "response")
            for name, label, meaning in (
                (
                    "natural_frequency_hz",
                    "Natural frequency (Hz)",
                    "That of the part's single mode.",
                ),
                ("damping_ratio", "Damping ratio", "0.02 is 2 % of critical."),
                ("static_gain", "Static gain", "The stress under 1 g, for a spectrum in g²/Hz."),
            )
        ),
        at.scale(),
        at.number("mean", "Mean stress", of_mean),
        Select(at.key("method"), "Method", of_method, methods, when=shown),
        alternatives(
            "Simulate a record too",
            f"Counts a random record, {of_simulation}.",
            simulated,
            when=shown,
        ),
        at.number(
            "simulation.duration_s",
            "Simulated time (s)",
            "A longer record is more typical.",
            "simulation",
        ),
    ]
    reading = [
        *at.reading({"column": "densities", "frequency_column": "frequencies"}),
        TextInput(
            at.key("frequency_unit"),
            "Unit of frequency",
            "Such as rad/s, if the heading does not say.",
            when=in_file,
        ),
        TextInput(at.key("density_unit"), "Unit of density", "Such as MPa^2/Hz.", when=in_file),
        at.stress_per_unit("a force or a strain"),
        *at.biaxial(),
        Switch(
            at.key("biaxial.opposed"),
            "σy opposes σx",
            "Spectra do not hold this sign.",
            when=at.has("biaxial"),
        ),
    ]
    return main, reading


def _points(at: Place) -> Binding:
    def read(draft: Draft) -> list[tuple[float, float]]:
        table = draft[at.table]
        return list(zip(table.get("frequency_hz", ()), table.get("density", ()), strict=False))

    def write(draft: Draft, rows: list[list[float]]) -> None:
        if "file" in draft[at.table]:
            forget_file(draft, at.table)
        draft[at.table].update(
            frequency_hz=[row[0] for row in rows], density=[row[1] for row in rows]
        )

    return Binding(read, write, at.key("frequency_hz"))
