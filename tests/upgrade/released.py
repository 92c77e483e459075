"""Workbooks as the releases saved them. Only their compression was changed.

format_1.tar.xz holds the six new workbooks of release 3f297d2, and "filled": its time-history
workbook after `xlvd run` with other masses and three made-up records. format_2.tar.xz holds those
of release fd9197f, and "us": its time-history workbook in kip and inches, run on made-up records.
"""

import functools
import io
import posixpath
import tarfile
from pathlib import Path

import openpyxl
import xlsxwriter

from xlvd.workbook.document import Document
from xlvd.workbook.file_book import FileBook
from xlvd.workbook.package import MAIN, Package
from xlvd.workbook.transfer.cells import cell_at, fill
from xlvd.workbook.transfer.graft import Graft, tabs_of
from xlvd.workbook.transfer.parts import LINK_ID, links_of

FORMATS = (1, 2)


@functools.cache
def _archive(version):
    with tarfile.open(Path(__file__).with_name(f"format_{version}.tar.xz")) as archive:
        return {Path(each.name).stem: archive.extractfile(each).read() for each in archive}


def released(kind, version=1):
    return _archive(version)[kind]


def old_book(kind, version=1):
    return FileBook.from_bytes(released(kind, version))


def edited(content, edit):
    """The file after an office's script has changed it through openpyxl."""
    book = openpyxl.load_workbook(io.BytesIO(content), keep_vba=True)
    edit(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def formula_at(book, address):
    area = book.area(address)
    return book.document.sheets[area.sheet].formula(area.top, area.left).text


def require_sound_package(content):
    """What Excel would offer to repair: a missing part, link, content type or format."""
    package = Package(content)
    types = package.tree("[Content_Types].xml")
    declared = [each.get("PartName") or each.get("Extension") for each in types]
    assert len(declared) == len(set(declared))
    assert {each[1:] for each in declared if each[0] == "/"} <= set(package.parts)
    styles = package.tree("xl/styles.xml")
    counts = {each.tag.removeprefix(MAIN): len(each) for each in styles}
    assert all(each.get("count", str(len(each))) == str(len(each)) for each in styles)
    for style in styles.iter(f"{MAIN}xf"):
        assert all(int(style.get(f"{at}Id", 0)) < counts[f"{at}s"] for at in ("font", "fill"))
    for name in package.parts:
        assert f"/{name}" in declared or posixpath.basename(name).rpartition(".")[2] in declared
        links = links_of(package, name)
        assert all(each.external or each.target in package.parts for each in links), name
        if name.endswith(".xml"):
            root = package.tree(name)
            used = root.xpath("//@r:*", namespaces={"r": LINK_ID[1:].partition("}")[0]})
            assert set(used) <= {each.id for each in links}, name
            assert all(int(each) < counts["dxfs"] for each in root.xpath("//@dxfId"))
            assert all(int(each) < counts["cellXfs"] for each in set(root.xpath("//*[@r]/@s")))
    names = package.tree("xl/workbook.xml").findall(f"{MAIN}definedNames/*")
    assert len(names) == len({(at.get("name").lower(), at.get("localSheetId")) for at in names})


def with_cells(content, cells):
    """The workbook with formulas or constants typed in, and its saved values untouched."""
    document = FileBook.from_bytes(content).document
    parts = {tab.title: tab.link.target for tab in tabs_of(document.package)}
    for address, typed in cells.items():
        area = document.named_area(address) or document.area(address)
        root, is_formula = document.sheets[area.sheet].root, str(typed).startswith("=")
        entry = (None, typed[1:]) if is_formula else (typed,)
        fill(cell_at(root, area.top, area.left), *entry)
        document.package.put(parts[area.sheet], root)
    return FileBook.from_bytes(document.package.to_bytes())


def with_own_sheet(content, formulas):
    """The workbook with a sheet "Mine", whose column A holds the formulas."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as own:
        sheet = own.add_worksheet("Mine")
        for row, formula in enumerate(formulas):
            sheet.write_formula(row, 0, formula, None, "")
    package = Package(content)
    graft = Graft(Document(Package(stream.getvalue())), package, {})
    graft.take_shared(str)
    graft.take("Mine", "Mine", graft.copy_of("Mine"), str, None)
    graft.finish()
    return FileBook(Document(package), None)
