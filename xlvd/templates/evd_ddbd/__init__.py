"""Equivalent viscous damping, with designs by ASCE 7's ELF procedure and by displacement."""

from xlvd.templates.evd_ddbd.damping import add_damping
from xlvd.templates.evd_ddbd.ddbd import add_ddbd
from xlvd.templates.evd_ddbd.elf import add_elf
from xlvd.templates.evd_ddbd.identification import identify
from xlvd.templates.evd_ddbd.inputs import add_inputs
from xlvd.templates.evd_ddbd.measured_loop import add_test_loop
from xlvd.templates.evd_ddbd.model import add_model, add_time_history
from xlvd.templates.evd_ddbd.refit import add_refit
from xlvd.templates.evd_ddbd.step_five import add_step_five, raise_dampers
from xlvd.templates.kit import Workbook
from xlvd.templates.records import add_records
from xlvd.templates.site import add_site

_SITE = {"code": "2800", "A": 0.35, "soil": "II"}


def declare() -> Workbook:
    workbook = Workbook(
        kind="evd-ddbd",
        title="Viscous dampers by equivalent damping: ELF and DDBD",
        purpose="Sizes viscous dampers for a yielding frame, by ASCE 7-16's equivalent lateral "
        "force procedure (ELF) or by direct displacement-based design (DDBD). Verifies them by "
        "nonlinear time history, and identifies the equivalent damping that they really give.",
        reference="S. B. Alehojjat, O. Bahar and M. Yakhchalian, Equivalent viscous damping in "
        "steel structures equipped with dampers (2022). Equation and step numbers are the paper's.",
        steps=(
            "Choose ELF or DDBD on Inputs and enter the building, for one plan direction; enter "
            "the design earthquake (DE) on Site. The example has the period and strength of the "
            "paper's frame 375-6; its masses and other inputs are assumed. The example is "
            "PRELIMINARY, as the paper gives no storey data: type the stiffness and yield shear "
            "that the storey model shows on Inputs, and a ductility capacity of 4 on Structure, "
            "and it passes.",
            "Follow the design by ELF or DDBD on Design.",
            'Press "Run time history". It raises the dampers if a drift limit needs it, verifies '
            "them at DE and at the maximum considered earthquake (MCE), and fills Studies.",
            'Read the order on Schedule and the verdict above any sheet. Press "Write report".',
        ),
        method=(
            "Both designs replace the yielding frame by a linear oscillator with a longer period "
            "and more damping. ELF starts from a frame of known period and strength, and finds "
            "equal dampers for a target base shear. DDBD starts from a drift, and finds the "
            "frame's strength and each storey's dampers. The equivalent damping is then "
            "identified twice from time history, and set beside the formulas.",
        ),
        limits=(
            "ASCE 7-16 and DBD12 were followed from secondary sources, not from their printed "
            "text. Confirm the lines marked unconfirmed, and the limits of the ELF procedure: "
            "it also needs a regular plan, rigid diaphragms and S_1 below 0.6 g.",
            "Both designs take the braces as rigid and the dampers at their nominal properties; "
            "only the time history takes brace stiffness and property bounds. Members, and their "
            "forces at the instant of peak acceleration, are not checked.",
            "Unless Inputs gives each storey's stiffness and yield shear, either design is "
            "verified on an ideal frame with no soft or weak storey, and stays PRELIMINARY.",
            "The storey model has no continuous columns to spread drift. With P-Δ it forms a soft "
            "storey sooner than a strong-column frame would, and step 5 then asks for more.",
        ),
    )
    add_inputs(workbook)
    add_site(workbook, _SITE)
    add_elf(workbook)
    add_ddbd(workbook)
    add_step_five(workbook)
    add_model(workbook)
    damping = "xi_inherent+IF(by_elf,elf_viscous_de,xi_dampers)"
    add_records(
        workbook, "period_of_model", yielded_period="period_at_mce", damping=damping, crossed=True
    )
    workbook.on("run", raise_dampers)
    add_time_history(workbook)
    add_damping(workbook)
    add_refit(workbook)
    workbook.on("run", identify)
    add_test_loop(workbook)
    return workbook
