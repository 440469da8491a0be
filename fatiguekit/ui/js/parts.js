// Draws the parts of parts.py. One that is hidden is not made until it is shown.

const PARTS = {
  html() {
    const root = element("div")
    let shown
    function set({text, result}) {
      root.className = result ? "fk-result" : ""
      if (text !== shown) root.innerHTML = shown = text
    }
    return {root, set}
  },

  plot(_state, _id, page) {
    const root = element("figure", {className: "fk-result"}), plot = new LivePlot(root, page.whenCurrent)
    return {root, set: ({chart}) => chart === plot.chart || plot.update(chart)}
  },

  box({style, width}, _id, _page, children) {
    const root = element({main: "main", aside: "aside"}[style] ?? "div", {className: `fk-${style}`}, ...children)
    if (width) root.style.setProperty("--width", `${width}px`)
    return {root, set() {}}
  },

  fold({title}, _id, _page, children) {
    const root = element("details", {}, element("summary", {textContent: title}), ...children)
    let seenRequests = 0
    function set({open_requests}) {
      root.open ||= open_requests > seenRequests
      seenRequests = open_requests
    }
    return {root, set}
  },

  button({label, strong}, id, page) {
    const root = element("button", {type: "button", textContent: label, className: strong ? "fk-strong" : ""})
    root.onclick = () => {
      root.closest(".fk-menu")?.closest("details").removeAttribute("open")
      page.ask({id})
    }
    return {root, set() {}}
  },

  opener({label, limit}, id, page) {
    const [button, input] = chooser((files) => page.upload(id, files, limit), false)
    button.textContent = input.ariaLabel = label
    return {root: element("span", {}, button, input), set() {}}
  },
}

class Parts {
  constructor(states, children, page) {
    Object.assign(this, {states, children, page, made: [], places: states.map(() => new Comment())})
    states.forEach((_, id) => this.show(id))
  }

  make(id) {
    const state = this.states[id], {page} = this
    const children = this.children[id].map((child) => this.made[child]?.root ?? this.places[child])
    if (state.type in PARTS) return PARTS[state.type](state, id, page, children)
    const changed = (entry) => {
      if (state.type.startsWith("file")) return page.upload(id, entry, state.limit)
      state.entry = entry
      page.edit(id, entry)
    }
    return control(state.type, changed, () => page.ask({id}))
  }

  show(id) {
    const state = this.states[id]
    if (!state.visible && !this.made[id]) return
    if (!this.made[id]) {
      this.made[id] = this.make(id)
      this.places[id].replaceWith(this.made[id].root)
    }
    this.made[id].root.hidden = !state.visible
    if (state.visible) this.made[id].set(state)
  }

  change(id, changes) {
    Object.assign(this.states[id], changes)
    this.show(id)
  }
}
