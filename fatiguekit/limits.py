"""Limits on the size of a job, set well above real use. The manual lists them."""

from fatiguekit.errors import InputError

UPLOAD_BYTES = 200_000_000
STUDY_BYTES = 5_000_000
WORKBOOK_BYTES = 500_000_000
SIMULATED_SAMPLES = 200_000_000
SERVED_SAMPLES = 30_000_000
SIMULATED_LIVES = 20_000_000
FITTED_TESTS = 5_000
FITTED_VALUES = 200_000


def refuse_above(limit: int, amount: float, what: str, remedy: str) -> None:
    """Raise an InputError that names the limit, if `amount` is past it."""
    if amount > limit:
        shown = f"{amount:,.0f}" if amount < 1e15 else f"{amount:.3g}"
        raise InputError(f"{what}: {shown} is above the limit of {limit:,}. {remedy}")
