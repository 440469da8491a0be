import mpmath as mp
import numpy as np
import pytest
from notices import refused

from fatiguekit.reliability.retirement import a_function, b_function


def exact_a(z0, m):
    z0, m = mp.mpf(z0), mp.mpf(m)
    return mp.gamma(m + 1) * mp.exp(-(z0**2) / 4) * mp.pcfd(-m - 1, z0) / mp.sqrt(2 * mp.pi)


def binomial_b(w0, m, slope):
    """The paper's equation 14, with digits enough to outlast its cancellation."""
    w0, slope = mp.mpf(w0), mp.mpf(slope)
    x0 = mp.chop(max(w0, 0) ** slope, 1e-100)  # mpmath is slow on 1e-3000
    return mp.fsum(
        mp.binomial(m, k) * (-w0) ** (m - k) * mp.gammainc(1 + k / slope, x0) for k in range(m + 1)
    )


def integrated_b(w0, m, slope):
    w0, slope = mp.mpf(w0), mp.mpf(slope)
    x0 = max(w0, 0) ** slope
    size = (x0 + 1) ** (1 / slope) - w0  # mpmath's tolerance is absolute
    area = mp.quad(
        lambda y: abs(((x0 + y) ** (1 / slope) - w0) / size) ** m * mp.exp(-y),
        [0, 1e-6, 0.01, 1, 10, 60, 400],
    )
    return area * size**m * mp.exp(-x0)


@pytest.mark.parametrize("m", [0, 0.01, 0.5, 1, 2.7, 7.3, 12])
def test_a_against_the_parabolic_cylinder_function(m):
    z0 = [-1e6, -40, -8, -5, -3, -1, 0, 0.7, 3, 9, 20, 32]
    with mp.workdps(30):
        exact = [float(exact_a(z, m)) for z in z0]
    np.testing.assert_allclose(a_function(z0, m), exact, rtol=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize("slope", [0.1, 0.45, 1.69, 4, 35, 1000])
@pytest.mark.parametrize("m", [0, 1, 5, 12])
def test_b_against_the_binomial_sum(m, slope):
    w0 = [-50, -1, -1e-4, 0, 1e-3, *np.array([1e-35, 2e-25, 1e-9, 0.7, 30, 400]) ** (1 / slope)]
    with mp.workdps(120):
        exact = [float(binomial_b(w, m, slope)) for w in w0]
    np.testing.assert_allclose(b_function(w0, m, slope), exact, rtol=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize(("m", "slope"), [(0.05, 0.2), (0.3, 4), (2.5, 1), (11.5, 0.7), (6.1, 20)])
def test_b_with_a_fractional_exponent(m, slope):
    w0 = [-2, -1e-5, *np.array([1e-5, 1, 500]) ** (1 / slope)]
    with mp.workdps(20):
        exact = [float(integrated_b(w, m, slope)) for w in w0]
    np.testing.assert_allclose(b_function(w0, m, slope), exact, rtol=1e-10)


def test_never_negative_and_never_rising():
    start = np.concatenate([-np.logspace(20, -20, 300), [0], np.logspace(-20, 308, 900)])
    for m in (0.4, 2, 12):
        for values in (a_function(start, m), b_function(start, m, 4), b_function(start, m, 0.3)):
            assert np.all(values >= 0) and values[-1] == 0
            assert np.all(np.diff(values) <= 1e-10 * values[1:])


def test_arrays_broadcast():
    table = b_function([[0.5], [1.5]], [1, 2, 3], 2)
    assert table.shape == (2, 3) and table[1, 2] == pytest.approx(b_function(1.5, 3, 2), rel=1e-12)
    assert type(a_function(0, 1)) is float and a_function([], 1).shape == (0,)


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (a_function, (np.nan, 2), ("out-of-range", "z0")),
        (a_function, (1, -0.1), ("out-of-range", "exponent")),
        (a_function, ([1, 2], [1, 2, 3]), ("wrong-shape", None, r"z0 \(2,\), exponent \(3,\)")),
        (b_function, (np.inf, 2, 4), ("out-of-range", "w0")),
        (b_function, (1, 12.5, 4), ("out-of-range", "exponent")),
        (b_function, (1, 2, 0), ("out-of-range", "slope")),
    ],
)
def test_refusals(function, arguments, expected):
    with refused(*expected):
        function(*arguments)
