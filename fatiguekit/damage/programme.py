"""Freudenthal's random test programme (1953), as chapter 4 of Rabbani (1974) describes it."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from fatiguekit import check, limits
from fatiguekit.check import Array, Seed
from fatiguekit.display import Displayable
from fatiguekit.errors import DataWarning, InputError, warn
from fatiguekit.loads.cycles import Cycles
from fatiguekit.material.curve import SNCurve
from fatiguekit.messages import Key

__all__ = ["Programme", "random_programme"]


@dataclass(frozen=True, eq=False)
class Programme(Displayable):
    """The amplitude and probability of each level, and the `cycles` drawn from them, in order.

    Args:
        amplitude: of each level, in any unit of stress.
        probability: of each level, no unit.
        cycles: the sequence, as Cycles.

    >>> random_programme(100, 200, 0, steps=1000, seed=1, levels=2).probability.tolist()
    [0.5, 0.5]
    """

    amplitude: Array
    probability: Array
    cycles: Cycles = field(repr=False)

    def miner_life(self, curve: SNCurve) -> float:
        """1 / Σ p/N, in cycles: the figure to set beside the mean life of the specimens.

        Args:
            curve: the S-N curve, in the amplitudes' unit.

        >>> programme = random_programme(0, 200, 0, steps=1000, seed=1, levels=2)
        >>> round(programme.miner_life(SNCurve(1000, 2)))
        80
        """
        damage = float(self.probability @ curve.damage_per_cycle(self.amplitude))
        return 1 / damage if damage else np.inf


def random_programme(
    lowest: float,
    highest: float,
    decay: float,
    *,
    steps: int,
    seed: Seed,
    levels: int = 6,
    cycles_per_step: float = 1.0,
) -> Programme:
    """Draw a test sequence from amplitudes that are exceeded with probability exp(−c (S − lowest)).

    `decay` is c, per unit of stress. The span up to `highest` is cut into equal `levels`, each
    loaded at its middle. Amplitudes above `highest` are left out, and the rest scaled to add up
    to one.

    Args:
        lowest, highest: amplitudes, in any one unit of stress.
        decay: c, per unit of stress.
        steps, levels: how many steps are drawn, and from how many levels; no unit.
        seed: an integer or a numpy Generator, for repeatable draws.
        cycles_per_step: the length of a step, in cycles.

    >>> random_programme(100, 220, 0.03, steps=1000, seed=1).amplitude.tolist()
    [110.0, 130.0, 150.0, 170.0, 190.0, 210.0]
    """
    low, high = check.one_non_negative("lowest", lowest), check.one_positive("highest", highest)
    if high <= low:
        rule = Key("highest"), " must be above ", Key("lowest")
        raise InputError(rule, f", {low:g}, but is {high:g}.", code="out-of-range")
    decay = check.one_non_negative("decay", decay)
    levels, steps = check.one_whole("levels", levels, 2), check.one_whole("steps", steps)
    fewer_levels = "Six to twenty serve well."
    longer_steps = "Raise ", Key("cycles_per_step"), "."
    limits.refuse_above(limits.PROGRAMME_LEVELS, levels, "Levels in the programme", fewer_levels)
    limits.refuse_above(limits.PROGRAMME_STEPS, steps, "Steps in the programme", longer_steps)
    count = check.one_positive("cycles_per_step", cycles_per_step)

    width = (high - low) / levels
    amplitude = low + width * (np.arange(levels) + 0.5)
    probability = np.exp(-decay * width) ** np.arange(levels)
    probability /= probability.sum()
    if (expected := steps * probability[-1]) < 10:
        warn(
            DataWarning,
            f"The highest level is expected only {expected:.2g} times in the programme, so the "
            "sequence drawn may do a very different damage from that which its probabilities "
            "imply. Draw more steps.",
            code="short-programme",
            key="steps",
        )
    drawn = check.generator(seed).choice(amplitude, steps, p=probability)
    return Programme(amplitude, probability, Cycles.from_amplitudes(drawn, count))
