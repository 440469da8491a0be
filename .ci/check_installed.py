"""Checks an installed fatiguekit, away from the clone: the example runs, a page is served."""

import json
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.error import URLError
from urllib.request import ProxyHandler, build_opener

from fatiguekit.bundle import bundled

command = str(Path(sys.executable).with_name("fatiguekit"))
assert bundled("notebooks").is_relative_to(sys.prefix)
assert (bundled("notebooks") / "index.ipynb").is_file()

printed = json.loads(subprocess.check_output([command, "run", "--example", "lukens", "--json"]))
assert abs(printed["results"][0]["life_seconds"] / 5.0e7 - 1) < 0.15

with socket.create_server(("127.0.0.1", 0)) as probe:
    port = probe.getsockname()[1]
server = subprocess.Popen([command, "serve", f"--port={port}", "--no-browser"])
try:
    page = ""
    for _ in range(240):
        try:
            page = (
                build_opener(ProxyHandler({}))
                .open(f"http://127.0.0.1:{port}/explorer")
                .read()
                .decode()
            )
            break
        except URLError:
            assert server.poll() is None, "the server stopped"
            time.sleep(0.5)
    assert "Explorer · fatiguekit" in page  # set only once the page is built
finally:
    server.terminate()
    server.wait()
print("The installed package runs the example and serves the explorer.")
