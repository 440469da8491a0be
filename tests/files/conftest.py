import io
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from fatiguekit.files.source import Upload


class Make:
    """Small files of each format, in memory."""

    @staticmethod
    def text(text, encoding="utf-8"):
        return Upload("a.csv", text.encode(encoding))

    @staticmethod
    def npy(array):
        stream = io.BytesIO()
        np.save(stream, array)
        return Upload("a.npy", stream.getvalue())

    @staticmethod
    def xlsx(**sheets):
        book, stream = openpyxl.Workbook(), io.BytesIO()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(stream)
        return Upload("a.xlsx", stream.getvalue())

    @staticmethod
    def rpc(dtype="<i2", **changes):
        """Channels 0, 1, … 5 and 10, 11, … 15, in groups of four points, the last one padded."""
        records = {
            "FORMAT": "BINARY",
            "NUM_HEADER_BLOCKS": 5,
            "NUM_PARAMS": 20,
            "CHANNELS": 2,
            "DELTA_T": "4.0E-03",
            "PTS_PER_FRAME": 2,
            "PTS_PER_GROUP": 4,
            "FRAMES": 3,
            "DESC.CHAN_1": "left",
            "DESC.CHAN_2": "right",
            "UNITS.CHAN_2": "kN",
            "SCALE.CHAN_1": 1,
            "SCALE.CHAN_2": 0.5,
        } | changes
        header = "".join(f"{key:\0<32}{value!s:\0<96}" for key, value in records.items())
        points = np.array([0, 1, 2, 3, 10, 11, 12, 13, 4, 5, 0, 0, 14, 15, 0, 0], dtype)
        return Upload("a.rsp", header.ljust(2560, "\0").encode() + points.tobytes())


@pytest.fixture(scope="session")
def make():
    return Make


@pytest.fixture(scope="session")
def synthetic():
    """The folder of small made-up files, each laid out as some program or person does."""
    return Path(__file__).parent / "synthetic"


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """Has LibreOffice save files in another format, and gives the new paths."""
    program = shutil.which("soffice")
    if not program and not os.environ.get("FATIGUEKIT_REQUIRE_LIBREOFFICE"):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={tmp_path_factory.mktemp('profile').as_uri()}"

    def convert(ending, *paths):
        folder = tmp_path_factory.mktemp(ending)
        command = [program, profile, "--headless", "--convert-to", ending, "--outdir", folder]
        subprocess.run([*command, *paths], check=True, capture_output=True, timeout=300)
        return [folder / f"{path.stem}.{ending}" for path in paths]

    return convert
