import io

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
