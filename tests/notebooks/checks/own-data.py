import tempfile
from pathlib import Path

assert abs(record.between(end_s=19).values).max() == 0 and stress.duration_s == 300
large = cycles[cycles.range > 100]
counted = fk.miner_damage(cycles, fit.curve, goodman)
assert 0.2 < large.count.sum() / cycles.count.sum() < 0.3
assert 0.85 < fk.miner_damage(large, fit.curve, goodman) / counted < 0.95
assert fit.tests.runout.any() and (cycles.amplitude < fit.tests.stress.min()).mean() > 0.9
assert abs(result.summary["results"][0]["damage"] / (counted * 300 * 3600 / 300) - 1) < 1e-6
assert "life-beyond-tests" in [notice.code for notice in result.notices]

with tempfile.TemporaryDirectory() as folder:
    fk.save_figure(result.plot("failure"), Path(folder, "failure.pdf"))
    fk.save_study(result.study, Path(folder, "study.toml"), with_data=True)
    assert fk.run_study(Path(folder, "study.toml")).summary == result.summary
