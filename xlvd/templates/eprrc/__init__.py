"""Viscoelastic dampers by the EPRRC, filled in with the paper's six-storey concrete frame."""

from xlvd.templates.eprrc import example
from xlvd.templates.eprrc.capacity import add_capacity
from xlvd.templates.eprrc.curves import add_curves
from xlvd.templates.eprrc.inputs import DIRECTION, add_inputs
from xlvd.templates.eprrc.model import add_model, add_time_history
from xlvd.templates.eprrc.sizing import add_demands, add_single_dampers, add_totals
from xlvd.templates.kit import Workbook
from xlvd.templates.pushover import TO_MCE, add_pushover
from xlvd.templates.records import add_records
from xlvd.templates.site import add_site


def declare() -> Workbook:
    workbook = Workbook(
        kind="eprrc",
        title="Viscoelastic dampers for a yielding frame (EPRRC)",
        purpose="Sizes viscoelastic dampers and their braces, storey by storey, so that a yielding "
        "frame meets a target drift, and verifies them at three earthquake levels.",
        reference="L. Zhang, M. Su, C. Zhang, H. Shen, M. M. Islam and R. Zhang, A design method "
        "of viscoelastic damper parameters based on the elastic-plastic response reduction curve, "
        "doi:10.1016/j.soildyn.2018.09.050. Equation numbers are the paper's.",
        steps=(
            "Enter the storeys and the target on Inputs, the design earthquake on Site, and the "
            "curve on Structure. The example is the paper's frame, with its typed performance "
            "point, drifts and period: for your own building, choose Computed and clear the "
            "period, or replace all three. The example FAILS, as the paper leaves out torsion, "
            "bounds and temperature: a target drift of 0.4 % meets every limit. With the real "
            "records that GB 50011 asks for, only the hardening of the paper's storeys keeps it "
            "PRELIMINARY.",
            "Follow the seven steps on Design, and read the dampers to order on Schedule.",
            'Press "Run time history" to verify the frequent, moderate and severe levels. If one '
            "fails, lower the target drift, choose a stiffness for the storey, or optimise.",
            'Read the verdict at the top of any sheet, and press "Write report".',
        ),
        method=(
            "The capacity spectrum method gives the bare frame's performance point, and the storey "
            "drifts there. Target drift over drift is the reduction R′_d that each storey needs. "
            "A bilinear fit gives the frame's plasticity factor and post-yield stiffness, and with "
            "them the elastic-plastic response reduction curve (EPRRC) gives the loss stiffness "
            "that achieves R′_d. Storage stiffness, stroke and force follow.",
        ),
        limits=(
            "The procedure treats each storey as an equivalent linear oscillator with the whole "
            "building's ductility, in one direction, for a regular frame that deforms in shear. "
            "Stiff dampers in some storeys can move the yielding to a storey that has none; only "
            "the time history shows that. Give such a storey a chosen stiffness on Inputs.",
            "A damper is a spring and a dashpot in parallel, exact at the first frequency of the "
            "damped building only. A real elastomer is stiffer and damps less in higher modes, and "
            "changes with temperature: give its cold and warm stiffness on Basis.",
        ),
    )
    add_inputs(workbook)
    add_site(workbook, example.SITE)
    add_pushover(workbook, [DIRECTION], example.PUSHOVER_NOTE)
    add_capacity(workbook)
    add_curves(workbook)
    add_demands(workbook)
    add_totals(workbook)
    add_single_dampers(workbook)
    add_model(workbook)
    add_records(
        workbook,
        "elastic_period",
        yielded_period=f"elastic_period*SQRT({TO_MCE}*mu_eq_41)",
        damping="work_damping_damped",
        crossed=True,
    )
    add_time_history(workbook)
    return workbook
