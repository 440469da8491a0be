"""The controls for an engineer's own part: the factors of its stress, its usage and its tests."""

from typing import Any

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.studies.risk.stress import MOST_CONDITIONS
from fatiguekit.ui.controls import Control, Number
from fatiguekit.ui.draft import Binding, Draft, read_key, write_key
from fatiguekit.ui.table_editor import TableColumn, TableEditor

Row = dict[str, Any]
_TAKES = {
    "fixed": ("value",),
    "normal": ("value", "cv"),
    "lognormal": ("value", "cv"),
    "weibull": ("value", "cv"),
    "uniform": ("low", "high"),
    "log-uniform": ("low", "high"),
}
_NUMBERS = {"value": "Value or mean", "cv": "CV", "low": "Low", "high": "High"}
_FROM_FILE = "as saved"
"""Stands for a distribution that only a study file can give, and leaves it as it is."""
_FACTORS = [
    TableColumn("name", "Factor", "Any name.", numeric=False, fresh=""),
    TableColumn("on", "Multiplies", "Amplitude, mean or both.", numeric=False, fresh="amplitude"),
    TableColumn("family", "Distribution", ", ".join(_TAKES), numeric=False, fresh="lognormal"),
    TableColumn("value", _NUMBERS["value"], "Not for a uniform one.", fresh="1"),
    TableColumn("cv", _NUMBERS["cv"], "The standard deviation over the mean.", fresh="0.05"),
    TableColumn("low", _NUMBERS["low"], "For a uniform one.", fresh=""),
    TableColumn("high", _NUMBERS["high"], "For a uniform one.", fresh=""),
    TableColumn("shared", "Shared", "Yes if all parts have one value.", numeric=False, fresh="yes"),
]
_USAGE = [
    TableColumn("name", "Condition", "Any name.", numeric=False, fresh=""),
    TableColumn("share", "Share of cycles", "Shares are divided by their sum.", fresh="1"),
    TableColumn("amplitude", "× amplitude", "Its multiple of the amplitude.", fresh="1"),
    TableColumn("mean", "× mean", "Its multiple of the mean.", fresh="1"),
]
_TESTS = [
    TableColumn("max_stress", "Maximum stress", "The amplitude, for a fully reversed test."),
    TableColumn("cycles", "Cycles to failure"),
]


def is_own(draft: Draft) -> bool:
    return bool(draft["component"] == "stress")


def factors() -> Control:
    table = TableEditor(
        Binding(_factor_rows, _write_factors),
        "Factors of the stress",
        "The amplitude and the mean are each the product of their factors. A distribution is "
        "fixed, normal, lognormal or weibull, with a mean and a CV; or uniform or log-uniform, "
        "from low to high. A shared factor is the same in all parts, so tests can reduce its "
        "uncertainty.",
        _FACTORS,
        most=100,
        when=is_own,
    )
    return table


def usage() -> list[Control]:
    def write(draft: Draft, rows: list[Row]) -> None:
        write_key(draft, "stress.usage", rows)
        if len(rows) < 2:
            write_key(draft, "stress.usage_concentration", None)

    table = TableEditor(
        Binding(lambda draft: read_key(draft, "stress.usage"), write),
        "Usage",
        "The conditions in which the part runs. With none, every cycle is alike.",
        _USAGE,
        fewest=0,
        most=MOST_CONDITIONS,
        when=is_own,
    )
    varying = Number(
        "stress.usage_concentration",
        "Usage concentration",
        "Each part gets its own shares: 10 is a wide spread and 1000 a narrow one. Empty for none.",
        when=lambda draft: len(read_key(draft, "stress.usage") or ()) > 1,
    )
    return [table, varying]


def typed_tests() -> Control:
    def read(draft: Draft) -> list[Row]:
        given = (draft["material"][column.key] for column in _TESTS)
        return [{"max_stress": s, "cycles": n} for s, n in zip(*given, strict=False)]

    def write(draft: Draft, rows: list[Row]) -> None:
        for number, row in enumerate(rows, 1):
            if len(row) < len(_TESTS):
                raise InputError(f"S-N tests, row {number}: give the stress and the cycles.")
        draft["material"] |= {column.key: [row[column.key] for row in rows] for column in _TESTS}

    return TableEditor(
        Binding(read, write),
        "S-N tests",
        "A specimen a row, each run to failure.",
        _TESTS,
        fewest=3,
        most=limits.FITTED_TESTS,
        when=lambda draft: read_key(draft, "material.max_stress") is not None,
    )


def _factor_rows(draft: Draft) -> list[Row]:
    rows, own = [], read_key(draft, "simulation.per_part") or ()
    for name, driver in draft["drivers"].items():
        on = [key for key in ("amplitude", "mean") if name in draft["stress"].get(key, ())]
        place = {"on": on[0] if len(on) == 1 else "both", "shared": "no" if name in own else "yes"}
        rows.append({"name": name, **place, **_cells(driver)})
    return rows


def _cells(driver: float | Row) -> Row:
    if not isinstance(driver, dict):
        return {"family": "fixed", "value": driver}
    family, mean = driver["distribution"], driver.get("mean")
    if family not in _TAKES or mean == 0 or any(isinstance(v, list) for v in driver.values()):
        return {"family": _FROM_FILE}
    cells = driver | {"family": family, "value": mean}
    if family == "normal":
        cells["cv"] = float(f"{driver['sd'] / abs(driver['mean']):.12g}")
    return cells


def _write_factors(draft: Draft, rows: list[Row]) -> None:
    drivers: Row = {}
    products: dict[str, list[str]] = {"amplitude": [], "mean": []}
    own = []
    for number, row in enumerate(rows, 1):
        where, name = f"Factors, row {number}", row.get("name", f"factor {number}")
        if name in drivers:
            raise InputError(f"{where}: another factor is named {name!r:.60}.")
        drivers[name] = _driver(where, row, draft["drivers"].get(name))
        on = _word(where, "Multiplies", row.get("on", ""), (*products, "both"))
        for key in products if on == "both" else [on]:
            products[key] += [name] * max(draft["stress"].get(key, []).count(name), 1)
        if _word(where, "Shared", row.get("shared", "yes"), ("yes", "no")) == "no":
            own.append(name)
    if not products["amplitude"]:
        raise InputError("Factors: at least one must multiply the amplitude.")
    draft["drivers"] = drivers
    draft["stress"] |= products
    held = [name for name in read_key(draft, "simulation.held") or () if name in drivers]
    draft["simulation"] |= {"per_part": own, "held": held}


def _driver(where: str, row: Row, before: float | Row | None) -> float | Row:
    typed = row.get("family", "fixed")
    if typed == _FROM_FILE and before is not None and not row.keys() & _NUMBERS:
        return before
    family = _word(where, "Distribution", typed, tuple(_TAKES))
    if row.keys() & _NUMBERS != set(_TAKES[family]):
        wanted = " and ".join(_NUMBERS[key] for key in _TAKES[family])
        raise InputError(f"{where}: for a {family} factor fill in {wanted}, and no other number.")
    if family == "fixed":
        return float(row["value"])
    if "low" in row:
        return {"distribution": family, "low": row["low"], "high": row["high"]}
    spread = {"sd": row["cv"] * abs(row["value"])} if family == "normal" else {"cv": row["cv"]}
    return {"distribution": family, "mean": row["value"], **spread}


def _word(where: str, heading: str, typed: str, known: tuple[str, ...]) -> str:
    for word in known:
        if word.replace("-", "") == typed.lower().replace("-", ""):
            return word
    raise InputError(f"{where}: under {heading}, type {', '.join(known[:-1])} or {known[-1]}.")
