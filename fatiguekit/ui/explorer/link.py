"""The explorer's state as the query of a link. `address.js` writes the same keys."""

import math
from collections.abc import Mapping
from typing import Any

from fatiguekit import limits
from fatiguekit.errors import InputError
from fatiguekit.studies import Study, example
from fatiguekit.studies.explorer.schema import BOUNDS, ExplorerStudy, Pin, thesis_case
from fatiguekit.studies.keys import keys_of
from fatiguekit.studies.text import (
    link_token,
    of_kind,
    study_data,
    study_from_data,
    study_from_token,
)

SWITCHES = [key for key, info in keys_of(ExplorerStudy).items() if info.holds == "switch"]
STATE = ("case", *BOUNDS, *SWITCHES, "pins")


def study_token(study: ExplorerStudy) -> dict[str, str]:
    """The part of a query that holds what no control changes: a title, a note and an own case."""
    default = example("explorer")
    is_default = study.own is None and (study.title, study.note) == (default.title, default.note)
    return {} if is_default else {"study": link_token(study)}


def example_keys(study: ExplorerStudy) -> list[str]:
    """The keys of the sliders that still stand at an example's value."""
    given = example("explorer")
    unmoved = (key for key in BOUNDS if getattr(study, key) == getattr(given, key))
    if study.from_example is None:
        return list(unmoved) if study.title == given.title or study == ExplorerStudy() else []
    return [key for key in BOUNDS if key in study.from_example]


def link(study: Study) -> str:
    """The explorer's address for a study, relative to any other page."""
    address = f"explorer?study={link_token(study)}"
    remedy = "Shorten the study's note, or its table of exponents."
    limits.refuse_above(
        limits.LINK_CHARACTERS, len(address), "Characters in the explorer's link", remedy
    )
    return address


def from_query(query: Mapping[str, str]) -> tuple[ExplorerStudy, list[str]]:
    """The study in a link, with every value held to its bounds, and a notice of each change."""
    notices: list[str] = []
    base = example("explorer")
    if "study" in query:
        try:
            base = of_kind(study_from_token(query["study"]), "explorer")
        except InputError as error:
            return from_query({})[0], [f"{error} This is the 1983 case instead."]
    assert isinstance(base, ExplorerStudy)
    data = study_data(base)
    data.pop("from_example", None)
    if query.get("case") in ("1983", "printed", "own" if "own" in data else "1983"):
        data["case"] = query["case"]
    elif "case" in query:
        notices.append("The link names a case that does not exist.")
    exponents = (
        data["own"]["exponents"] if data["case"] == "own" else thesis_case(data["case"]).exponents
    )
    bounds = {**BOUNDS, "exponent": (exponents[0], exponents[-1])}

    def clamped(key: str, text: Any) -> float:
        low, high = bounds[key]
        try:
            given = float(text)
        except ValueError:
            given = math.nan
        value = min(max(data[key] if math.isnan(given) else given, low), high)
        value = round(value) if key == "members" else float(value)
        if value != given:
            notices.append(
                f"The link's {key} must be from {low:g} to {high:g}. It is set to {value:g}."
            )
        return value

    pins = [list(pin.values()) for pin in data["pins"]]
    if "pins" in query or "case" in query:
        pins = [
            pin.split("_")
            for pin in query.get("pins", "").split("*")[: limits.PINS]
            if pin.count("_") == 3
        ]
    data |= {key: clamped(key, query.get(key, data[key])) for key in bounds}
    data |= {key: query[key].lower() in ("1", "true") for key in SWITCHES if key in query}
    data["pins"] = [
        {key: clamped(key, text) for key, text in zip(Pin.model_fields, pin, strict=True)}
        for pin in pins
    ]
    if "example" in query:
        data["from_example"] = [key for key in BOUNDS if key in query["example"].split("*")]
    elif base.from_example is not None:
        data["from_example"] = [
            key for key in example_keys(base) if data[key] == getattr(base, key)
        ]
    study = study_from_data(data)
    assert isinstance(study, ExplorerStudy)
    return study, notices
