import gc
import weakref

import panel as pn

from fatiguekit.ui.explorer import page


def test_the_explorer_is_freed_when_its_visitor_leaves(monkeypatch):
    on_leaving = []
    monkeypatch.setattr(page, "in_a_session", lambda: True)
    monkeypatch.setattr(type(pn.state), "on_session_destroyed", staticmethod(on_leaving.append))
    explorer = page.Explorer({})
    slider = weakref.ref(explorer.controls["members"])
    del explorer
    while on_leaving:
        on_leaving.pop()(None)
    gc.collect()
    assert slider() is None
