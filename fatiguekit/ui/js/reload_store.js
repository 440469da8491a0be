// What a page keeps for a reload. The fields are in this tab's own storage, and the uploads in the
// browser's database, under tokens that only this tab knows. The server keeps nothing.

class ReloadStore {
  constructor(name, hours) {
    Object.assign(this, {key: `fatiguekit:${name}`, lifetime: 3_600_000 * hours, isFull: false})
    this.database = new Promise((done, fail) => Object.assign(indexedDB.open("fatiguekit"), {
      onupgradeneeded() { this.result.createObjectStore("uploads") },
      onsuccess() { done(this.result) }, onerror: fail,
    }))
    this.uploads((store) => Object.assign(store.openCursor(), {onsuccess: ({target: {result: cursor}}) => {
      if (cursor && Date.now() - cursor.value.time > this.lifetime) cursor.delete()
      cursor?.continue()
    }}))
  }

  read() {
    try {
      const found = JSON.parse(sessionStorage.getItem(this.key))
      return found && Date.now() - found.time < this.lifetime ? found : null
    } catch { return null }
  }

  write(state) {
    try {
      sessionStorage.removeItem(this.key)
      sessionStorage.setItem(this.key, JSON.stringify({...state, time: Date.now()}))
    } catch { this.isFull = true }
  }

  // Gives the result of the request that `act` makes, or nothing if the browser refuses.
  uploads(act) {
    return this.database.then((database) => new Promise((done, fail) => {
      const transaction = database.transaction("uploads", "readwrite"), request = act(transaction.objectStore("uploads"))
      Object.assign(transaction, {oncomplete: () => done(request.result), onabort: fail})
    })).catch(() => { this.isFull = true })
  }

  keep(token, blob) {
    return this.uploads((store) => store.put({blob, time: Date.now()}, token))
  }

  async recall(token) {
    return (await this.uploads((store) => store.get(token)))?.blob
  }
}
