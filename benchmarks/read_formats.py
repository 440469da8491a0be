"""Time read_history on one channel of a large file against the format's own library, in turns.

Run: python benchmarks/read_formats.py [SAMPLES]
"""

import struct
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import asammdf
import h5py
import lvm_read
import nptdms
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pyuff
from openfast_io.FAST_output_reader import load_binary_output
from scipy.io import loadmat, savemat

from fatiguekit.files.history import read_history

ROUNDS, CHANNELS, WANTED = 7, 8, "x5"
Case = tuple[str, Path, Callable[[], np.ndarray]]


def binary_cases(folder: Path, data: dict[str, np.ndarray]) -> Iterator[Case]:
    path, times = folder / "record", np.arange(len(data[WANTED])) / 1000
    with nptdms.TdmsWriter(path) as writer:
        for start in range(0, times.size, 10_000):
            about, part = {"wf_increment": 0.001}, slice(start, start + 10_000)
            writer.write_segment(
                [nptdms.ChannelObject("g", n, x[part], about) for n, x in data.items()]
            )

    def tdms() -> np.ndarray:
        with nptdms.TdmsFile.open(path) as file:
            return file["g"][WANTED][:]

    yield "TDMS", path, tdms
    for version in ("3.30", "4.10"):
        with asammdf.MDF(version=version) as file:
            file.append([asammdf.Signal(x, times, name=name) for name, x in data.items()])
            saved = file.save(folder / "measured", overwrite=True)

        def mdf(saved: Path = saved) -> np.ndarray:
            with asammdf.MDF(saved) as file:
                return file.get(WANTED).samples

        yield f"MDF {version}", saved, mdf

    def hdf5() -> np.ndarray:
        with h5py.File(path) as file:
            return file[WANTED][:]

    for packing in (None, "gzip"):
        with h5py.File(path, "w") as file:
            file.attrs["fs"] = 1000
            for name, values in data.items():
                file.create_dataset(name, data=values, compression=packing)
        yield f"HDF5, {packing or 'not packed'}", path, hdf5
    for packed in (False, True):
        savemat(path, {**data, "fs": 1000.0}, appendmat=False, do_compression=packed)
        name = "MATLAB 7" if packed else "MATLAB 6, not packed"
        yield name, path, lambda: loadmat(path, variable_names=[WANTED])[WANTED][0]
    pq.write_table(pa.table(data), path)
    yield "Parquet", path, lambda: pq.read_table(path, columns=[WANTED])[0].to_numpy()


def slow_cases(folder: Path, data: dict[str, np.ndarray]) -> Iterator[Case]:
    """These libraries work number by number, so their files are shorter."""
    path, table = folder / "slow", np.column_stack(list(data.values()))
    about = dict.fromkeys(["rsp_node", "rsp_dir", "ref_node", "ref_dir", "abscissa_spacing"], 1)
    about |= {f"{axis}_spec_data_type": 0 for axis in ("abscissa", "ordinate", "orddenom")}
    times = np.arange(len(table)) / 1000

    def uff() -> np.ndarray:
        file = pyuff.UFF(str(path))
        names = [head["id1"] for head in file.read_sets(header_only=True)]
        return file.read_sets(names.index(WANTED))["data"]

    for binary in (0, 1):
        path.unlink(missing_ok=True)
        sets = [
            pyuff.prepare_58(binary=binary, func_type=1, id1=n, x=times, data=x, **about)
            for n, x in data.items()
        ]
        pyuff.UFF(str(path)).write_sets(sets, mode="add")
        yield "UFF 58" + "b" * binary, path, uff
    labels = "".join(f"{word:10}" for word in ("Time", *data, "(s)", *["(kN)"] * CHANNELS))
    head = struct.pack("<h2i2di", 3, CHANNELS, len(table), 0, 0.001, 0) + labels.encode()
    path.write_bytes(head + table.tobytes())
    yield "OpenFAST", path, lambda: load_binary_output(path)[0][:, 6]
    head = f"LabVIEW Measurement\t\nX_Columns\tOne\n\t\nChannels\t{CHANNELS}\n"
    names = "\t".join(["X_Value", *data])
    np.savetxt(path, np.c_[times, table], "%.4f", "\t", header=head + names, comments="")
    yield "LabVIEW", path, lambda: lvm_read.read(str(path), False, False)[0]["data"][:, 6]


def main(samples: int) -> None:
    values = np.random.default_rng(0).normal(0, 100, (CHANNELS, samples)).round(3)
    print(f"One channel of {CHANNELS}; the least processor time of {ROUNDS} turns")
    for cases, size in ((binary_cases, samples), (slow_cases, samples // 20)):
        with tempfile.TemporaryDirectory() as folder:
            data = {f"x{place}": x[:size] for place, x in enumerate(values)}
            for name, path, own in cases(Path(folder), data):
                readers = lambda path=path: read_history(path, WANTED).values, own
                np.testing.assert_array_equal(readers[0](), own())
                seconds = np.empty((ROUNDS, 2))
                for turn, which in np.ndindex(seconds.shape):
                    start = time.process_time()
                    readers[which]()
                    seconds[turn, which] = time.process_time() - start
                ours, theirs = 1000 * seconds.min(axis=0)
                print(
                    f"{name}, {size:,} samples: read_history {ours:.0f} ms, "
                    f"its library {theirs:.0f} ms, ratio {ours / theirs:.2f}",
                    flush=True,
                )


if __name__ == "__main__":
    main(int(float(sys.argv[1])) if len(sys.argv) > 1 else 4_000_000)
