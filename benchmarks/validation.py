"""Rewrite docs/validation.md. The simulations take some minutes, so they rerun only if asked.

Run: python benchmarks/validation.py [--simulate]
"""

import runpy
import sys
from pathlib import Path

from fatiguekit.publications.__main__ import page
from fatiguekit.studies.kinds import KINDS

HERE = Path(__file__).parent
PAGE = HERE.parent / "docs" / "validation.md"
HEADING = "## Stated and simulated risk\n"
METHOD = """
Each row is a plain simulation of a user's whole story, which shares no code with the method. The
stories are in `benchmarks/real_risk`, and their data are synthetic. The error is one
standard error.

| Study | Story | Stated | Simulated | Error |
| --- | --- | --- | --- | --- |
"""


def simulated() -> str:
    lines = []
    for kind in KINDS.values():
        if (path := HERE / "real_risk" / f"{kind.module}.py").exists():
            for story, stated, found, error in runpy.run_path(str(path))["rows"]():
                figures = f"{stated:.3g} | {found:.3g} | {error:.1g}"
                lines.append(f"| {kind.title} | {story} | {figures} |")
                print(lines[-1], flush=True)
    return METHOD + "\n".join(lines) + "\n"


if __name__ == "__main__":
    kept = PAGE.read_text(encoding="utf-8").partition(HEADING)[2]
    table = simulated() if "--simulate" in sys.argv or not kept else kept
    PAGE.write_text(f"{page()}\n{HEADING}{table}", encoding="utf-8")
