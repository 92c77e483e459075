import io
import math
import zipfile

import pytest

from tests.hazard.readers import made
from tests.hazard.readers.made import MOTION, TIME
from xlvd.errors import InputError
from xlvd.hazard.readers import read_suite, suite

VELOCITY = made.peer().replace("ACCELERATION", "VELOCITY")
FILES = {
    "RSN10.AT2": made.peer(values=MOTION * 2),
    "RSN9.AT2": made.peer(),
    "RSN9.VT2": VELOCITY,
    "RSN9-UP.AT2": made.peer("UP"),
    "again/RSN9.AT2": made.peer(),
    "cut.AT2": made.peer(values=MOTION[:50]),
    "plain.txt": made.columns(TIME, MOTION / 2),
    "__MACOSX/._RSN9.AT2": "\0\5",
}


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.fixture(params=["folder", "zip", "zip in a zip"])
def download(request, tmp_path):
    if request.param == "folder":
        for name, text in FILES.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        return tmp_path
    content = zipped(FILES)
    (tmp_path / "a.zip").write_bytes(content if request.param == "zip" else zipped({"b": content}))
    return tmp_path / "a.zip"


def test_what_is_skipped_is_listed_with_its_reason(download):
    records, skipped = read_suite([download])
    assert [record.name for record in records] == ["RSN9", "RSN10"]
    reasons = {name.rsplit("/", 1)[-1]: reason for name, reason in skipped}
    expected = {
        "cut.AT2": "header states 203",
        "plain.txt": "does not state its units",
        "RSN9-UP.AT2": "vertical",
        "RSN9.AT2": "same motion as RSN9",
        "RSN9.VT2": "velocity",
    }
    assert reasons.keys() == expected.keys()
    assert all(words in reasons[name] for name, words in expected.items())


def test_units_serve_only_the_files_that_state_none(download):
    records = {record.name: record for record in read_suite(download, "m/s2").records}
    assert records["plain"].pga == pytest.approx(records["RSN9"].pga / 2 / 9.81, rel=1e-5)
    assert "the file is followed" in records["RSN9"].notes[0]


def test_a_file_named_on_its_own(tmp_path):
    for name in ("RSN9.AT2", "RSN9.VT2", "RSN9-UP.AT2", "cut.AT2"):
        (tmp_path / name).write_text(FILES[name])
    records, skipped = read_suite([tmp_path / "RSN9-UP.AT2", tmp_path / "RSN9.VT2"])
    assert "vertical" in records[0].notes[0]
    assert [name for name, _ in skipped] == ["RSN9.VT2"]
    for bad, cause in (("cut.AT2", "cut short"), ("absent.AT2", "no such file")):
        with pytest.raises(InputError, match=cause):
            read_suite([tmp_path / "RSN9.AT2", tmp_path / bad])
    with pytest.raises(InputError, match=r"no record was found.*velocity"):
        read_suite(tmp_path / "RSN9.VT2")


def test_both_horizontal_components_are_taken(tmp_path):
    (tmp_path / "AAA.txt").write_text(made.cwb())
    records, skipped = read_suite(tmp_path)
    assert [record.name for record in records] == ["AAA N", "AAA E"]
    assert skipped == [("AAA.txt U", "a vertical component")]


def test_limits_of_a_zip_are_met_before_it_is_unpacked(tmp_path, monkeypatch):
    path = tmp_path / "a.zip"
    path.write_bytes(zipped({f"{i}.txt": "" for i in range(suite.MAX_FILES + 1)}))
    with pytest.raises(InputError, match="limit of 2,000 files"):
        read_suite(path)
    monkeypatch.setattr(suite, "MAX_SUITE_BYTES", 2_000_000)
    path.write_bytes(zipped({"zeros.txt": "0\n" * 1_500_000}))
    with pytest.raises(InputError, match="2 MB unpacked"):
        read_suite(path)
    path.write_bytes(zipped({"b": zipped({"c": zipped(FILES)})}))
    with pytest.raises(InputError, match="unpack it first"):
        read_suite(path)


@pytest.mark.parametrize(("files", "read"), [(60, 2), (20, 11)])
def test_too_many_points_are_refused_before_all_are_read(tmp_path, monkeypatch, files, read):
    for number in range(files):
        values = (f"{math.sin(i * (number + 20) / 70):+.4f}" for i in range(100))
        (tmp_path / f"{number}.txt").write_text("\n".join(values))
    parsed, parse = [], suite.channels_in_file
    monkeypatch.setattr(suite, "channels_in_file", lambda data: parsed.append(data) or parse(data))
    with pytest.raises(InputError, match="limit of 1,000 points"):
        read_suite(tmp_path, "g", 0.01, most_points=1000)
    assert len(parsed) == read
