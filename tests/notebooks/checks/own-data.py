damage = result.summary["results"][0]["damage"]
curve = fk.SNCurve.through(amplitude=70, cycles=2e6, exponent=5)
counted = fk.miner_damage(fk.rainflow(history), curve, fk.MeanStressCorrection("goodman", 450))
assert abs(damage / (counted * 1000 * 3600 / 300) - 1) < 1e-6
assert fk.run_study(output / "study.toml").summary == result.summary
assert result.inputs[0].sha256 in (output / "report.html").read_text(encoding="utf-8")
