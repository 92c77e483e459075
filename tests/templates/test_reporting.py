"""The report of a workbook. What it draws of a verification is tested in tests/report."""

import re

import pypdf
import pytest

from tests.support import kinds, set_inputs, value
from tests.templates.sharing import after_a_run, borrowed
from xlvd.cli import main
from xlvd.errors import InvalidInput
from xlvd.report import digits
from xlvd.templates.catalogue import build, press
from xlvd.workbook.file_book import FileBook

KIND = "five-step"


def read(path):
    pages = pypdf.PdfReader(path).pages
    return pages, " ".join(" ".join(each.extract_text() for each in pages).split())


@pytest.fixture(scope="module")
def school(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "school.pdf"
    with after_a_run(KIND) as book:
        set_inputs(book, project="Scuola & <b>palestra</b>", job_date=46_389)
        written = dict(book.before)
        press(book, "report", [path])
        assert book.before == written
        return *read(path), value(book, "verdict"), value(book, "xlvd_run_stamp")


def test_the_school_has_12_pages_at_most_with_the_results_first_and_the_papers_steps(school):
    pages, text, verdict, stamp = school
    assert len(pages) <= 12 and float(pages[0].mediabox.width) == pytest.approx(595.3, abs=0.1)
    parts = ("Scuola & <b>palestra</b>", "2027-01-02", verdict, "Dampers to order")
    places = [text.index(each) for each in (*parts, "Design basis", "Step 1", "Limits of the")]
    assert places == sorted(places) and verdict in text and stamp[-8:] in text
    assert re.search(
        r"Linear coefficient c_L 6 400 3 600 kN·s/m .{10,50} Eq\. 1", text
    )  # Section 4
    assert re.search(r"η, against the floor[^.]* 0\.53 ≥ 0\.55 [\d.]+ WARNING", text)


@pytest.mark.parametrize("words", ["N/A", "No such rule", "the example", "GB 50011", "not used"])
def test_it_leaves_out_what_does_not_apply(school, words):
    assert words not in school[1]


@pytest.mark.parametrize(
    "kind",
    kinds(among=("five-step-existing", "viscoelastic-mse", "eprrc", "evd-ddbd", "time-history")),
)
def test_every_template_has_a_report_with_its_verdict_and_no_error_value(kind, tmp_path):
    with after_a_run(kind) as book:
        press(book, "report", [tmp_path / "report.pdf"])
        _, text = read(tmp_path / "report.pdf")
        assert value(book, "verdict").strip() in text and not re.search(r"#[A-Z/]{3}", text)
        if kind == "viscoelastic-mse":  # which designs its own braces
            assert "HEB 120" in text and "CHS" not in text


@pytest.mark.parametrize("change", [{"period_x": 0.5}, {"tha_storeys_drift_x": [0.001] * 3}])
def test_a_stale_or_edited_workbook_has_no_report(example, tmp_path, change):
    set_inputs(example, **change)
    with pytest.raises(InvalidInput, match="STALE"):
        press(example, "report", [tmp_path / "report.pdf"])
    assert list(tmp_path.iterdir()) == []


def test_a_workbook_that_was_not_run_or_was_typed_over_has_no_report(tmp_path):
    with borrowed(KIND) as book, pytest.raises(InvalidInput, match="NOT VERIFIED"):
        press(book, "report", [tmp_path / "report.pdf"])
    with after_a_run(KIND) as book:
        copy = FileBook.from_bytes(book.to_bytes())
    copy.write("total_mass", copy.read("total_mass"))  # its own value, so that nothing is stale
    with pytest.raises(InvalidInput, match="altered"):
        press(copy, "report", [tmp_path / "report.pdf"])
    assert list(tmp_path.iterdir()) == []


def test_results_that_a_new_run_does_not_repeat_have_no_report(example, tmp_path, monkeypatch):
    """As after an update of xlvd that corrects a rule."""
    monkeypatch.setattr("xlvd.templates.reporting.left_by_run", lambda _: {})
    monkeypatch.setattr("xlvd.verification._basis.Basis.drift_limits", lambda _, __, n: [1e-4] * n)
    with pytest.raises(InvalidInput, match="a new run gives another result"):
        press(example, "report", [tmp_path / "report.pdf"])


def test_the_button_writes_a_new_file_beside_the_workbook(example, tmp_path, monkeypatch):
    monkeypatch.setattr("xlvd.report._pdf.pdf", lambda *_: b"new")
    monkeypatch.setattr(example, "folder", tmp_path)
    (tmp_path / "report.pdf").write_bytes(b"signed")
    assert "report-2.pdf" in press(example, "report")
    assert [each.read_bytes() for each in sorted(tmp_path.iterdir())] == [b"new", b"signed"]


@pytest.mark.parametrize("name", ["school.xlsm", "missing/report.pdf"])
def test_a_path_that_cannot_be_a_report_is_refused_before_anything_is_opened(
    name, tmp_path, capsys
):
    assert main(["run", str(tmp_path / "none.xlsm"), "--report", str(tmp_path / name)]) == 1
    assert re.search(r"ends in \.pdf|does not exist", capsys.readouterr().err)


@pytest.mark.thorough
def test_the_command_reports_its_own_settings_in_the_workbooks_units(tmp_path):
    path, out = tmp_path / "school.xlsx", tmp_path / "out.pdf"
    path.write_bytes(build(KIND, units="kip-in"))
    assert main(["run", str(path), "--report", str(out), "--set", "dampers_x=6"]) == 0
    pages, text = read(out)
    kips = value(FileBook.open(path), "base_shear_x") / 4.4482216152605
    assert digits(kips).replace("\xa0", " ") in text and "Dampers a storey n 6 4" in text
    assert list(pages[0].mediabox) == [0, 0, 612, 792] and not re.search(r"\b(kN|mm)\b", text)
