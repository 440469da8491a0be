// Builds the explorer, and turns each move of a control into new plots, read-outs and address.

function explorer({place, host, charts, footer}, settings) {
  const app = document.getElementById(place), button = (textContent, onclick) => element("button", {type: "button", textContent, onclick})
  const description = element("p", {className: "fk-lead fk-result"}), facts = element("div", {className: "fk-facts fk-result"})
  const remark = element("p", {className: "fk-notice", role: "alert", hidden: true}), caution = remark.cloneNode()
  const trouble = element("p", {className: "fk-notice fk-error fk-trouble", role: "alert", hidden: true})
  const plots = Object.fromEntries(Object.keys(charts).map((name) => [name,
    new LivePlot(element("figure", {className: "fk-result"}), (save) => ifGood(save)())]))
  const kept = host === "server" && new ReloadStore("explorer", settings.hours), faults = {}
  let state = settings.state, lifeAxis = [0, 0], addressTimer, ownAddresses = [currentQuery()]

  function setText(notice, text) {
    if (notice.textContent !== text) Object.assign(notice, {textContent: text, hidden: !text})
  }

  const controls = Object.fromEntries(Object.keys(settings.controls).map((key) =>
    [key, control(key in settings.bounds ? "slider" : "switch", (entry) => edit(key, entry), () => confirm(key))]))
  const isMarked = (key) => state.marked.includes(key)
  const unmark = (key) => { state = {...state, marked: state.marked.filter((each) => each !== key)} }

  function confirm(key) {
    unmark(key)
    showControl(key)
    draw()
  }

  function showControl(key, entry = typeof state[key] === "number" ? toEdit(state[key]) : state[key]) {
    const {label, help, usual, log, whole} = settings.controls[key]
    let scale = usual
    // The exponent's slider spans the case's table, and steps by a half in any case but the long-run one.
    if (key === "exponent") scale = [...boundsOf(state.case, settings).exponent, state.case === "1983" ? usual[2] : 0.5]
    controls[key].set({label, meaning: help, entry, message: faults[key], is_marked: isMarked(key) && !faults[key], scale: scale && [...scale, log, whole]})
  }

  function edit(key, entry) {
    const wasFlagged = faults[key] || isMarked(key), [low, high] = boundsOf(state.case, settings)[key] ?? []
    const value = typeof entry === "boolean" ? entry : entry.trim() ? Number(entry) : NaN, {whole} = settings.controls[key]
    const isGood = low === undefined || (value >= low && value <= high && (!whole || Number.isInteger(value)))
    if (isGood) delete faults[key]
    else faults[key] = `Give a ${whole ? "whole " : ""}number from ${toEdit(low)} to ${toEdit(high)}.`
    if (isGood) state = {...state, [key]: value}
    if (isGood) unmark(key)
    if (wasFlagged || !isGood) showControl(key, entry)
    if (wasFlagged && !Object.keys(faults).length) setText(remark, "")
    draw()
  }

  function adopt(next) {
    const [low, high] = boundsOf(next.case, settings).exponent
    state = {...next, pins: next.pins.filter(({exponent}) => exponent >= low && exponent <= high)}
    for (const key in controls) {
      delete faults[key]
      showControl(key)
    }
    draw()
  }

  function draw() {
    const results = Object.keys(faults).length ? "old" : "good", unit = lifeUnit(state, settings)
    if (app.dataset.results !== results) app.dataset.results = results
    for (const [name, {layers, x, y}] of Object.entries(chartsOf(state, settings, lifeAxis))) {
      const chart = charts[name], {look} = chart
      if (name === "cycles") lifeAxis = x
      if (look.y.log !== state.log_probability || (name === "cycles" && look.x.label !== `Life (${unit})`)) {
        chart.look = {...look, y: {...look.y, log: state.log_probability}, x: name === "cycles" ? {...look.x, label: `Life (${unit})`} : look.x}
      }
      const heading = chart.heading.replace(/data-layer="(\w+)"( hidden)?/g, (_, key) =>
        `data-layer="${key}"${Object.values(layers[key])[0].length ? "" : " hidden"}`)
      const data = Object.fromEntries(Object.entries(layers).map(([key, columns]) => [key, {columns}]))
      plots[name].update({...chart, heading, layers: data, limits: [x, y]})
    }
    const {cards, shortest} = factsOf(state, settings)
    if (!facts.children.length) {
      facts.append(...cards.map(() => element("div", {className: "fk-fact"}, element("span"), element("b"), element("span", {className: "fk-quiet"}))))
    }
    cards.forEach((card, i) => card.forEach((text, j) => setText(facts.children[i].children[j], text)))
    setText(caution, unit === "cycles" && shortest < 1 ? "A life of under one cycle has no meaning in Miner's rule." : "")
    const pins = state.pins.map((pin) =>
      ` Pinned: CVs ${number(pin.damage_cv)} and ${number(pin.critical_cv)}, β = ${number(pin.exponent)}, members ${number(pin.members, 7)}.`)
    const html = settings.descriptions[state.case] + pins.join("")
    if (description.dataset.html !== html) description.innerHTML = description.dataset.html = html
    clearTimeout(addressTimer)
    if (host !== "cell") addressTimer = setTimeout(writeAddress, 200)
  }

  function writeAddress() {
    const query = queryOf(state, settings), mark = query.length < settings.longest_query ? "?" : "#"
    history.replaceState(null, "", location.pathname + (query.length <= settings.longest_link + 500 ? mark + query : ""))
    if (currentQuery() !== ownAddresses[0]) ownAddresses = [currentQuery(), ownAddresses[0]]
    if (kept) kept.write({query, written: ownAddresses})
  }

  // Wraps an action so that it runs only if every field, as it now stands, is valid.
  const ifGood = (act) => () => {
    commitTyping()
    setText(remark, Object.keys(faults).length ? "Correct the error in the controls first." : "")
    if (remark.hidden) act()
  }

  function saveCurves() {
    const rows = [["chart", "series", "x_name", "x", "y_name", "y"]]
    for (const {chart: {title, series, layers, look}} of Object.values(plots)) {
      for (const [key, name] of Object.entries(series)) {
        const {x, y} = layers[key].columns
        x.forEach((at, i) => isFinite(at + y[i]) && rows.push([title, name, look.x.label, at, look.y.label, y[i]]))
      }
    }
    const text = rows.map((row) => row.map((cell) => /[,"]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell).join()).join("\r\n")
    download("explorer-curves.csv", new Blob(["\ufeff", text, "\r\n"], {type: "text/csv"}))
  }

  function receive(message) {
    setText(remark, message.notice)
    if (message.settings) adopt((settings = message.settings).state)
    else if (app.dataset.results === "none") draw()
    actOnReply(message)
  }

  const lost = "The connection to the server is lost. The sliders still work, but Report and Save need the server."
  const connection = kept && new Connection(receive, () => setText(trouble, connection.isLost ? lost : connection.trouble))
  function serverButtons() {
    const save = (label, name) => button(label, ifGood(() => connection.isLost || connection.send({save: name, query: queryOf(state, settings)})))
    const [opener, input] = chooser((files) =>
      connection.send({files: described(files)}, files[0].size <= settings.largest_study ? files : []), false)
    opener.textContent = input.ariaLabel = "Open a study"
    return [save("Offline copy", "explorer.html"), save("Report", "explorer-report.html"), save("Save the study", "explorer.toml"), opener, input]
  }

  const own = button("Start with my own part", () => {
    new ReloadStore("for assessment", settings.hours).write({carried: {is_own: true}})
    location.assign("assessment")
  })
  const actions = [
    ...connection ? [Object.assign(own, {className: "fk-strong", title: "Assess your part, and then send it to the explorer."})] : [],
    button("Pin this curve", ifGood(() => adopt({...state, pins: [...state.pins, {...state, pins: undefined}].slice(-settings.most_pins)}))),
    button("Clear pins", () => adopt({...state, pins: []})),
    button("As printed in 1983", () => adopt(settings.presets.printed)),
    button("Reset", () => adopt(settings.presets.reset)),
  ]
  const row = (...parts) => element("div", {className: "fk-row"}, ...parts)
  app.append(
    element("aside", {}, ...Object.values(controls).map(({root}) => root)),
    element("main", {}, trouble, facts, remark,
      element("div", {className: "fk-grid", style: "--width: 340px"}, ...Object.values(plots).map(({frame}) => frame)),
      caution, row(button("Curves as CSV", ifGood(saveCurves)), ...connection ? serverButtons() : []), element("div", {innerHTML: footer})))
  facts.after(description, row(...actions))

  // What this tab kept is newer than the address that it wrote, but any other link wins.
  // A reload may have begun just before the address was last written.
  const before = kept && kept.read(), isReload = performance.getEntriesByType("navigation")[0]?.type === "reload"
  const isOurs = before && ["", ...before.written?.slice(0, isReload ? 2 : 1) ?? []].includes(currentQuery())
  const query = host === "cell" ? "" : isOurs ? before.query : currentQuery()
  const [opening, notices] = stateIn(query, settings), needsTheServer = connection && new URLSearchParams(query).has("study")
  adopt(opening)
  if (needsTheServer) {
    clearTimeout(addressTimer)
    app.dataset.results = "none"
    connection.send({query})
  } else setText(remark, notices)
  if (host !== "cell") reloadForAnotherLink(() => {
    clearTimeout(addressTimer)
    ownAddresses = []
  })
  if (kept) addEventListener("pagehide", () => {
    commitTyping()
    if (app.dataset.results !== "none") kept.write({query: queryOf(state, settings), written: ownAddresses})
  })
}
