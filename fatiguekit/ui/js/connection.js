// The browser's end of connection.py. Messages wait in a queue, and the next goes when the last is answered.

const PIECE_BYTES = 1_500_000, SILENCE_MS = 10_000

const toBase64 = (blob) => new Promise((done, fail) => Object.assign(new FileReader(), {
  onload() { done(this.result.slice(this.result.lastIndexOf(",") + 1)) }, onerror: fail,
}).readAsDataURL(blob))

class Connection {
  // `onMessage(message)` is given each answer, and `onChange()` is called whenever the connection's state changes.
  constructor(onMessage, onChange) {
    Object.assign(this, {onMessage, onChange, queue: [], isLost: false, isSilent: false, share: null})
    const poll = setInterval(() => {
      this.document = window.Bokeh?.documents.find((each) => each.get_model_by_name("line"))
      if (!this.document) return
      clearInterval(poll)
      this.document.on_message("fatiguekit", (text) => afterPress(() => this.receive(JSON.parse(text))))
      this.document.on_event("connection_lost", () => this.lose())
      this.next()
    }, 10)
  }

  // `blobs` are the contents of `message.files`, which go first, in pieces.
  send(message, blobs = []) {
    const last = this.queue.length > (this.isSending ? 1 : 0) && this.queue.at(-1).message
    if (last && last.isDrag && message.isDrag && last.id === message.id) this.queue.pop()
    this.queue.push({message, blobs})
    this.next()
    this.onChange()
  }

  async next() {
    if (this.isSending || this.isLost || !this.queue.length) return
    this.watchForSilence(true)
    if (!this.document) return
    this.isSending = true
    const {message, blobs} = this.queue[0], total = blobs.reduce((sum, blob) => sum + blob.size, 0)
    let done = 0
    for (const [index, blob] of blobs.entries()) {
      const {token} = message.files[index]  // which a file that is kept under two paths has in both
      if (message.files.findIndex((file) => file.token === token) < index) continue
      for (let start = 0; start < blob.size; start += PIECE_BYTES) {
        const piece = blob.slice(start, start + PIECE_BYTES)
        await this.exchange({piece: token, data: await toBase64(piece).catch(() => "")})
        this.share = (done += piece.size) / total
        this.onChange()
      }
    }
    this.share = null
    await this.exchange(message, () => this.queue.shift())
    this.isSending = false
    this.next()
  }

  exchange(message, first = () => {}) {
    const {MessageSentEvent} = Bokeh.require("document/events")
    this.watchForSilence(true)
    return new Promise((done) => {
      this.answered = () => { first(); done() }
      this.document._trigger_on_change(new MessageSentEvent(this.document, "fatiguekit", JSON.stringify(message)))
    })
  }

  receive(message) {
    if (message.ack) this.answered()
    this.watchForSilence(message.busy || this.queue.length > 0)
    this.onMessage(message)
    this.onChange()
  }

  // Reports an answer that is overdue: a cable that is pulled closes no socket.
  watchForSilence(isExpecting) {
    clearTimeout(this.silence)
    this.isSilent = false
    if (isExpecting) this.silence = setTimeout(() => { this.isSilent = true; this.onChange() }, SILENCE_MS)
  }

  // Marks the connection as lost, and reloads the page once the server is back.
  lose() {
    this.isLost = true
    this.onChange()
    const script = document.querySelector("script[src]").src
    const poll = () => fetch(script, {method: "HEAD", cache: "no-store"}).then(({ok}) => ok && location.reload(), () => {})
    setInterval(poll, 3000)
  }

  get trouble() {
    if (this.isLost) return "The connection to the server is lost. What you enter is kept in this browser, and the page goes on when the server is back."
    return this.isSilent ? "The server is not answering. What you enter is kept in this browser, so you can reload the page." : ""
  }
}

const newToken = () => [...crypto.getRandomValues(new Uint32Array(3))].join("-")
const described = (files) => files.map(({name, size}) => ({name, size, token: newToken()}))

function actOnReply(reply) {
  if (reply.save) download(reply.save[0], new Blob([reply.save[1]], {type: "application/octet-stream"}))
  if (reply.go) location.assign(reply.go)
}
