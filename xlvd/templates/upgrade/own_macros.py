"""Giving the upgraded workbook today's macros, and the user's own modules beside them."""

import itertools

from pyopenvba import PyOpenVBAError

from xlvd.templates.kit.buttons import BUTTONS, VbaMaker
from xlvd.templates.upgrade.snapshot import checksum
from xlvd.templates.upgrade.successors import Successors
from xlvd.workbook.package import Package
from xlvd.workbook.transfer import macros
from xlvd.workbook.transfer.graft import tabs_of

_COPY_IT = "copy it from the original workbook in the VBA editor"


def carry_macros(
    successors: Successors, released: dict[str, str], vba: VbaMaker | None, notes: list[str]
) -> None:
    """`released` holds checksums of the old template's modules."""
    old, package = successors.old.document.package, successors.new.document.package
    try:
        modules = macros.modules_of(old)
        own = [each for each in modules if each.code or each.kind == "form"]
    except PyOpenVBAError:
        own = []
        notes.append(f"The VBA cannot be read. If some of it is yours, {_COPY_IT}.")
    own = [each for each in own if released.get(each.name) != checksum(each.code)]
    carried: list[macros.Module] = []
    if vba:
        sheets = _name_sheets(package, set(successors.new.document.sheets))
        package.parts[str(macros.project_part(package))] = vba(sheets, BUTTONS)
        theirs = {
            name for title, name in macros.code_names(old).items() if title not in successors.sheets
        }
        taken = {each.name.casefold() for each in macros.modules_of(package)} if own else set()
        carried = [
            each
            for each in own
            if (each.kind == "document" and each.name in theirs and each.name in sheets)
            or (each.kind in ("standard", "class") and each.name.casefold() not in taken)
        ]
    if carried:
        try:
            macros.add_modules(package, carried)
        except (PyOpenVBAError, ValueError):
            carried = []
    if carried:
        notes.append(
            f"Your VBA is kept: {', '.join(each.name for each in carried)}. Check the addresses "
            "of the template's cells in it, and set its references and its password again."
        )
    if left := [each.name for each in own if each not in carried]:
        notes.append(f"Your VBA in {', '.join(left)} is not carried over: {_COPY_IT}.")


def _name_sheets(package: Package, template: set[str]) -> list[str]:
    """Give every sheet a code name of its own. The user's sheets keep theirs."""
    names = macros.code_names(package)
    free = (f"Sheet{number}" for number in itertools.count(1))
    used, present = set(), set(names.values())
    for tab in sorted(tabs_of(package), key=lambda tab: tab.title in template):
        if names[tab.title] is None or names[tab.title] in used:
            names[tab.title] = next(name for name in free if name not in present)
            root = package.tree(tab.link.target)
            macros.set_code_name(root, str(names[tab.title]))
            package.put(tab.link.target, root)
        used.add(names[tab.title])
    return [str(name) for name in names.values()]
