import os
from pathlib import Path

import pytest
from hypothesis import settings

import fatiguekit as fk

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
THIRD_PARTY_DATA = Path(os.environ.get("FATIGUEKIT_TEST_DATA", ROOT.parent / "shared" / "data"))


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def data():
    """The folder of other people's files, whose licences keep them out of this repository."""
    if not THIRD_PARTY_DATA.is_dir():
        absent = pytest.fail if os.environ.get("FATIGUEKIT_REQUIRE_TEST_DATA") else pytest.skip
        absent("third-party data files are absent; FATIGUEKIT_TEST_DATA names their folder")
    return THIRD_PARTY_DATA


@pytest.fixture(scope="session")
def triangle():
    """The stress spectrum of Lukens (1983), in ksi."""
    return fk.Spectrum([30, 50, 80], [0, 0.16, 0])
