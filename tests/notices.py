"""Expecting errors and warnings by their codes. `says` is a pattern for a fact in the message."""

import re
from contextlib import contextmanager

import pytest

import fatiguekit as fk


def _fits(notice, code, key, says):
    return notice.code == code and key in (None, notice.key) and re.search(says, notice.text)


@contextmanager
def refused(code, key=None, says=""):
    with pytest.raises(fk.InputError) as caught:
        yield caught
    assert _fits(caught.value.notice, code, key, says), repr(caught.value.notice)


@contextmanager
def warned(code, key=None, says=""):
    """Any other warning of the package in the block is an error, as it is outside."""
    with pytest.warns(fk.FatigueWarning) as caught:
        yield caught
    given = [each.message.notice for each in caught if isinstance(each.message, fk.FatigueWarning)]
    assert {notice.code for notice in given} == {code}, given
    assert any(_fits(notice, code, key, says) for notice in given), given


def codes(result):
    return [notice.code for notice in result.notices]


def notice(result, code):
    """The one notice of a result that has this code."""
    (found,) = [each for each in result.notices if each.code == code]
    return found
