"""The export button."""

from collections.abc import Sequence
from pathlib import Path

from xlvd.errors import InvalidInput
from xlvd.files import write_atomically
from xlvd.procedures.exports import link_table, opensees_script
from xlvd.procedures.plan_demand import all_positions
from xlvd.templates.kit import Press, read_column, read_value
from xlvd.templates.verification.cases import Direction, read_factors
from xlvd.templates.verification.optimisation.storing import stored_dampers
from xlvd.templates.verification.plan.exporting import plan_files
from xlvd.templates.verification.plan.reading import read_axis
from xlvd.templates.verification.running import ordered_job, ordered_model, ordered_plan, suite_of
from xlvd.templates.verification.structures import read_structure
from xlvd.verification import InSpace
from xlvd.verification._dampers import merged, on_line


def export_designs(directions: Sequence[Direction], press: Press) -> str:
    if len(press.paths) != 1:
        raise InvalidInput("choose one folder to export to")
    book, records, folder = press.book, suite_of(press), press.paths[0]
    scales = {str(read_value(book, f"code_level_{k}")): at for k, at in read_factors(book).items()}
    state = read_value(book, "optimise_state")
    optimum = merged(stored_dampers(book)) if state == "current" else {}
    job, files = ordered_job(directions, press), dict[str, str]()
    kind, project = (str(read_value(book, name) or "") for name in ("xlvd_kind", "project"))
    if isinstance(job.structure, InSpace):
        book.progress("Export: the building in space")
        position = all_positions(job.basis.number("eccentricity"))[0]
        whole = position.of_plan(job.structure.model(job.dampers))
        title = f"{project} in space; {position.label}".strip()
        files[f"{kind}-space-opensees.py"] = opensees_script(whole, records, scales, title)
    elif plan := ordered_plan(directions, press):
        files = plan_files(plan, records, scales, kind, project)
    for direction in () if job.structure.twists else directions:
        structure, axis = read_structure(book, direction), read_axis(book, direction)
        models = {"": ordered_model(directions, press, direction)}
        is_adopted = set(read_column(book, direction.named("used_origin"))) == {"optimised"}
        if not is_adopted and any(at.direction == axis for at in optimum):
            models["optimised"] = on_line(models[""], optimum, axis)
        for variant, model in models.items():
            stem = "-".join(filter(None, (kind, direction.key, variant)))
            title = " ".join(filter(None, (project, stem)))
            book.progress(f"Export: {stem}")
            files[f"{stem}-opensees.py"] = opensees_script(structure(model), records, scales, title)
            files[f"{stem}-links.csv"] = link_table(model, direction.label)
    _make(folder)
    for name, text in files.items():
        write_atomically(folder / name, text.encode("ascii"))
    left_out = state in ("stale", "edited")
    remark = ' The optimised dampers are out of date, and left out: press "Optimise".' * left_out
    return f"Exported to {folder}: {', '.join(files)}.{remark}"


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InvalidInput(
            f"{folder} cannot be made a folder ({error.strerror}): choose another place"
        ) from error
