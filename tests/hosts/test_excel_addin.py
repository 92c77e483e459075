"""The add-in as a file: its parts against the Office format and against xlwings' own add-in."""

import re
from importlib.resources import files

import pytest
from lxml import etree
from pyopenvba import ExcelFile, check_file
from pyopenvba.apps.excel import ExcelApplication

from xlvd.hosts import commands
from xlvd.hosts.archive import unzipped
from xlvd.hosts.excel import addin, xlwings_module
from xlvd.templates.catalogue import BUTTONS, KINDS


def attribute(part, name, **where):
    nodes = etree.fromstring(part).iter()
    return [
        n.get(name) for n in nodes if all(n.get(k) == v for k, v in where.items()) and n.get(name)
    ]


def test_it_is_packaged_as_xlwings_own_addin_is(addin_path):
    ours = unzipped(addin_path.read_bytes())
    theirs = unzipped(files("xlwings").joinpath("quickstart_addin_ribbon.xlam").read_bytes())

    def facts(parts):
        return (
            attribute(parts["[Content_Types].xml"], "ContentType", PartName="/xl/workbook.xml"),
            attribute(parts["_rels/.rels"], "Type", Target="customUI/customUI.xml"),
            attribute(parts["xl/_rels/workbook.xml.rels"], "Type", Target="vbaProject.bin"),
        )

    assert all(facts(theirs))
    assert facts(ours) == facts(theirs)
    # The namespace that goes with that relationship.
    assert (
        b'xmlns="http://schemas.microsoft.com/office/2009/07/customui"'
        in ours["customUI/customUI.xml"]
    )
    assert check_file(addin_path).issues == ()


def test_each_sheet_has_a_module_of_its_code_name(addin_path, self_test_path):
    for path in (addin_path, self_test_path):
        parts = unzipped(path.read_bytes())
        sheets = [content for name, content in parts.items() if re.match(r"xl/worksheets/s", name)]
        code_names = [name for sheet in sheets for name in attribute(sheet, "codeName")]
        with ExcelFile(path) as book:
            documents = [name for name in book.module_names() if name.startswith("Sheet")]
        assert documents == code_names
        assert "ThisWorkbook" in attribute(parts["xl/workbook.xml"], "codeName")


def test_the_ribbon_offers_each_command_once(addin_path):
    ribbon = unzipped(addin_path.read_bytes())["customUI/customUI.xml"]
    ids = attribute(ribbon, "id")
    assert len(ids) == len(set(ids))
    tags = attribute(ribbon, "tag")
    assert {"import_records", "run", "optimise", "check", "explain", "help"} <= set(tags)
    assert {f"new:{kind}" for kind in (*KINDS, "self-test")} <= set(tags)
    own = {"upgrade", "repair", "recalculate", "check", "explain", "help"}
    assert {each.key for each in commands.menu()} - own <= {button.key for button in BUTTONS}
    assert set(attribute(ribbon, "onAction")) == {
        "XlvdInterface.XlvdRibbonClick",
        "XlvdInterface.XlvdInsertFunction",
    }


def test_equal_installations_give_equal_bytes():
    assert addin.build("python") == addin.build("python") != addin.build("other")


def test_the_server_starts_the_same_way_whatever_workbook_is_active():
    """A sheet named xlvd.conf would choose the interpreter in an unchanged xlwings."""
    python = "C:\\Users\\Zoë 李\\my env\\Scripts\\python.exe"
    excel = ExcelApplication()
    # This interpreter takes no comment after a directive.
    excel.add_module(re.sub(r"(?m)^(\s*#.*?) *'.*", r"\1", xlwings_module.source(python)))
    with_no_workbook = excel.run("XLPyCommand")
    excel.add_workbook()
    excel.evaluate("ActiveSheet").vba_set("Name", "xlvd.conf")
    excel.sheet(1).set_value("A1", "INTERPRETER_WIN")
    excel.sheet(1).set_value("B1", "other.exe")
    assert excel.run("XLPyCommand") == with_no_workbook
    assert with_no_workbook == xlwings_module.server_command(python)


def test_an_xlwings_with_other_vba_is_refused(monkeypatch, tmp_path):
    (tmp_path / "xlwings_custom_addin.bas").write_text("Sub Other()\nEnd Sub\n")
    monkeypatch.setattr(xlwings_module, "shipped", lambda name: tmp_path / name)
    with pytest.raises(ValueError, match="install xlwings"):
        xlwings_module.source("python")
