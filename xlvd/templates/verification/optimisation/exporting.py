"""The export button."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from xlvd.errors import InvalidInput
from xlvd.files import write_atomically
from xlvd.hazard.record import Record
from xlvd.procedures.exports import link_table, opensees_script
from xlvd.structure.storeys import StoreyModel
from xlvd.templates.kit import Press, read_column, read_value
from xlvd.templates.verification.optimisation.designs import (
    NOT_MET,
    Design,
    read_levels,
    read_problem,
)
from xlvd.templates.verification.plan.exporting import plan_files
from xlvd.templates.verification.running import ordered_model, ordered_plan, suite_of
from xlvd.templates.verification.structures import read_structure
from xlvd.workbook.book import Book


def export_designs(designs: Sequence[Design], press: Press) -> str:
    if len(press.paths) != 1:
        raise InvalidInput("choose one folder to export to")
    book, records, folder = press.book, suite_of(press), press.paths[0]
    files = {}
    scales = {level.label: level.scale for level in read_levels(book)}
    directions = [design.direction for design in designs]
    if plan := ordered_plan(directions, press):
        names = (str(read_value(book, name) or "") for name in ("xlvd_kind", "project"))
        files = plan_files(plan, records, scales, *names)
    for design in () if plan else designs:
        structure = read_structure(book, design.direction)
        ordered = ordered_model(directions, press, design.direction)
        for variant, model in [("", ordered), *_models(book, design, records)]:
            stem = "-".join(filter(None, (str(read_value(book, "xlvd_kind")), design.key, variant)))
            title = " ".join(filter(None, (str(read_value(book, "project") or ""), stem)))
            book.progress(f"Export: {stem}")
            files[f"{stem}-opensees.py"] = opensees_script(structure(model), records, scales, title)
            files[f"{stem}-links.csv"] = link_table(model, design.key.upper())
    _make(folder)
    for name, text in files.items():
        write_atomically(folder / name, text.encode("ascii"))
    left_out = read_value(book, "optimise_state") in ("stale", "edited")
    remark = ' The optimised dampers are out of date, and left out: press "Optimise".' * left_out
    return f"Exported to {folder}: {', '.join(files)}.{remark}"


def _models(
    book: Book, design: Design, records: Sequence[Record]
) -> Iterator[tuple[str, StoreyModel]]:
    is_met = read_value(book, design.named("cost")) != NOT_MET
    if is_met and read_value(book, "optimise_state") == "current":
        problem, _ = read_problem(book, design, records)
        stored = read_column(book, design.named("storeys_size"))
        sizes = [size if isinstance(size, float) else 0.0 for size in stored]
        sizes += [0.0] * (len(problem.slots) - len(sizes))
        if any(sizes):
            yield "optimised", problem.model_with(tuple(sizes))


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InvalidInput(
            f"{folder} cannot be made a folder ({error.strerror}): choose another place"
        ) from error
