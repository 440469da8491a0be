"""The numbers that the notebook's text quotes."""

assert (round(m.low, 1), round(m.high)) == (5.7, 12)
lives = {row["probability"]: row["life"] for row in disk.summary["b_lives"]}
assert round(lives[0.5], -2) == 4100 and lives[0.001] < 100
for p in (0.005, 0.01, 0.5):
    assert abs(lives[p] / jpl.PRINTED_LIVES["Disk"][p] - 1) < 0.07
assert {row["driver"] for row in disk.summary["sensitivity"][1:3]} == {
    "kd_accuracy",
    "S-N exponent",
}
widths = [(b.high - b.low) / (2 * b.life) for b in (run.b_life(0.001) for run in runs)]
assert 0.2 < sum(widths) / len(widths) < 0.3
assert round(disk.summary["prior"]["beta"], 1) == 2.6
for summary, quoted in ((disk.summary, [105, 50]), (disk.summary["fitted_tail"], [169, 147])):
    assert [round(summary["posterior"][key]) for key in ("b_life", "assured_life")] == quoted
doubtful = risk.fit_material(tests, fit_uncertainty=True)
designs = risk.simulate_designs(risk.disk_stress, drivers | fixed, doubtful, locations=50, seed=1)
assert round(designs.update(survivals=[250] * 4).b_life(0.001), -1) == 30
assert round(needed) == 102

longer, more, failed = (draw(*given)[0] for given in ((500, 4, 0), (250, 8, 0), (250, 4, 1)))
assert longer.layers["posterior"].x[0] > more.layers["posterior"].x[0]
assert failed.layers["posterior"].x[0] < failed.layers["prior"].x[0]
