"""The S-N curves of design codes, with their scatter. Their stresses are ranges in MPa.

The constants come from public transcriptions, and not from the codes themselves.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from fatiguekit import check
from fatiguekit.display import Plottable, Row, number
from fatiguekit.errors import InputError
from fatiguekit.material.curve import EUROCODE_CATEGORIES, SNCurve
from fatiguekit.messages import Key
from fatiguekit.units import conversion, stress_factor

DNV, BRITISH, EUROCODE, AASHTO = "DNV-RP-C203", "BS 7608", "EN 1993-1-9", "AASHTO LRFD"
ENVIRONMENTS = ("air", "cathodic-protection", "free-corrosion")


class _DnvConstants(NamedTuple):
    """The first slope, log a in each environment, and the thickness exponent k."""

    exponent: float
    air: float
    protected: float
    corroding: float
    k: float


_DNV = {
    "B1": _DnvConstants(4, 15.117, 14.917, 12.436, 0.0),
    "B2": _DnvConstants(4, 14.885, 14.685, 12.262, 0.0),
    "C": _DnvConstants(3, 12.592, 12.192, 12.115, 0.15),
    "C1": _DnvConstants(3, 12.449, 12.049, 11.972, 0.15),
    "C2": _DnvConstants(3, 12.301, 11.901, 11.824, 0.15),
    "D": _DnvConstants(3, 12.164, 11.764, 11.687, 0.20),
    "E": _DnvConstants(3, 12.010, 11.610, 11.533, 0.20),
    "F": _DnvConstants(3, 11.855, 11.455, 11.378, 0.25),
    "F1": _DnvConstants(3, 11.699, 11.299, 11.222, 0.25),
    "F3": _DnvConstants(3, 11.546, 11.146, 11.068, 0.25),
    "G": _DnvConstants(3, 11.398, 10.998, 10.921, 0.25),
    "W1": _DnvConstants(3, 11.261, 10.861, 10.784, 0.25),
    "W2": _DnvConstants(3, 11.107, 10.707, 10.630, 0.25),
    "W3": _DnvConstants(3, 10.970, 10.570, 10.493, 0.25),
}
_DNV_K_FROM_2014 = {"C": 0.05, "C1": 0.10}
"""The thickness exponents that changed in 2014, in air and with cathodic protection."""
_BRITISH = {  # the exponent, the mean log a, and the standard deviation of log N
    "B": (4, 15.3697, 0.1821),
    "C": (3.5, 14.0342, 0.2041),
    "D": (3, 12.6007, 0.2095),
    "E": (3, 12.5169, 0.2509),
    "F": (3, 12.2370, 0.2183),
    "F2": (3, 12.0900, 0.2279),
    "G": (3, 11.7525, 0.1793),
    "W": (3, 11.5662, 0.1846),
    "T": (3, 12.6606, 0.2484),
}
_AASHTO = {  # A / 1e8 in ksi³, and the threshold at constant amplitude in ksi
    "A": (250, 24),
    "B": (120, 16),
    "B'": (61, 12),
    "C": (44, 10),
    "C'": (44, 12),
    "D": (22, 7),
    "E": (11, 4.5),
    "E'": (3.9, 2.6),
}
CATEGORIES = {
    DNV: tuple(_DNV),
    BRITISH: tuple(_BRITISH),
    EUROCODE: tuple(map(str, EUROCODE_CATEGORIES)),
    AASHTO: tuple(_AASHTO),
}
_EDITIONS = {DNV: range(2005, 2017), BRITISH: [1993], EUROCODE: [2005], AASHTO: []}
_ALIASES = {"eurocode": EUROCODE, "eurocode3": EUROCODE, "aashto": AASHTO, "dnvglrpc203": DNV}


@dataclass(frozen=True)
class DesignCurve(Plottable):
    """A `curve` that lies `deviations_below_mean` standard deviations of log10 N below the mean.

    `scatter_log10` is that standard deviation. Either is None where it is not known.

    Args:
        curve: an SNCurve, in its own unit of stress.
        scatter_log10, deviations_below_mean: no unit.
        name, remark: what it is called, and what a user should know of its constants.

    >>> weld = design_curve("DNV-RP-C203", "D")
    >>> weld.scatter_log10, weld.deviations_below_mean
    (0.2, 2.0)
    """

    curve: SNCurve
    scatter_log10: float | None = None
    deviations_below_mean: float | None = None
    name: str = ""
    remark: str = ""

    def _title(self) -> str:
        return self.name or "Design curve"

    def _rows(self) -> Iterator[Row]:
        yield from self.curve._rows()
        yield "Standard deviation of log10 N", number(self.scatter_log10, 4)
        yield "Standard deviations below the mean", number(self.deviations_below_mean, 4)

    def _columns(self) -> dict[str, Any]:
        return self.curve._columns()


def design_curve(
    code: str,
    category: str | float,
    *,
    edition: int | None = None,
    environment: str = "air",
    thickness_mm: float | None = None,
) -> DesignCurve:
    """The curve of a detail `category` in "DNV-RP-C203", "BS 7608", "EN 1993-1-9" or "AASHTO LRFD".

    It is in MPa. The `edition` is by default the latest that is held. DNV's curves alone take an
    `environment` ("air", "cathodic-protection" or "free-corrosion") and a thickness. Check the
    constants against the code: they come from public transcriptions.

    Args:
        code, category: as the code names them, such as "D", or Eurocode's 71, in MPa.
        edition: the year of the code, no unit.
        environment: one of the three above.
        thickness_mm: of the plate, in mm.

    >>> round(design_curve("DNV-RP-C203", "D", thickness_mm=35).curve.life(170 / 2))
    242648
    """
    known = {_normalized(name): name for name in CATEGORIES} | _ALIASES
    code = check.choice("code", known.get(_normalized(code), code), CATEGORIES)
    label = f"{category:g}" if isinstance(category, int | float) else str(category)
    label = label.strip().upper().replace("′", "'").replace("’", "'")
    label = check.choice(f"The category of {code}", label, CATEGORIES[code])
    editions = _EDITIONS[code]
    if edition is not None and edition not in editions:
        held = " to ".join(map(str, sorted({*editions[:1], *editions[-1:]})))
        held = f"The constants held are of {held}" if held else "Their source states none"
        rule = f" cannot be {edition!r:.20} for {code}. {held}."
        raise InputError(Key("edition"), rule, code="unknown-choice")
    edition = edition or max(editions, default=None)
    check.choice("environment", environment, ENVIRONMENTS)
    if code != DNV and (environment != "air" or thickness_mm is not None):
        key = "environment" if environment != "air" else "thickness_mm"
        rule = f" applies to the curves of {DNV} only. For {code}, allow for it in the stress."
        raise InputError(Key(key), rule, code="conflicting-keys")
    name = f"{code}{f':{edition}' if edition else ''}, category {label}"
    if code == DNV:
        if thickness_mm is not None:
            thickness_mm = check.one_positive("thickness_mm", thickness_mm)
        design = _dnv(label, edition or 0, environment, thickness_mm)
        return replace(design, name=f"{name}, {design.name}")
    make = {BRITISH: _british, EUROCODE: _eurocode, AASHTO: _aashto}[code]
    return replace(make(label), name=name)


def eurocode_category_of(curve: SNCurve) -> float | None:
    """The category c if `curve` is `SNCurve.eurocode(c)`, in any unit of stress; otherwise None.

    A curve with no unit is taken to be in MPa.
    """
    factor = stress_factor(curve.unit or "MPa", "MPa")
    if factor is None or (curve.exponent, curve.knees) != (3, ((5e6, 5),)):
        return None
    category = round(2 * factor * curve.strength(2e6))
    if category not in EUROCODE_CATEGORIES:
        return None
    lives = [2e6, 1e12]  # on the first slope, and past the cut-off
    wanted = SNCurve.eurocode(category).strength(lives)
    return category if np.allclose(factor * curve.strength(lives), wanted, rtol=1e-6) else None


def _normalized(name: object) -> str:
    """A code's name in lower case, with only its letters and digits."""
    return "".join(filter(str.isalnum, str(name).casefold()))


def _from_log_a(log_a: float, exponent: float, *knees: tuple[float, float]) -> SNCurve:
    """The curve log10 N = log a − exponent · log10(range in MPa)."""
    return SNCurve.from_ranges(10 ** (log_a / exponent), exponent, knees=knees, unit="MPa")


@lru_cache(maxsize=64)
def _dnv(label: str, edition: int, environment: str, thickness_mm: float | None) -> DesignCurve:
    given, k = _DNV[label], _DNV[label].k
    if environment == "free-corrosion":
        curve = _from_log_a(given.corroding, 3)
    else:
        log_a, knee = (given.air, 1e7) if environment == "air" else (given.protected, 1e6)
        curve = _from_log_a(log_a, given.exponent, (knee, 5))
        k = _DNV_K_FROM_2014.get(label, k) if edition >= 2014 else k
    thickness = thickness_mm or 25.0
    if thickness < 1:
        rule = f" is {thickness:g}, too thin for a weld. Give it in mm."
        raise InputError(Key("thickness_mm"), rule, code="out-of-range")
    plate = "up to 25" if thickness_mm is None else f"{thickness:g}"
    return DesignCurve(
        curve.scaled((25 / max(thickness, 25)) ** k),
        0.20,
        2.0,
        f"{environment.replace('-', ' ')}, {plate} mm thick",
        "Its standard deviation of 0.20 rests on one source.",
    )


def _british(label: str) -> DesignCurve:
    exponent, log_a, deviation = _BRITISH[label]
    curve = _from_log_a(log_a - 2 * deviation, exponent, (1e7, exponent + 2))
    remark = "" if label in "BCD" else "Those of this class rest on one source. "
    return DesignCurve(curve, deviation, 2.0, remark=f"{remark}It holds no size effect.")


def _eurocode(label: str) -> DesignCurve:
    remark = "It has about 95 % survival, and includes no partial factor and no size effect."
    return DesignCurve(SNCurve.eurocode(int(label)), None, 1.645, remark=remark)


def _aashto(label: str) -> DesignCurve:
    constant, threshold = _AASHTO[label]
    mpa = conversion("ksi", "MPa")
    curve = SNCurve.from_ranges(mpa * (constant * 1e8) ** (1 / 3), 3, unit="MPa")
    remark = "Its constant rests on one source. " * (label == "C'") + (
        f"Its edition is not known. No credit is taken for the threshold of {threshold:g} ksi, "
        "which holds only if every range is below it."
    )
    return DesignCurve(curve, remark=remark)
