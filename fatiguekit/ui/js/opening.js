// What every page does before it is drawn: a long link, and light or dark.

function opening(longestQuery) {
  if (location.search.length > longestQuery) location.replace(`${location.pathname}#${location.search.slice(1)}`)
  const system = matchMedia("(prefers-color-scheme: dark)"), root = document.documentElement
  const chosen = () => { try { return localStorage.getItem("fatiguekit:theme") } catch { return null } }
  function show(theme) {
    root.dataset.theme = theme ?? (system.matches ? "dark" : "light")
    dispatchEvent(new Event("fatiguekit"))
  }
  show(chosen())
  system.addEventListener("change", () => show(chosen()))
  addEventListener("click", ({target}) => {
    if (target.id !== "fk-theme") return
    show(root.dataset.theme === "dark" ? "light" : "dark")
    try { localStorage.setItem("fatiguekit:theme", root.dataset.theme) } catch { /* it holds for this page */ }
  })
}
