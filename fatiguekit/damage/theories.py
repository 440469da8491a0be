"""Miner's rule and four rivals, on a sequence of blocks or counted cycles that repeats to failure.

The order of `cycles` is the order of loading: count a history with `rainflow(ordered=True)`.
Without a `correction` the means are ignored. Sources, as reviewed by Rabbani (1974): Shanley
(1952), Henry (1955), Freudenthal and Heller (1959), Gatts (1961).
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from fatiguekit import check
from fatiguekit.check import Values
from fatiguekit.damage._sequence import BlockSequence, DamageCurve
from fatiguekit.errors import InputError, RangeWarning, warn
from fatiguekit.loads.cycles import Cycles
from fatiguekit.material.curve import SNCurve
from fatiguekit.material.mean_stress import Correction
from fatiguekit.messages import Key

__all__ = ["DamageCurve", "freudenthal_heller", "gatts", "henry", "miner", "shanley"]

_FAINT = 0.05
"""The share of the highest amplitude below which a cycle may be noise."""
_HEAVIER = 1.005
"""The factor on the load by which the life is checked to fall."""


def miner(cycles: Cycles, curve: SNCurve, *, correction: Correction = None) -> DamageCurve:
    """Failure at Σ n/N = 1, which may come part of the way through a pass.

    Args:
        cycles: one pass of the load, in order and in its own unit of stress; it repeats.
        curve: the S-N curve. A load in another unit of stress is converted to its unit.
        correction: for mean stress, in its own unit or else the curve's; None ignores means.

    >>> round(miner(Cycles.from_amplitudes([200, 100], [1000, 5000]), SNCurve(1000, 5)).life)
    12812
    """
    sequence = BlockSequence(cycles, curve, correction)
    return sequence.linear(sequence.per_cycle)


def freudenthal_heller(
    cycles: Cycles, curve: SNCurve, interaction: ArrayLike, *, correction: Correction = None
) -> DamageCurve:
    """Failure at Σ w n/N = 1, with one `interaction` factor w for each block, or one for all.

    A factor above one says that the other levels make this one more harmful. It comes from tests.

    Args:
        cycles: one pass of the load, in order and in its own unit of stress; it repeats.
        curve: the S-N curve. A load in another unit of stress is converted to its unit.
        interaction: w, no unit.
        correction: for mean stress, in its own unit or else the curve's; None ignores means.

    >>> round(freudenthal_heller(Cycles.from_amplitudes(100), SNCurve(1000, 5), 2).life)
    50000
    """
    factor, _ = check.broadcast(
        interaction=check.between("interaction", interaction, 1e-30, 1e30), count=cycles.count
    )
    check.same_length(interaction=factor, count=cycles.count)
    sequence = BlockSequence(cycles, curve, correction)
    return sequence.linear(factor[sequence.kept] * sequence.per_cycle)


def shanley(
    cycles: Cycles, curve: SNCurve, power: float = 2.0, *, correction: Correction = None
) -> DamageCurve:
    """Failure when n = N(S_r), at the reduced stress S_r = (Σ n S^(λβ) / Σ n)^(1/λβ).

    `power` is λ: Shanley has 2, and 1 is Miner's rule. The sums are over one whole pass. They are
    taken of (1/N)^λ, which is the same on one slope and also serves a curve with knees or an
    endurance limit.

    That is for a well-mixed load. A long pass holds cycles that a part never meets, so the life is
    held between the one with the sums over the cycles applied so far, and Miner's. It warns if the
    life still ends while the load does no damage, or if very small cycles shorten it.

    Args:
        cycles: one pass of the load, in order and in its own unit of stress; it repeats.
        curve: the S-N curve. A load in another unit of stress is converted to its unit.
        power: λ, from 1 to 10, no unit.
        correction: for mean stress, in its own unit or else the curve's; None ignores means.

    >>> cycles = Cycles.from_amplitudes([200, 100], [10, 50])
    >>> round(shanley(cycles, SNCurve(1000, 5)).miner_sum, 2)
    0.47
    """
    power = check.scalar("power", check.between("power", power, 1, 10))
    sequence = BlockSequence(cycles, curve, correction)
    if sequence.harmless:
        return sequence.no_failure()
    worst = sequence.per_cycle.max()
    total = sequence.running_sum((sequence.per_cycle / worst) ** power)

    def so_far(n: Values) -> Values:
        return worst * n ** (1 - 1 / power) * total(n) ** (1 / power)

    longest = sequence.linear(sequence.per_cycle).life  # a mean of higher order can only shorten it
    life = min(float(sequence.length / so_far(sequence.length)), longest)
    if so_far(life) < 1 - 1e-12 < so_far(longest):
        root = optimize.brentq(
            lambda n: so_far(n) - 1 + 1e-12, life, longest, xtol=1e-14, maxiter=2000
        )
        life = min(root * (1 + 2e-14), longest)  # on the far side, however steep the damage
    if power > 1:
        _warn_of_mixing(sequence, life, power)
    plotted_cycles = sequence.plotted_cycles(life)
    return sequence.result(plotted_cycles, so_far(plotted_cycles) / so_far(life))


def _warn_of_mixing(sequence: BlockSequence, life: float, power: float) -> None:
    """Warn where Shanley's mean over a whole pass misleads: with rests, or with noise."""
    before, after = sequence.running_sum(sequence.per_cycle)(np.array([0.9 * life, life]))
    faint = sequence.count[sequence.stress < _FAINT * sequence.stress.max()].sum()
    factor = (sequence.length / max(sequence.length - faint, 1e-300)) ** (1 - 1 / power)
    if after - before < 1e-3 * after:
        warn(
            RangeWarning,
            "Shanley's life ends in a stretch of load that does almost no damage, where no part "
            "breaks. It is the life of the same cycles well mixed, since his reduced stress is a "
            "mean over the whole pass. Leave out blocks at rest.",
            code="failure-at-rest",
        )
    elif factor > 1.5 and life > sequence.length:
        warn(
            RangeWarning,
            f"Cycles under {_FAINT:.0%} of the highest amplitude make Shanley's life {factor:.2g} "
            "times shorter in time, since his reduced stress is a mean over all cycles. If they "
            "are noise, leave them out by ",
            Key("gate_range"),
            ".",
            code="faint-cycles",
        )


def henry(cycles: Cycles, curve: SNCurve, *, correction: Correction = None) -> DamageCurve:
    """The endurance limit falls by a share D = r / (1 + (1 − r)/g), and the part fails at D = 1.

    Here r = n/N and g = (S − Se)/Se, with Se the curve's endurance limit. D is carried from block
    to block. Amplitudes up to Se do nothing. High before low gives Σ n/N < 1.

    Args:
        cycles: one pass of the load, in order and in its own unit of stress; it repeats.
        curve: an S-N curve with an endurance limit. The load is converted to its unit.
        correction: for mean stress, in its own unit or else the curve's; None ignores means.

    >>> high_first = Cycles.from_amplitudes([200, 100], [1500, 1e6])
    >>> round(henry(high_first, SNCurve(1000, 5, endurance_limit=80)).miner_sum, 2)
    0.75
    """
    limit = _endurance_limit(curve, "Henry's")
    sequence = BlockSequence(cycles, curve, correction)
    if sequence.harmless:
        return sequence.no_failure()

    def solve(load: BlockSequence) -> DamageCurve:
        g = np.where(load.per_cycle > 0, (load.stress - limit) / limit, 1.0)
        return load.quadratic(g, load.per_cycle / g / (g + 1), np.ones(g.size))

    g, n = sequence.stress[sequence.per_cycle > 0] / limit - 1, sequence.count * sequence.per_cycle
    weight = n[sequence.per_cycle > 0] * (g + 0.5) ** 2 / g / (g + 1)
    if np.ptp(g) and weight[g < 0.02].sum() > 0.5 * weight.sum():
        warn(
            RangeWarning,
            "Henry's life is set here by amplitudes within 2 % of the endurance limit, where the "
            "S-N curve jumps to an infinite life. It is very sensitive to that limit.",
            code="near-endurance-limit",
        )
        return solve(sequence)
    return _solve_and_check("Henry's", solve, sequence, curve)


def gatts(
    cycles: Cycles,
    curve: SNCurve,
    ultimate_strength: float,
    *,
    rate: float | None = None,
    correction: Correction = None,
) -> DamageCurve:
    """The endurance limit falls as dSe/dn = −k (S − Se)², so ever smaller cycles do damage.

    The strength falls in proportion, and the part fails when it meets the amplitude. The theory
    has its own S-N curve, kN = 1/(S − Se) − 1/(S (1 − C)), with C = Se / `ultimate_strength`.
    `rate` is k. Without it, k is such that the Miner sum of one pass is the same on that curve as
    on `curve`, so what differs from Miner's life is the theory and not the curve.

    Args:
        cycles: one pass of the load, in order and in its own unit of stress; it repeats.
        curve: an S-N curve with an endurance limit. The load is converted to its unit.
        ultimate_strength: in the curve's unit.
        rate: k, per cycle and per unit of the curve's stress.
        correction: for mean stress, in its own unit or else the curve's; None ignores means.

    >>> curve = SNCurve(1000, 5, endurance_limit=80)
    >>> round(gatts(Cycles.from_amplitudes(100), curve, 400).life)
    100000
    """
    limit = _endurance_limit(curve, "Gatts'")
    ultimate = check.one_positive("ultimate_strength", ultimate_strength)
    rule = f"above the endurance limit, {limit:g}"
    check.require("ultimate_strength", np.asarray(ultimate), ultimate > limit, rule)
    k = None if rate is None else check.scalar("rate", check.between("rate", rate, 1e-60, 1e60))
    sequence = BlockSequence(cycles, curve, correction)
    stress = sequence.stress
    if stress.max(initial=0) >= ultimate:
        raise InputError(
            f"An amplitude of {stress.max():.6g} reaches the ultimate strength, {ultimate:.6g}: "
            "the part breaks at once, and not by fatigue. Lower the load.",
            code="above-static-strength",
        )
    if sequence.harmless:
        return sequence.no_failure()

    def solve(load: BlockSequence) -> DamageCurve:
        stress, matched = np.minimum(load.stress, (1 - 1e-12) * ultimate), k
        if matched is None:
            above = load.per_cycle > 0
            s = stress[above]
            per_k = s * (s - limit) * (ultimate - limit) / (limit * (ultimate - s))  # 1 / kN
            matched = (load.count @ load.per_cycle) / (load.count[above] @ per_k)
        c = np.full(stress.size, matched * limit)
        return load.quadratic((stress - limit) / limit, c, 1 - stress / ultimate)

    return solve(sequence) if k else _solve_and_check("Gatts'", solve, sequence, curve)


def _solve_and_check(
    theory: str,
    solve: Callable[[BlockSequence], DamageCurve],
    sequence: BlockSequence,
    curve: SNCurve,
) -> DamageCurve:
    """Solve, and warn if more load gives more life, as it can near the endurance limit."""
    result = solve(sequence)
    if solve(sequence.scaled(_HEAVIER, curve)).life > 1.001 * result.life:
        warn(
            RangeWarning,
            f"{theory} life grows with the load here, which no real part's does. It is set by "
            "amplitudes close to the endurance limit: do not rely on it.",
            code="life-grows-with-load",
        )
    return result


def _endurance_limit(curve: SNCurve, theory: str) -> float:
    if not curve.endurance_limit:
        rule = f"{theory} theory lowers the endurance limit: give the curve one."
        raise InputError(rule, code="missing-key", key="endurance_limit")
    return curve.endurance_limit
