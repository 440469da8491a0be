// A page that edits one study: its connection to the server, its status, and what it keeps for a reload.

const NEEDS_THE_SERVER = "That needs the server. Press it again when the connection is back."

async function studyPage({parts: states, children, name, hours, longest_query}) {
  const kept = new ReloadStore(name, hours), before = kept.read()
  const notice = (className, role) => element("p", {className: `fk-notice ${className}`, role, hidden: true})
  const trouble = notice("fk-error fk-trouble", "alert"), remark = notice("fk-remark", "alert"), error = element("div")
  const bar = element("progress"), activity = element("span")
  const cancel = element("button", {type: "button", textContent: "Cancel", onclick: () => connection.send({cancel: true})})
  const waiting = element("div", {className: "fk-row", hidden: true}, bar, activity, cancel)
  let status = {results: "good"}, saved = {links: []}, isOpening = false, addressTimer
  const saves = []

  const connection = new Connection(receive, show)
  const page = {
    edit(id, entry) {
      commitTyping()  // first, since this edit may change what the other field stands for
      connection.send({id, entry, isDrag: states[id].type === "slider"})
    },
    ask(message) {
      commitTyping()
      if (connection.isLost) return showRemark(NEEDS_THE_SERVER)
      connection.send(message)
    },
    whenCurrent(save) {
      commitTyping()
      saves.push(save)
      show()
    },
    async upload(id, chosen, limit) {
      commitTyping()
      const files = described(chosen), fits = files.reduce((sum, {size}) => sum + size, 0) <= limit
      connection.send({id, files}, fits ? chosen : [])
      // A copy, since the browser would refuse the file itself once it had changed on the disk.
      for (const [index, file] of fits ? chosen.entries() : []) kept.keep(files[index].token, new Blob([await file.arrayBuffer()]))
    },
  }
  const parts = new Parts(states, children, page), app = parts.made[0].root
  app.querySelector("main").prepend(element("div", {className: "fk-status"}, trouble, error, remark, waiting))
  document.body.append(app)
  app.addEventListener("input", show)
  app.addEventListener("focusout", () => setTimeout(show))
  addEventListener("pagehide", () => { commitTyping(); remember() })
  addEventListener("pageshow", ({persisted}) => persisted && location.reload())
  reloadForAnotherLink(() => {
    clearTimeout(addressTimer)
    saved.links = []
  })

  function showRemark(text) {
    remark.textContent = text
    remark.hidden = !text
  }

  function show() {
    const isBehind = connection.queue.length > 0 || status.busy || app.querySelector(".fk-typing") || connection.trouble
    app.dataset.results = isOpening ? "none" : status.results === "good" && isBehind ? "old" : status.results
    app.classList.toggle("fk-opening", isOpening)
    app.ariaBusy = String(Boolean(isOpening || connection.queue.length || status.busy))
    trouble.textContent = connection.trouble
    trouble.hidden = !connection.trouble
    const [share, what] = connection.share !== null ? [connection.share, "Uploading"] : status.progress ?? [0, ""]
    waiting.hidden = connection.isLost || !(connection.share !== null || status.progress || isOpening)
    cancel.hidden = !status.progress
    activity.textContent = `${what || (isOpening ? "Opening your study" : "Working")}…`
    if (share) bar.value = share
    else bar.removeAttribute("value")
    if (connection.trouble) remember()
    const isWaiting = connection.queue.length > 0 || status.busy
    for (const save of isWaiting && !connection.isLost ? [] : saves.splice(0)) {
      if (isWaiting) showRemark(NEEDS_THE_SERVER)
      else if (status.results === "good") save()
      else showRemark("This plot is out of date. It can be saved once there is a result.")
    }
  }

  function receive(message) {
    if ("notice" in message) showRemark(message.notice)
    if (!message.changes) return
    if (message.error !== status.error) error.innerHTML = message.error
    status = message
    isOpening &&= !message.ack
    for (const [id, changes] of Object.entries(message.changes)) {
      if (connection.queue.some((each) => each.message.id === Number(id) && "entry" in each.message)) delete changes.entry
      parts.change(Number(id), changes)
    }
    if (message.kept) {
      const {kept: state, files, link} = message
      saved = {...saved, kept: state, files, link}
      clearTimeout(addressTimer)
      addressTimer = setTimeout(writeAddress, 250)  // only once the slider rests
    }
    show()
    for (const reply of message.replies) {
      if (reply.carry) new ReloadStore(`for ${reply.go}`, hours).write({carried: reply.carry})
      if (reply.focus) [...app.querySelectorAll("label")].find((each) => each.textContent === reply.focus)?.control?.focus()
      actOnReply(reply)
    }
  }

  function writeAddress() {
    const query = saved.link ? `study=${saved.link}` : ""
    if (saved.link) saved.links = [...saved.links.filter((each) => each !== saved.link), saved.link].slice(-30)
    history.replaceState(null, "", location.pathname + (query && (query.length < longest_query ? "?" : "#") + query))
    remember()
    if (kept.isFull) showRemark("This browser has no room to keep your work for a reload. Save the study.")
  }

  // Edits that the server has not answered are kept too, and are made again.
  function remember() {
    const edits = connection.queue.map(({message}) => message).filter((each) => "id" in each && (each.files || "entry" in each))
    const unsent = edits.filter(({id}) => states[id].type !== "action").map((each) => ({...each, label: states[each.id].label}))
    if (saved.kept || unsent.length) kept.write({...saved, unsent})
  }

  async function withFiles(message) {
    const blobs = await Promise.all((message.files ?? []).map(({token}) => kept.recall(token)))
    return [{...message, ...(message.files && {files: message.files.filter((_, i) => blobs[i])})}, blobs.filter(Boolean)]
  }

  // A link wins, unless it is this tab's latest, or the tab has come back to one that it made. The
  // tab then has the uploads too, and any later edits.
  const link = new URLSearchParams(currentQuery()).get("study")
  const isBack = performance.getEntriesByType("navigation")[0]?.type !== "navigate"
  const isOurs = before && (!link || link === before.link || isBack && before.links.includes(link))
  const handover = new ReloadStore(`for ${name}`, hours), {carried} = handover.read() ?? {}
  handover.write({})
  const messages = [
    ...isOurs && before.kept ? [{kept: before.kept, files: before.files}] : link ? [{link}] : [],
    ...isOurs ? before.unsent.filter(({id}) => id in states) : [],
    ...carried ? [{carried}] : [],
  ]
  saved = isOurs ? before : {links: link ? [link] : []}
  isOpening = messages.length > 0
  show()
  for (const [message, blobs] of await Promise.all(messages.map(withFiles))) {
    if ("entry" in message) states[message.id].entry = message.entry
    if (!("id" in message) || message.files?.length !== 0) connection.send(message, blobs)
    if ("entry" in message) parts.show(message.id)
  }
  isOpening &&= connection.queue.length > 0
  show()
}
