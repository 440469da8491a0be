assert 4 < lives[stress == 180].max() / lives[stress == 180].min() < 5
assert np.allclose([beta, scatter], [fit.curve.exponent, fit.scatter], rtol=1e-6)
assert abs(early / fit.life(200, 0.01) - 1) < 1e-6
assert (round(beta, 2), round(early, -3), round(low, -4)) == (7.13, 134_000, 90_000)
truth = (1000 / 200) ** 8 * np.exp(0.5 * stats.norm.ppf(0.01))
assert round(truth, -3) == 122_000 and low < truth < early < high and low < median / 3

assert round(fit.life(180, 0.01), -3) == 284_000 and round((200 / 180) ** beta, 1) == 2.1
assert round(fit.life(200, 0.001), -3) == 100_000
assert round(1 - fit.life(200, 0.001) / early, 2) == 0.25

for limit, runouts, exponents in (
    (2e5, 11, (5.0, 7.4)),
    (5e5, 5, (6.5, 7.0)),
    (1.1e6, 0, (7.1, 7.1)),
):
    tests, wrong, right = stopped_at(limit)
    assert tests.runout.sum() == runouts and np.all(stress[tests.runout] <= 210)
    assert (round(-wrong[0], 1), round(right.curve.exponent, 1)) == exponents
assert np.exp(np.polyval(stopped_at(2e5)[1], np.log(180))) < fit.life(180) / 2

assert round(exercise_1.answer) == 260
assert (round(fit.life(250), -2), round(exercise_2.answer, -2)) == (66_600, 40_800)
assert round(exercise_3.answer, 2) == 0.10 and round(stats.norm.ppf(exercise_3.answer), 2) == -1.28
