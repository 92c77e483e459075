"""From files, folders or pasted rows to the reader of their program."""

import re
from collections.abc import Sequence
from pathlib import Path

from xlvd.errors import InputError, InvalidInput
from xlvd.files import Rows, decode_text, parse_table, parse_tables, read_bytes
from xlvd.files.tables import ZIP_MARK, with_numbers_parsed
from xlvd.structure.imported.etabs import TABLES_TO_EXPORT, etabs_model
from xlvd.structure.imported.etabs_tables import Table, find_tables, may_hold_tables, unit_system
from xlvd.structure.imported.model import ImportedModel, listed
from xlvd.structure.imported.yjk_pkpm import is_wmass, is_wzq, yjk_pkpm_model

MAX_FILES = 50

_CHINESE = "gb18030"  # as YJK and PKPM write; PKPM pads the project's name with a zero byte
_TABLE_SUFFIXES = (".xlsx", ".xls", ".csv", ".tsv", ".txt")
_ETABS_SUFFIXES, _SAP_SUFFIXES = (".e2k", ".$et", ".edb"), (".s2k", ".$2k", ".sdb")
_WHOLE_ETABS = (
    "it is a whole ETABS model, which VD_MODEL does not read: open it with VD_MODEL_MODES or"
    f" import_model, or run it and export {TABLES_TO_EXPORT}"
)
_WHOLE_SAP = (
    "it is a whole SAP2000 model, which VD_MODEL does not read: open it with VD_MODEL_MODES or"
    f" import_model. From ETABS, VD_MODEL takes {TABLES_TO_EXPORT}"
)
_NOTHING = f"give YJK's or PKPM's wmass.out, or ETABS's tables {TABLES_TO_EXPORT}"


class _Contents:
    """What has been found so far."""

    def __init__(self, units: str | None) -> None:
        self.system = unit_system(units) if units else None
        self.tables: list[Table] = []
        self.table_files: list[str] = []
        self.wmass: dict[str, str] = {}
        self.wzq: dict[str, str] = {}

    def add_file(self, path: Path) -> None:
        if path.suffix.lower() in _ETABS_SUFFIXES + _SAP_SUFFIXES:
            is_etabs = path.suffix.lower() in _ETABS_SUFFIXES
            raise InvalidInput(f"{path}: {_WHOLE_ETABS if is_etabs else _WHOLE_SAP}")
        content = read_bytes(path)
        try:
            if content.startswith(ZIP_MARK):
                self.add_sheets(path.name, parse_tables(content, may_hold_tables))
            elif not self.add_text(str(path), decode_text(content, _CHINESE, padding=" ")):
                self.add_sheets(path.name, {"": parse_table(decode_text(content))})
        except InputError as error:
            raise InvalidInput(f"{path}: {error}") from None

    def add_text(self, name: str, text: str) -> bool:
        """Whether it is one of the text results."""
        if re.search(r"(?m)^\$ (STORIES|PROGRAM INFORMATION)", text):
            raise InvalidInput(_WHOLE_ETABS)
        if "ProgramName=SAP2000" in text:
            raise InvalidInput(_WHOLE_SAP)
        text = text.replace("\t", " ")
        kinds = [kind for kind, test in ((self.wmass, is_wmass), (self.wzq, is_wzq)) if test(text)]
        for kind in kinds:
            kind[name] = text
        return bool(kinds)

    def add_sheets(self, name: str, sheets: dict[str, Rows]) -> None:
        for sheet, rows in sheets.items():
            found = find_tables(f"{name}, sheet {sheet}" if sheet else name, rows, self.system)
            self.tables += found
            self.table_files += [name] if found else []

    def model(self, given: str, case_x: str | None, case_y: str | None) -> ImportedModel:
        texts = [Path(name).name for name in self.wmass | self.wzq]
        files = tuple(dict.fromkeys([*texts, *self.table_files]))
        if not files:
            raise InvalidInput(f"{given}: no results of a model were found: {_NOTHING}")
        if len(self.wmass) > 1 or len(self.wzq) > 1 or (texts and self.tables):
            raise InvalidInput(
                f"{listed([*texts, *dict.fromkeys(self.table_files)])} are the results of several"
                " models: name the files of one"
            )
        if texts:
            return yjk_pkpm_model(files, "".join(self.wmass.values()), "".join(self.wzq.values()))
        return etabs_model(files, self.tables, {"X": case_x, "Y": case_y})


def read_model(
    paths: Sequence[Path],
    case_x: str | None = None,
    case_y: str | None = None,
    units: str | None = None,
) -> ImportedModel:
    """The building in these files or folders, even if they leave something out: see `missing`.

    The cases are ETABS's load cases to take the stiffness from. `units`, such as "kN-m", serves
    only columns that state no unit. wmass.out and wzq.out each bring the other, if it is beside.
    """
    files = [file for path in paths for file in (_files_in(path) if path.is_dir() else [path])]
    files = list({file.resolve(): file for file in files}.values())
    if len(files) > MAX_FILES:
        raise InvalidInput(
            f"there are {len(files):,} files, and the limit is {MAX_FILES}: put the model's tables"
            " in a folder of their own"
        )
    contents = _Contents(units)
    for file in files:
        contents.add_file(file)
    if len(contents.wmass) + len(contents.wzq) == 1:
        for partner in _partners(Path(*contents.wmass, *contents.wzq)):
            contents.add_file(partner)
    return contents.model(listed([str(path) for path in paths]) or "no file", case_x, case_y)


def model_from_rows(
    name: str,
    rows: Rows,
    case_x: str | None = None,
    case_y: str | None = None,
    units: str | None = None,
) -> ImportedModel:
    """As `read_model`, from pasted cells: tables one below another, or the lines of the texts."""
    contents = _Contents(units)
    lines = [[str(cell) for cell in row if cell not in (None, "")] for row in rows]
    try:
        text = decode_text("\n".join(map("\t".join, lines)).encode(errors="replace"))
        if not contents.add_text(name, text):
            is_unsplit = max(map(len, lines), default=0) == 1
            cells = parse_table(text) if is_unsplit else with_numbers_parsed(rows)
            contents.add_sheets(name, {"": cells})
    except InputError as error:
        raise InvalidInput(f"{name}: {error}") from None
    return contents.model(name, case_x, case_y)


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(each for each in folder.iterdir() if not each.name.startswith(("~$", ".")))
    except OSError as error:
        raise InvalidInput(
            f"{folder} cannot be read ({error.strerror}): check its permissions"
        ) from error


def _files_in(folder: Path) -> list[Path]:
    """YJK keeps its results in 设计结果, among hundreds of other texts."""
    files = _listing(folder)
    results = files + (_listing(folder / "设计结果") if (folder / "设计结果").is_dir() else [])
    for pattern in (r"wmass\.out", r".*wmass.*\.out", r".*wzq.*\.out"):
        if found := [each for each in results if re.fullmatch(pattern, each.name.lower())]:
            return found
    tables = [each for each in files if each.suffix.lower() in _TABLE_SUFFIXES and each.is_file()]
    models = [each for each in files if each.suffix.lower() in _ETABS_SUFFIXES + _SAP_SUFFIXES]
    return tables or models[:1]


def _partners(path: Path) -> list[Path]:
    name = path.name.lower()
    other = name.replace("wmass", "wzq") if "wmass" in name else name.replace("wzq", "wmass")
    return [each for each in _listing(path.parent) if each.name.lower() == other != name][:1]
