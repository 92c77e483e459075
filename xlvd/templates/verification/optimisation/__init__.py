"""The optimiser and the exports, the same in every template."""

from collections.abc import Sequence
from functools import partial

from xlvd.templates.kit import Workbook
from xlvd.templates.kit.button_actions import press_button
from xlvd.templates.verification.cases import Direction
from xlvd.templates.verification.optimisation.adopting import adopt_designs
from xlvd.templates.verification.optimisation.designs import Design
from xlvd.templates.verification.optimisation.exporting import export_designs
from xlvd.templates.verification.optimisation.optimising import optimise_designs
from xlvd.templates.verification.optimisation.sheets import add_inputs, add_results


def add_optimisation(workbook: Workbook, directions: Sequence[Direction]) -> None:
    designs = [Design(direction, tuple(directions)) for direction in directions]
    add_inputs(workbook, designs)
    add_results(workbook, designs)
    run = partial(press_button, workbook, key="run", paths=())
    workbook.on("optimise", partial(optimise_designs, designs, run))
    workbook.on("adopt", partial(adopt_designs, designs))
    workbook.on("export", partial(export_designs, designs))
