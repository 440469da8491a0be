"""What a page is made of. Each part has a state of plain data, which `js/parts.js` draws."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

State = dict[str, Any]
Reply = dict[str, Any]
"""What the browser is to do: `save` a file, or `go` to another page."""


class Element:
    """A part of a page. Its `type` names the function of `js/parts.js` that draws it."""

    type = ""
    children: Sequence["Element"] = ()
    visible = True

    def state(self) -> State:
        return {"type": self.type, "visible": self.visible}

    def walk(self) -> Iterator["Element"]:
        """Yield this part and all those inside it."""
        yield self
        for child in self.children:
            yield from child.walk()


class Html(Element):
    """HTML from `plots.markup`. If it is a `result`, it is dimmed while that is out of date."""

    type = "html"

    def __init__(self, text: str = "", *, result: bool = False) -> None:
        self.text, self._result = text, result

    def state(self) -> State:
        shown = {"visible": bool(self.text), "text": self.text, "result": self._result}
        return super().state() | shown


class Plot(Element):
    """A place for a `chart` from `plots.render`. With None, the plot is left out."""

    def __init__(self) -> None:
        self.chart: State | None = None

    def state(self) -> State:
        return {"type": "plot", "visible": self.chart is not None, "chart": self.chart}


class Box(Element):
    """A group of parts, styled by a class of `js/page.css`. A grid's columns are `width` wide."""

    type = "box"

    def __init__(self, style: str, *children: Element, width: int = 0) -> None:
        self.children, self._layout = children, {"style": style, "width": width}

    def state(self) -> State:
        visible = any(child.state()["visible"] for child in self.children)
        return {"type": self.type, "visible": visible, **self._layout}


class Fold(Box):
    """Parts behind a title. The browser opens it whenever `open_requests` rises."""

    type = "fold"

    def __init__(self, title: str, body: Element) -> None:
        super().__init__("", body)
        self.title, self.open_requests = title, 0

    def state(self) -> State:
        return super().state() | {"title": self.title, "open_requests": self.open_requests}


class Button(Element):
    """A button that calls `act`.

    One that `needs_a_result` waits for every edit to run, and does nothing after an error. One that
    `edits` changes the study, and a `strong` one is highlighted.
    """

    type = "button"

    def __init__(
        self,
        label: str,
        act: Callable[[], Reply | None],
        *,
        needs_a_result: bool = False,
        edits: bool = False,
        strong: bool = False,
    ) -> None:
        self.edits = edits
        self.label, self.act, self.needs_a_result, self._strong = label, act, needs_a_result, strong

    def state(self) -> State:
        return super().state() | {"label": self.label, "strong": self._strong}


def side_by_side(*parts: Element, width: int = 380) -> Element:
    return Box("grid", *parts, width=width)


def buttons(*parts: Element) -> Element:
    return Box("row", *parts)


def download(
    label: str, name: str, text: Callable[[], str], *, of_the_result: bool = True
) -> Button:
    """A button that saves what `text` gives."""
    # Without the byte-order mark, Excel shows the β and Δ of a CSV file as other letters.
    mark = "\ufeff" * name.endswith(".csv")
    return Button(label, lambda: {"save": [name, mark + text()]}, needs_a_result=of_the_result)
