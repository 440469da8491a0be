"""The example runs of JPL Publication 92-15, volume II (its section 6). Stresses are in psi."""

import numpy as np

from fatiguekit import risk
from fatiguekit.publications import Comparison, Erratum
from fatiguekit.risk.curves import RandomCurves, StrainCurves
from fatiguekit.studies import example, run_study
from fatiguekit.studies.context import Context
from fatiguekit.studies.risk.schema import RiskStudy, b_name

__all__ = ["ERRATA", "comparisons", "component_rows", "material_rows", "strain_rows", "tail_rows"]

SOURCE = "JPL Publication 92-15, volume II (1992): probabilistic failure assessment"

EXAMPLES = {"Disk": "jpl-disk", "Elbow": "jpl-duct", "Exchanger": "jpl-exchanger"}
PRINTED_LIVES = {
    "Disk": {0.001: 121.108, 0.005: 214.710, 0.01: 288.462, 0.5: 4111.75},
    "Elbow": {0.001: 1.78612e6, 0.01: 7.57381e6, 0.5: 3.15738e9},
    "Exchanger": {0.001: 4.47327e9, 0.01: 1.03062e11, 0.5: 3.74265e14},
}
_MATERIAL_FIGURES = ("m", "least m", "greatest m", "C", "least C", "greatest C", "β0", "K")
PRINTED_MATERIALS = {
    "Disk": (8.853366, 5.734418, 11.97231, 0.05549533, 0.03669203, 0.1129481, 22.9860, 3.4214e5),
    "Elbow": (4.735174, 3.596348, 5.874, 0.1227594, 0.09275854, 0.1815396, 9.6555, 1.5458e6),
    "Exchanger": (8.366011, 7.136659, 9.595363, 0.06694145, 0.04742105, 0.1136584, 19.538, 105280),
}
STRAIN_TESTS = risk.StrainSpecimens(
    total=[1.8, 1.5, 1.3, 1.0, 1.49, 1.47, 2.02],
    cycles=[105, 260, 600, 1950, 186, 190, 55],
    plastic=[0.475, 0.27, 0.18, 0.115],
    tensile=[4.17],
)
"""The strain-life tests of section 6.3.9, in per cent."""
TAIL = risk.LifeModel(alpha=0.0148259825, beta=1.85889309575318, theta=1149961573.79)
PRIOR = risk.LifeModel(alpha=0.075, beta=5.7, theta=0.44e12)
SURVIVALS = (30, 42, 10)

# Ranks 20 to 200 of 20,000 lives, from sections 6.4.5 and 6.4.11. A ? is illegible in the scan.
_SLOPE_LIVES = """
78598.59 79316.56 82143.75 82459.30 84409.94 86330.18 86743.17 90236.37 93683.70 94648.94 101180.67
101450.43 101805.48 104639.84 105079.58 105698.93 106926.22 107110.07 108928.22 110808.00 111315.11
112452.43 112522.14 112566.13 114118.83 118605.45 123988.22 125049.33 125198.14 127014.52 127189.08
127449.48 127965.30 131569.23 132797.28 136704.54 137844.33 141256.20 144686.68 148943.93 151889.76
152443.97 152765.48 153737.62 154504.60 154893.53 155058.06 155438.45 155765.05 157231.85 157322.00
157334.69 159217.48 159237.79 160089.26 162368.32 162966.49 165577.96 167679.86 169605.23 171396.03
173056.87 173264.26 175317.54 175759.58 176485.17 179077.88 180140.98 180774.51 181698.24 185495.33
186106.57 186124.79 186311.43 187524.71 189345.76 191669.56 191968.56 193410.62 195233.48 196417.54
196837.56 197201.72 197313.51 197856.38 198039.33 198703.02 199455.68 200800.87 201363.70 201974.75
203514.91 203591.80 204767.36 208227.40 209245.57 209552.52 209789.74 210264.90 210742.94 211162.32
211226.38 211585.93 213303.66 213739.46 213767.59 214182.66 215428.28 216000.04 216823.89 218007.42
218110.48 219108.99 220507.77 221886.45 221973.64 221984.72 223075.47 223499.35 224020.35 224333.62
224471.66 224877.02 225518.41 225545.21 226004.39 226567.13 227728.12 229415.12 233295.47 233938.95
233993.52 234762.83 235095.10 235458.73 235552.62 236536.85 237723.02 238018.39 238720.79 239973.24
240023.65 240752.04 241656.37 242248.00 245561.02 246197.84 246764.80 247077.52 247518.85 247687.71
248238.37 248619.99 248625.39 249933.44 250021.47 250120.54 250951.61 251170.15 251829.14 252075.20
253434.98 253949.91 254855.90 254872.23 255055.06 255161.02 255291.44 257137.09 257501.20 258966.26
259012.65 259100.06 259289.38 259768.14 259810.45 260177.69 260620.43 261403.88 262929.57 263349.95
"""
_GAMMA_LIVES = """
16450.6 17930.5 18318.8 18616.1 18825.8 ? ? ? 20283.6 20710.2 21091 21771.3 22473.1 22483.1 23031.9
23576.6 23744.1 24557.7 24806.6 24983.1 25618.4 25653.1 26190.3 26337.1 28353 28834.7 29108.8
29162.6 29244.1 29603.5 29632.7 30291.3 30446 30493.4 30673.5 30760.9 31007.5 32149 32372.5 32390.5
32844.4 33014.9 33190.1 33270.1 34615 34748.3 34873 35068.7 35096.4 35281.9 35425.6 35657.7 36588.5
? ? 37978.3 39305.8 39374.2 39490.5 39699.6 39710 40508.3 41214 41506.8 41532.9 41622.1 42243.6
42633 42744.1 43060.1 43148.2 43425.3 43485.7 ? ? ? 44466.3 44838.2 44938.8 45160.6 45420.2 45470.7
45652.1 46127.7 ? ? ? 47137.1 ? ? 48318.7 48931.6 49703.4 49956.3 50234.6 50398.6 50644.6 51205
52501.5 52904 ? 53167.8 53357.6 53468.2 53929.9 54082.8 54293.4 54346.4 55234.6 55326.8 55585.6
55938.4 56350.4 56711.1 ? ? ? ? ? ? ? ? ? ? ? 59110.2 ? 59272 59324.8 59465.2 59763.6 60154.6
60396.6 60400.4 60515.3 61252.1 61363.4 61453.4 61578.7 61600.9 62563.1 63269.8 63292 63950.2
63965.3 64102.9 64415.4 64541.9 65163.7 65519.4 66120.5 66308.5 66494.5 66554.5 66844.7 67103.8
67345.8 67352.7 67546.1 67603.1 67734.2 67883.8 68326.9 68594.1 68746.5 69099.1 69250.9 69337.5
69548 69554.7 69635.8 70031.9 70150.2 70318.5 70342.9 71264.7 71823.6 72118.5 72605.3 73300.6
73318.1
"""

ERRATA = [
    Erratum(
        "The disk's stress equation, in volume I",
        "Reconstructed from the list of its inputs",
        "Volume I was not available. B1 and the median agree. The printed B.1 is the 20th of "
        "20,000 lives, where this form expects about 33 shorter ones: a 1 in 100 chance.",
    ),
    Erratum(
        "The ducts' stress equations, in volume I",
        "Reconstructed: beam theory, Lamé, a thick tube's thermal stress and piping-code ovality",
        "They were chosen among textbook forms to agree with the printed lives, so the agreement "
        "is no validation. A factor of 2 in life is 9 to 16 % in stress.",
    ),
    Erratum(
        "The elbow has a second wall thickness, and its torus effect a rate of decay",
        "The least wall serves throughout, and the torus effect does not decay",
        "Their equations are in volume I.",
    ),
    Erratum(
        "Neuber's rule with an accuracy factor, and Goodman's rule, in volume I",
        "Reconstructed: the factor scales the peak stress, and a compressive mean counts as zero",
        "Volume II gives the steps, but not the equations.",
    ),
    Erratum(
        "A load scale factor with the parameters k, C and d",
        "Reconstructed: normal, with the mean d/(1 + kC) and the CV C",
        "Its equation is in volume I.",
    ),
    Erratum(
        "Heat-to-heat variation",
        "Reconstructed: ln Z is normal, of variance (λN − 1) · variance of ln N / m²",
        "Its equations are in volume I, and no printed run uses it.",
    ),
    Erratum(
        "Narrow-band histories from an AR(1) process",
        "Reconstructed: its coefficient is exp(−2π ξ f Δt)",
        "Its equation is in volume I.",
    ),
    Erratum(
        "Life regions meet at stresses found before the scatter φ is drawn",
        "Reconstructed: they meet at the given lives, on every curve",
        "Otherwise a random curve would break at each boundary. No printed run has two regions.",
    ),
    Erratum(
        "The lives for β come from “the appropriate” simulation, not the one for α and θ",
        "Reconstructed: by default β is the shape of life under the material's scatter alone",
        "The rule is in volume I. If one tail gives all three, α changes a thousandfold with the "
        "seed.",
    ),
    Erratum(
        "Experience updates a Gamma-Weibull model, fitted to the tail of the lives",
        "Bayes' rule on the simulated designs, with the fitted tail's figures beside it",
        "One β does not serve all designs. After four disks pass 250 cycles, the fitted tail puts "
        "B.1 at 169 and the assured life at 147, where Bayes' rule gives 106 and 50.",
    ),
    Erratum(
        "K and β0 follow from the tests once m is drawn",
        "The same, unless fit_uncertainty draws them too",
        "Taken as known, they leave a life at 95 % assurance safe far less often than that.",
    ),
    Erratum(
        "The strain form's β0 is the average of those of its two parts",
        "It comes from the average of their variances",
        "That gives the printed 25.52. The average of the two would be 26.36.",
    ),
    Erratum(
        "A sinusoid's phase is in radians",
        "In degrees",
        "The printed history follows only if it is.",
    ),
    Erratum(
        "The updating example has θ = 4.4e13, in the text",
        "4.4e11",
        "Its input file and its results have 0.44e12.",
    ),
]


def printed_tail(which: str) -> tuple[list[int], list[float]]:
    """The legible ranks and lives of the "slope" or the "gamma" example."""
    cells = {"slope": _SLOPE_LIVES, "gamma": _GAMMA_LIVES}[which].split()
    legible = {rank: float(cell) for rank, cell in enumerate(cells, 20) if cell != "?"}
    return list(legible), list(legible.values())


def comparisons() -> list[Comparison]:
    """The report's figures beside those computed here: the rows of the four functions below.

    >>> row = comparisons()[0]
    >>> row.quantity, row.printed
    ('Disk material: m', 8.853366)
    """
    return [*material_rows(), *strain_rows(), *component_rows(), *tail_rows()]


def _study(name: str) -> RiskStudy:
    study = example(EXAMPLES[name])
    assert isinstance(study, RiskStudy)
    return study


def material_rows() -> list[Comparison]:
    """The report's stress-life fits beside those computed here.

    The report works in single precision, and its t table has three decimals.

    >>> row = material_rows()[0]
    >>> row.quantity, row.printed
    ('Disk material: m', 8.853366)
    """
    rows, tests = [], {}
    for name, printed in PRINTED_MATERIALS.items():
        section = _study(name).material
        assert section is not None
        tests[name] = section.tests(Context(), "psi")[0]
        material = risk.fit_material(tests[name])
        fit = material.exponents[0].regression
        assert fit is not None
        computed = (
            *(fit.exponent, *fit.exponent_interval, fit.scatter, *fit.scatter_interval),
            *(material.shape, material.median_curve.coefficient),
        )
        for figure, given, value in zip(_MATERIAL_FIGURES, printed, computed, strict=True):
            tolerance = 2e-4 if figure.endswith(" m") else 5e-5
            rows.append(Comparison(f"{name} material: {figure}", given, value, tolerance))
    constrained = risk.fit_material(tests["Elbow"], regions=[risk.Region(exponent=(3, 5))])
    drawn = RandomCurves(np.array([[4.59492]]), np.log([[1.69564e6 * 0.963788]]))
    return [
        *rows,
        Comparison(
            "With m from 3 to 5: median m", 4.29817, constrained.median_curve.exponent, 2e-4
        ),
        Comparison("With m from 3 to 5: β0", 8.6103, constrained.shape, 2e-4),
        Comparison("With m from 3 to 5: K", 2.1044e6, constrained.median_curve.coefficient, 2e-4),
        Comparison("Life on its random curve, cycles", 1.40987e6, drawn.life(75e3)[0], 5e-5),
    ]


def strain_rows() -> list[Comparison]:
    """The report's strain-life lines beside those computed here.

    >>> row = strain_rows()[0]
    >>> row.printed, round(row.computed, 3)
    (2.046302, 2.046)
    """
    material = risk.fit_strain_material(STRAIN_TESTS)
    lines = zip(
        ("first fit, plastic", "first fit, elastic", "plastic", "elastic"),
        ((2.046302, 4.4105), (6.9293, 2.7148), (2.067749, 4.1636), (7.154597, 2.5704)),
        (*material.first_fit, *material.median_lines),
        strict=True,
    )
    rows = []
    for name, (exponent, coefficient), line in lines:
        rows.append(Comparison(f"Strain, {name}: m", exponent, line.exponent, 5e-5))
        rows.append(Comparison(f"Strain, {name}: K", coefficient, line.coefficient, 5e-5))
    for index, printed in enumerate((0.31553, 0.30950, 0.58607), 4):
        name = f"Plastic strain of test {index + 1}, %"
        rows.append(Comparison(name, printed, material.strains[0, index], 5e-5))
    drawn = StrainCurves(np.array([[2.11391, 6.55215]]), np.log([[3.95868, 2.74054]]))
    return [
        *rows,
        Comparison("Strain: β0", 25.5248, material.shape, 5e-5, "From the mean variance"),
        Comparison("Strain: life on its random curve", 187.393, drawn.life(1.5 / 0.95787)[0], 5e-5),
    ]


def component_rows() -> list[Comparison]:
    """The report's B-lives of its components beside those simulated here.

    They agree within 12 % for the disk, and a factor of 2 for the ducts.

    >>> row = component_rows()[0]
    >>> row.quantity, row.printed
    ('Disk: B.1 life, cycles', 121.108)
    """
    rows = []
    for name, printed in PRINTED_LIVES.items():
        study = _study(name)
        assert study.simulation is not None
        unranked = study.simulation.model_copy(update={"sensitivity_lives": 0})
        result = run_study(study.model_copy(update={"simulation": unranked}))
        lives = {row["probability"]: row["life"] for row in result.summary["b_lives"]}
        for p, life in printed.items():
            tolerance: float | None = 0.12 if name == "Disk" else 1.0 if lives[p] > life else 0.5
            remark = "Reconstruction"
            if p == 0.001:
                rank = "20th of 20,000" if name == "Disk" else "shortest of 1,000"
                tolerance, remark = None, f"Reconstruction; the printed life is the {rank}"
            quantity = f"{name}: {b_name(p)} life, {study.unit_of_life}"
            rows.append(Comparison(quantity, life, lives[p], tolerance, remark))
    return rows


def tail_rows() -> list[Comparison]:
    """The report's tail fit and its updates beside those computed here.

    >>> row = tail_rows()[0]
    >>> round(row.printed, 1), round(row.computed, 1)
    (1.9, 1.9)
    """
    ranks, lives = printed_tail("slope")
    beta = risk.tail_slope(lives, ranks=ranks, total=20_000)
    ranks, lives = printed_tail("gamma")
    fitted = risk.fit_tail(lives, ranks=ranks, total=20_000, beta=TAIL.beta)
    legible, posterior = f"From the {len(ranks)} legible lives of 181", PRIOR.update((), SURVIVALS)
    rows = [
        Comparison("Tail: β", TAIL.beta, beta, 1e-6),
        Comparison("Tail: α", TAIL.alpha, fitted.alpha, 0.011, legible),
        Comparison("Tail: θ", TAIL.theta, fitted.theta, 0.011, legible),
        Comparison("λ0 at 95 % assurance", 1.581782e-11, TAIL.assured_rate(0.95), 1e-4),
        Comparison("Posterior θ", 0.442052e12, posterior.theta, 2e-6),
    ]
    for name, model, printed in (
        ("Prior", PRIOR, (34.5447, 51.7963, 78.4758)),
        ("Posterior", posterior, (34.5729, 51.8386, 78.5399)),
    ):
        for p, life in zip((1e-4, 1e-3, 1e-2), printed, strict=True):
            rows.append(Comparison(f"{name} {b_name(p)} life", life, model.b_life(p), 5e-5))
    sine = risk.sine_history(2000, sample_rate_hz=20_000, samples=3, phase_degrees=-13.1221)
    for index, value in enumerate((0.97388847, 0.92133542, 0.51686354)):
        rows.append(Comparison(f"Sinusoid, sample {index + 1}", value, sine.values[index], 1e-6))
    return rows
