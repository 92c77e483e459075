"""The Upgrade command, which writes a new file and leaves the open workbook as it is."""

from pathlib import Path

from xlvd.errors import InvalidInput
from xlvd.files import unused
from xlvd.hosts.template_vba import vba_project
from xlvd.templates.outgrowing import asked_units
from xlvd.templates.upgrade import upgraded
from xlvd.templates.upgrade.saving import ALTERED, left_behind
from xlvd.workbook.book import FORMAT_VERSION
from xlvd.workbook.validation import is_template, open_usable


def upgrade_beside(original: Path | None, content: Path) -> tuple[Path | None, list[str]]:
    """Write the upgrade of the file `content` beside `original`. Returns it, and what to tell."""
    if original is None:
        raise InvalidInput("save the workbook in a folder on this computer first")
    book = open_usable(content, original.parent)
    if not is_template(book):
        raise InvalidInput("this workbook is not an xlvd template, and needs no upgrade")
    if (before := left_behind(book)) is None:
        return None, [f"This workbook already has format {FORMAT_VERSION}, and needs no repair."]
    new, notes = upgraded(book, vba_project, repair=True)
    done = "repaired" if before == ALTERED else "upgraded"
    ending = done if before == ALTERED else asked_units(book) or f"format{FORMAT_VERSION}"
    target = unused(original.with_name(f"{original.stem}.{ending}.xlsm"))
    new.save(target)
    return target, [f"The {done} workbook is {target}. {original.name} is not changed.", *notes]
