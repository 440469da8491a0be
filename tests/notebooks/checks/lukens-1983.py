assert abs(true_life / 5.0e7 - 1) < 0.04
assert abs(critical_cv - 0.7598568) < 1e-7
assert np.mean(lives > true_life) > 0.7
assert 0.2 < np.mean(lives > 1.75e8) < 0.8
assert np.ptp(np.log10(lives)) > 2
assert abs(probability("weibull", 0.19194002, 0.8) - 0.1139288) < 1e-6
# The log-normal curves cross near n = 2, and the Weibull ones merge beyond 2.25.
assert probability("lognormal", critical_mean / 1.5, 0.2) > probability(
    "lognormal", critical_mean / 1.5, 0.8
)
assert probability("lognormal", critical_mean / 2.5, 0.2) < probability(
    "lognormal", critical_mean / 2.5, 0.8
)
assert (
    abs(
        probability("weibull", critical_mean / 3, 0.2)
        - probability("weibull", critical_mean / 3, 0.8)
    )
    < 0.01
)
