"""Files of channels: real ones, and those that each format's own library writes."""

import io
import struct
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from notices import refused
from scipy.io import savemat

import fatiguekit as fk
from fatiguekit import limits
from fatiguekit.errors import collect_warnings
from fatiguekit.files.source import Upload
from fatiguekit.files.table import ChooseColumn, read_table
from fatiguekit.studies.context import Context
from fatiguekit.studies.running import run_in

asammdf, h5py, hdf5storage, nptdms, pyuff, pa, pq = map(
    pytest.importorskip,
    ["asammdf", "h5py", "hdf5storage", "nptdms", "pyuff", "pyarrow", "pyarrow.parquet"],
)

TIME = np.arange(600) / 200
NORTH, SOUTH = (np.round(size * np.sin(rate * TIME), 2) for size, rate in ((90, 31), (40, 17)))
BOTH = {"North": NORTH, "South": SOUTH}


def tdms(path, channels=BOTH):
    about = {"unit_string": "MPa", "wf_increment": 0.005}
    with nptdms.TdmsWriter(path) as writer:
        for part in (slice(250), slice(250, None)):
            writer.write_segment(
                [nptdms.ChannelObject("Rig", n, x[part], about) for n, x in channels.items()]
            )


def mdf(path, version):
    with asammdf.MDF(version=version) as file:
        file.append([asammdf.Signal(NORTH[::3], TIME[::3], name="North", unit="MPa")])
        counts = np.rint(100 * SOUTH).astype("i2")
        scale = {"a": 0.01, "b": 0}
        file.append([asammdf.Signal(counts, TIME, name="South", unit="MPa", conversion=scale)])
        file.save(path, compression=2 * (version > "4")).rename(path)


def function(name, x, y, kind=1, unit="MPa", binary=0):
    return pyuff.prepare_58(
        binary=binary, func_type=kind, id1=name, x=x, data=y, abscissa_spacing=1,
        rsp_node=1, rsp_dir=1, ref_node=0, ref_dir=0, abscissa_spec_data_type=17 + (kind > 1),
        ordinate_spec_data_type=2, orddenom_spec_data_type=0, ordinate_axis_units_lab=unit,
    )  # fmt: skip


def uff(path, binary):
    sets = [function(name, TIME, x, binary=binary) for name, x in BOTH.items()]
    pyuff.UFF(str(path)).write_sets(sets, mode="add")


def hdf5(path, channels=BOTH):
    with h5py.File(path, "w") as file:
        file["time"] = np.arange(len(channels["South"])) / 200
        for name, values in channels.items():
            file.create_dataset(f"rig/{name}", data=values, compression="gzip").attrs["units"] = (
                "MPa"
            )


def parquet(path, channels=BOTH):
    steps = np.arange(len(channels["South"])) * np.timedelta64(5, "ms")
    named = {f"{name} [MPa]": values for name, values in channels.items()}
    pq.write_table(pa.table({"Stamp": np.datetime64("2024-03-04") + steps, **named}), path)


def matlab(path, channels=BOTH, **options):
    named = {f"{name}_MPa": values for name, values in channels.items()}
    savemat(path, {**named, "Fs": 200.0}, appendmat=False, **options)


def matlab_73(path):
    named = {
        "North_MPa": NORTH[:, None],
        "South_MPa": SOUTH[None],
        "dt": 0.005,
        "note": "synthetic",
    }
    hdf5storage.savemat(str(path), named, appendmat=False, store_python_metadata=False)


def outb(path, version):
    """As OpenFAST packs it: two bytes a value, with a slope and an offset for each channel."""
    head = struct.pack("<h", version) + struct.pack("<h", 10) * (version == 4)
    head += struct.pack("<2i2d", 2, 600, *((200, 0) if version == 1 else (0, 0.005)))
    head += struct.pack("<4fi", 100, 100, 7, 7, 9) + b"Synthetic"
    head += "".join(f"{w:10}" for w in ("Time", *BOTH, "(s)", "(MPa)", "(MPa)")).encode()
    times = np.arange(600, dtype="<i4").tobytes() * (version == 1)
    path.write_bytes(head + times + np.rint(100 * np.c_[NORTH, SOUTH] + 7).astype("<i2").tobytes())


def lvm(path, columns, mark="\t"):
    gap = "\t" * (columns == "Multi")
    lines = ["LabVIEW Measurement\t", f"Separator\t{'Tab' if mark == chr(9) else 'Comma'}"]
    lines += [f"X_Columns\t{columns}", "***End_of_Header***\t", "\t", f"Channels\t2\t\t{gap}"]
    lines += [
        f"Y_Unit_Label\tMPa\t{gap}MPa\t",
        f"Delta_X\t0.005\t{gap}0.005\t",
        "***End_of_Header***",
    ]
    lines += ["X_Value\tNorth\t" + "X_Value\t" * len(gap) + "South\tComment"]
    for time, north, south in zip(TIME, NORTH, SOUTH, strict=True):
        x = "" if columns == "No" else time
        lines.append(f"{x}\t{north}\t" + f"{x}\t" * len(gap) + str(south))
    path.write_bytes("\r\n".join(lines).replace("\t", mark).encode())


WRITERS = {
    "tdms": tdms,
    "mdf 3": lambda path: mdf(path, "3.30"),
    "mdf 4": lambda path: mdf(path, "4.10"),
    "uff 58": lambda path: uff(path, 0),
    "uff 58b": lambda path: uff(path, 1),
    "hdf5": hdf5,
    "parquet": parquet,
    "matlab 4": lambda path: matlab(path, format="4"),
    "matlab 7": lambda path: matlab(path, do_compression=True),
    "matlab 7.3": matlab_73,
    **{f"outb {v}": lambda path, v=v: outb(path, v) for v in (1, 2, 4)},
    **{f"lvm {x}": lambda path, x=x: lvm(path, x) for x in ("No", "One", "Multi")},
    "lvm commas": lambda path: lvm(path, "One", ","),
}


@pytest.fixture(scope="module", params=WRITERS)
def written(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("channels") / "record.dat"
    WRITERS[request.param](path)
    return path


def test_names_units_and_rate_from_a_path_and_an_upload(written):
    for source in (written, Upload("record", written.read_bytes())):
        with pytest.raises(ChooseColumn) as caught:
            fk.read_history(source)
        assert (caught.value.argument, caught.value.columns) == ("column", ["North", "South"])
        history = fk.read_history(source, "south")
        np.testing.assert_allclose(history.values, SOUTH, atol=1e-9)
        assert (history.name, history.unit, history.sample_rate_hz) == ("South", "MPa", 200)
        assert history.read_as["Columns not used"] == "North"
    assert list(written.parent.iterdir()) == [written]
    np.testing.assert_allclose(read_table(written).column("South").numbers(), SOUTH, atol=1e-9)


@pytest.mark.slow
def test_a_study_gives_what_it_gives_on_the_same_record_as_csv(written, make):
    def life(upload, **keys):
        data = fk.example("lukens").model_dump(exclude_none=True, exclude={"spectrum"})
        history = {"file": upload.name, "column": "South", **keys}
        study = fk.make_study({**data, "unit": "MPa", "history": history})
        return run_in(Context(uploads={upload.name: upload}), study)

    text = "t,South (MPa)\n" + "".join(f"{t},{x}\n" for t, x in zip(TIME, SOUTH, strict=True))
    result, plain = life(Upload("a", written.read_bytes()), sheet=0), life(make.text(text))
    lives = [each.summary["results"][0]["life_seconds"] for each in (result, plain)]
    assert lives[0] == pytest.approx(lives[1])
    assert any(warning.startswith("sheet has no effect on a") for warning in result.warnings)


@settings(max_examples=8)
@given(share=st.floats(0.01, 0.99))
def test_a_file_that_is_cut_short_is_refused_or_read_as_far_as_it_goes(written, share):
    content = written.read_bytes()
    with collect_warnings():
        try:
            values = fk.read_history(
                Upload("a", content[: int(share * len(content))]), "South"
            ).values
        except fk.InputError:
            return
    np.testing.assert_allclose(values[:-1], SOUTH[: values.size - 1], atol=1e-9)


@pytest.mark.parametrize("write", [tdms, hdf5, parquet, matlab])
def test_one_channel_is_read_without_the_others(write, tmp_path):
    noise = np.random.default_rng(1).normal(size=(24, 50_000))
    write(tmp_path / "a", {"South": noise[0], **{f"x{n}": x for n, x in enumerate(noise[1:])}})
    fk.read_history(tmp_path / "a", "South")
    tracemalloc.start()
    history = fk.read_history(tmp_path / "a", "South")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (history.values.tolist(), peak < noise.nbytes / 3) == (noise[0].tolist(), True)


@pytest.mark.parametrize("name", ["mdf 4", "hdf5", "parquet", "matlab 7", "matlab 7.3"])
def test_the_limit_holds_for_what_a_file_unpacks_to(name, tmp_path, monkeypatch):
    WRITERS[name](tmp_path / "a.dat")
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 3000)
    with refused("over-limit", says=r"Unpacked bytes.*limit of 3,000"):
        fk.read_history(tmp_path / "a.dat", "South")


def test_without_its_library_a_format_says_what_to_install(tmp_path, monkeypatch):
    tdms(tmp_path / "a")
    monkeypatch.setitem(sys.modules, "nptdms", None)
    with refused("missing-library", says=r"TDMS.*pip install npTDMS.*\[formats\]"):
        fk.read_history(tmp_path / "a")


def test_hdf5_reads_nothing_from_another_file(tmp_path):
    hdf5(other := tmp_path / "other.h5")
    (raw := tmp_path / "other.raw").write_bytes(SOUTH.tobytes())
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["linked"] = h5py.ExternalLink(str(other), "/rig/South")
        file["soft"] = h5py.SoftLink("/linked")
        file["ring"] = file["/"]
        file.create_dataset("external", (600,), "f8", external=[(str(raw), 0, 4800)])
        layout = h5py.VirtualLayout((600,), "f8")
        layout[:] = h5py.VirtualSource(str(other), "/rig/South", (600,))
        file.create_virtual_dataset("virtual", layout)
    with refused("missing-column", says=r"no channel.*external \(stored outside.*linked.*virtual"):
        fk.read_history(tmp_path / "a.h5")


def test_hdf5_tables_groups_and_packed_values(tmp_path):
    with h5py.File(path := tmp_path / "a.h5", "w") as file:
        for run, step in (("a", 0.1), ("b", 0.25)):
            file[f"{run}/rows"] = np.rec.fromarrays(
                [np.arange(4) * step, [1, 5, 2, 4]], names="t,x"
            )
        file["packed"] = np.array([1, 2, -1, 4], "i2")
        file["packed"].attrs.update(scale_factor=0.5, add_offset=10, _FillValue=-1, fs=8)
        file.create_dataset("empty", (10**6,), "f8")
    assert fk.read_history(path, "b/rows/x").sample_rate_hz == 4
    history = fk.read_history(path, "packed", holes="bridge")
    assert (history.values.tolist(), history.sample_rate_hz) == ([10.5, 11, 11.5, 12], 8)
    with refused("unreadable-file", says="no values were ever written"):
        fk.read_history(path, "empty")


def test_mdf_invalid_samples_are_holes_and_a_formula_is_only_arithmetic(tmp_path):
    def signal(name, **more):
        return asammdf.Signal(np.array([1.0, 3, 2, 4]), np.arange(4.0), name=name, **more)

    with asammdf.MDF() as file:
        file.append([signal("lost", invalidation_bits=np.array([0, 0, 1, 0], bool))])
        file.append([signal("sum", conversion={"formula": "2*X + 1"})])
        file.append([signal("code", conversion={"formula": "X.real"})])
        path = file.save(tmp_path / "a.mf4")
    with refused("bad-cell", "holes", says=r"row 3.*missing"):
        fk.read_history(path, "lost")
    assert fk.read_history(path, "sum").values.tolist() == [3, 7, 5, 9]
    with refused("unsupported-format", says="more than arithmetic"):
        fk.read_history(path, "code")


def test_mdf_opens_no_attachment(tmp_path, monkeypatch):
    (other := tmp_path / "other.txt").write_text("synthetic")
    with asammdf.MDF() as file:
        attachment = b"synthetic", other, bytes(16)
        file.append([asammdf.Signal(SOUTH, TIME, name="South", attachment=attachment)])
        path = file.save(tmp_path / "a.mf4")
    opened = []
    monkeypatch.setattr(
        asammdf.blocks.mdf_v4.MDF4, "_extract_attachment", lambda *a, **k: opened.append(a)
    )
    with asammdf.MDF(path) as file:
        file.get("South")
    assert len(opened) == 1
    assert (len(fk.read_history(path)), len(opened)) == (600, 1)


def test_matlab_matrices_structures_and_tables_of_tests(tmp_path):
    def saved(**variables):
        savemat(stream := io.BytesIO(), variables)
        return Upload("a.mat", stream.getvalue())

    for matrix in (np.c_[TIME, SOUTH], np.c_[TIME, SOUTH].T):
        history = fk.read_history(saved(data=matrix, note="synthetic"))
        assert (history.values.tolist(), history.sample_rate_hz) == (SOUTH.tolist(), 200)
        assert history.read_as["Not read"] == "note (char)"
    history = fk.read_history(saved(run={"time": TIME, "gauge": {"values": SOUTH, "unit": "MPa"}}))
    assert (history.unit, history.sample_rate_hz) == ("MPa", 200)
    assert fk.read_spectrum(saved(f=[10.0, 20], psd=[0.4, 0.4])).rms == pytest.approx(2)
    tests = fk.read_sn_tests(saved(S=[300.0, 200], N=[5e4, 1e7], runout=[False, True]))
    assert tests.runout.tolist() == [False, True]
    with refused("unreadable-file", says="complex"):
        fk.read_history(saved(z=SOUTH * 1j))


def test_parquet_tests_with_words_and_holes(tmp_path):
    columns = {"Stress": [300, 200], "Cycles": [50_000, 10**7], "Note": [None, "runout"]}
    pq.write_table(pa.table(columns), tmp_path / "a")
    assert fk.read_sn_tests(tmp_path / "a").runout.tolist() == [False, True]


def test_uff_gives_each_reader_its_own_kind_of_function(tmp_path):
    band = np.arange(10.0, 21)
    sets = [function("Gauge", TIME, SOUTH), function("Gain", band, band * 1j, kind=4)]
    sets.append(function("PSD", band, np.full(11, 0.4), kind=9, unit="MPa^2/Hz"))
    pyuff.UFF(path := str(tmp_path / "a.uff")).write_sets(sets, mode="add")
    spectrum = fk.read_spectrum(path)
    assert (spectrum.rms, spectrum.unit) == (pytest.approx(2), "MPa")
    assert spectrum.read_as["Not read"] == "Gain (frequency response)"
    assert fk.read_history(path).name == "Gauge"
    with refused("missing-column", says="Read it as a spectrum"):
        fk.read_history(path, "PSD")
    with refused("missing-column", says="Read it as a history"):
        fk.read_spectrum(path, "Gauge")


@pytest.mark.parametrize(
    ("name", "column", "size", "rate", "deviation", "unit"),
    [
        ("hist_qats_wagon.tdms", "Load Cell 4040. 1", 21_560, 100.00185, 0.7906068, ""),
        ("hist_fast_AOC_WSt.outb", "RootMFlp3", 601, 20, 2.41703, "kN-m"),
        ("hist_pyuff_58b.uff", None, 79_292, 1 / 1.52588e-5, 0.0143444, "Pa"),
        ("hist_pyuff_catman.uff", None, 13, 20_000, 0.724951, "m/s²"),
    ],
)
def test_real_records(data, name, column, size, rate, deviation, unit):
    with collect_warnings() as warnings:
        history = fk.read_history(data / name, column)
    assert ["uneven" in str(each) for each in warnings] == [True] * name.endswith("tdms")
    assert (len(history), history.unit) == (size, unit)
    assert history.sample_rate_hz == pytest.approx(rate, rel=1e-6)
    # The turbine's figure is that of its text twin, which has four digits.
    assert history.values.std() == pytest.approx(deviation, rel=1e-4 if "outb" in name else 1e-5)


def test_the_real_shaker_spectrum_and_labview_file(data):
    spectrum = fk.read_spectrum(data / "psd_pyuff_shaker.uff")
    assert (spectrum.frequency_hz.size, spectrum.unit) == (3201, "g")
    assert spectrum.rms == pytest.approx(0.559526, rel=1e-5)
    history = fk.read_history(data / "hist_lvm_short.lvm", 0)
    assert (len(history), history.sample_rate_hz, history.values[0]) == (10, 25_600, 0.914018)


def test_labview_with_no_time_column(synthetic):
    history = fk.read_history(synthetic / "no_x_column.lvm", "South")
    assert (history.values[0], history.sample_rate_hz, history.unit) == (40, 100, "MPa")
