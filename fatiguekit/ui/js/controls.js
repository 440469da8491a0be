// The fields of a page, as the browser's own elements. What a user types is never markup.
// Each maker returns the `field` that the label names, the `body` to show, and `set(state)`.

const {element, download, plainNumber, LivePlot} = window.fatiguekit

// A change of the page waits while the mouse is down, or it could move a button from under the press.
// Sliders redraw during theirs, and a menu or a dragged link may swallow the release.
const LONGEST_PRESS_MS = 2000
let deferred = null, pressTimer, pressed, isStray = false
const afterPress = (act) => deferred ? deferred.push(act) : act()

function release() {
  const acts = deferred ?? []
  deferred = null
  clearTimeout(pressTimer)
  for (const act of acts) act()
}

// The second press of a double click counts for nothing if the first has put something else under it.
function dropIfStray(event) {
  if (!isStray || event.detail < 2) return
  event.preventDefault()
  event.stopPropagation()
  pressed?.select?.()
}

addEventListener("click", dropIfStray, true)
addEventListener("mousedown", (event) => {
  const {button, target, detail} = event
  if (detail < 2) pressed = target
  isStray = target !== pressed && Boolean(target.closest?.(".fk-app"))
  dropIfStray(event)
  release()
  if (button || target.closest?.("select, [type=range]")) return
  deferred = []
  pressTimer = setTimeout(release, LONGEST_PRESS_MS)
}, true)
for (const name of ["mouseup", "pagehide"]) addEventListener(name, release, true)

// `changed(entry)` is called when the user leaves the field or presses Enter.
function onCommit(field, changed) {
  field.oninput = () => field.classList.add("fk-typing")
  field.onchange = field.onblur = () => afterPress(() => {
    if (!field.classList.contains("fk-typing")) return
    field.classList.remove("fk-typing")
    changed(field.value)
  })
  field.addEventListener("keydown", ({key}) => key === "Enter" && field.matches("input") && field.onchange())
  return Object.assign(field, {spellcheck: false, autocomplete: "off"})
}

function setUnlessTyping(field, text) {
  if (!field.classList.contains("fk-typing")) field.value = text
}

// A finger on a slider may be there to scroll, so its value counts only after a tap or a move along it.
function onSlide(field, changed) {
  let touch = null
  function take() {
    const hasMoved = touch && !touch.isScroll && field.value !== touch.value
    if (touch?.isScroll) field.value = touch.value
    touch = null
    if (hasMoved) changed()
  }
  field.oninput = () => touch || changed()
  field.onpointerdown = ({pointerType, x, y}) => { touch = pointerType === "touch" ? {x, y, value: field.value} : null }
  field.onpointermove = ({x, y}) => touch && Math.abs(x - touch.x) > Math.max(8, Math.abs(y - touch.y)) && take()
  field.onpointercancel = () => { if (touch) [touch.isScroll, field.value] = [true, touch.value] }
  for (const name of ["touchend", "touchcancel"]) field.addEventListener(name, take)
}

function withUnit(field) {
  const unit = element("span", {className: "fk-unit"})
  return [element("div", {className: "fk-box"}, field, unit), (text) => { unit.textContent = text ?? "" }]
}

function chooser(changed, multiple) {
  const input = element("input", {type: "file", multiple, hidden: true})
  input.onchange = () => {
    if (input.files.length) changed([...input.files])
    input.value = ""  // so that the same file can come again
  }
  return [element("button", {type: "button", onclick: () => input.click()}), input]
}

const toEdit = (value) => String(Math.abs(value) >= 1e6 || (value && Math.abs(value) < 1e-4) ? value.toExponential() : value).replace("e+", "e")

const FIELDS = {
  text(changed) {
    const field = onCommit(element("input", {maxLength: 5000}), changed), [body, name] = withUnit(field)
    return {field, body, set: ({entry, unit}) => { setUnlessTyping(field, entry); name(unit) }}
  },

  area(changed) {
    const field = onCommit(element("textarea", {rows: 4, maxLength: 100_000}), changed)
    return {field, body: field, set: ({entry}) => setUnlessTyping(field, entry)}
  },

  // A value beyond an end moves that end, which then stays, so that the thumb does not jump.
  slider(changed) {
    let scale, shown
    const field = element("input", {type: "range"})
    const box = onCommit(element("input", {maxLength: 40}), (text) => { place(text); changed(text) })
    const [exact, name] = withUnit(box), position = (value) => scale[3] ? Math.log10(value) : value
    function place(text) {
      const at = position(Number(shown = text))
      if (text.trim() === "" || !isFinite(at)) return
      const step = scale[2], steps = (end) => Math.ceil(Math.abs(at - end) / step - 1e-9) * step
      if (at < Number(field.min)) field.min -= steps(field.min)
      if (at > Number(field.max)) field.max = Number(field.max) + steps(field.max)
      field.value = at
    }
    onSlide(field, () => {
      const [, , , log, whole] = scale, value = log ? 10 ** field.valueAsNumber : field.valueAsNumber
      box.classList.remove("fk-typing")
      box.value = field.ariaValueText = shown = toEdit(whole ? Math.round(value) : Number(value.toPrecision(log ? 3 : 10)))
      changed(shown)
    })
    function set({entry, unit, label, scale: given}) {
      if (String(given) !== String(scale)) {
        const [start, end, step] = scale = given, low = position(start), high = position(end)
        Object.assign(field, {min: low, max: high + 1e-9, step: (high - low) / Math.max(Math.round((high - low) / step), 1)})
        shown = undefined
      }
      if (entry !== shown) place(field.ariaValueText = entry)
      box.ariaLabel = `${label}, exact value`
      setUnlessTyping(box, entry)
      name(unit)
    }
    return {field, body: element("div", {className: "fk-slide"}, field, exact), set}
  },

  choice(changed) {
    const field = element("select", {onchange: () => changed(field.value)})
    function set({entry, options}) {
      if (String([...field.options].map((each) => each.value)) !== String(options)) {
        field.replaceChildren(...options.map((text) => new Option(text, text)))
      }
      field.value = entry
    }
    return {field, body: field, set}
  },

  switch(changed) {
    const field = element("input", {type: "checkbox", role: "switch", onchange: () => changed(field.checked)})
    return {field, before: field, set: ({entry}) => { field.checked = entry }}
  },

  action(changed) {
    const button = element("button", {type: "button", onclick: ({detail}) => detail > 1 || changed("")})
    return {body: button, set: ({label}) => { button.textContent = label }}
  },

  file(changed, multiple = false) {
    const [button, input] = chooser(changed, multiple), name = element("span", {className: "fk-file"})
    const set = ({label, entry}) => { button.textContent = input.ariaLabel = label; name.textContent = entry }
    return {body: element("div", {className: "fk-row"}, button, input, name), set}
  },

  files: (changed) => FIELDS.file(changed, true),
}

// A field with its label, its meaning, its message, and the mark of an example's value.
function control(type, changed, adopt) {
  const made = FIELDS[type](changed), id = `fk-${Math.random().toString(36).slice(2)}`
  const label = element("label", {htmlFor: id}), meaning = element("p", {className: "fk-quiet", id: `${id}-meaning`})
  const message = element("p", {className: "fk-notice fk-error", hidden: true})
  const mark = element("button", {
    type: "button", className: "fk-mark", textContent: "example", onclick: adopt, tabIndex: -1,
    title: "This value is from an example. Replace it, or press here if your part has the same.",
  })
  if (made.field) made.field.id = id
  made.field?.setAttribute("aria-describedby", meaning.id)
  const head = made.field ? [element("div", {className: "fk-label"}, made.before ?? "", label, mark)] : []
  if (type === "file") made.body.append(Object.assign(mark, {textContent: "example data"}))
  const root = element("div", {className: `fk-control fk-${type}-control`}, ...head, made.body ?? "", message, meaning)
  function set(state) {
    label.textContent = type === "table" && state.unit ? `${state.label} (${state.unit})` : state.label
    meaning.textContent = state.meaning
    message.textContent = state.message ?? ""
    message.hidden = !state.message
    mark.hidden = !state.is_marked
    made.set(state)
  }
  return {root, set}
}

// What is being typed becomes an edit now, as if the user had left the field.
function commitTyping() {
  for (const field of document.querySelectorAll(".fk-typing")) field.onchange()
}
