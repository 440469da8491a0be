"""JPL Publication 92-15, volume II, section 6. Each row carries its tolerance."""

import numpy as np
import pytest

from fatiguekit import risk
from fatiguekit.publications import jpl


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "checked"),
    [(jpl.material_rows, 28), (jpl.strain_rows, 13), (jpl.component_rows, 7), (jpl.tail_rows, 14)],
)
def test_printed_figures(rows, checked):
    found = rows()
    held = [row for row in found if row.tolerance is not None]
    assert len(held) == checked
    assert [row for row in held if not abs(row.difference) <= row.tolerance] == []
    assert all(row.remark for row in found if row.tolerance is None)


def test_converted_stresses_of_section_6_1_5():
    tests = risk.Specimens(
        [150e3, 160e3, 86e3], [1, 1, 1], ratio=0.05, yield_strength=178600, ultimate_strength=220400
    )
    np.testing.assert_allclose(tests.amplitude, [0.11086e6, 0.12280e6, 0.51374e5], rtol=5e-5)


def test_tensile_test_of_section_6_3_9():
    material = risk.fit_strain_material(jpl.STRAIN_TESTS)
    np.testing.assert_allclose(material.strains[:, -1], [4.17, 2.56673], rtol=5e-6)
    ranges = [(each.low, each.high) for each in material.exponents]
    np.testing.assert_allclose(ranges, [(1.958583, 2.176915), (6.17314, 8.136055)], rtol=2e-4)


def test_assurance_at_the_bounds_of_section_6_4_17():
    rates = [jpl.TAIL.assured_rate(level) for level in (0.9488418, 0.9532446)]
    np.testing.assert_allclose(rates, [1.454742e-11, 2e-11], rtol=1e-4)
