def closed_ranges(points):
    return [abs(points[i] - points[j]) for i, j in count(points)[0]]


assert [closed_ranges(scoop[:n]) for n in (4, 5, 8, 9)] == [[], [40], [40], [40, 50, 160]]
assert [scoop[i] for i in count(scoop[:5])[1]] == [-20, 160, -60]
assert [scoop[i] for i in count(scoop)[1]] == [-20, 160, -120, 60]
assert cycles.range.tolist() == [40, 50, 160, 180, 280, 180]
assert cycles.count.tolist() == [1, 1, 1, 0.5, 0.5, 0.5]
assert 0.88 < damage[4] / damage.sum() < 0.9 and np.abs(np.diff(scoop)).max() < 280
noise = np.random.default_rng(0).normal(size=500)
noise = noise[fk.turning_points(noise)]
by_package = fk.rainflow(noise, ordered=True)
assert closed_ranges(noise) == by_package.range[~by_package.in_residue].tolist()

rippled = with_ripple(8)
assert (round(simple_ranges(rippled).max()), round(fk.rainflow(rippled).range.max())) == (34, 216)
by_swings = np.sum(0.5 / curve.life(simple_ranges(rippled) / 2))
assert by_swings < 1e-4 * fk.miner_damage(fk.rainflow(rippled), curve)
assert simple_ranges(with_ripple(0)).max() == fk.rainflow(with_ripple(0)).range.max() == 200

assert whole.tolist() == [40, 50, 140] and exercise_2.answer == 4.5
assert second.range[second.in_residue].tolist() == [170, 190, 100]
assert (round(exercise_3.answer, -5), round(1 / damage.sum(), -5)) == (3.3e6, 6.0e6)
