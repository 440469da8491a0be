"""The controls for a record in time."""

from fatiguekit.ui.controls import Select, TextInput
from fatiguekit.ui.forms.load.place import Place, Sets

_HOLES = {"Are an error": "error", "Split the record": "split", "Are bridged by a line": "bridge"}
_RESIDUES = {"Half cycles": "half", "As if the record repeated": "repeat"}


def controls(at: Place) -> Sets:
    # A choice that is left out shows its first entry, and [load] repeats its record by default.
    residues = dict(reversed(_RESIDUES.items())) if at.table == "load" else _RESIDUES
    main = [
        *at.upload("Upload a record", "Text, a workbook, TDMS, MDF, MATLAB and others.", at.chosen),
        at.number("sample_rate_hz", "Sample rate (Hz)", "Only if the file has no time column."),
        at.number(
            "modulus", "Modulus", "Only for strains: Young's modulus, in the unit of stress."
        ),
        at.scale(),
        at.stress_per_unit("a force or a moment"),
        Select(
            at.key("holes"),
            "Gaps (holes) in the data",
            "No cycle is counted across a split.",
            _HOLES,
            when=at.chosen,
        ),
        Select(
            at.key("residue"),
            "Residue",
            "The half cycles that rainflow counting leaves unclosed.",
            residues,
            when=at.chosen,
        ),
        at.gate(),
    ]
    unit = TextInput(
        at.key("unit"),
        "Unit of the file",
        "Such as um/m, if the heading does not say.",
        when=at.chosen,
    )
    return main, [*at.reading({"column": "stress", "time_column": "time"}), unit, *at.biaxial()]
