#!/usr/bin/env python3
"""Set fatiguekit up in .venv, if it is not yet, and run it. This needs only Python and pip.

python3 start.py              serve the pages and open the explorer
python3 start.py test         run the tests; further arguments go to pytest
python3 start.py lab          or any other fatiguekit command
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def succeeds(command: list[str]) -> bool:
    return subprocess.call(command, stdout=sys.stderr) == 0


def set_up(for_tests: bool) -> None:
    """Install again only when pyproject.toml has changed, or the folder has moved."""
    import tomllib

    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    mark = VENV / ("installed-for-tests" if for_tests else "installed")
    digest = hashlib.sha256(f"{ROOT}{project}".encode()).hexdigest()
    if mark.exists() and mark.read_text() == digest:
        return
    print(f"Installing into {VENV}. This takes a minute or so.", file=sys.stderr, flush=True)
    tools = tomllib.loads(project)["dependency-groups"]["dev"] if for_tests else []
    pip = [PYTHON, "-m", "pip", "install", "--quiet"]
    uv = [PYTHON, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", PYTHON]
    if not succeeds([sys.executable, "-m", "venv", str(VENV)]):
        sys.exit("Python could not make an environment. The lines above say why.")
    # uv is far faster, but only pip knows of a mirror or a proxy in pip's own settings.
    installers = [uv, pip] if succeeds([*pip, "uv"]) else [pip]

    def installs(extras: str) -> bool:
        wanted = ["--editable", f"{ROOT}{extras}", *tools]
        return any(succeeds([*installer, *wanted]) for installer in installers)

    if not installs("[formats]"):
        if for_tests or not installs(""):
            sys.exit("The packages could not be installed. The lines above say why.")
        print("Installed without the readers of TDMS, MDF, HDF5 and the like.", file=sys.stderr)
    mark.write_text(digest)
    (VENV / "installed").write_text(digest)


def main(arguments: list[str]) -> int:
    if sys.hexversion < 0x030B0000:
        sys.exit("fatiguekit needs Python 3.11 or later.")
    testing = arguments[:1] == ["test"]
    set_up(testing)
    if testing:
        os.chdir(ROOT)
        command = [PYTHON, "-m", "pytest", "--numprocesses=2", *arguments[1:]]
    else:
        implied = ["serve"] if not arguments or arguments[0].startswith("-") else []
        command = [PYTHON, "-m", "fatiguekit", *implied, *arguments]
    if os.name == "posix":
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
