"""The theories page's controls."""

from fatiguekit.studies.theories.compute import TheoriesOutcome
from fatiguekit.studies.theories.summary import sequence_csv
from fatiguekit.ui import parts
from fatiguekit.ui.forms.load import LoadControls, scale_slider
from fatiguekit.ui.page import StudyPage


def load_controls(page: StudyPage) -> LoadControls:
    programme = {"lowest": 200, "highest": 440, "decay": 0.02, "steps": 2000, "cycles_per_step": 10}
    spectrum = {"density": [0.0, 16_000.0, 0.0], "simulation": {"duration_s": 3600.0}}
    return LoadControls(page, programme=programme, spectrum=spectrum)


def sidebar(page: StudyPage) -> list[parts.Element]:
    """The sliders, and below them the material."""
    sliders = [
        page.field("reverse"),
        scale_slider(page),
        *map(page.slider, ("material.exponent", "material.endurance_limit", "shanley_power")),
        page.slider("interaction_power", when=lambda draft: "interaction" not in draft),
    ]
    material = page.fields("material", "amplitude", "cycles", "ultimate_strength", "goodman")
    of_theories = page.fields("", "gatts_rate", "interaction")
    return [*map(page.control, sliders), page.folded("Material", *material, *of_theories)]


def download(page: StudyPage) -> parts.Element:
    def sequence() -> str:
        return sequence_csv(page.result.outcome_of(TheoriesOutcome))

    return parts.buttons(parts.download("Sequence as CSV", "sequence.csv", sequence))
