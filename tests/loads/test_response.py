import numpy as np
import pytest
from scipy import integrate

import fatiguekit as fk


@pytest.mark.parametrize("damping", [1e-4, 0.02, 0.3])
def test_a_flat_input_gives_miles_equation(damping):
    stress = fk.base_response(fk.Spectrum([0, 1e5], [0.04, 0.04]), 100, damping, 3)
    assert stress.rms**2 == pytest.approx(9 * np.pi / (4 * damping) * 100 * 0.04, rel=1e-4)


def test_a_shaped_input_equals_quadrature():
    base = fk.Spectrum([20, 80, 350, 2000], [0.01, 0.04, 0.04, 0.007], interpolation="log-log")

    def fourth(f):
        return f**4 * base.density_at(f) / abs(1 - (f / 400) ** 2 + 0.1j * f / 400) ** 2

    expected = integrate.quad(fourth, 20, 2000, points=[80, 350, 400], limit=200)[0]
    assert fk.base_response(base, 400, 0.05, 1).moment(4) == pytest.approx(expected, rel=1e-4)
