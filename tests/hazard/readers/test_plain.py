"""Plain files as people save them. The expected motion is the one written."""

import io

import numpy as np
import openpyxl
import pytest

from tests.hazard.readers.made import COUNT, DT, GAL, MOTION, TIME, columns, fields
from xlvd.errors import InputError
from xlvd.units import GRAVITY

TWO = columns(TIME, MOTION)
ONE = columns(MOTION)
CSV = columns(TIME, MOTION, separator=",")
VELOCITY = np.concatenate([[0], np.cumsum(MOTION[1:] + MOTION[:-1]) * DT / 2])
OTHER = np.cos(5 * TIME) / 10

SELF_DESCRIBED = {
    "units row": "Time,Acceleration\ns,g\n" + CSV,
    "bracketed units row": "Time  Acc\n[s]  [g]\n---- ----\n" + TWO,
    "underscores": "time_s,accel_g\n" + CSV,
    "metric underscores": "t,acc_m_s2\n" + columns(TIME, MOTION * GRAVITY, separator=","),
    "superscript": "Zeit [s];Beschl. [cm/s²]\n"
    + columns(TIME, GAL, separator=";").replace(".", ","),
    "milliseconds": "time (ms),a (g)\n" + columns(TIME * 1000, MOTION, separator=","),
    "commented headings": "# time(s) acc(g)\n" + TWO,
    "comments": "# units: g\n# dt = 0.01\n" + ONE + "# end\n",
    "rate": "Sampling rate (Hz): 100\nAcceleration in gal\n" + columns(GAL),
    "step in ms": "Time step: 10 ms\nUnits: g\n" + ONE,
    "peak in other units": "PGA = 0.3 g\nUnits: cm/s2\n" + columns(TIME, GAL),
    "velocity first": "t (s),v (m/s),a (g)\n" + columns(TIME, VELOCITY, MOTION, separator=","),
    "vertical first": "Time,UD (g),NS (g),EW (g)\n"
    + columns(TIME, OTHER, MOTION, OTHER, separator=","),
    "row numbers": ",Time,Accel (g)\n" + columns(range(COUNT), TIME, MOTION, separator=","),
    "time last": "Accel (g),Time (s)\n" + columns(MOTION, TIME, separator=","),
    "spectrum in the title": "Spectrum-compatible record\nT (s),A (g)\n" + CSV,
    "older ITACA": f"Orientation : NS\nTime Increment (s) : 0.01\nNumber of Data : {COUNT}\n"
    "Acceleration time series in m/s/s\n" + fields(MOTION * GRAVITY, "14.7E", 5),
    "quoted decimal commas": '"Time (s)","Acc (g)"\n'
    + "".join(
        f'"{t:.2f}","{a:.6f}"\n'.replace(".", ",") for t, a in zip(TIME, MOTION, strict=True)
    ),
    "title over full lines": "Acceleration in g at dt=0.01 s\n" + fields(MOTION, "10.6f", 7),
    "title over two columns": "Acceleration time history in g\n" + TWO,
    "full-width forms": "时间（s）,加速度（g）\n０" + CSV[1:],
    "heading on two lines": '"Time\n(s)","Acceleration\n(g)"\n' + CSV,
}
WITH_TIMES = {
    "title and trailer": "1940 El Centro, N-S\n\n" + TWO + "\nEnd of record 12\n",
    "decimal commas": TWO.replace(".", ","),
    "tabs and decimal commas": TWO.replace(" ", "\t").replace(".", ","),
    "padded CSV": CSV.replace("\n", ",,\n") + ",,,\n",
    "Fortran exponents": columns(TIME, MOTION, form=".6E").replace("E", "D"),
    "glued signs": columns(TIME, MOTION, separator="", form="9.6f"),
    "true minus": TWO.replace("-", "−"),
    "pairs": fields(np.column_stack([TIME, MOTION]).ravel(), "10.6f", 8),
    "late start": columns(TIME + 5, MOTION),
    "count and step first": f"{COUNT} {DT}\n" + TWO,
    "count and step over one column": f"Made up\n{COUNT} {DT}\n" + ONE,
    "with its integral": columns(TIME, MOTION, VELOCITY),
    "remarks": TWO.replace("\n", "  # checked\n", 3),
}
BARE = {
    "one column": ONE,
    "decimal commas": ONE.replace(".", ","),
    "five a line": fields(MOTION, "12.6f", 5),
    "seven a line, all full": fields(MOTION, "9.6f", 7),
    "two a line": fields(MOTION, "12.6f", 2),
    "one line": ",".join(map(str, MOTION)),
    "sample numbers": columns(range(1, COUNT + 1), MOTION),
    "count first": f"{COUNT}\n{ONE}",
    "title with numbers": "1940 El Centro\n203 points\n" + ONE,
}


def assert_is_the_motion(record):
    assert record.dt == DT
    assert record.acceleration == pytest.approx(MOTION, abs=1e-6)
    assert record.notes == ()


@pytest.mark.parametrize("form", SELF_DESCRIBED)
def test_files_that_state_units_and_step(read, form):
    assert_is_the_motion(read(SELF_DESCRIBED[form]))


@pytest.mark.parametrize("form", WITH_TIMES)
def test_files_that_need_units(read, form):
    assert_is_the_motion(read(WITH_TIMES[form], "g"))
    with pytest.raises(InputError, match="does not state its units:"):
        read(WITH_TIMES[form])


@pytest.mark.parametrize("form", BARE)
def test_files_that_need_units_and_step(read, form):
    assert_is_the_motion(read(BARE[form], "g", DT))
    with pytest.raises(InputError, match="does not state its time step"):
        read(BARE[form], "g")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(read, encoding):
    assert_is_the_motion(read(SELF_DESCRIBED["superscript"].encode(encoding)))


def test_times_rounded_in_print(read):
    time = np.arange(COUNT) / 256
    assert read(columns(time.round(3), MOTION), "g").dt == pytest.approx(1 / 256, rel=1e-3)


def test_a_multiplier_in_the_unit_is_not_overlooked(read):
    with pytest.raises(InputError, match="does not state its units"):
        read("t (s),acc x 10^-3 (g)\n" + CSV)


def test_unheaded_components_need_a_channel(read):
    for text in (columns(TIME, OTHER, MOTION), columns(OTHER, MOTION, -OTHER)):
        with pytest.raises(InputError, match="no heading says which"):
            read(text, "g", DT)
        assert_is_the_motion(read(text, "g", DT, channel=2))


def with_line(text, number, line):
    lines = text.splitlines()
    lines[number - 1 : number] = [line] if line is not None else []
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_line(TWO, 50, None), "uneven: 0.02 s at line 50"),
        (with_line(TWO, 50, "0.48 0.1"), "uneven: 0 s at line 50"),
        (with_line(TWO, 50, "0.49"), "line 50 has 1 of the 2"),
        (with_line(CSV, 50, "0.49,"), "line 50 has 1 of the 2"),
        (with_line(TWO, 50, "0.49 NaN"), "line 50 holds"),
        (with_line(TWO, 1, "0.0 n/a"), "line 1 holds"),
        (with_line(TWO, COUNT, "2.02 1.2E"), "line 203 holds"),
        (with_line(TWO, COUNT, "2.02"), "line 203 has fewer"),
        (with_line(CSV, 1, "about 0.0,0.02"), "line 1 holds"),
        (with_line(ONE, 3, "O.12"), "line 3 holds"),
        (with_line(ONE, 1, "#N/A"), "line 1 holds"),
        (with_line(ONE, 90, "********"), "line 90 holds"),
        (with_line(ONE, 90, "#NULL!"), "line 90 holds"),
        (TWO + "Second record\n" + TWO, "line 204 holds"),
        (TWO + TWO, "uneven"),
        ("NPTS = 300\n" + ONE, "203 points but its header states 300"),
        ("Time (s),Velocity (cm/s)\n" + CSV, "holds velocity"),
        ("FUNCTION J1: Joint 1 Abs Vel UX\nTIME,FUNCTION\n" + CSV, "holds velocity"),
        ("FUNCTION J1: Joint 1 Displ UX\nTIME,FUNCTION\n" + CSV, "holds displacement"),
        ("FUNCTION V: Base Shear X\nTIME,FUNCTION\n" + CSV, "holds forces"),
        ("时间,速度\n" + CSV, "holds velocity"),
        ("t (s),u (mm)\n" + CSV, "holds displacement"),
        ("Ground displacement\n" + ONE, "holds displacement"),
        ("Period (s),Acceleration (g)\n" + CSV, "a spectrum"),
        (columns(TIME, 0.1 + MOTION**2), "as in a spectrum"),
        (columns(TIME), "values that rise"),
        ("0.1\n-0.1\n" * 100_001, "limit is 200,000"),
        ("0.1\n-0.1\n" * 400_000, "more than 250,000 rows"),
    ],
    ids=lambda each: each if len(each) < 45 else "",
)
def test_refusals_name_their_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, "g", DT)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes", 1])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def test_a_workbook_with_a_title_an_offset_and_notes_beside_the_table(read):
    rows = [[None, value] for value in MOTION]
    rows[0] += [None, "dt", DT]
    rows[1] += [None, "Units", "g"]
    assert_is_the_motion(read(workbook(Data=[["Made up"], [], *rows]), name="a.xlsx"))


def test_a_workbook_with_a_record_on_each_sheet(read):
    def sheet(factor):
        values = np.tile(MOTION, 3) * factor
        return [["t (s)", "a (g)"], *([i * DT, value] for i, value in enumerate(values))]

    content = workbook(UD=sheet(0.5), NS=sheet(1), EW=sheet(2))
    assert read(content).pga == pytest.approx(np.abs(MOTION).max())
    assert read(content, channel="EW").pga == pytest.approx(2 * np.abs(MOTION).max())
