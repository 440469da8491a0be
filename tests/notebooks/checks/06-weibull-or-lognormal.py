weibull, lognormal = critical.values()
assert round(weibull.args[0], 2) == 1.33 and round(lognormal.ppf(0.001) / weibull.ppf(0.001)) == 16


def both(factor, cv):
    return np.array([probability(name, factor, cv) for name in families])


assert np.round(1 / both(10, 0.3)[0]) == 24 and np.round(1 / both(10, 0.3)[1], -1) == 500
assert both(10, 0.3).round(4).tolist() == [0.0418, 0.0020]
assert round(np.divide(*both(10, 0.3))) == 21
assert abs(counted - exact) < 4 * np.sqrt(exact / d.size) and abs(averaged / exact - 1) < 0.01
assert both(1, 0.3).round(2).tolist() == [0.57, 0.60]
assert round(np.divide(*both(30, 0.3)), -2) == 1600
assert (round(both(10, 0.8)[0], 3), round(both(10, 0.8)[1], 4)) == (0.045, 0.0086)
assert round(both(10, 0.8)[1] / both(10, 0.3)[1]) == 4

undecided = np.array([verdict.better is None for verdict in verdicts])
assert 0.2 < np.mean(lead < 0) < 0.3 and round(undecided.mean(), 1) == 0.8
assert np.exp(np.abs(lead[undecided])).max() < 8
assert round(1 - 0.5 ** (1 / 12), 2) == 0.06
assert round(needed["Weibull"] / needed["log-normal"]) == 14
assert abs(1 - (needed["log-normal"] / needed["Weibull"]) ** (1 / 7) - 1 / 3) < 0.02

assert (round(exercise_1.answer, 3), round(lognormal.cdf(0.05), 5)) == (0.019, 0.00004)
assert (round(exercise_2.answer, 3), round(exercise_3.answer)) == (0.035, 41)
