"""The samples of a record: in memory, or in a large file that is read in pieces."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from fatiguekit.check import Array
from fatiguekit.damage.record import PIECE
from fatiguekit.errors import collect_warnings
from fatiguekit.loads.history import History
from fatiguekit.loads.spectrum import Spectrum
from fatiguekit.loads.summaries import envelope, welch_spectrum

_OUTLINE_STRETCHES = 1500
_THINNED = 4096
"""The most samples from which a fingerprint is made."""


@dataclass(frozen=True, eq=False)
class Record:
    """A record's samples and summaries. `segments()` gives each unbroken stretch as pieces."""

    segments: Callable[[], Iterable[Iterable[Array]]]
    samples: int
    sample_rate_hz: float | None
    extremes: tuple[float, float]
    outline: Callable[[], tuple[Array, Array]]
    """The places and values of a few thousand samples that hold every extreme."""
    spectrum: Callable[[], Spectrum | None]
    """Welch's spectrum of as much of the record as is in memory, if it has a rate."""

    @classmethod
    def of(cls, history: History) -> "Record":
        def segments() -> Iterator[Iterator[Array]]:
            for part in history.segments():
                yield (part[i : i + PIECE] for i in range(0, part.size, PIECE))

        @cache
        def outline() -> tuple[Array, Array]:
            kept = envelope(history.values, _OUTLINE_STRETCHES)
            return kept.astype(float), history.values[kept]

        ends = float(history.values.min()), float(history.values.max())
        return cls(
            segments, len(history), history.sample_rate_hz, ends, outline, _lazy_spectrum(history)
        )

    @classmethod
    def in_pieces(
        cls, pieces: Callable[[], Iterator[Array]], rate_hz: float, on_piece: Callable[[], None]
    ) -> "Record":
        """A record that stays on disk, and whose `pieces` are read again for each use."""
        samples, places, values = 0, [], []
        for piece in pieces():
            on_piece()
            kept = envelope(piece, 250)
            places.append(samples + kept)
            values.append(piece[kept])
            samples += piece.size
        place, value = np.concatenate(places).astype(float), np.concatenate(values)
        kept = envelope(value, _OUTLINE_STRETCHES)
        spectrum = _lazy_spectrum(History(next(pieces()), rate_hz))
        ends, outline = (float(value.min()), float(value.max())), (place[kept], value[kept])
        return cls(lambda: [pieces()], samples, rate_hz, ends, lambda: outline, spectrum)

    def fingerprint(self) -> tuple[int, str]:
        """A value that exact copies of a record share, whatever their unit, scale and offset.

        A rounded copy has another, since it cannot be told from a second run of a steady process.
        """
        values = next(iter(next(iter(self.segments()))))
        steps = np.abs(np.diff(values[:: values.size // _THINNED + 1]))
        moment = steps @ np.sqrt(np.arange(steps.size)) / (steps.sum() or 1)
        return self.samples, f"{moment:.10g}"

    def scaled(self, factor: float) -> "Record":
        """The record times `factor`. Samples are scaled as they are handed out, not copied."""
        if factor == 1:
            return self

        def segments() -> Iterator[Iterator[Array]]:
            return ((piece * factor for piece in part) for part in self.segments())

        def spectrum() -> Spectrum | None:
            return (found := self.spectrum()) and found.scaled(factor)

        def outline() -> tuple[Array, Array]:
            return self.outline()[0], self.outline()[1] * factor

        low, high = sorted(end * factor for end in self.extremes)
        return Record(segments, self.samples, self.sample_rate_hz, (low, high), outline, spectrum)


def _lazy_spectrum(history: History) -> Callable[[], Spectrum | None]:
    @cache
    def estimate() -> Spectrum | None:
        if history.sample_rate_hz is None or max(map(len, history.segments())) < 16:
            return None
        with collect_warnings():  # it is only shown, and no damage is found from it
            return welch_spectrum(history)

    return estimate
