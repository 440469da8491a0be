// What the explorer shows for a state: the data of each layer in studies/explorer/charts.py, the
// axes' limits, and the read-outs of studies/explorer/summary.py.

const NAMES = {weibull: "Weibull", lognormal: "log-normal"}
const SMALLEST_SHOWN = 1e-15
const FLOOR = 1e-14
const POINTS = 241
const PLAIN = new Intl.NumberFormat("en-US", {maximumFractionDigits: 9})

const blankNegligible = (p) => p >= SMALLEST_SHOWN ? p : NaN
const withGaps = (parts) => Float64Array.from(parts.flatMap((part) => [...part, NaN]))

// Dragging the exponent or the safety factor changes no curve against n, so these are kept.
const recent = new Map()
function cached(key, make) {
  const value = recent.get(key) ?? make()
  recent.delete(key)
  recent.set(key, value)
  if (recent.size > 60) recent.delete(recent.keys().next().value)
  return value
}

function solved(name, {damage_cv, critical_cv, members}) {
  return cached([name, damage_cv, critical_cv, members].join(), () => {
    const model = interference(name, {damage_cv, critical_cv, members})
    const width = Math.hypot(damage_cv, critical_cv) / 2
    const [low, high] = [1e-3, 1e8].map((n) => Math.asinh(Math.log(n) / width))
    const factors = Float64Array.from({length: POINTS}, (_, i) => Math.exp(width * Math.sinh(low + (high - low) * i / (POINTS - 1))))
    return {...model, factors, exact: factors.map(model.probability)}
  })
}

function meanLife({critical_mean, exponents, cycles}, exponent) {
  const i = Math.max(1, exponents.findIndex((e) => e >= exponent))
  const share = (exponent - exponents[i - 1]) / (exponents[i] - exponents[i - 1])
  return critical_mean * cycles[i - 1] * (cycles[i] / cycles[i - 1]) ** share
}

function probabilityLayers(state, position, printedAt, printed) {
  const at = [position(state.safety_factor, state.exponent)]
  const layers = {operating: {x: at}, risk: {y: [state.risk]}}
  const count = state.case === "printed" ? 5 : 0
  for (const name in NAMES) {
    const lines = (settings, times = 1) => ({
      x: withGaps(settings.map((s) => solved(name, s).factors.map((n) => position(n, s.exponent)))),
      y: withGaps(settings.map((s) => solved(name, s).exact.map((p) => blankNegligible(Math.min(times * p, 1))))),
    })
    layers[name] = lines([state])
    layers[`${name}_bound`] = lines(state.upper_bound ? [{...state, members: 1}] : [], state.members)
    layers[`${name}_pinned`] = lines(state.pins)
    layers[`${name}_point`] = {x: at, y: [blankNegligible(solved(name, state).probability(state.safety_factor))]}
    layers[`${name}_printed`] = {x: printedAt.slice(0, count), y: printed[name].slice(0, count)}
    layers[`${name}_family`] = lines(state.exponent_family ? printed.exponents.map((exponent) => ({...state, exponent})) : [])
  }
  return layers
}

function densityChart(state, critical) {
  const damage = critical / state.safety_factor
  const layers = {operating: {x: [damage, critical]}}
  let peak = 0, lowest = damage
  for (const name in NAMES) {
    const d = solved(name, state).densities(state.safety_factor)
    const x = d.x.map((v) => v * critical), floored = (y) => y.map((v) => Math.max(v, FLOOR))
    layers[`${name}_damage`] = {x, y: floored(d.damage)}
    layers[`${name}_critical`] = {x, y: floored(d.weakest)}
    layers[`${name}_failing`] = {x: [...x, ...x.slice().reverse()], y: [...x.map(() => FLOOR), ...floored(d.failing).reverse()]}
    peak = Math.max(peak, ...d.damage, ...d.weakest)
    lowest = Math.min(lowest, x[d.weakest.indexOf(Math.max(...d.weakest))])
  }
  const y = [(state.log_probability ? 1.5 : 1.03) * peak]
  const [low, high] = damage <= critical ? ["mean D", "mean Δ"] : ["mean Δ", "mean D"]
  layers.left_note = {x: [Math.min(damage, critical)], y, Label: [`${low} `]}
  layers.right_note = {x: [Math.max(damage, critical)], y, Label: [` ${high}`]}
  const spread = Math.log10(1 + Math.max(state.damage_cv, state.critical_cv)), step = spread > 0.1 ? 1 : 0.1
  const left = step * Math.floor((Math.log10(lowest) - 10 * spread) / step)
  const right = step * Math.ceil((Math.log10(Math.max(damage, critical)) + 5 * spread) / step)
  return {layers, x: [10 ** left, 10 ** right], y: state.log_probability ? [1e-6, 10 * peak] : [0, 1.15 * peak]}
}

// `lifeAxis` is the life axis as it stands. It stays until the curves near its ends, so that they
// are seen to move.
function chartsOf(state, {cases, printed, controls}, lifeAxis) {
  const chosen = cases[state.case], life = meanLife(chosen, state.exponent)
  const y = state.log_probability ? [Math.min(1e-7, state.risk / 10), 3] : [0, 1.1]
  const decade = 10 ** Math.floor(Math.log10(life))
  const x = life > 100 * lifeAxis[0] && life < lifeAxis[1] / 2 ? lifeAxis : [decade / 1e4, decade * 1e3]
  const [least, most] = controls.safety_factor.usual, n = state.safety_factor
  const factors = [n < least ? n / 2 : least, n > most ? 2 * n : most]
  const lives = new Map(), toCycles = (n, e) => (lives.get(e) ?? lives.set(e, meanLife(chosen, e)).get(e)) / n
  const asProgrammed = state.case === "printed" ? [solved("lognormal", printed.as_programmed)] : []
  const programmed = {x: withGaps(asProgrammed.map((s) => s.factors)), y: withGaps(asProgrammed.map((s) => s.exact.map(blankNegligible)))}
  return {
    cycles: {layers: probabilityLayers(state, toCycles, Array(5).fill(printed.cycles), printed), x, y},
    factor: {layers: {...probabilityLayers(state, (n) => n, printed.factors, printed), programmed}, x: factors, y},
    densities: densityChart(state, chosen.critical_mean),
  }
}

function number(value, digits = 3) {
  const rounded = Number(value.toPrecision(digits))
  if (rounded >= 1e-3 && rounded < 1e6) return PLAIN.format(rounded)
  return rounded.toExponential().replace("+", "")
}

const odds = (p) => p > 0.995 ? "near certain" : p > 0.5 ? `${Math.round(100 * p)} in 100` : `1 in ${number(1 / p, 2)}`

const lifeUnit = (state, {cases}) => cases[state.case].unit ?? "cycles"

function factsOf(state, {cases}) {
  const unit = lifeUnit(state, {cases})
  const life = meanLife(cases[state.case], state.exponent), names = Object.keys(NAMES)
  const chances = names.map((name) => solved(name, state).probability(state.safety_factor))
  const least = Math.min(...chances), most = Math.max(...chances)
  let ratio = [
    `${least < SMALLEST_SHOWN ? "over " : ""}${number(most / Math.max(least, SMALLEST_SHOWN))} ×`,
    `${NAMES[names[chances.indexOf(most)]]} is higher`,
  ]
  if (most < 1.005 * least) ratio = ["1 ×", "the two agree here"]
  if (most < SMALLEST_SHOWN) ratio = ["–", "both are negligible"]
  const allowed = names.map((name) => life / solved(name, state).requiredFactor(state.risk))
  const cards = [
    ...chances.map((p, i) => [
      `Probability of failure, ${NAMES[names[i]]}`,
      p >= SMALLEST_SHOWN ? number(p) : "below 1e-15",
      `${p >= SMALLEST_SHOWN ? odds(p) : "negligible"}, by ${number(life / state.safety_factor)} ${unit}`,
    ]),
    ["Ratio of the two probabilities", ...ratio],
    ...names.map((name, i) => [
      `Allowable life, ${NAMES[name]}`,
      number(allowed[i]),
      `${unit}, at a risk of ${odds(state.risk)}`,
    ]),
  ]
  return {cards, shortest: Math.min(life / state.safety_factor, ...allowed)}
}
