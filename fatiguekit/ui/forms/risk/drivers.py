"""Step 2 of the B-life page: the drivers."""

from collections.abc import Iterator
from typing import Any

from fatiguekit.errors import InputError
from fatiguekit.ui.controls import Control, Select, Slider, number_to_edit, typed_number
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.forms.risk.lives import simulates
from fatiguekit.ui.forms.risk.part import is_own
from fatiguekit.ui.table_editor import TableColumn, TableEditor

_WALLS = {"Inner": "inner", "Outer": "outer", "The worse of the two": "worse"}


_KINDS = "fixed, uniform, log-uniform, normal, lognormal, weibull, beta, load-factor or mixture"
_PARTS = "first", "second"
_COLUMNS = [
    TableColumn("name", "Driver", "Its name in JPL's equations.", numeric=False, fresh=""),
    TableColumn("family", "Distribution", f"It is {_KINDS}.", numeric=False, fresh="fixed"),
    TableColumn(
        "given",
        "Value or parameters",
        "A number, or such as: low 0.9; high 1.1",
        numeric=False,
        fresh="",
    ),
]


def _rows(draft: Draft) -> list[dict[str, str]]:
    def text(value: Any) -> str:
        return " to ".join(map(text, value)) if isinstance(value, list) else number_to_edit(value)

    def rows_of(name: str, driver: Any) -> Iterator[dict[str, str]]:
        if not isinstance(driver, dict):
            yield {"name": name, "family": "fixed", "given": text(driver)}
            return
        parts = {key: value for key, value in driver.items() if isinstance(value, dict)}
        own = (f"{k} {text(v)}" for k, v in driver.items() if k not in ("distribution", *parts))
        yield {"name": name, "family": driver.get("distribution", ""), "given": "; ".join(own)}
        for key, part in parts.items():
            yield from rows_of(f"{name}, {key}", part)

    drivers = draft.get("drivers", {}).items()
    return [row for name, each in drivers for row in rows_of(name.replace("_", " "), each)]


def _write(draft: Draft, rows: list[dict[str, str]]) -> None:
    """A mixture gets its parts' rows at once, so that no row moves while the user types in it."""
    drivers: dict[str, Any] = {}
    for number, row in enumerate(rows, 1):
        where, name = f"Drivers, row {number}", row.get("name", "")
        mixture, _, name = (each.strip().replace(" ", "_") for each in name.rpartition(","))
        driver = _driver(where, row.get("family", "fixed").lower(), row.get("given", ""))
        if not mixture:
            if not name or name in drivers:
                raise InputError(f"{where}: give the driver a name of its own.")
            drivers[name] = driver
        elif [mixture] != [*drivers][-1:] or not _is_a_mixture(drivers[mixture]):
            raise InputError(f"{where} is a part of no mixture right above it. Remove it.")
        elif name not in _PARTS or name in drivers[mixture] or not isinstance(driver, dict):
            raise InputError(f"{where}: a mixture has two distributions, its first and its second.")
        else:
            drivers[mixture][name] = driver
    for driver in filter(_is_a_mixture, drivers.values()):
        for part in _PARTS:
            driver[part] = driver.pop(part, {"distribution": "uniform"})
    draft["drivers"] = drivers


def _driver(where: str, family: str, given: str) -> float | dict[str, Any]:
    if family == "fixed":
        return typed_number(where, given)
    driver: dict[str, Any] = {"distribution": family}
    for key, _, text in (part.strip().partition(" ") for part in given.split(";") if part):
        if key in driver:
            raise InputError(f"{where}: {key} is given twice.")
        ends = [typed_number(f"{where}, {key}", end) for end in text.split(" to ")]
        driver[key] = ends if ends[1:] else ends[0]
    return driver


def _is_a_mixture(driver: Any) -> bool:
    return isinstance(driver, dict) and driver["distribution"] == "mixture"


def editor() -> Control:
    return TableEditor(
        Binding(_rows, _write, "drivers"),
        "Drivers",
        f"A distribution is {_KINDS}. A parameter that is itself uncertain is a range, such as: "
        "mean 1 to 2; sd 0.1. A mixture gets a row for each of its two distributions, and its "
        "weight is the probability of the first.",
        _COLUMNS,
        most=200,
        when=lambda draft: simulates(draft) and not is_own(draft),
    )


def controls() -> list[Control]:
    def hold(draft: Draft, name: str) -> None:
        write_key(draft, "simulation.held", [name] if name else [])

    def offer_drivers(draft: Draft) -> bool:
        free = [name for name, given in draft.get("drivers", {}).items() if isinstance(given, dict)]
        held.choices = {"None": "", **{name.replace("_", " "): name for name in free}}
        return simulates(draft)

    def in_a_duct(draft: Draft) -> bool:
        return "duct" in draft

    def is_a_number(key: str) -> Any:
        return lambda draft: isinstance(read_key(draft, key), int | float)

    held = Select(
        Binding(lambda d: " and ".join(read_key(d, "simulation.held") or ()), hold),
        "Fix a driver",
        "Fixes it at its median, as if it were known.",
        {"None": ""},
        when=offer_drivers,
    )
    return [
        held,
        Select(
            "duct.wall", "Wall", "The surface at which to assess the weld.", _WALLS, when=in_a_duct
        ),
        Slider(
            "drivers.angle_degrees",
            "Angle φ",
            "The position around the circumference, from the z axis.",
            0,
            360,
            5,
            when=is_a_number("drivers.angle_degrees"),
            unit="degrees",
        ),
    ]
