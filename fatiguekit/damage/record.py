"""The damage in a record, and how far it can be trusted as a sample of a longer service.

The record is cut into blocks, whose damages scatter. The damage of cycles that span blocks counts
as one more event. The interval is the gamma interval of Fay and Feuer (1997) on the sum: its upper
end allows for one more block, or event, as bad as the worst seen.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fatiguekit import check
from fatiguekit.check import Array
from fatiguekit.damage.miner import cycle_damage, miner_damage, to_working_unit
from fatiguekit.display import Displayable
from fatiguekit.errors import RecordWarning, warn
from fatiguekit.loads.counting import Residue, rainflow, rainflow_pieces
from fatiguekit.loads.cycles import Cycles
from fatiguekit.loads.history import History, as_history
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import Correction

BLOCKS = 20
PIECE = 1_000_000
"""The most samples that are counted at a time."""
_WORST_KEPT = 1000


@dataclass(frozen=True)
class RecordDamage(Displayable):
    """The Miner sum of a record.

    `low` and `high` bound the long-run mean damage of a record of this length, if the load is
    stationary.
    """

    damage: float
    low: float
    high: float
    cycles: float
    residue_share: float
    """The share of the damage from cycles that the record did not close."""
    cycles_for_half: float
    """How few cycles do half the damage; infinite if it takes over a thousand."""
    clipping_loss: float
    """The share of the damage that is missed because peaks fall between samples, estimated."""


def record_damage(
    history: History | ArrayLike,
    curve: SNCurve,
    correction: Correction = None,
    *,
    residue: Residue = "half",
    gate_range: float = 0.0,
    confidence: float = 0.9,
) -> RecordDamage:
    """Count a record, and warn if it is too short or too coarsely sampled for its damage.

    Args:
        history: a History or its values, in its own unit of stress.
        curve: the S-N curve. A load in another unit of stress is converted to its unit.
        correction: for mean stress, in its own unit or else the curve's; None ignores means.
        residue: "half" counts what stays open as half cycles, and "repeat" closes it.
        gate_range: smaller ranges are left out, in the record's unit.
        confidence: of the bounds, from 0 to 1, no unit.

    >>> import fatiguekit as fk
    >>> record = fk.synthesize(fk.Spectrum([30, 50, 80], [0, 0.16, 0]), 60, seed=1)
    >>> f"{record_damage(record, fk.SNCurve(100, 3)).damage:.1g}"
    '0.1'
    """
    history = as_history(history)
    factor, correction = to_working_unit(history, curve, correction)
    gate_range = factor * check.one_non_negative("gate_range", gate_range)
    tally = Tally(len(history), curve, correction, residue, gate_range)
    for segment in history.segments():
        tally.add([segment if factor == 1 else segment * factor])
    return tally.result(confidence)


@dataclass
class Tally:
    """Accumulates the damage of a record of `samples` samples, a piece at a time."""

    samples: int
    curve: SNCurve
    correction: Correction
    residue: Residue
    gate_range: float
    on_cycles: Callable[[Cycles, Array], None] | None = None
    """A function that is called with each lot of cycles and their damages."""

    def __post_init__(self) -> None:
        self.seen = 0  # samples so far
        self._blocks = np.zeros(BLOCKS)
        self._total = self._cycles = self._in_residue = 0.0
        self._as_sampled = self._with_true_peaks = 0.0
        self._worst = np.empty((2, 0))

    def add(self, pieces: Iterable[Array]) -> None:
        """Count one unbroken stretch."""
        for cycles in rainflow_pieces(self._cut(pieces), self.residue, gate_range=self.gate_range):
            damage = cycle_damage(cycles, self.curve, self.correction)
            self._total += damage.sum()
            self._in_residue += damage[cycles.in_residue].sum()
            self._cycles += cycles.count.sum()
            worst = np.hstack([self._worst, [damage, cycles.count]])
            if worst.shape[1] > _WORST_KEPT:
                worst = worst[:, np.argpartition(-worst[0], _WORST_KEPT)[:_WORST_KEPT]]
            self._worst = worst
            if self.on_cycles is not None:
                self.on_cycles(cycles, damage)

    def result(self, confidence: float = 0.9) -> RecordDamage:
        """The damage so far, with its bounds. Warns if the record is short or coarsely sampled."""
        level = check.one_probability("confidence", confidence)
        total = float(self._total)
        unclipped = self._with_true_peaks
        clipped = max(1 - self._as_sampled / unclipped, 0.0) if unclipped else 0.0
        cycles, bounds, residue_share, few = float(self._cycles), (0.0, 0.0), 0.0, np.inf
        if total:
            check.finite("The record's damage (are the stress units alike?)", total)
            damage, count = self._worst[:, np.argsort(-self._worst[0] / self._worst[1])]
            reached = np.flatnonzero(np.cumsum(damage) >= total / 2)
            few = float(count[: reached[0] + 1].sum()) if reached.size else np.inf
            bounds = interval(self._blocks / total, level)
            residue_share = float(self._in_residue / total)
        _warn_if_short(few, cycles)
        _warn_of_clipping(clipped)
        low, high = (bound * total for bound in bounds)
        return RecordDamage(total, low, high, cycles, residue_share, few, clipped)

    def _cut(self, pieces: Iterable[Array]) -> Iterator[Array]:
        """The pieces, cut where the blocks end. Each block is also counted on its own."""
        for piece in pieces:
            while piece.size:
                block = self.seen * BLOCKS // self.samples
                room = min(-(-(block + 1) * self.samples // BLOCKS) - self.seen, PIECE)
                part, piece = piece[:room], piece[room:]
                self.seen += part.size
                yield part
                self._blocks[block] += self._damage_alone(part)
                self._estimate_clipping(part)

    def _estimate_clipping(self, part: Array) -> None:
        """Count a stretch as it is, and with each peak raised to the top of its parabola."""
        part = part[: 100_000 if self.samples < 10**8 else 10_000]
        rise, fall = part[1:-1] - part[:-2], part[1:-1] - part[2:]
        turns = np.flatnonzero(np.sign(rise) * np.sign(fall) > 0)
        raised, (a, b) = part.copy(), (rise[turns], fall[turns])
        raised[turns + 1] += (a - b) / (a + b) * (a - b) / 8
        self._as_sampled += self._damage_alone(part)
        self._with_true_peaks += self._damage_alone(raised)

    def _damage_alone(self, part: Array) -> float:
        """The Miner sum of a stretch, counted as a record of its own."""
        cycles = rainflow(part, gate_range=self.gate_range)
        return miner_damage(cycles, self.curve, self.correction)


def interval(shares: Array, confidence: float) -> tuple[float, float]:
    """Bounds on a damage of one, from its blocks' `shares`, allowing for their small number."""
    tail = special.ndtr(special.stdtrit(BLOCKS - 1, (1 - confidence) / 2))
    spanning = max(1 - shares.sum(), 0)
    variance = max(BLOCKS * shares.var(ddof=1) + spanning**2, 1e-24)
    excess = max(shares.max() - shares.mean(), spanning)
    mean, wider = 1 + excess, variance + excess**2
    low = special.gammaincinv(1 / variance, tail) * variance
    high = special.gammainccinv(mean**2 / wider, tail) * wider / mean
    return float(low), float(high)


def _warn_if_short(few: float, cycles: float) -> None:
    """Warn if half the damage comes from too `few` of the `cycles`."""
    if (few <= 10 or cycles < 300) and few < 0.4 * cycles:
        warn(
            RecordWarning,
            f"Half the damage comes from only {few:g} of the {cycles:,g} cycles. A record "
            "this short usually misses the rare large cycles, and then gives too long a life, even "
            "beyond its interval. Use a longer record, unless the load repeats exactly.",
            code="short-record",
        )


def _warn_of_clipping(loss: float) -> None:
    if loss > 0.05:
        warn(
            RecordWarning,
            f"Peaks fall between the samples, which loses roughly {loss:.0%} of the damage or "
            "more. Sample faster. (Ignore this if the record lists only peaks and valleys.)",
            code="coarse-sampling",
        )
