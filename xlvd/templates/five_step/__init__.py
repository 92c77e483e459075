"""The direct five-step procedure for new buildings, filled in with the paper's school."""

from xlvd.templates.five_step.cost_benefit import add_cost_benefit
from xlvd.templates.five_step.inputs import add_inputs
from xlvd.templates.five_step.member_forces import add_member_forces
from xlvd.templates.five_step.models import add_time_history
from xlvd.templates.five_step.steps import add_floor_forces, add_steps
from xlvd.templates.kit import Workbook
from xlvd.templates.records import add_records
from xlvd.templates.site import add_site

# The paper prints a_g, S and F0. Soil C gives its S; T_C* is assumed, and keeps X on the plateau.
_SITE = {"code": "NTC", "ag": 0.323, "F0": 2.43, "TC*": 0.38, "soil": "C", "S": 1.23}


def declare() -> Workbook:
    workbook = Workbook(
        kind="five-step",
        title="Viscous dampers by the five-step procedure",
        purpose="Sizes equal viscous dampers for every storey of a new, regular frame building, "
        "in both plan directions, and verifies them by nonlinear time history.",
        reference="S. Silvestri, M. Palermo and T. Trombetti, A direct procedure for the seismic "
        "design of frame structures with added viscous dampers. Equation numbers are the paper's.",
        steps=(
            "Enter the building and the target on Inputs, one row a storey, and the site on Site. "
            "The example is the paper's school in Bisignano. The example is PRELIMINARY, as the "
            "paper gives no storey stiffness or strength: type 400,000 kN/m in X and 127,000 in Y, "
            "and the storey shears of step 5 as yield shears, and it passes.",
            "Follow the five steps on Design, and read the dampers to order on Schedule.",
            'Press "Run time history", with artificial records or those imported on Records.',
            'Read the verdict at the top of any sheet, and press "Write report".',
        ),
        method=(
            "A target damping sets the reduction factor η. Equal linear dampers in every storey "
            "give that damping in a straight first mode, from which their peak velocity, stroke "
            "and force follow. A nonlinear damper of about equal energy replaces the linear one. "
            "Two static analyses bound the forces in the frame: ESA1 at the instant of peak drift, "
            "and ESA2 at that of peak velocity.",
        ),
        limits=(
            "The five steps are a preliminary design for regular frames that stay elastic, with a "
            "period below 1.5 s. They leave out higher modes, and take the same drift in every "
            "storey; time history shows by how much that errs.",
        ),
    )
    add_inputs(workbook)
    add_site(workbook, _SITE)
    add_steps(workbook)
    add_floor_forces(workbook)
    add_member_forces(workbook)
    add_cost_benefit(workbook)
    damping = "MAX(xi_total_x,xi_total_y)"
    add_records(workbook, "MAX(period_x,period_y)", "MIN(period_x,period_y)", damping=damping)
    add_time_history(workbook)
    return workbook
