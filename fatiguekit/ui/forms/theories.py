"""The theories page's controls."""

from typing import Any

from fatiguekit.studies.theories.compute import TheoriesOutcome
from fatiguekit.studies.theories.summary import sequence_csv
from fatiguekit.ui import parts
from fatiguekit.ui.controls import Control, Number, Slider, Switch, stress
from fatiguekit.ui.forms.load import LoadControls, scale_slider
from fatiguekit.ui.page import StudyPage


def load_controls(page: StudyPage) -> LoadControls:
    programme = {"lowest": 200, "highest": 440, "decay": 0.02, "steps": 2000, "cycles_per_step": 10}
    spectrum = {"density": [0.0, 16_000.0, 0.0], "simulation": {"duration_s": 3600.0}}
    return LoadControls(page, programme=programme, spectrum=spectrum)


def sliders() -> list[Control]:
    limit = Slider(
        "material.endurance_limit",
        "Endurance limit",
        "The highest amplitude at which a new part has infinite life.",
        0,
        400,
        1,
        unit=stress,
    )
    return [
        Switch("reverse", "Reverse the order", "Applies the blocks from last to first."),
        scale_slider(),
        Slider(
            "material.exponent",
            "S-N exponent β",
            "The curve rotates about the S-N point, which is set under Material.",
            3,
            20,
            0.1,
        ),
        limit,
        Slider(
            "shanley_power",
            "Shanley's λ",
            "Weights the high cycles; 1 is Miner's rule.",
            1,
            3,
            0.05,
        ),
        Slider(
            "interaction_power",
            "Freudenthal-Heller interaction",
            "How much the highest load worsens the lower ones; 0 is Miner's rule.",
            0,
            3,
            0.05,
            when=lambda draft: "interaction" not in draft,
        ),
    ]


def material() -> list[Control]:
    return [
        Number(
            "material.amplitude",
            "Amplitude of the S-N point",
            "The curve passes through it.",
            unit=stress,
        ),
        Number("material.cycles", "Cycles of the S-N point", "The life at that amplitude."),
        Number(
            "material.ultimate_strength",
            "Ultimate strength",
            "The stress at which the part fails statically.",
            unit=stress,
        ),
        Switch("material.goodman", "Goodman's correction", "Lets a tensile mean shorten the life."),
        Number("gatts_rate", "Gatts' rate constant", "Left empty, it is matched to the S-N curve."),
    ]


def download(page: StudyPage) -> Any:
    return parts.buttons(
        parts.download("Sequence as CSV", "sequence.csv", lambda: sequence_csv(_shown(page)))
    )


def _shown(page: StudyPage) -> TheoriesOutcome:
    return page.result.outcome_of(TheoriesOutcome)
