"""From the unit that a load carries to the unit in which it is needed."""

from fatiguekit import units
from fatiguekit.errors import DataWarning, InputError, warn


def conversion(unit: str, wanted: str, of: str = "the S-N curve") -> float:
    """The factor from a load's `unit` to the `wanted` one. It is 1 if either is not stated."""
    if not unit or not wanted or unit == wanted:
        return 1.0
    if (factor := units.stress_factor(unit, wanted)) is not None:
        return factor
    if units.spelling(unit) == units.spelling(wanted):
        return 1.0
    clash = f"The load is in {unit}, but {of} is in {wanted}."
    if units.is_strain(unit):
        raise InputError(f"{clash} Turn the strain into stress: read it with a modulus.")
    if units.is_unit(unit) and units.is_unit(wanted):
        raise InputError(f"{clash} Convert the load, and give it the unit {wanted}.")
    warn(DataWarning, f"{clash} They are taken to be the same.")
    return 1.0
