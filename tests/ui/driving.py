"""A page driven through its controls, with no browser."""

import base64
import json
import runpy

from fatiguekit.bundle import bundled
from fatiguekit.files.source import Upload
from fatiguekit.studies.schema import HEADING_KEYS
from fatiguekit.ui.parts import Button


def opened(name):
    return runpy.run_path(str(bundled("apps") / f"{name}.py"))["page"]


def field(page, label):
    """The control on show with this label, or else the first whose label starts so."""
    shown = [c for c in page.controls if c.visible and f"{c.label} ({c.unit})".startswith(label)]
    return min(shown, key=lambda control: control.label != label)


def enter(page, label, entry=""):
    page.edit(field(page, label), entry)


def upload(page, label, files):
    enter(page, label, [Upload(name, content) for name, content in files.items()])


def press(page, label):
    """Gives what the browser is then told to do."""
    page.replies.clear()
    page.press(next(p for p in page.parts if isinstance(p, Button) and p.label == label))
    return page.replies[-1] if page.replies else None


def inputs(study):
    """Without the title and the note, which an edit takes from an example."""
    return study.model_dump(exclude=set(HEADING_KEYS))


def record(height):
    return b"Time (s),Stress (MPa)\n" + b"".join(
        b"%d,%d\n" % (i, height * (i % 2)) for i in range(60)
    )


def reloaded(page, name):
    """A new page, given what the browser would send it."""
    kept, again = page._to_keep(), opened(name)
    for file in kept["files"]:
        content = base64.b64encode(page.files.all()[file["key"]].content).decode()
        again.receive({"piece": file["token"], "data": content})
    again.receive(json.loads(json.dumps({"kept": kept["kept"], "files": kept["files"]})))
    return again
