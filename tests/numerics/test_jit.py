"""A cache of compiled loops that is damaged, or cannot be written, changes no result."""

import numba
import pytest

from fatiguekit.numerics.jit import compiled


def double(x):
    return 2 * x


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert compiled(double)(2) == 4
    return tmp_path


@pytest.mark.parametrize("content", [b"", b"not a pickle"])
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_written_anew(cache, pattern, content):
    (path,) = cache.rglob(pattern)
    path.write_bytes(content)
    assert compiled(double)(3) == 6
    again = compiled(double)
    assert again(4) == 8 and sum(again.stats.cache_hits.values()) == 1


def test_a_cache_that_can_be_neither_read_nor_written(cache):
    (index,) = cache.rglob("*.nbi")
    index.unlink()
    index.mkdir()
    assert compiled(double)(3) == 6
