"""The one path from a procedure's proposal to the verdict and the order, in every template."""

from collections.abc import Sequence
from functools import partial

from xlvd.templates.kit import Press, Workbook
from xlvd.templates.verification.basis_sheet import Wishes, add_basis
from xlvd.templates.verification.cases import Case, Direction, model_table, read_model
from xlvd.templates.verification.dampers_sheet import add_dampers, model_sheet
from xlvd.templates.verification.filling import push_frames
from xlvd.templates.verification.frame_results import add_frame_results
from xlvd.templates.verification.frames_sheet import ExampleFrames, add_frames
from xlvd.templates.verification.handing_over import hand_over
from xlvd.templates.verification.optimisation import add_optimisation
from xlvd.templates.verification.plan.results import add_plan_results
from xlvd.templates.verification.plan.sheet import add_plan
from xlvd.templates.verification.results_sheet import add_results
from xlvd.templates.verification.running import run_directions, suite_of
from xlvd.templates.verification.schedule_sheet import Specify, add_schedule
from xlvd.templates.verification.space.importing import make_from_grid
from xlvd.templates.verification.space.sheet import add_building
from xlvd.templates.verification.structure_sheet import add_structure

__all__ = [
    "Case",
    "Direction",
    "Wishes",
    "add_verification",
    "model_sheet",
    "model_table",
    "read_model",
    "suite_of",
]

_NO_EXAMPLE = ExampleFrames()
_LIMITS = (
    "The time history has rigid floors, and no vertical motion or soil interaction. Structure says "
    "which model it took. In a plane analysis, a factor on Basis stands for torsion.",
    "Storeys lose strength only as Structure shows. The hinges of plane frames do not; their "
    "members are checked after the run. Joints, splices, slabs and walls are not checked.",
    "Dampers follow their force law without limit of stroke or force, and braces stay elastic. "
    "Heating, friction and play in the connections are not modelled.",
    "Confirm a final design in your own model of the whole structure.",
)


def add_verification(
    workbook: Workbook,
    directions: Sequence[Direction],
    wishes: Wishes,
    specify: Specify | None = None,
    frames: ExampleFrames | None = _NO_EXAMPLE,
) -> None:
    """Add the dampers, the basis, the time history, the schedule and the optimiser.

    The template defines storey_count, and strain_limit if it may have an elastomer. `specify`
    adds its own lines and columns to the schedule. With `frames` None, it has frames of its own,
    and defines frame_used, frame_hinged and frame_options.
    """
    add_structure(workbook, directions)
    if frames:
        add_frames(workbook, directions, frames)
    add_plan(workbook, directions)
    add_building(workbook, frames is not None)
    add_dampers(workbook, directions)
    add_basis(workbook, wishes)
    add_results(workbook, directions)
    add_plan_results(workbook, directions)
    add_frame_results(workbook, directions)
    add_schedule(workbook, directions, wishes.elastomer, specify)
    workbook.on("from_grid", partial(make_from_grid, workbook, directions))
    workbook.on("push_frame", partial(push_frames, directions))
    workbook.on("run", partial(run_directions, directions))
    add_optimisation(workbook, directions)
    workbook.on("export", partial(hand_over, directions))
    workbook.on("report", partial(_report, workbook, directions))
    workbook.add_limits(*_LIMITS)


def _report(workbook: Workbook, directions: Sequence[Direction], press: Press) -> str:
    from xlvd.templates.reporting import report_action  # which imports this package

    return report_action(workbook, directions, press)
