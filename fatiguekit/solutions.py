"""The course without its answers. A worked solution or an answer is a folded block of Markdown."""

import json
import re

_CODE_OR_FOLD = re.compile(
    r"```.*?```|`[^`\n]*`|(?P<opens><details\b[^>]*>)|(?P<closes></details\s*>)",
    re.DOTALL | re.IGNORECASE,
)


def without_folds(markdown: str) -> str:
    """Drop each `<details>` block. One that is never closed runs to the end, as in Jupyter."""
    kept, start, depth = [], 0, 0
    for found in _CODE_OR_FOLD.finditer(markdown):
        if found["opens"]:
            if not depth:
                kept.append(markdown[start : found.start()])
            depth += 1
        elif found["closes"] and depth:
            depth, start = depth - 1, found.end()
    if not kept:
        return markdown
    if not depth:
        kept.append(markdown[start:])
    return "\n\n".join(part.strip("\n") for part in kept if part.strip())


def without_solutions(notebook: bytes) -> bytes:
    """A notebook's file without its folded blocks, and without the cells that held nothing else."""
    content = json.loads(notebook)
    for cell in content["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = without_folds("".join(cell["source"])).splitlines(keepends=True)
    content["cells"] = [cell for cell in content["cells"] if cell["source"]]
    if content == json.loads(notebook):
        return notebook
    return (json.dumps(content, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()
