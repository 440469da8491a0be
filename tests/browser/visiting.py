"""What a visitor does on a page, and what its plots then hold."""

import socket
import time
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-gpu",
]
_LAYERS = """(title) => {
  const figure = [...Bokeh.index.all_views()].map((v) => v.model)
    .find((m) => m.renderers && m.name?.startsWith(title))
  const plain = (data) => Object.fromEntries(Object.entries(data)
    .map(([k, c]) => [k, k === "image" ? [] : Array.from(c)]))
  return figure && {
    layers: Object.fromEntries(figure.renderers.map((r) => [r.name, plain(r.data_source.data)])),
    x: [figure.x_range.start, figure.x_range.end], y: [figure.y_range.start, figure.y_range.end],
    log: figure.y_scale.type === "LogScale", id: figure.id,
  }
}"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for_port(port, process):
    for _ in range(1200):
        assert process.poll() is None, "the server stopped"
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise TimeoutError(f"nothing listens on port {port}")


class Visit:
    def __init__(self, browser, url, size=(1440, 900), ready=".bk-Canvas"):
        self.page = browser.new_context(viewport={"width": size[0], "height": size[1]}).new_page()
        self.page.set_default_timeout(60_000)
        self.problems, self._host, self._ready = [], urlsplit(url).netloc, ready
        self.page.on("pageerror", lambda error: self.problems.append(error.stack or str(error)))
        self.page.on("dialog", lambda dialog: (self.problems.append("a dialog"), dialog.dismiss()))
        self.page.route(self._is_foreign, self._refuse)
        self.go(url)

    def _is_foreign(self, url):
        return url.startswith("http") and urlsplit(url).netloc != self._host

    def _refuse(self, route):
        self.problems.append(f"asked for {route.request.url}")
        route.abort()

    def go(self, url):
        self.page.goto(url)
        self.page.locator(self._ready).first.wait_for()
        self.page.wait_for_function("Bokeh.documents.at(-1).is_idle")

    def until(self, condition, seconds=60):
        """Wait for `condition()` to give something true, and return that."""
        deadline = time.monotonic() + seconds
        while not (value := condition()):
            assert time.monotonic() < deadline, "the page did not change as expected"
            self.page.wait_for_timeout(50)
        return value

    def plot(self, title):
        """The layers, axis limits and scale of the chart whose title starts so."""
        return self.until(lambda: self.page.evaluate(_LAYERS, title))

    def layer(self, title, key):
        return {k: np.array(c) for k, c in self.plot(title)["layers"][key].items()}

    def facts(self):
        cards = self.page.locator(".fk-fact").evaluate_all(
            "(cards) => cards.map((card) => [...card.children].map((part) => part.textContent))"
        )
        return [tuple(card) for card in cards]

    def drag(self, label, to, release=True):
        """Drag a slider to a share of its length, with the mouse."""
        parts = ".MuiSlider-rail, .noUi-base", ".MuiSlider-thumb, .noUi-handle"
        control = self.page.locator(".MuiFormControl-root, .bk-input-group", has_text=label)
        control = control.filter(has=self.page.locator(parts[0])).first
        control.scroll_into_view_if_needed()
        rail, thumb = (control.locator(part).bounding_box() for part in parts)
        y = thumb["y"] + thumb["height"] / 2
        self.page.mouse.move(thumb["x"] + thumb["width"] / 2, y)
        self.page.mouse.down()
        self.page.mouse.move(rail["x"] + to * rail["width"], y, steps=3)
        if release:
            self.page.mouse.up()

    def click(self, label):
        self.page.get_by_text(label, exact=True).first.click()

    def type(self, label, text):
        field = self._field(label).locator("input, textarea").first
        field.fill(text)
        field.blur()

    def choose(self, label, option):
        self._field(label).get_by_role("combobox").click()
        item = self.page.locator(".MuiMenuItem-root").get_by_text(option, exact=True)
        item.click()
        item.wait_for(state="hidden")

    def upload(self, label, name, content):
        button = self.page.locator(".MuiButton-root", has_text=label).filter(visible=True).first
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        button.locator("input[type=file]").set_input_files(file)

    def download(self, label):
        with self.page.expect_download() as started:
            self.click(label)
        return Path(started.value.path()).read_text(encoding="utf-8-sig")

    def errors(self):
        return self.page.locator(".fk-error").all_inner_texts()

    def _field(self, label):
        named = self.page.locator("label").get_by_text(label, exact=True)
        named = named.or_(self.page.locator(f"label:text-is('{label}')"))
        return self.page.locator(".MuiFormControl-root", has=named).filter(visible=True).first
