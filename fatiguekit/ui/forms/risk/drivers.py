"""Step 2 of the B-life page: the drivers of JPL's components, or the factors of an own part."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from fatiguekit.errors import InputError
from fatiguekit.studies.risk.drivers import MOST_CONDITIONS
from fatiguekit.ui.choices import has
from fatiguekit.ui.controls import Control, Select, Slider, typed_number
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.forms.risk.material import label_and_help, range_text, simulates, typed_range
from fatiguekit.ui.page import StudyPage
from fatiguekit.ui.table_editor import TableColumn, TableEditor

Row = dict[str, Any]
_CELLS = {
    "fixed": ("value",),
    "normal": ("value", "cv"),
    "lognormal": ("value", "cv"),
    "weibull": ("value", "cv"),
    "uniform": ("low", "high"),
    "log-uniform": ("low", "high"),
}
_NUMBERS = {"value": "Value or mean", "cv": "CV", "low": "Low", "high": "High"}
_AS_SAVED = "as saved"
"""The cell of a distribution that only a study file can give, and that is left as it is."""
_FACTOR_COLUMNS = [
    TableColumn("name", "Factor", "Any name.", numeric=False, fresh=""),
    TableColumn("on", "Multiplies", "Amplitude, mean or both.", numeric=False, fresh="amplitude"),
    TableColumn("family", "Distribution", ", ".join(_CELLS), numeric=False, fresh="lognormal"),
    TableColumn("value", _NUMBERS["value"], "Not for a uniform one.", fresh="1"),
    TableColumn("cv", _NUMBERS["cv"], "The standard deviation over the mean.", fresh="0.05"),
    TableColumn("low", _NUMBERS["low"], "For a uniform one.", fresh=""),
    TableColumn("high", _NUMBERS["high"], "For a uniform one.", fresh=""),
    TableColumn("shared", "Shared", "Yes if all parts have one value.", numeric=False, fresh="yes"),
]
_FAMILIES = "fixed, uniform, log-uniform, normal, lognormal, weibull, beta, load-factor or mixture"
_PARTS = "first", "second"
_DRIVER_COLUMNS = [
    TableColumn("name", "Driver", "Its name in JPL's equations.", numeric=False, fresh=""),
    TableColumn("family", "Distribution", f"It is {_FAMILIES}.", numeric=False, fresh="fixed"),
    TableColumn("given", "Value or parameters", "Such as: low 1; high 2", numeric=False, fresh=""),
]


def controls(page: StudyPage) -> list[Control]:
    """The usage of an own part, the driver to hold fixed, and the place on a duct."""

    def write_usage(draft: Draft, rows: list[Row]) -> None:
        write_key(draft, "stress.usage", rows)
        if len(rows) < 2:
            write_key(draft, "stress.usage_concentration", None)

    def hold(draft: Draft, name: str) -> None:
        write_key(draft, "simulation.held", [name] if name else [])

    def offer_drivers(draft: Draft) -> bool:
        free = [name for name, given in draft.get("drivers", {}).items() if isinstance(given, dict)]
        held.choices = {"None": "", **{name.replace("_", " "): name for name in free}}
        return simulates(draft)

    key = "simulation.held"
    binding = Binding(lambda draft: " and ".join(read_key(draft, key) or ()), hold, covers=(key,))
    held = Select(binding, *label_and_help(page, key), {"None": ""}, when=offer_drivers)
    return [
        page.rows(
            "stress.usage",
            fresh={"name": "", "share": "1", "amplitude": "1", "mean": "1"},
            fewest=0,
            most=MOST_CONDITIONS,
            binding=Binding.to("stress.usage")._replace(write=write_usage),
            when=has("stress"),
        ),
        page.field("stress.usage_concentration", when=has("stress.usage.1")),
        held,
        page.field("duct.wall"),
        Slider(
            "drivers.angle_degrees",
            "Angle φ",
            "The position around the circumference, from the z axis.",
            0,
            360,
            5,
            when=lambda draft: isinstance(read_key(draft, "drivers.angle_degrees"), int | float),
            unit="degrees",
        ),
    ]


def duct_controls(page: StudyPage) -> list[Control]:
    """The keys of a duct's histories. Its loads and its tables of pairs stay as they were saved."""

    def any_load_has(key: str, draft: Draft) -> bool:
        return any(key in load for load in read_key(draft, "duct.loads") or ())

    page.leave_out("duct.offset_table", "duct.neuber_table")
    return [
        *page.fields("duct", "period_s", "gate_range", "sample_rate_hz"),
        page.field("duct.samples", when=partial(any_load_has, "frequency_hz")),
        *page.fields("duct", "damping", "clip", "seed", when=partial(any_load_has, "load_set")),
    ]


def drivers_editor() -> Control:
    """The drivers of one of JPL's components, each with its parameters as text."""
    return TableEditor(
        Binding(_driver_rows, _write_drivers, "drivers"),
        "Drivers",
        f"A distribution is {_FAMILIES}. A parameter that is itself uncertain is a range, such as: "
        "mean 1 to 2; sd 0.1. A mixture gets a row for each of its two distributions, and its "
        "weight is the probability of the first.",
        _DRIVER_COLUMNS,
        most=200,
        when=lambda draft: simulates(draft) and "stress" not in draft,
    )


def _driver_rows(draft: Draft) -> list[dict[str, str]]:
    """A row for each driver, and one more for each part of a mixture."""

    def rows_of(name: str, driver: Any) -> Iterator[dict[str, str]]:
        if not isinstance(driver, dict):
            yield {"name": name, "family": "fixed", "given": range_text(driver)}
            return
        parts = {key: value for key, value in driver.items() if isinstance(value, dict)}
        keys = (key for key in driver if key not in ("distribution", *parts))
        given = "; ".join(f"{key} {range_text(driver[key])}" for key in keys)
        yield {"name": name, "family": driver.get("distribution", ""), "given": given}
        for key, part in parts.items():
            yield from rows_of(f"{name}, {key}", part)

    drivers = draft.get("drivers", {}).items()
    return [row for name, each in drivers for row in rows_of(name.replace("_", " "), each)]


def _write_drivers(draft: Draft, rows: list[dict[str, str]]) -> None:
    """Write the rows as drivers. A mixture gets both parts at once, so no row moves later."""
    drivers: dict[str, Any] = {}
    for number, row in enumerate(rows, 1):
        where, name = f"Drivers, row {number}", row.get("name", "")
        mixture, _, name = (each.strip().replace(" ", "_") for each in name.rpartition(","))
        driver = _typed_driver(where, row.get("family", "fixed").lower(), row.get("given", ""))
        if not mixture:
            if not name or name in drivers:
                raise InputError(f"{where}: give the driver a name of its own.", code="bad-cell")
            drivers[name] = driver
        elif [mixture] != [*drivers][-1:] or not _is_a_mixture(drivers[mixture]):
            message = f"{where} is a part of no mixture right above it. Remove it."
            raise InputError(message, code="bad-cell")
        elif name not in _PARTS or name in drivers[mixture] or not isinstance(driver, dict):
            message = f"{where}: a mixture has two distributions, its first and its second."
            raise InputError(message, code="bad-cell")
        else:
            drivers[mixture][name] = driver
    for driver in filter(_is_a_mixture, drivers.values()):
        for part in _PARTS:
            driver[part] = driver.pop(part, {"distribution": "uniform"})
    draft["drivers"] = drivers


def _typed_driver(where: str, family: str, given: str) -> float | Row:
    """The driver of a row whose parameters are `given` as "low 1; high 2"."""
    if family == "fixed":
        return typed_number(where, given)
    driver: dict[str, Any] = {"distribution": family}
    for key, _, text in (part.strip().partition(" ") for part in given.split(";") if part):
        if key in driver:
            raise InputError(f"{where}: {key} is given twice.", code="bad-cell")
        driver[key] = typed_range(f"{where}, {key}", text)
    return driver


def _is_a_mixture(driver: Any) -> bool:
    return isinstance(driver, dict) and driver["distribution"] == "mixture"


def factors_editor() -> Control:
    """The drivers of an own part, each with the stress that it multiplies."""
    keys = "drivers", "stress.amplitude", "stress.mean", "simulation.per_part"
    return TableEditor(
        Binding(_factor_rows, _write_factors, covers=keys),
        "Factors of the stress",
        "The amplitude and the mean are each the product of their factors. A distribution is "
        "fixed, normal, lognormal or weibull, with a mean and a CV; or uniform or log-uniform, "
        "from low to high. A shared factor is the same in all parts, so tests can reduce its "
        "uncertainty.",
        _FACTOR_COLUMNS,
        most=100,
        when=has("stress"),
    )


def _factor_rows(draft: Draft) -> list[Row]:
    """A row for each driver of an own part."""
    rows, per_part = [], read_key(draft, "simulation.per_part") or ()
    for name, driver in draft["drivers"].items():
        on = [key for key in ("amplitude", "mean") if name in draft["stress"].get(key, ())]
        row = {"name": name, "on": on[0] if len(on) == 1 else "both", **_factor_cells(driver)}
        rows.append(row | {"shared": "no" if name in per_part else "yes"})
    return rows


def _factor_cells(driver: float | Row) -> Row:
    """The cells of a factor's distribution."""
    if not isinstance(driver, dict):
        return {"family": "fixed", "value": driver}
    family, mean = driver["distribution"], driver.get("mean")
    if family not in _CELLS or mean == 0 or any(isinstance(v, list) for v in driver.values()):
        return {"family": _AS_SAVED}
    cells = driver | {"family": family, "value": mean}
    if family == "normal":
        cells["cv"] = float(f"{driver['sd'] / abs(driver['mean']):.12g}")
    return cells


def _write_factors(draft: Draft, rows: list[Row]) -> None:
    """Write the rows as drivers, as the products of the stress, and as what varies by part."""
    drivers: Row = {}
    products: dict[str, list[str]] = {"amplitude": [], "mean": []}
    per_part = []
    for number, row in enumerate(rows, 1):
        where, name = f"Factors, row {number}", row.get("name", f"factor {number}")
        if name in drivers:
            raise InputError(f"{where}: another factor is named {name!r:.60}.", code="bad-cell")
        drivers[name] = _factor_driver(where, row, draft["drivers"].get(name))
        on = _known_word(where, "Multiplies", row.get("on", ""), (*products, "both"))
        for key in products if on == "both" else [on]:
            products[key] += [name] * max(draft["stress"].get(key, []).count(name), 1)
        if _known_word(where, "Shared", row.get("shared", "yes"), ("yes", "no")) == "no":
            per_part.append(name)
    if not products["amplitude"]:
        raise InputError("Factors: at least one must multiply the amplitude.", code="bad-cell")
    draft["drivers"] = drivers
    draft["stress"] |= products
    held = [name for name in read_key(draft, "simulation.held") or () if name in drivers]
    draft["simulation"] |= {"per_part": per_part, "held": held}


def _factor_driver(where: str, row: Row, before: float | Row | None) -> float | Row:
    """The driver that a factor's row describes. `before` is the draft's driver of that name."""
    typed = row.get("family", "fixed")
    if typed == _AS_SAVED and before is not None and not row.keys() & _NUMBERS:
        return before
    family = _known_word(where, "Distribution", typed, tuple(_CELLS))
    if row.keys() & _NUMBERS != set(_CELLS[family]):
        wanted = " and ".join(_NUMBERS[key] for key in _CELLS[family])
        raise InputError(f"{where}: for a {family} factor fill in {wanted} only.", code="bad-cell")
    if family == "fixed":
        return float(row["value"])
    if "low" in row:
        return {"distribution": family, "low": row["low"], "high": row["high"]}
    spread = {"sd": row["cv"] * abs(row["value"])} if family == "normal" else {"cv": row["cv"]}
    return {"distribution": family, "mean": row["value"], **spread}


def _known_word(where: str, heading: str, typed: str, known: tuple[str, ...]) -> str:
    """The known word that was typed in a cell, whatever its case and hyphens."""
    for word in known:
        if word.replace("-", "") == typed.lower().replace("-", ""):
            return word
    choices = f"{', '.join(known[:-1])} or {known[-1]}"
    raise InputError(f"{where}: under {heading}, type {choices}.", code="unknown-choice")
