"""The report of a verification, on plain objects."""

import subprocess
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pypdf
import pytest
from matplotlib.text import Text

from tests.verification.buildings import basis, check_of, dampers, frame, records_for, verified
from tests.verification.test_members import SITE, gravity_bay
from tests.verification.test_space import verified as in_space
from xlvd.errors import InvalidInput, ValidityWarning
from xlvd.report import Calculation, Line, Section, Table, _figures, _fonts, _tables, write_report
from xlvd.report._chapters import chapters
from xlvd.report._content import Figure
from xlvd.report._units import digits
from xlvd.verification import Place, Planes, verify

MARKUP = '<b>A & B</b> <img src="x"/> &amp; $\\alpha$ Škola'
KIP, INCH = 4.4482216152605, 0.0254
_OF_A_MEMBER = ("Member", "Use, bare", "Use, damped", "Status")
sound = cache(verified)


def blocks_of(found, calculation=None):
    every = chapters(found, calculation or Calculation())
    return [(s.title, block) for chapter in every for s in chapter.sections for block in s.blocks]


def column(found, title, heading, calculation=None):
    blocks = blocks_of(found, calculation)
    table = next(e for own, e in blocks if own == title and isinstance(e, Table))
    return [row[table.headings.index(heading)] for row in table.rows]


def charts_of(found):
    return [chart for _, e in blocks_of(found) if isinstance(e, Figure) for chart in e.charts]


def words(path):
    return " ".join(" ".join(e.extract_text() for e in pypdf.PdfReader(path).pages).split())


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    path, found = tmp_path_factory.mktemp("report") / "report.pdf", sound()
    named = replace(found, records=tuple(replace(each, name=MARKUP) for each in found.records))
    steps = [Section("Step 1", [Line("ξ", "Target damping", ["30"], "%", "Eq. 7")])]
    job = {"Project": MARKUP, "Designed by": "W" * 300}
    write_report(named, path, Calculation(job=job, steps=steps, stamp="1f2e", paper="Letter"))
    return path


def test_it_opens_with_the_verdict_and_the_order_and_ends_with_the_limits(written):
    text, reader = words(written), pypdf.PdfReader(written)
    titles = [each.title.partition(". ")[2] for each in reader.outline]
    assert titles[:4] == [
        "Verdict and order",
        "Design basis",
        "The model",
        "The design, step by step",
    ]
    assert titles[-2:] == ["Checks", "Limits of the method"]
    assert text.index(str(sound())) < text.index("Dampers to order") < text.index("Design basis")
    assert "Target damping ξ 30 % Eq. 7" in text and "(unconfirmed)" in text
    assert all("stamp 1f2e" in each.extract_text() for each in reader.pages)
    assert list(reader.pages[0].mediabox) == [0, 0, 612, 792]


def test_a_users_text_stays_text(written):
    assert words(written).count(MARKUP) >= 1 + len(sound().records)


def test_no_letter_is_below_9_pt_or_off_the_page(written):
    found = []

    def note(text, page, own, font, size):
        if text.strip():
            found.append((size * page[0] * own[0], page[4] + own[4]))

    for page in pypdf.PdfReader(written).pages:
        page.extract_text(visitor_text=note)
        assert page.images.keys() == [] or page.images[0].image.width / 522 * 72 == pytest.approx(
            220, abs=1
        )
    sizes, lefts = np.array(found).T
    assert sizes.min() >= 9 and lefts.max() < 612 - 45
    figure = next(each for _, each in blocks_of(sound()) if isinstance(each, Figure))
    with _figures.style(figure):
        texts = _figures.drawn(figure, 522).findobj(Text)
    assert min(each.get_fontsize() for each in texts if each.get_text()) >= 9


def test_the_profile_peaks_at_the_drift_that_is_checked_and_shows_its_limit():
    chart = next(each for each in charts_of(sound()) if each.x_title == "Drift ratio (%)")
    curves = {each.label: np.max(each.x) for each in chart.curves}
    assert curves["Damped"] == pytest.approx(100 * check_of(sound(), "drift").value)
    assert curves["Limit"] == 1 and curves["Bare"] > curves["Damped"]


def test_the_order_is_in_the_units_that_are_asked_for():
    given = Calculation(units={"kN": ("kip", KIP), "m": ("in", INCH)})
    capacity = sound().tender.types[0].rated
    expected = {
        "Rated force\nkip": capacity.force / KIP,
        "Rated stroke\nin": capacity.stroke / INCH,
        "c\nkip·(s/in)^α": 500 * INCH**0.3 / KIP,  # the force at 1 in/s
    }
    for heading, value in expected.items():
        shown = column(sound(), "Dampers to order", heading, given)[0]
        assert float(shown) == pytest.approx(value, rel=1e-3)


def test_modes_stand_beside_those_of_the_source_program():
    """Three equal storeys: ω_1 = 2 √(k/m) sin(π/14)."""
    found = verified(replace(frame(), storeys=frame().storeys[:1] * 3))
    period = np.pi / np.sqrt(220_000 / 300) / np.sin(np.pi / 14)
    given = Calculation(source_periods={"X": [period / 1.1]})
    assert column(found, "Modes", "Period\ns", given)[0] == digits(period)
    assert column(found, "Modes", "Difference\n%", given) == ["10", "", ""]


def test_a_collapse_has_a_report_with_no_order_and_no_curve_of_the_survivors(tmp_path):
    found = verified(frame(0.1, 0.02, hardening=0.0), dampers(c=1.0))
    assert "collapse" in found.failed
    assert not any(column(found, "Where each damper stands", "Type"))
    assert not [each for each in charts_of(found) if each.x_title == "Drift ratio (%)"]
    write_report(found, tmp_path / "failed.pdf")
    text = words(tmp_path / "failed.pdf")
    assert "Runs that did not complete" in text and "nothing can be ordered" in text


def test_reasons_are_listed_under_a_failure_and_a_near_miss_differs_from_its_limit():
    limit = 0.999999 * check_of(sound(), "drift").value
    found = verified(on=basis(changes={"drift_site": limit}, regular=False))
    assert f"• {found.reasons[0].text}." in [each for _, each in blocks_of(found)]
    value, most = (column(found, "Checks that govern", each)[0] for each in ("Value", "Limit"))
    assert float(value) > float(most.split()[1])


def test_a_wide_table_is_cut_into_parts_that_repeat_its_first_column():
    table = Table(["Storey", *(f"Stiffness{at}" for at in range(30))], [["1", *["1 000"] * 30]])
    parts = list(_tables.fitted(table, 500))
    assert len(parts) > 1 and all(each.wrap(500, 700)[0] <= 500.01 for each in parts)
    assert sum(each._ncols - 1 for each in parts) == 30


def test_chinese_is_set_in_a_font_of_the_machine_or_else_is_marked_with_a_warning():
    if _fonts._font_of("校", False):
        ((font, text),) = _fonts.runs("学校")
        assert text == "学校" and font != _fonts.PLAIN.fontName
    else:
        with pytest.warns(ValidityWarning, match="no TrueType font"):
            assert _fonts.printable("学校") == "\N{REPLACEMENT CHARACTER}" * 2


def test_a_place_that_cannot_be_written_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("xlvd.report._pdf.pdf", lambda *_: b"")
    with pytest.raises(InvalidInput, match="cannot be written"):
        write_report(sound(), tmp_path / "missing" / "report.pdf")


def test_the_libraries_load_only_when_a_report_is_made():
    code = "import sys, xlvd.report; sys.exit(bool({'matplotlib', 'reportlab'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_storeys_that_are_alike_share_a_row_and_the_types_are_ordered():
    fitted = dampers() | {Place("X", 3): dampers(c=250.0)[Place("X", 3)]}
    found = verified(replace(frame(), storeys=frame().storeys[:1] * 3), fitted)
    assert column(found, "Where each damper stands", "Storey") == ["1 to 2", "3"]
    assert column(found, "Dampers to order", "Count") == ["8", "4"]


def test_the_members_that_govern_stand_beside_their_use_without_dampers():
    model, fitted = gravity_bay()
    found = verify(Planes({"X": model}), fitted, basis(SITE), records_for(SITE)[:3])
    worst = found.members[0]
    shown = (column(found, "Members that govern", each)[0] for each in _OF_A_MEMBER)
    assert list(shown) == [worst.name, f"{worst.bare:.2f}", f"{worst.ratio:.2f}", "FAIL"]
    assert worst.bare < 1 < worst.ratio


@pytest.mark.thorough
def test_a_building_in_space_is_drawn_with_its_dampers_and_has_its_modes(tmp_path):
    found = in_space()
    first = float(column(found, "Modes", "Period\ns")[0])
    assert first == pytest.approx(found.structure.bare.periods[0], rel=1e-3)
    view = next(each for each in charts_of(found) if each.title == "In space")
    assert np.isfinite(view.curves[-1].x).sum() == 2 * len(found.dampers)
    write_report(found, tmp_path / "space.pdf")
    assert found.members[0].name in words(tmp_path / "space.pdf")
