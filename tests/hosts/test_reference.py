import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from xlvd.hosts import reference
from xlvd.udfs import FUNCTIONS
from xlvd.udfs.cells import CellError
from xlvd.udfs.examples import EXAMPLES, FORMULAS, RANGES
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.formulas.values import cells_of

PAGE = Path(__file__).parents[2] / "docs/functions.md"


def test_the_manuals_page_is_current():
    current = PAGE.read_text(encoding="utf-8") == reference.markdown()
    assert current, "run `python -m xlvd.hosts.reference docs/functions.md`"


def test_every_function_and_argument_has_help_that_the_wizard_shows_whole():
    for name, function in FUNCTIONS.items():
        own = [function.help, *(each.argument.help for each in function.parameters)]
        for text, shown in zip(own, reference.wizard_help(function), strict=True):
            assert text and text.rstrip(".") in shown, name
            assert len(shown) <= 255


def test_help_gives_the_unit_and_the_default():
    function = FUNCTIONS["VD_THA"]
    damping = reference.wizard_help(function)[3]
    assert damping.endswith("(fraction). Default: 0.05.")


def test_helpers_are_apart_from_the_functions_for_engineers():
    main, _, helpers = reference.markdown().partition("## Helpers of the templates")
    for name in ("VD_FINGERPRINT", "VD_SITE_PROBLEM", "VD_INPUT_PROBLEMS"):
        assert name in helpers
        assert f"### {name}" not in main
    assert EXAMPLES.keys() == {name for name in FUNCTIONS if not FUNCTIONS[name].is_helper}


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder, workbook = tmp_path_factory.mktemp("examples"), openpyxl.Workbook()
    sheet = workbook.create_sheet("Ranges")
    names = dict(FORMULAS)
    for name, rows in RANGES.items():
        top = sheet._current_row + 1
        for row in rows:
            sheet.append(row)
        names[name] = f"Ranges!$A${top}:${chr(64 + len(rows[0]))}${top + len(rows) - 1}"
    for name, formula in names.items():
        workbook.defined_names[name] = DefinedName(name, attr_text=formula)
    workbook.save(folder / "examples.xlsx")
    rows = "".join(f"{f},{storage},{loss}\n" for f, storage, loss in RANGES["tests"])
    (folder / "tests.csv").write_text(f"Frequency (Hz),Storage (MPa),Loss (MPa)\n{rows}")
    rows = "".join(f"{roof},{shear}\n" for roof, shear in RANGES["curve"])
    (folder / "pushover.csv").write_text(f"Displacement (m),Base shear (kN)\n{rows}")
    shutil.copy(Path(__file__).parents[2] / "docs/tutorial/building.e2k", folder)
    return FileBook.open(folder / "examples.xlsx")


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_gives_a_value(name, examples, request):
    sources = {
        "VD_RECORD": ("files/peer/RSN15_KERN_TAF021.AT2", "motion.AT2"),
        "VD_MODEL": ("models/yjk-pkpm/yjk-8-storey-wmass.out", "wmass.out"),
    }
    if name in sources:
        source, target = sources[name]
        shutil.copy(request.getfixturevalue("reference") / source, examples.folder / target)
    cells = list(cells_of(examples.evaluate(EXAMPLES[name])))
    assert [cell.reason for cell in cells if isinstance(cell, CellError)] == []
    assert any(cells)
