"""Any storey model with any dampers: modes, a suite of records, bounds and rising intensity."""

from xlvd.templates.kit import Sheet, Workbook
from xlvd.templates.kit.blocks import Column
from xlvd.templates.records import add_records
from xlvd.templates.site import add_site
from xlvd.templates.time_history.incremental import add_incremental
from xlvd.templates.time_history.inputs import DIRECTION, add_inputs, add_model
from xlvd.templates.time_history.modes import add_modes
from xlvd.templates.time_history.scatter import add_scatter
from xlvd.templates.verification import Wishes, add_verification
from xlvd.templates.verification.schedule_sheet import add_layer_inputs


def declare() -> Workbook:
    workbook = Workbook(
        kind="time-history",
        title="Time history of a building with dampers",
        purpose="Verifies any storey model, with viscous or viscoelastic dampers that you have "
        "sized, by nonlinear time history: over a suite of records, with bounds on the dampers' "
        "properties, and at rising intensity.",
        reference="The method and its comparison with OpenSees are in the manual, under Time "
        "history.",
        steps=(
            "Type the storeys and their dampers and your limits on Inputs, and the Site. "
            "The example is an invented six-storey concrete frame.",
            "Read the periods and the damping that the devices add on Design.",
            "Keep the artificial records, or import real ones on Records. Type the drift limit "
            "on Basis, which holds the code's levels, bounds and margins.",
            'Press "Run time history". It fills Time history, Schedule and Studies.',
            'Read the verdict at the top of any sheet, and press "Write report".',
        ),
        method=(
            "Storeys are elastic, bilinear with kinematic hardening, or follow a Takeda-type rule. "
            "Each damper is in series with its brace. The equations of motion are integrated by "
            "central differences. Every run is repeated with its step halved until two runs agree, "
            "which leaves drifts and forces within about 1 % and accelerations within 2 %.",
            "A run counts as a collapse when a storey that can yield passes a drift ratio of 10 %, "
            "or the drift at which P-Δ has used up its strength. It is then shown in words, and no "
            "mean is formed without it.",
        ),
        limits=(
            "Unless the storeys lose strength, the intensity at collapse is an upper estimate: "
            "judge the frame by its drift and ductility. Residual drift is the drift left if each "
            "storey is unloaded elastically when the record ends.",
        ),
    )
    add_model(workbook)
    add_inputs(workbook)
    add_site(workbook, {"code": "EC8", "ground": "C", "ag": 0.3})
    add_modes(workbook)
    add_records(workbook, "period_bare", crossed=True)
    wishes = Wishes(
        example={"drift_site": 0.007, "acceleration_site": 0.6}, elastomer="has_elastomer"
    )
    add_verification(workbook, [DIRECTION], wishes, _specify)
    add_scatter(workbook)
    add_incremental(workbook)
    workbook.sheets.sort(key=lambda sheet: sheet.name.startswith("Optimise"))  # after the results
    return workbook


def _specify(sheet: Sheet) -> list[Column]:
    add_layer_inputs(sheet, "1/period_damped", shown="has_elastomer")
    return []
