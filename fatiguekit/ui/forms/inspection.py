"""The inspection page's controls."""

from functools import partial
from typing import Any

from fatiguekit.errors import InputError
from fatiguekit.plots import markup
from fatiguekit.studies import Result
from fatiguekit.studies.inspection.compute import InspectionOutcome
from fatiguekit.studies.inspection.summary import rounded_down
from fatiguekit.studies.sections.load.either import form_of
from fatiguekit.ui.choices import alternatives, has
from fatiguekit.ui.controls import Control, Number, Select, Slider, Switch, TextInput, stress
from fatiguekit.ui.draft import Binding, Draft
from fatiguekit.ui.forms.load import LoadControls
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.uploads import column_question, reading_options, upload


def length(draft: Draft) -> str:
    return str(draft.get("length_unit", ""))


def time(draft: Draft) -> Any:
    return draft.get("time_unit")


def _intensity(draft: Draft) -> str:
    return f"{draft.get('unit', '')}√{length(draft)}"


def plan_controls(page: StudyPage) -> list[Control]:
    """The interval follows the target until it is dragged."""

    def shown() -> InspectionOutcome:
        return page.result.outcome_of(InspectionOutcome)

    def in_use(draft: Draft) -> float:
        found = shown().interval
        if found and not shown().risk.in_order:  # as the card shows it
            found = rounded_down(found, 3)
        return draft["interval"] if "interval" in draft else found or shown().study.service_life

    def fix(draft: Draft, interval: float | None) -> None:
        draft.pop("times", None)
        draft.pop("interval", None)
        if interval is not None:
            draft["interval"] = interval

    def resize(draft: Draft, a90: float) -> None:
        if a90 <= 0:
            raise InputError("Detectable size must be above zero.")
        sizes = draft["detection"]
        sizes.update(a50=float(f"{sizes['a50'] * a90 / sizes['a90']:.12g}"), a90=a90)

    def reshape(draft: Draft, share: float) -> None:
        draft["detection"]["a50"] = float(f"{share * draft['detection']['a90']:.12g}")

    follows = Binding(
        lambda draft: "interval" not in draft and "times" not in draft,
        lambda draft, on: fix(draft, None if on else in_use(draft)),
    )

    def of_the_service(draft: Draft) -> tuple[float, float] | None:
        life = draft.get("service_life", 0) - shown().study.age
        return (life / 120, life) if life > 0 else None

    def of_cracks(draft: Draft) -> tuple[float, float]:
        millimetre = {"m": 1e-3, "in": 0.04}.get(length(draft), 1)
        return 0.5 * millimetre, 20 * millimetre

    return [
        Slider(
            Binding(in_use, fix, "interval"),
            "Interval",
            "The time between inspections.",
            1,
            10,
            0.01,
            log=True,
            ends=of_the_service,
            unit=time,
        ),
        Switch(
            follows,
            "Find the interval from the target",
            "Uses the longest interval that meets the target.",
        ),
        Slider(
            "target",
            "Target",
            "The accepted probability of fracture in the service life.",
            1e-9,
            1e-2,
            0.1,
            log=True,
        ),
        Slider(
            Binding(lambda d: d["detection"]["a90"], resize, "detection.a90"),
            "Detectable size",
            "The size a90, which has a 90 % probability of detection.",
            1,
            10,
            0.01,
            log=True,
            ends=of_cracks,
            unit=length,
        ),
        Slider(
            Binding(lambda d: d["detection"]["a50"] / d["detection"]["a90"], reshape),
            "Ratio a50/a90",
            "The size a50 has a 50 % probability of detection.",
            0.2,
            0.9,
            0.01,
        ),
        Select(
            "detection.form",
            "Detection (POD) curve",
            "The log-logistic one misses more of the large cracks.",
            {"Log-normal": "lognormal", "Log-logistic": "log-logistic"},
        ),
    ]


def _shape_controls(table: str, whose: str) -> list[Control]:
    aside: dict[str, Draft] = {}

    def choose(draft: Draft, geometry: str) -> None:
        """The key that the other geometries use is kept aside, and comes back with them."""
        shape, left = draft[table], aside.setdefault("", {table: {}})[table]
        if is_constant(draft):
            left["factor"] = shape.get("factor", 1.0)
        left["width"] = shape.pop("width", left.get("width"))
        factor = left.get("factor", 1.0) if geometry == "constant" else 1.0
        shape.update(geometry=geometry, factor=factor)
        if geometry != "constant" and left["width"] is not None:
            shape["width"] = left["width"]

    def is_constant(draft: Draft) -> bool:
        return bool(draft[table].get("geometry", "constant") == "constant")

    shapes = {"Edge crack": "edge", "Centre crack": "centre", "Constant factor": "constant"}
    return [
        Select(
            Binding(lambda draft: draft[table].get("geometry", "constant"), choose, aside=aside),
            f"Geometry of the {whose}",
            "The size is an edge crack's depth, or half a centre crack's length.",
            shapes,
            when=has(table),
        ),
        Number(
            f"{table}.factor",
            f"Factor Y of the {whose}",
            "In K = Y S √(πa).",
            when=lambda draft: table in draft and is_constant(draft),
        ),
        Number(
            f"{table}.width",
            f"Width of the {whose}",
            "The whole width of the plate.",
            when=lambda draft: table in draft and not is_constant(draft),
            unit=length,
        ),
    ]


def crack_controls() -> list[Control]:
    families = {"Log-normal": "lognormal", "Weibull": "weibull"}
    return [
        *_shape_controls("crack", "part"),
        Number(
            "crack.initial_mean",
            "Mean initial size",
            "The mean crack size in a new part.",
            unit=length,
        ),
        Number(
            "crack.initial_cv", "CV of the initial size", "Its standard deviation over its mean."
        ),
        Select(
            "crack.distribution",
            "Initial sizes are",
            "The upper tail governs the probability of fracture.",
            families,
        ),
        Number(
            "crack.peak_stress",
            "Peak stress",
            "It sets the critical crack size. If empty, it is the load's highest stress, or a "
            "spectrum's expected maximum.",
            unit=stress,
        ),
        Number(
            "growth.toughness",
            "Fracture toughness",
            "K at fracture. 1 MPa√m is 31.62 MPa√mm.",
            unit=_intensity,
        ),
        Number(
            "growth.threshold_range",
            "Threshold ΔK",
            "A smaller range grows no crack.",
            unit=_intensity,
        ),
    ]


def growth_controls(page: StudyPage) -> tuple[list[Control], list[Control]]:
    """The controls for Paris' law, and those for reading a file of crack paths."""
    typed = {
        "coefficient": ("Median C", "The growth in one cycle at ΔK = 1."),
        "exponent": ("Paris exponent m", "In da/dN = C ΔK^m. The unit of C depends on it."),
        "cv": ("CV of C", "Its scatter from part to part."),
    }
    sources = {
        "Typed": {f"growth.{key}": page.draft["growth"][key] for key in typed},
        "Fitted to measured paths": {"paths": {"file": "", "geometry": "constant", "factor": 1.0}},
    }
    fitted = has("paths")
    main = [
        alternatives("Paris' law is", "Where its constants come from.", sources),
        *(
            Number(f"growth.{key}", *words, when=lambda draft: "paths" not in draft)
            for key, words in typed.items()
        ),
        upload("paths", "Upload crack paths", "Rows of specimen, cycles and size.", when=fitted),
        column_question(page, "paths"),
        Number(
            "paths.stress_range",
            "Stress range of the tests",
            "The same for all specimens.",
            when=fitted,
            unit=stress,
        ),
        *_shape_controls("paths", "specimens"),
    ]
    columns = {
        "size_column": "crack size",
        "cycles_column": "cycles",
        "specimen_column": "specimen",
    }
    multiplier = Number(
        "paths.multiplier", "Cycles in one unit", "1000 for cycles in thousands.", when=fitted
    )
    return main, [multiplier, *reading_options("paths", columns)]


def units(result: Result) -> str:
    study = result.outcome_of(InspectionOutcome).study
    stress, length = study.unit, study.length_unit
    return markup.paragraph(
        f"Stresses are in {stress}, sizes in {length}, K in {stress}√{length}, C in "
        f"{length} a cycle, and times in {study.time_unit}."
    )


def service_controls() -> list[Control]:
    lengths = {unit: unit for unit in ("mm", "m", "in")}
    return [
        Number(
            "service_life", "Service life", "The time over which the target must hold.", unit=time
        ),
        TextInput(
            "time_unit", "Unit of time", "Such as hours, flights, cycles, or repeats of the load."
        ),
        Number(
            "cycles_per_unit",
            "Cycles in that unit",
            "Count every cycle above the noise gate. If empty, the rate comes from the load's "
            "duration.",
        ),
        Switch(
            "mixed", "Mix the cycles evenly", "For a histogram, whose rows are in no real order."
        ),
        Number(
            "crack.critical_size",
            "Largest crack allowed",
            "Such as a wall's thickness. If empty, the toughness alone sets it.",
            unit=length,
        ),
        Select(
            "length_unit",
            "Unit of length",
            "It applies to sizes, C and K. Nothing is converted.",
            lengths,
        ),
        Number(
            "least_life",
            "Minimum life (Lukens)",
            "For Lukens' approximation. If empty, it is matched to the final probability.",
        ),
    ]


def load_controls(page: StudyPage) -> LoadControls:
    programme = {"lowest": 10, "highest": 70, "decay": 0.1, "steps": 5000}
    first, examples_rate = len(page.controls), page.draft["cycles_per_unit"]
    controls = LoadControls(page, programme=programme, spectrum={})

    def has_own_rate(draft: Draft) -> bool:
        return form_of(draft["load"]) != "blocks" or "duration_s" in draft["load"]

    def write(binding: Binding, draft: Draft, value: Any) -> None:
        """The example's rate of cycles is that of its blocks, and must not outlive them."""
        before = has_own_rate(draft)
        binding.write(draft, value)
        if has_own_rate(draft) > before and draft.get("cycles_per_unit") == examples_rate:
            aside["cycles_per_unit"] = draft.pop("cycles_per_unit")
        elif has_own_rate(draft) < before and aside:
            draft.setdefault(*aside.popitem())

    aside: Draft = {}
    for control in page.controls[first:]:
        control.binding = control.binding._replace(write=partial(write, control.binding))
    return controls
