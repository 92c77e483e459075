"""The optimiser and the exports, the same in every template."""

from collections.abc import Sequence
from functools import partial

from xlvd.templates.kit import Workbook
from xlvd.templates.kit.button_actions import press_button
from xlvd.templates.verification.cases import Direction
from xlvd.templates.verification.optimisation.buttons import adopt_optimum, find_optimum
from xlvd.templates.verification.optimisation.exporting import export_designs
from xlvd.templates.verification.optimisation.sheets import add_inputs, add_results


def add_optimisation(workbook: Workbook, directions: Sequence[Direction]) -> None:
    add_inputs(workbook, directions)
    add_results(workbook, directions)
    run = partial(press_button, workbook, key="run", paths=())
    workbook.on("optimise", partial(find_optimum, directions, run))
    workbook.on("adopt", partial(adopt_optimum, directions))
    workbook.on("export", partial(export_designs, directions))
