// A table of text fields: type in any cell, add a row, remove a row.

FIELDS.table = (changed) => {
  let state
  const body = element("tbody"), head = element("thead"), table = element("table", {}, head, body)
  const add = element("button", {type: "button", textContent: "Add a row"})
  const fields = () => [...body.rows].map((row) => [...row.querySelectorAll("input")])
  const texts = () => fields().map((row) => row.map((field) => field.value))

  // As in a spreadsheet, what is typed next replaces the cell.
  function goTo(field) {
    field.focus()
    field.select?.()
  }

  function cell(text, row, column) {
    const {heading, numeric} = state.columns[column]
    const input = onCommit(element("input", {
      value: text, ariaLabel: `${heading}, row ${row + 1}`, maxLength: 300, className: numeric ? "fk-number" : "",
    }), () => changed(texts()))
    input.onkeydown = (event) => {
      const step = {ArrowUp: -1, ArrowDown: 1, Enter: 1}[event.key]
      if (!step) return
      event.preventDefault()
      goTo(fields()[row + step]?.[column] ?? input)
    }
    return element("td", {}, input)
  }

  function tableRow(cells, row, all) {
    const remove = element("button", {
      type: "button", textContent: "×", title: "Remove this row", ariaLabel: `Remove row ${row + 1}`,
      disabled: all.length <= state.rows[0],
    })
    remove.onclick = ({detail}) => {
      change(texts().toSpliced(row, 1))
      if (!detail) goTo((fields()[row] ?? fields().at(-1))?.[0] ?? add)  // pressed by a key
    }
    return element("tr", {}, element("th", {scope: "row", textContent: row + 1}),
      ...cells.map((text, column) => cell(text, row, column)), element("td", {}, remove))
  }

  function draw(rows) {
    const headings = state.columns.map(({heading, meaning, numeric}) =>
      element("th", {textContent: heading, title: meaning, className: numeric ? "" : "fk-text"}))
    head.replaceChildren(element("tr", {}, element("th", {textContent: "Row"}), ...headings, element("th")))
    body.replaceChildren(...rows.map(tableRow))
    add.disabled = rows.length >= state.rows[1]
  }

  function change(rows) {
    draw(rows)
    changed(rows)
  }

  add.onclick = () => {
    const rows = texts(), last = rows.at(-1)
    change([...rows, state.columns.map(({fresh}, column) => fresh ?? last?.[column] ?? "")])
    goTo(fields().at(-1)[0])
  }

  // Redrawing takes the cursor away, so cells are set in place wherever the rows are as many.
  function set(given) {
    state = given
    table.ariaLabel = state.label
    table.parentNode.style.maxWidth = `${state.columns.reduce((sum, {numeric}) => sum + (numeric ? 170 : 290), 90)}px`
    if (!head.rows.length || body.rows.length !== state.entry.length) draw(state.entry)
    fields().forEach((row, i) => row.forEach((field, j) => {
      setUnlessTyping(field, state.entry[i][j])
      field.classList.toggle("fk-borrowed", state.marks[i]?.[j] ?? false)
    }))
  }
  return {field: table, body: element("div", {}, element("div", {className: "fk-grid-of-cells"}, table), add), set}
}
