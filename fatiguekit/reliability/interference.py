"""The probability that the damage D exceeds the critical damage Δ, and its inverses.

Source: Lukens (1983), chapter III. For M members under one shared D, each with its own Δ,
P = 1 − ∫ (1 − F_Δ)^M f_D dx.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatiguekit import check
from fatiguekit.cancelling import stop_if_cancelled
from fatiguekit.check import Array, Distribution, Values
from fatiguekit.errors import InputError
from fatiguekit.messages import Key
from fatiguekit.numerics.batch import Batch
from fatiguekit.numerics.roots import rising_root
from fatiguekit.reliability import _adaptive_rule, _smooth_rule
from fatiguekit.reliability._adaptive_rule import Group

_CASES_AT_ONCE = 512


def failure_probability(
    damage: Distribution, critical: Distribution, members: ArrayLike = 1
) -> Values:
    """The probability that at least one of `members` fails: P(D > the least Δ).

    `damage` and `critical` are frozen `scipy.stats` distributions, or numbers for values without
    scatter; their parameters and `members` broadcast. For unlike members give a list of
    distributions as `critical`, and a list of how many there are of each as `members`.

    Args:
        damage, critical: D and the critical damage Δ, as distributions or numbers, no unit.
        members: how many share the damage, each with its own Δ; no unit.

    >>> from fatiguekit import weibull
    >>> round(failure_probability(weibull(mean=0.25, cv=1), weibull(mean=1, cv=1)), 12)
    0.2
    """
    problem = _Problem.of(damage, critical, members)
    return problem.shaped(_integrate(problem.damage, problem.groups))


def failure_bounds(
    damage: Distribution, critical: Distribution, members: ArrayLike = 1
) -> tuple[Values, Values]:
    """Lower and upper bounds on `failure_probability`, from the single members' probabilities.

    The lower is the largest of them, and the upper their sum (M·P₁ for like members), up to 1.

    Args:
        damage, critical: D and the critical damage Δ, as distributions or numbers, no unit.
        members: how many share the damage, each with its own Δ; no unit.

    >>> import fatiguekit as fk
    >>> damage, critical = fk.weibull(mean=0.25, cv=1), fk.weibull(mean=1, cv=1)
    >>> [round(end, 6) for end in failure_bounds(damage, critical, members=3)]
    [0.2, 0.6]
    """
    problem = _Problem.of(damage, critical, members)
    singles = [_integrate(problem.damage, [(c, np.ones(n.size))]) for c, n in problem.groups]
    total = sum(p * n for p, (_, n) in zip(singles, problem.groups, strict=True))
    return problem.shaped(np.max(singles, axis=0)), problem.shaped(np.minimum(total, 1.0))


def allowed_life(
    probability: ArrayLike,
    damage: Distribution,
    critical: Distribution,
    members: ArrayLike = 1,
    *,
    life: ArrayLike = 1.0,
) -> Values:
    """The life at which the failure probability reaches `probability`.

    `damage` is the damage done in `life`, whose unit the result takes. Damage grows in
    proportion to life and keeps its CV.

    Args:
        probability: of failure, no unit.
        damage, critical: D and the critical damage Δ, as distributions or numbers, no unit.
        members: how many share the damage, each with its own Δ; no unit.
        life: in any unit, such as hours or cycles.

    >>> import fatiguekit as fk
    >>> damage, critical = fk.weibull(mean=0.25, cv=1), fk.weibull(mean=1, cv=1)
    >>> round(allowed_life(0.01, damage, critical, life=1000), 1)
    40.4
    """
    target, lives = check.probability("probability", probability), check.positive("life", life)
    problem = _Problem.of(damage, critical, members, probability=target, life=lives)
    return problem.shaped(problem.flat(lives) * _damage_factors(problem, target))


def required_safety_factor(
    probability: ArrayLike, damage: Distribution, critical: Distribution, members: ArrayLike = 1
) -> Values:
    """The central safety factor, mean Δ over mean D, that gives the failure `probability`.

    Only the form of `damage` matters, not its size. Among unlike members the factor refers to
    the one with the least mean.

    Args:
        probability: of failure, no unit.
        damage, critical: D and the critical damage Δ, as distributions or numbers, no unit.
        members: how many share the damage, each with its own Δ; no unit.

    >>> import fatiguekit as fk
    >>> damage, critical = fk.weibull(mean=0.25, cv=1), fk.weibull(mean=1, cv=1)
    >>> round(required_safety_factor(0.01, damage, critical), 3)
    99.0
    """
    target = check.probability("probability", probability)
    problem = _Problem.of(damage, critical, members, probability=target)
    load = check.positive("The mean of damage", problem.damage.call("mean"))
    strength = np.min([c.call("mean") for c, _ in problem.groups], axis=0)
    strength = check.positive("The mean of critical", strength)
    return problem.shaped(strength / load / _damage_factors(problem, target))


@dataclass(frozen=True)
class _Problem:
    """Checked arguments, broadcast to one `shape` and flattened."""

    damage: Batch
    groups: list[Group]
    shape: tuple[int, ...]

    @classmethod
    def of(
        cls, damage: Distribution, critical: Distribution, members: ArrayLike, **others: Array
    ) -> _Problem:
        load, counts = Batch.of("damage", damage), check.whole("members", members)
        if isinstance(critical, list | tuple):
            if not critical or (counts.ndim and len(counts) != len(critical)):
                raise InputError(
                    (Key("critical"), f" lists {len(critical)} sorts of member, but "),
                    (Key("members"), f" has shape {counts.shape}. "),
                    "Give at least one sort, and one count for each.",
                    code="wrong-shape",
                )
            given = [
                (f"[{i}]", sort, counts[i] if counts.ndim else counts)
                for i, sort in enumerate(critical)
            ]
        else:
            given = [("", critical, counts)]
        groups, arrays = [], {"damage": load.parameters[0], **others}
        for index, sort, count in given:
            batch = Batch.of(f"critical{index}", sort)
            arrays |= {f"critical{index}": batch.parameters[0], f"members{index}": count}
            groups.append((batch, count))
        shape = check.broadcast(**arrays)[0].shape
        flat = [(c.flat(shape), np.broadcast_to(n, shape).ravel()) for c, n in groups]
        return cls(load.flat(shape), flat, shape)

    def flat(self, values: Array) -> Array:
        return np.broadcast_to(values, self.shape).ravel()

    def shaped(self, values: Array) -> Values:
        return check.plain(values.reshape(self.shape))


def _take(groups: list[Group], index: Values) -> list[Group]:
    return [(critical.take(index), count[index]) for critical, count in groups]


def _integrate(damage: Batch, groups: list[Group]) -> Array:
    """Each case's probability, by the fixed rule where that is sure, or else the adaptive one."""
    stop_if_cancelled()
    result = np.empty(damage.parameters[0].size)
    smooth = len(groups) == 1 and all(map(_smooth_rule.applies, (damage, groups[0][0])))
    for start in range(0, result.size, _CASES_AT_ONCE):
        cases = np.arange(start, min(start + _CASES_AT_ONCE, result.size))
        if smooth:
            (group,) = _take(groups, cases)
            result[cases], sure = _smooth_rule.integrate(damage.take(cases), *group)
            cases = cases[~sure]
        if cases.size:
            result[cases] = _adaptive_rule.integrate(damage.take(cases), _take(groups, cases))
    return np.clip(result, 0.0, 1.0)


def _damage_factors(problem: _Problem, probability: Array) -> Array:
    """The factor on the damage that gives each case its target probability."""
    damage, groups, targets = problem.damage, problem.groups, enumerate(problem.flat(probability))
    return np.array([_damage_factor(damage.take([i]), _take(groups, [i]), p) for i, p in targets])


def _damage_factor(damage: Batch, groups: list[Group], target: float) -> float:
    def excess(log_factor: float) -> float:
        reached = _integrate(damage.times(np.exp(log_factor)), groups)[0]
        return float(np.log(max(reached, 1e-305) / target))

    ratio = min(critical.call("median")[0] for critical, _ in groups) / damage.call("median")[0]
    start = np.log(ratio) if 0 < ratio < np.inf else 0.0
    root = rising_root(excess, start, step=1, reach=256, tolerance=1e-13)
    if np.isinf(root):
        raise InputError(
            f"No life gives a failure probability of {target:g}: it stays "
            f"{'above' if root < 0 else 'below'} that however the damage is scaled. A "
            "distribution that reaches below zero, such as the normal, can cause this.",
            code="no-solution",
            key="probability",
        )
    return float(np.exp(root))
