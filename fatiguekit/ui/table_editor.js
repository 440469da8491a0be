// A plain table of text fields. What a user types is only ever a field's value, never markup.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

export function render({model}) {
  const body = element("tbody"), head = element("thead")
  const add = element("button", {type: "button", className: "add", textContent: "Add a row"})
  const typed = () =>
    [...body.rows].map((row) => [...row.querySelectorAll("input")].map((field) => field.value))
  const field = (row, column) => body.rows[row]?.querySelectorAll("input")[column]

  function cell(text, row, column) {
    const {heading, numeric} = model.columns[column]
    const input = element("input", {
      value: text, ariaLabel: `${heading}, row ${row + 1}`, maxLength: 300, spellcheck: false,
      className: numeric ? "number" : "", onchange: () => { model.rows = typed() },
    })
    input.onkeydown = ({key}) => {
      const step = {ArrowUp: -1, ArrowDown: 1, Enter: 1}[key]
      if (step) field(row + step, column)?.focus()
    }
    return element("td", {}, input)
  }

  function line(texts, row, all) {
    const remove = element("button", {
      type: "button", textContent: "×", title: "Remove this row", ariaLabel: `Remove row ${row + 1}`,
      disabled: all.length <= model.fewest, onclick: () => change(typed().toSpliced(row, 1)),
    })
    return element("tr", {}, element("th", {scope: "row", textContent: row + 1}),
      ...texts.map((text, column) => cell(text, row, column)), element("td", {}, remove))
  }

  function draw(rows) {
    const headings = model.columns.map(({heading, meaning, numeric}) =>
      element("th", {textContent: heading, title: meaning, className: numeric ? "number" : "text"}))
    head.replaceChildren(element("tr", {}, element("th", {textContent: "Row"}), ...headings, element("th")))
    body.replaceChildren(...rows.map(line))
    add.disabled = rows.length >= model.most
  }

  function change(rows) {
    draw(rows)
    model.rows = rows
  }

  add.onclick = () => {
    const rows = typed(), last = rows.at(-1)
    change([...rows, model.columns.map(({fresh}, column) => fresh ?? last?.[column] ?? "")])
    field(rows.length, 0).focus()
  }
  // Redrawing takes the cursor away, so the echo of the user's own edit is passed over.
  model.on("rows", () => JSON.stringify(model.rows) === JSON.stringify(typed()) || draw(model.rows))
  model.on("columns", () => draw(typed()))
  draw(model.rows)
  const table = element("table", {ariaLabel: model.label}, head, body)
  return element("div", {}, element("h3", {textContent: model.label}),
    element("div", {className: "scroll"}, table), add)
}
