// A link's query stands after "?", or after "#" if it is too long to send. A plain anchor is no query.

const currentQuery = () => (location.hash.includes("=") ? location.hash : location.search).slice(1)

// A link that differs only after "#" loads no new page, and nor do Back and Forward from it.
function reloadForAnotherLink(first = () => {}) {
  addEventListener("popstate", () => {
    first()
    location.reload()
  })
}
