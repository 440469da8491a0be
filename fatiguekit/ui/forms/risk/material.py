"""Step 1 of the B-life page: the tests and the simulation, or a table of lives."""

from functools import partial

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.studies import example
from fatiguekit.studies.risk.schema import COMPONENT_KEYS, LIFE_UNITS, Target
from fatiguekit.studies.text import study_data
from fatiguekit.ui import controls, marks
from fatiguekit.ui.choices import has
from fatiguekit.ui.controls import Control, File, NamedFiles, Select, TextInput
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.table_editor import TableColumn, TableEditor
from fatiguekit.ui.uploads import column_question, reading_fields, upload

EXAMPLES = {
    "stress": "own-part",
    "disk": "jpl-disk",
    "elbow": "jpl-duct",
    "exchanger": "jpl-exchanger",
}
simulates = has("simulation")


def label_and_help(page: StudyPage, key: str) -> tuple[str, str]:
    """A key's declared words, for a control that is not its default one."""
    declared = page.key_info(key).declared
    return declared.label, declared.help


def _in_stress(draft: Draft) -> bool:
    return simulates(draft) and read_key(draft, "material.total_strain") is None


def main_controls(page: StudyPage) -> list[Control]:
    """The choice of the part, its files, and the keys that matter most."""
    meaning = "A table of stress and cycles, all failures."
    typed = "max_stress", "cycles", "region"
    tests = upload("material", "Upload S-N tests", meaning, typed, when=_in_stress)
    tests.binding = tests.binding._replace(write=partial(_use_tests, page, tests.binding))
    component = page.key_info("component")
    inactive_values: dict[str, Draft] = {}
    part = Binding(
        lambda draft: draft["component"],
        partial(_use_component, inactive_values),
        inactive_values=inactive_values,
        covers=("component",),
    )
    return [
        Select(
            part,
            component.declared.label,
            "Each starts from its example, and comes back as you left it.",
            {component.choices[name]: name for name in EXAMPLES},
            when=simulates,
        ),
        tests,
        column_question(page, "material"),
        NamedFiles("material.related", "Upload the related tests", "The study names them."),
        NamedFiles("duct", "Upload the loads' histories", "The study names them."),
        column_question(page, "material.related", "duct.loads"),
        page.field("material.stress_is", when=has("material.file")),
        page.field("material.variation"),
        _exponent_control(page),
        page.field("material.fit_uncertainty"),
        page.slider("simulation.lives"),
        column_question(page, "lives"),
        page.field("life_unit", when=has("lives")),
        page.field("lives.total"),
    ]


def more_controls(page: StudyPage) -> list[Control]:
    """The keys of the material, the simulation and the files that are seldom needed."""
    # No default control can edit these: long or nested lists, whole numbers, or ranges.
    page.leave_out("lives.values", "material.region", "material.plastic", "material.elastic")
    ratio = Binding.to("material.ratio")._replace(write=_write_ratio)
    columns = "stress_column", "cycles_column", "runout_column", "count_column", "group_column"
    strains = "total_strain", "cycles", "plastic_strain", "tensile_strain"
    lives = Binding.to("lives.file")._replace(write=_use_lives)
    return [
        page.field("unit", when=simulates),
        page.field("material.ratio", binding=ratio, when=_in_stress),
        *page.fields("material", "yield_strength", "ultimate_strength", when=_in_stress),
        page.field("material.max_scatter", when=_in_stress),
        *page.fields("material", *strains, when=has("material.total_strain")),
        *page.fields("material.tensile_point", "strength", "cycles"),
        page.field("material.heat_strength_ratio"),
        page.slider("material.heat_variance_ratio"),
        page.slider("simulation.locations"),
        *page.fields("simulation", "seed", "inner", "sensitivity_lives"),
        page.field("probabilities"),
        File(lives, "Upload lives", "Lives from elsewhere, in place of the simulation."),
        *reading_fields(page, "material", *columns, "group", "runout_mark", "multiplier"),
        *reading_fields(page, "lives", "column", "group"),
    ]


def tests_editor(page: StudyPage) -> Control:
    """The typed tests as rows, though the study holds a list for each column."""
    keys = "max_stress", "cycles"

    def read(draft: Draft) -> list[dict[str, float]]:
        lists = (draft["material"][key] for key in keys)
        return [{"max_stress": s, "cycles": n} for s, n in zip(*lists, strict=False)]

    def write(draft: Draft, rows: list[dict[str, float]]) -> None:
        for number, row in enumerate(rows, 1):
            if len(row) < len(keys):
                message = f"S-N tests, row {number}: give the stress and the cycles."
                raise InputError(message, code="bad-cell")
        draft["material"] |= {key: [row[key] for row in rows] for key in keys}

    return TableEditor(
        Binding(read, write, covers=("material.max_stress", "material.cycles")),
        "S-N tests",
        "A specimen a row, each run to failure.",
        [TableColumn(key, *label_and_help(page, f"material.{key}")) for key in keys],
        fewest=3,
        most=limits.FITTED_TESTS,
        when=has("material.max_stress"),
    )


def _write_ratio(draft: Draft, ratios: list[float] | None) -> None:
    """Write one stress ratio as a number, since a list has one for each test."""
    write_key(draft, "material.ratio", ratios[0] if ratios and not ratios[1:] else ratios)


def _exponent_control(page: StudyPage) -> Control:
    """A box for the range of the first region's exponent. It makes that region if need be."""

    def write(draft: Draft, text: str | None) -> None:
        exponent = typed_range("Exponent", text) if text else None
        draft["material"]["regions"] = draft["material"].get("regions") or [{}]
        write_key(draft, key, exponent)

    key = "material.regions.0.exponent"
    binding = Binding(lambda draft: range_text(read_key(draft, key) or []), write, key)
    return TextInput(binding, *label_and_help(page, key), when=_in_stress)


def range_text(value: float | list[float]) -> str:
    """A number, or a range as "6 to 10"."""
    return " to ".join(map(controls.number_to_edit, value if isinstance(value, list) else [value]))


def typed_range(label: str, text: str) -> float | list[float]:
    """The number or the range that `range_text` would write so."""
    ends = [controls.typed_number(label, end) for end in text.split("to")]
    return ends if ends[1:] else ends[0]


def _use_component(inactive_values: dict[str, Draft], draft: Draft, component: str) -> None:
    """Set the draft aside, and take up the component's earlier draft or else its example."""
    inactive_values[draft["component"]] = dict(draft)
    draft.clear()
    draft.update(inactive_values.pop(component, {}) or study_data(example(EXAMPLES[component])))


def _use_tests(page: StudyPage, replace_tests: Binding, draft: Draft, name: str) -> None:
    """Take a file of tests. The example's made-up experience must not vouch for its material."""
    if page.marks.has(draft, "material.max_stress"):
        _drop_example_programme(page, draft)
        if page.marks.has(draft, "material.fit_uncertainty"):
            draft["material"]["fit_uncertainty"] = True
    replace_tests.write(draft, name)


def _drop_example_programme(page: StudyPage, draft: Draft) -> None:
    """Remove the experience and the target life that are an example's, and keep the user's."""
    own, test_keys = page.marks.bare(draft), ("experience.test_length", "experience.test_units")
    if all(page.marks.has(draft, key) for key in test_keys):
        for key in test_keys:
            write_key(draft, key, None)
    for key in ("experience.failures", "experience.survivals"):
        write_key(draft, key, [life for life in read_key(own, key) or () if life is not None])
    write_key(draft, "target.life", read_key(own, "target.life"))
    write_key(draft, "target.units", read_key(own, "target.units") or Target().units)


def own_start(page: StudyPage, draft: Draft) -> None:
    """Start the user's own part from factors, as JPL's components have equations of their own."""
    if draft["component"] not in ("stress", "table") and page.marks.has(draft, "material"):
        before = marks.pairs(draft)
        _use_component({}, draft, "stress")
        page.marks.offered(marks.pairs(draft) - before)
    _drop_example_programme(page, draft)


def _use_lives(draft: Draft, name: str) -> None:
    """Take a file of lives in place of the component, and of the experience in its unit."""
    if simulates(draft):
        for key in (*COMPONENT_KEYS[draft["component"]], "experience", "target.life"):
            write_key(draft, key, None)
        draft |= {"component": "table", "life_unit": LIFE_UNITS[draft["component"]]}
        write_key(draft, "target.units", Target().units)
        write_key(draft, "tail.beta", "tail")
    write_key(draft, "lives.values", None)
    write_key(draft, "lives.file", name)
