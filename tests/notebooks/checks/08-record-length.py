assert round(spectrum.rms, 9) == 40 and 2 * spectrum.upcrossing_rate_hz > 100
assert abs(1 / rate / 3600 / hours["narrow-band"] - 1) < 1e-6
assert max(hours.values()) / min(hours.values()) < 1.1
assert (amplitude[rayleigh.argmax()], amplitude[damage_density.argmax()]) == (40, 113)
assert (round(np.exp(8 / 2)), round(np.exp(13 / 2))) == (55, 665)


def span(seconds, exponent):
    return np.percentile(life_ratios(seconds, exponent), [5, 95])


assert span(2, 7).round(1).tolist() == [0.5, 2.9] and 0.6 < np.mean(life_ratios(2, 7) > 1) < 0.7
assert (round(span(2, 12)[0], 2), round(span(2, 12)[1])) == (0.36, 14)
assert np.mean(life_ratios(2, 12) > 1) > 0.75
assert (round(span(2, 3)[0], 2), round(span(2, 3)[1], 1)) == (0.77, 1.4)
assert np.abs(span(60, 7) - 1).max() < 0.25 < np.abs(span(20, 7) - 1).max()
assert 60 * spectrum.upcrossing_rate_hz > 3000

with fk.errors.collect_warnings() as caught:
    short = fk.record_damage(long_record.values[: 2 * 2500], sn_curve)
assert [notice.code for notice in caught] == ["short-record"]
assert 2 / 3600 / short.damage > 2 * hours["rainflow"]
assert 2 / 3600 / short.high > hours["rainflow"]
assert low < hours["rainflow"] < high and abs(best / hours["rainflow"] - 1) < 0.1

with fk.errors.collect_warnings() as caught:
    ratios = {share: two_peaks(share)[1].layers["ratios"].top for share in (0, 0.3, 1)}
assert [notice.code for notice in caught] == ["spectral-method-range"] * 2
assert "narrow-band" in caught[0].text and "dirlik" in caught[1].text
assert 0.5 < ratios[0.3][0] < 0.6 and round(ratios[0.3][1], 1) == 1.5
assert np.abs(np.array([ratios[0], ratios[1]]) - 1).max() < 0.1

assert (round(exercise_1.answer), round(exercise_2.answer, -1)) == (79, 450)
assert (round(np.exp(5.5)), round(spectrum.upcrossing_rate_hz, 1)) == (245, 54.3)

assert round(sn_curve.life(40) / sn_curve.life(120)) == 2187
