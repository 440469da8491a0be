"""The inspection page's controls."""

from functools import partial
from typing import Any

from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.plots import markup
from fatiguekit.studies import Result
from fatiguekit.studies.inspection.compute import InspectionOutcome
from fatiguekit.studies.inspection.schema import FITTED_KEYS
from fatiguekit.studies.inspection.summary import rounded_down
from fatiguekit.studies.sections.load.either import form_of
from fatiguekit.ui.choices import alternatives, has, one_of
from fatiguekit.ui.controls import Control, Slider, Switch
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.forms.load import LoadControls
from fatiguekit.ui.forms.uncertainties import uncertainties_table
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.parts import Box, Element
from fatiguekit.ui.uploads import column_question, reading_fields, upload


def _set_schedule(key: str, draft: Draft, value: Any) -> None:
    """Write the `interval` or the `times`, and take the other out, unless times are cleared."""
    for each in ("interval", "times") if value or key == "interval" else (key,):
        write_key(draft, each, value if each == key else None)


def plan_controls(page: StudyPage) -> list[Control]:
    """The sidebar's controls. The interval follows the target until it is dragged."""

    def shown() -> InspectionOutcome:
        return page.result.outcome_of(InspectionOutcome)

    def interval_in_use(draft: Draft) -> float:
        found = shown().interval
        if found and not shown().risk.in_order:  # as the card shows it
            found = rounded_down(found, 3)
        return draft["interval"] if "interval" in draft else found or shown().study.service_life

    def interval_ends(draft: Draft) -> tuple[float, float] | None:
        life = draft.get("service_life", 0) - shown().study.age
        return (life / 120, life) if life > 0 else None

    def size_ends(draft: Draft) -> tuple[float, float]:
        millimetre = {"m": 1e-3, "in": 0.04}.get(draft.get("length_unit", ""), 1)
        return 0.5 * millimetre, 20 * millimetre

    def set_a90(draft: Draft, a90: float) -> None:
        if a90 <= 0:
            size = Key("detection.a90", path="detection.a90")
            raise InputError(size, " must be above zero.", code="out-of-range")
        sizes = draft["detection"]
        sizes.update(a50=float(f"{sizes['a50'] * a90 / sizes['a90']:.12g}"), a90=a90)

    def set_ratio(draft: Draft, ratio: float) -> None:
        if not 0 < ratio < 1:
            raise InputError("The ratio a50/a90 must be above 0 and below 1.", code="out-of-range")
        draft["detection"]["a50"] = float(f"{ratio * draft['detection']['a90']:.12g}")

    set_interval = partial(_set_schedule, "interval")
    follows = Binding(
        lambda draft: "interval" not in draft and "times" not in draft,
        lambda draft, on: set_interval(draft, None if on else interval_in_use(draft)),
    )
    a90 = Binding(lambda draft: draft["detection"]["a90"], set_a90)
    ratio = Binding(
        lambda d: d["detection"]["a50"] / d["detection"]["a90"],
        set_ratio,
        covers=("detection.a50",),
    )
    return [
        page.slider(
            "interval",
            interval_ends,
            binding=Binding(lambda d: None if "times" in d else interval_in_use(d), set_interval),
        ),
        Switch(follows, "Find the interval from the target", "Uses the longest that meets it."),
        page.slider("target"),
        page.slider("detection.a90", size_ends, binding=a90),
        Slider(ratio, "Ratio a50/a90", "The size a50 is found half the time.", 0.2, 0.9, 0.01),
        page.field("detection.form"),
    ]


def _geometry_controls(page: StudyPage, table: str, whose: str) -> list[Control]:
    """The geometry of the part or of the specimens, with its factor or its width."""
    inactive_values: dict[str, Draft] = {}

    def choose(draft: Draft, geometry: str) -> None:
        """Set the geometry. The key that the others use is kept aside, and comes back with them."""
        shape, left = draft[table], inactive_values.setdefault("", {table: {}})[table]
        if is_constant(draft):
            left["factor"] = shape.get("factor", 1.0)
        left["width"] = shape.pop("width", left.get("width"))
        factor = left.get("factor", 1.0) if geometry == "constant" else 1.0
        shape.update(geometry=geometry, factor=factor)
        if geometry != "constant" and left["width"] is not None:
            shape["width"] = left["width"]

    def is_constant(draft: Draft) -> bool:
        return bool(draft[table].get("geometry", "constant") == "constant")

    binding = Binding.to(f"{table}.geometry")._replace(
        write=choose, inactive_values=inactive_values
    )
    controls = [
        page.field(f"{table}.geometry", binding=binding),
        page.field(f"{table}.factor", when=lambda draft: table in draft and is_constant(draft)),
        page.field(f"{table}.width", when=lambda draft: table in draft and not is_constant(draft)),
    ]
    controls[0].is_a_value = False  # so that a width that comes back keeps its "example" mark
    for control in controls:
        control.label += f" of the {whose}"
    return controls


def crack_form(page: StudyPage) -> list[Element]:
    """The form for the crack and Paris' law, and the fold for reading a file of crack paths."""
    sources = {
        "Typed": {f"growth.{key}": page.draft["growth"][key] for key in FITTED_KEYS},
        "Fitted to measured paths": {"paths": {"file": "", "geometry": "constant", "factor": 1.0}},
    }
    file_help = page.key_info("paths.file").declared.help
    form = page.form(
        *_geometry_controls(page, "crack", "part"),
        *page.fields("crack", "initial_mean", "initial_cv", "distribution", "peak_stress"),
        *page.fields("growth", "toughness", "threshold_range"),
        alternatives("Paris' law is", "Where its constants come from.", sources),
        *page.fields("growth", *FITTED_KEYS, when=lambda draft: "paths" not in draft),
        upload("paths", "Upload crack paths", file_help, when=has("paths")),
        column_question(page, "paths"),
        page.field("paths.stress_range"),
        *_geometry_controls(page, "paths", "specimens"),
    )
    options = reading_fields(page, "paths", "size_column", "cycles_column", "specimen_column")
    title = "How to read the file of crack paths"
    return [form, page.reading(title, page.field("paths.multiplier"), *options)]


def service_controls(page: StudyPage) -> list[Control]:
    times = Binding.to("times")._replace(write=partial(_set_schedule, "times"))
    return [
        *page.fields("", "service_life", "time_unit", "cycles_per_unit", "mixed"),
        *page.fields("", "crack.critical_size", "length_unit", "least_life"),
        page.field("times", binding=times),
    ]


def _presence(key: str, start: Any) -> Binding:
    """Bind a switch to whether the study has `key`: at first as `start`, later as it was left."""

    def is_on(draft: Draft) -> bool:
        return read_key(draft, key) not in (None, [])

    sets = one_of({"on": {key: start}, "off": {}}, lambda draft: "on" if is_on(draft) else "off")
    return sets._replace(read=is_on, write=lambda d, on: sets.write(d, "on" if on else "off"))


def uncertainty_form(page: StudyPage) -> Element:
    """A switch, and under it the table of uncertainties."""
    first = {"name": "Stress analysis", "acts_on": "stress", "cv": 0.1, "median": 1.0}
    present = _presence("uncertainties", [first])
    switch = Switch(present, "The stress is uncertain", "Otherwise it is taken as exact.")
    table = uncertainties_table(page)
    table.when = present.read
    return Box("column", page.control(switch), page.control(table))


def past_form(page: StudyPage) -> Element:
    """A switch, and under it the part's age and its past inspections."""

    def switch(key: str, start: Any) -> Switch:
        declared = page.key_info(key).declared
        return Switch(_presence(key, start), declared.label, declared.help)

    other = switch("past.detection", dict(page.draft["detection"]))
    other.when = lambda draft: read_key(draft, "past.inspections") or other.binding.read(draft)
    labels = {"a50": "Past a50", "a90": "Past a90", "form": "Past detection curve"}
    method = (page.field(f"past.detection.{key}", label=label) for key, label in labels.items())
    in_service = page.control(switch("past", {"inspections": []}))
    key = "past.inspections"
    listed = Binding.to(key)._replace(write=lambda d, times: write_key(d, key, times or []))
    times = page.field(key, binding=listed)
    return Box("column", in_service, page.form(times, page.field("past.age"), other, *method))


def units_sentence(result: Result) -> str:
    study = result.outcome_of(InspectionOutcome).study
    stress, length = study.unit, study.length_unit
    return markup.paragraph(
        f"Stresses are in {stress}, sizes in {length}, K in {stress}√{length}, C in "
        f"{length} a cycle, and times in {study.time_unit}."
    )


def load_controls(page: StudyPage) -> LoadControls:
    """The load's controls. The example's rate of cycles is set aside while the load has its own."""
    programme = {"lowest": 10, "highest": 70, "decay": 0.1, "steps": 5000}
    first, example_rate = len(page.controls), page.draft["cycles_per_unit"]
    controls = LoadControls(page, programme=programme, spectrum={})

    def has_own_rate(draft: Draft) -> bool:
        return form_of(draft["load"]) != "blocks" or "duration_s" in draft["load"]

    def write(binding: Binding, draft: Draft, value: Any) -> None:
        before = has_own_rate(draft)
        binding.write(draft, value)
        if has_own_rate(draft) > before and draft.get("cycles_per_unit") == example_rate:
            inactive_values["cycles_per_unit"] = draft.pop("cycles_per_unit")
        elif has_own_rate(draft) < before and inactive_values:
            draft.setdefault(*inactive_values.popitem())

    inactive_values: Draft = {}
    for control in page.controls[first:]:
        control.binding = control.binding._replace(write=partial(write, control.binding))
    return controls
