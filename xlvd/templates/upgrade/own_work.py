"""Carrying the user's sheets and names, and what they added to the template's sheets."""

from collections.abc import Sequence

from xlvd.templates.upgrade.changes import listed
from xlvd.templates.upgrade.kept_sheets import KeptSheet
from xlvd.templates.upgrade.repointing import NameKey, Repointer
from xlvd.templates.upgrade.successors import Successors
from xlvd.workbook.addresses import Area
from xlvd.workbook.manifest import altered_formulas
from xlvd.workbook.package import MAIN
from xlvd.workbook.transfer.graft import Graft, workbook_part

_LOCKS = (f"{MAIN}sheetProtection", f"{MAIN}workbookProtection")
_OF_THE_USER = ("password", "hashValue", "lockStructure")  # a template's protection has none


def carry_own_work(
    successors: Successors, repointer: Repointer, homeless: Sequence[Area], notes: list[str]
) -> None:
    """Adds to the package of `successors.new`. `homeless` are inputs that it has no place for."""
    old, titles = successors.old, repointer.titles
    graft = Graft(old.document, successors.new.document.package, repointer.tables)
    graft.take_shared(repointer.rewrite(None))
    own = [tab for tab in graft.tabs.values() if tab.title not in successors.sheets]
    for tab in own:
        root = graft.copy_of(tab.title)
        graft.take(tab.title, titles[tab.title], root, repointer.rewrite(tab.title), tab.state)
    if own:
        notes.append(f"Your own sheets are kept: {', '.join(titles[tab.title] for tab in own)}.")
    kept = {
        title: KeptSheet(successors, graft, title, titles[title]) for title in successors.sheets
    }
    for area in (each for each in homeless if each.sheet in kept):
        kept[area.sheet].keep(area)
    _keep_altered_formulas(successors, kept, notes)
    for sheet in kept.values():
        if sheet.has_additions:
            sheet.take(repointer.rewrite(sheet.title))
    _define_names(graft, successors, repointer)
    for title, sheet in kept.items():
        if title in repointer.wanted and not sheet.has_additions:
            sheet.take(repointer.rewrite(title))
        if title in repointer.wanted or sheet.has_additions:
            notes += sheet.finish(repointer.wanted.get(title, ()))
            repointer.links.update(sheet.links)
            repointer.frozen.update(sheet.frozen)
    graft.finish()
    roots = [old.document.sheets[title].root for title in kept]
    roots.append(graft.source.tree(workbook_part(graft.source)))
    locks = (lock for root in roots for lock in root.iterchildren(*_LOCKS))
    if any(lock.get(key, "0") not in ("0", "false") for lock in locks for key in _OF_THE_USER):
        notes.append("Your protection of the template's sheets and their order is not kept.")


def _keep_altered_formulas(
    successors: Successors, kept: dict[str, KeptSheet], notes: list[str]
) -> None:
    old, deleted = successors.old, []
    altered: list[Area | None] = [
        at for each in successors.as_built.values() for at in each.altered
    ]
    if not successors.as_built:
        altered = [old.document.area(at.cell) for at in altered_formulas(old, successors.manifest)]
    for area in (each for each in altered if each and each.sheet in kept):
        if any(old.document.sheets[area.sheet].filled(area)):
            kept[area.sheet].keep(area, overwritten=True)
        else:
            deleted.append(str(area))
    if deleted:
        notes.append(f"What was deleted from {listed(deleted)} is back.")


def _define_names(graft: Graft, successors: Successors, repointer: Repointer) -> None:
    """Rewriting one name may call for another, of the old template."""
    book, titles = graft.source.tree(workbook_part(graft.source)), list(graft.tabs)
    elements = {}
    for element in book.iterfind(f"{MAIN}definedNames/{MAIN}definedName"):
        local = element.get("localSheetId")
        elements[titles[int(local)] if local else None, element.get("name").casefold()] = element
    done: set[NameKey] = set()
    while waiting := [key for key in repointer.names if key not in done]:
        for key in waiting:
            sheet, element = key[0], elements[key]
            formula = repointer.rewrite(sheet)(element.text or "")
            scope = None if sheet in successors.sheets else sheet
            graft.define(repointer.names[key], formula, scope, element.attrib)
        done.update(waiting)
