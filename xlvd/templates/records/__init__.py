"""The Records sheet of every template, and the scaled suite that its buttons run."""

from xlvd.templates.kit import Workbook
from xlvd.templates.records import actions
from xlvd.templates.records.checks import add_checks
from xlvd.templates.records.sheet import add_sheet
from xlvd.templates.records.suite import design_suite, unseen_suite

__all__ = ["add_records", "design_suite", "unseen_suite"]


def add_records(
    workbook: Workbook,
    period: str,
    shortest_period: str = "",
    yielded_period: str = "",
    damping: str = "xi_total",
    crossed: bool = False,
) -> None:
    """`period` is a formula for T1. With two plan directions, it is the longer of their periods.
    A template for one direction is `crossed`: the records also shake the other, once it is typed.

    `yielded_period` is one for the effective period at MCE, which ends the range of ASCE 7-16's
    chapter 18. It must not depend on the results of a run. Nor must `damping`, the design's total,
    at which real records are matched. While the cell twist_used is TRUE, records come in pairs.
    """
    if crossed:
        across = "VD_PERIOD(storey_mass,plan_cross_stiffness)"
        across = f"IFERROR(IF(cross_used,{across},{period}),{period})"
        workbook.data.line("cross_period", "", "Period in the other direction", across, "s")
        yielded_period = yielded_period and f"({yielded_period})*MAX(1,cross_period/{period})"
        period, shortest_period = (f"{each}({period},cross_period)" for each in ("MAX", "MIN"))
    add_sheet(workbook, period, shortest_period, yielded_period, damping)
    add_checks(workbook)
    workbook.on("import_records", actions.import_records)
    workbook.on("clear_records", actions.clear_records)
    workbook.on("run", actions.prepare_run, first=True)
