"""Whether a workbook needs an upgrade, which is asked without loading all that makes one."""

from xlvd.templates.kit.units.book import BUILT_IN, units_of
from xlvd.templates.kit.units.systems import SYSTEMS
from xlvd.workbook.book import FORMAT_VERSION, Book


def asked_units(book: Book) -> str | None:
    """The units chosen on Summary, if they are not yet those of the workbook's numbers."""
    if not (book.has(BUILT_IN) and book.has("units")):
        return None
    asked = str(book.read("units", 1, 1)[0][0]).strip().casefold()
    others = (each for each in SYSTEMS if each != units_of(book))
    return next((each for each in others if each.casefold() == asked), None)


def earlier_format(book: Book) -> int | None:
    """The format of a template that is older than today's; None for any other workbook."""
    version = book.read("xlvd_format", 1, 1)[0][0] if book.has("xlvd_format") else None
    return int(version) if isinstance(version, float) and version < FORMAT_VERSION else None


def outgrown(book: Book) -> str | None:
    """What an upgrade would leave behind: "format1", or units such as "kN-m". Otherwise None."""
    if version := earlier_format(book):
        return f"format{version}"
    return units_of(book) if asked_units(book) else None


def change_in_words(book: Book) -> str:
    if version := earlier_format(book):
        return f"from format {version} to format {FORMAT_VERSION}"
    return f"from {units_of(book)} to {asked_units(book)}"
