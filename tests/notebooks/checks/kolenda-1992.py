from fatiguekit import FatigueWarning

assert abs(index_a - 1.858235) < 5e-7
assert abs(1 - regions_a.p1 - 0.0315678) < 5e-8
assert abs(norm.sf(index_b[0]) - 3.847e-9) < 5e-13
assert round(1 / exact[0]) == 57
assert np.all(np.abs(simulated - exact) < 4 * np.sqrt(exact / 1e6))
assert abs(result.summary["cycle_by_cycle_life"] - 5.55861e6) < 5
assert abs(result.summary["p2"] - 0.929157) < 5e-7

with warnings.catch_warnings(record=True, action="always") as caught:
    captions = [chart.caption for chart in draw(150, 150, 15, 0, 1e6)]
assert [each.message.notice for each in caught] == list(result.notices) and len(caught) == 3
assert captions == [chart.caption for chart in result_charts(result).values()]

warnings.simplefilter("ignore", FatigueWarning)
tight = draw(150, 150, 1, 0, 1e6)[2].layers
assert np.abs(tight["exact"].y - tight["linearised"].y).max() < 0.02
assert draw(150, 150, 15, 0, 1e9)[2].layers["linearised"].y.min() > 0.1

assert round(added[-1] / added[0]) == 512 and np.allclose(summed, added[0])
by_sum = result.summary["by_summed_stress"]
assert round(by_sum["life_at_means"], -2) == 22_500 and by_sum["failure_probability"] > 0.999
assert round(result.summary["life_at_means"], -5) == 6.6e6
