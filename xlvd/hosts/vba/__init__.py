"""VBA source, and its packing into the project file that a workbook or add-in carries."""

import tempfile
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path

import xlsxwriter
from pyopenvba import ExcelFile

from xlvd.udfs import FUNCTIONS
from xlvd.udfs.declaration import Function


def source(name: str) -> str:
    return files(__name__).joinpath(f"{name}.bas").read_text(encoding="ascii")


def function_wrappers() -> str:
    """A module with a wrapper for each worksheet function, forwarding to the project's `XlvdCall`.

    Every argument is optional to VBA, so that xlvd can name a missing one. Calc would give 0.
    """
    wrappers = (_wrapper(FUNCTIONS[name]) for name in sorted(FUNCTIONS))
    return "\n".join(["Option Explicit\n", *wrappers])


def _wrapper(function: Function) -> str:
    declared = (f"Optional {each.name}" for each in function.parameters)
    passed = ", ".join(each.name for each in function.parameters)
    return (
        f"Public Function {function.name}({', '.join(declared)})\n"
        f'    {function.name} = XlvdCall("{function.name}", Array({passed}))\n'
        "End Function\n"
    )


def pack(sheet_code_names: Sequence[str], workbook_code: str, modules: Mapping[str, str]) -> bytes:
    """vbaProject.bin for a workbook with these sheets. Equal arguments give equal bytes."""
    # pyOpenVBA makes a project only inside a file, whose sheets it takes the code names from.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "carrier.xlsm")
        with xlsxwriter.Workbook(path) as carrier:
            carrier.set_vba_name("ThisWorkbook")
            for code_name in sheet_code_names:
                carrier.add_worksheet().set_vba_name(code_name)
        with ExcelFile(path) as book:
            project = book.add_vba_project()
            book.set_module("ThisWorkbook", _with_crlf(workbook_code))
            for name, code in modules.items():
                project.add_module(name, _with_crlf(code))
            book.save(path.with_stem("packed"))
        with ExcelFile(path.with_stem("packed")) as book:
            return book.vba_project_bytes()


def _with_crlf(code: str) -> str:
    return "\r\n".join(code.splitlines()) + "\r\n"
