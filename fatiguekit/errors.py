"""The package's error and warnings, and how they are raised, placed and collected."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import cached_property
from types import FrameType

from fatiguekit.messages import Notice, Wording


class _HasNotice(Exception):
    """An error or a warning whose message is that of its `notice`."""

    @cached_property
    def notice(self) -> Notice:
        """The message as data. One that other code raises has only its text."""
        return Notice.of(type(self), self.args, "", "")

    @property
    def code(self) -> str:
        """What kind of fault it is, such as "out-of-range". Programs go by this."""
        return self.notice.code

    @property
    def key(self) -> str:
        """The dotted key of the study, or the argument, that it concerns; or empty."""
        return self.notice.key

    def restate(self, notice: Notice) -> None:
        """Replace its notice, and so its message.

        Args:
            notice: the new one.
        """
        self.notice, self.args = notice, (notice.text,)


class InputError(_HasNotice, ValueError):
    """An input cannot be used. The message names the value, where it is and what to do.

    Its `code` and `key` say the same to a program, and its `notice` has the rest.

    Args:
        wording: the message, in pieces of text and the keys that it names.
        code: the kind of fault.
        key: the key or argument that it concerns, if that is not the first one named.
        file: the file that it is about, which the message then names.

    >>> import fatiguekit as fk
    >>> try:
    ...     fk.SNCurve(1000, -5)
    ... except InputError as error:
    ...     print(error.code, error.key)
    out-of-range exponent
    """

    def __init__(
        self, *wording: Wording, code: str = "bad-input", key: str = "", file: str = ""
    ) -> None:
        self.restate(Notice.of(type(self), wording, code, key, file=file))


class FatigueWarning(_HasNotice, UserWarning):
    """The base of every warning of this package. It has a `code`, a `key` and a `notice`.

    >>> import fatiguekit as fk
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     fit = fk.fit_sn(fk.SNTests([200, 200, 100, 100], [5e4, 2e5, 2e6, 6e6]))
    >>> isinstance(caught[0].message, FatigueWarning)
    True
    """


class RangeWarning(FatigueWarning):
    """A method was used outside the range in which it is known to hold.

    >>> from fatiguekit.damage.scatter import parzen_life
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     life = parzen_life(0.2, 0.01)  # five cycles are no long life
    >>> caught[0].category.__name__
    'RangeWarning'
    """


class ConvergenceWarning(FatigueWarning):
    """A fit or an integral did not reach its accuracy.

    >>> import fatiguekit as fk
    >>> with warnings.catch_warnings(action="error", category=ConvergenceWarning):  # stop if so
    ...     round(fk.failure_probability(fk.weibull(mean=0.25, cv=1), fk.weibull(mean=1, cv=1)), 6)
    0.2
    """


class DataWarning(FatigueWarning):
    """The data can be used, but may not mean what they seem to.

    >>> import fatiguekit as fk
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     fit = fk.fit_sn(fk.SNTests([200, 200, 100, 100], [5e4, 2e5, 2e6, 6e6]))  # too few
    >>> caught[0].category.__name__
    'DataWarning'
    """


class RecordWarning(FatigueWarning):
    """A load record is too short or too coarsely sampled for the damage computed from it.

    >>> import fatiguekit as fk
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     damage = fk.record_damage([0, 90, -40, 60, -80, 10], fk.SNCurve(1000, 5))
    >>> caught[0].category.__name__
    'RecordWarning'
    """


_collector: ContextVar[list[Notice] | None] = ContextVar("collector", default=None)
_places: ContextVar[tuple[Callable[[Notice], Notice], ...]] = ContextVar("places", default=())


def warn(
    category: type[FatigueWarning],
    *wording: Wording,
    code: str,
    key: str = "",
    file: str = "",
    may_hide_risk: bool = True,
) -> None:
    """Give a warning. The arguments are those of `InputError`.

    Unless `may_hide_risk` is false, no target of a study that gives this warning counts as met.
    """
    report(Notice.of(category, wording, code, key, file=file, may_hide_risk=may_hide_risk))


def report(notice: Notice) -> None:
    """Hand a warning to the enclosing `collect_warnings`, or else raise it at the caller's line."""
    for place in reversed(_places.get()):
        notice = place(notice)
    collected = _collector.get()
    if collected is not None:
        if all((each.code, each.text) != (notice.code, notice.text) for each in collected):
            collected.append(notice)
        return
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warning = notice.category()
    assert isinstance(warning, FatigueWarning)
    warning.restate(notice)
    warnings.warn(warning, stacklevel=level)


@contextmanager
def collect_warnings() -> Iterator[list[Notice]]:
    """Gather this package's warnings in a list, each once, in place of raising them.

    Unlike `warnings.catch_warnings` this is local to a thread, so one visitor of a server never
    sees another's warnings. `report` passes a gathered one on.
    """
    collected: list[Notice] = []
    collector, places = _collector.set(collected), _places.set(())
    try:
        yield collected
    finally:
        _collector.reset(collector)
        _places.reset(places)


@contextmanager
def concerning(
    table: str = "", *, case: str = "", file: str = "", prefix: Wording = ""
) -> Iterator[None]:
    """Say where the warnings and errors of a `with` block arise. Do not yield inside the block.

    Args:
        table: the dotted path of the study's table, from that of any enclosing block. The keys
            that a message names are sought there first, and then in the tables around it.
        case: the name of the load case.
        file: the name of the file. A notice that has a file names it already, and so takes no
            `prefix`.
        prefix: words to put before each message, such as "Row 3: ".
    """

    def place(notice: Notice) -> Notice:
        if prefix and not (file and notice.file):
            notice = notice.prefixed(prefix)
        return replace(notice.within(table), case=notice.case or case, file=file or notice.file)

    token = _places.set((*_places.get(), place))
    try:
        yield
    except InputError as error:
        error.restate(place(error.notice))
        raise
    finally:
        _places.reset(token)
