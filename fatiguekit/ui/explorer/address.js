// The explorer's state as the query of a link, with the keys and the rules of link.py.

function queryOf(state, {study_token}) {
  const {pins, marked, ...plain} = state
  const values = Object.entries(plain).map(([key, value]) => [key, typeof value === "boolean" ? Number(value) : value])
  const pinned = pins.map((pin) => [pin.damage_cv, pin.critical_cv, pin.exponent, pin.members].join("_")).join("*")
  const lists = [...pinned ? [["pins", pinned]] : [], ["example", marked.join("*") || "none"]]
  return new URLSearchParams([...values, ...lists, ...Object.entries(study_token)]).toString()
}

const boundsOf = (name, {bounds, cases}) => ({...bounds, exponent: [cases[name].exponents[0], cases[name].exponents.at(-1)]})

// Gives the state with every value held to its bounds, and a notice of each change.
function stateIn(query, settings) {
  const given = new URLSearchParams(query), state = {...settings.state}, notices = []
  if (Object.hasOwn(settings.cases, given.get("case"))) state.case = given.get("case")
  else if (given.has("case")) notices.push("The link names a case that does not exist.")
  const bounds = boundsOf(state.case, settings)
  function clamped(key, text) {
    const [low, high] = bounds[key], asked = String(text).trim() ? Number(text) : NaN
    const inside = Math.min(Math.max(isNaN(asked) ? settings.state[key] : asked, low), high)
    const value = settings.controls[key].whole ? Math.round(inside) : inside
    if (value !== asked) notices.push(`The link's ${key} must be from ${toEdit(low)} to ${toEdit(high)}. It is set to ${toEdit(value)}.`)
    return value
  }
  for (const key in state) {
    if (key in bounds) state[key] = clamped(key, given.get(key) ?? state[key])
    else if (typeof state[key] === "boolean" && given.has(key)) state[key] = ["1", "true"].includes(given.get(key).toLowerCase())
  }
  if (given.has("pins") || given.has("case")) {
    const pins = (given.get("pins") ?? "").split("*").slice(0, settings.most_pins).map((pin) => pin.split("_"))
    const keys = ["damage_cv", "critical_cv", "exponent", "members"]
    state.pins = pins.filter((pin) => pin.length === 4).map((pin) => Object.fromEntries(keys.map((key, i) => [key, clamped(key, pin[i])])))
  }
  const listed = given.get("example")?.split("*")
  const isUnmoved = (key) => settings.state.marked.includes(key) && state[key] === settings.state[key]
  state.marked = Object.keys(bounds).filter((key) => listed?.includes(key) ?? isUnmoved(key))
  return [state, notices.join(" ")]
}
