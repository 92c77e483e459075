"""Incremental dynamic analysis, and the dampers and braces at near collapse."""

import numpy as np

from xlvd.dynamics.response import Failure
from xlvd.dynamics.studies import Crossing, Incremental, run_incremental
from xlvd.templates.kit import (
    Calc,
    Chart,
    Number,
    Press,
    Series,
    Sheet,
    Stored,
    Workbook,
    read_column,
    read_number,
    write_column,
    write_value,
)
from xlvd.templates.kit.blocks import Shown
from xlvd.templates.verification import suite_of
from xlvd.templates.verification.cases import read_statistic
from xlvd.templates.verification.running import ordered_model
from xlvd.templates.verification.space.sheet import add_storeys_only
from xlvd.templates.verification.structures import read_structure
from xlvd.templates.viscoelastic_mse.common import FORCE, MOST_STOREYS, RATIO, storey_table
from xlvd.templates.viscoelastic_mse.model import DIRECTION
from xlvd.units import Floats

_MOST_LEVELS = 40
_PGA = Number(above=0, at_most=5)


def add_incremental(workbook: Workbook) -> None:
    sheet = workbook.sheet("Incremental", "Dampers and braces as the earthquake grows")
    sheet.buttons("run")
    _add_settings(workbook, sheet)
    _add_curves(workbook, sheet)
    _add_near_collapse(sheet)
    workbook.on("run", _run)


def _add_settings(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Incremental dynamic analysis", report=True)
    add_storeys_only(sheet, "ida_model_note")
    sheet.input("ida_step", "", "First PGA, and the step", 0.04, "g", _PGA, affects=("run",))
    sheet.input("ida_last", "", "Last PGA", 0.60, "g", _PGA, fmt="0.00", affects=("run",))
    workbook.require(
        "ida_last",
        f"AND(ida_last>=ida_step,ida_last<={_MOST_LEVELS}*ida_step)",
        f"give from 1 to {_MOST_LEVELS} times the step",
    )
    sheet.line(
        "design_pga",
        "",
        "PGA of the site's spectrum",
        'VD_SITE_VALUE(site,"pga")',
        unit="g",
        fmt="0.000",
        source="The design suite stands for this PGA",
    )
    sheet.line("pga_nc", "", "PGA at near collapse", "gamma_nc*design_pga", "g", "0.000")
    sheet.stored(
        "pga_at_limit",
        "",
        "PGA at which a damper reaches its strain limit",
        unit="g",
        fmt="0.000",
        source="Between the steps, with nominal dampers",
        summary=True,
    )
    sheet.stored("limit_reached", "", "How it ends", wide=True)


def _add_curves(workbook: Workbook, sheet: Sheet) -> None:
    drawn = [Stored(f"drawn_{key}", key) for key in ("pga", "strain", "force", "limit", "expected")]
    workbook.data.table("drawn", drawn, _MOST_LEVELS + 1)
    strain = [
        Series("Most strained damper", "drawn_pga", "drawn_strain", "line+markers"),
        Series("Limit", "drawn_pga", "drawn_limit", "dashed"),
    ]
    force = [
        Series("Time history", "drawn_pga", "drawn_force", "line+markers"),
        Series("Predicted, Eq. 46", "drawn_pga", "drawn_expected", "dashed"),
    ]
    sheet.charts(
        Chart("Strain of the elastomer", "PGA (g)", "Shear strain", strain, y_fmt="0%"),
        Chart("Largest brace force", "PGA (g)", "Seismic force (kN)", force),
        by="run",
    )
    sheet.section("Step by step: the largest of any storey")
    columns = [
        Stored("ida_pga", "PGA", "g", fmt="0.000"),
        Stored("ida_drift_ratio", "Drift ratio", fmt="0.000%"),
        Stored("ida_strain", "Strain", fmt="0%"),
        Stored("ida_brace_force", "Brace force", "kN", fmt=FORCE),
    ]
    sheet.table("ida", columns, _MOST_LEVELS, fitted=True)


def _add_near_collapse(sheet: Sheet) -> None:
    def if_run(column: str, formula: str) -> str:
        return f'IF(ISNUMBER([{column}]),tha_torsion*{formula},[{column}]&"")'

    force, stroke = "envelope_highest_force", "envelope_highest_stroke"
    strain = f"IF([used_count]=0,0,[{stroke}]/[used_thickness])"
    sheet.section("Worst case of the time history, with torsion", report=True)
    storey_table(
        sheet,
        "near_collapse",
        Shown("nc_strain", "Strain", "", if_run(stroke, strain), fmt="0%"),
        Shown("nc_force", "Damper force", "kN", if_run(force, f"[{force}]"), fmt=FORCE),
        Calc("nc_predicted", "Brace force, Eq. 46", "kN", "[brace_seismic]", fmt=FORCE),
        Shown(
            "nc_brace_force",
            "By time history",
            "kN",
            if_run(force, f"[{force}]*[brace_seismic]/[design_force]"),
            fmt=FORCE,
        ),
        Shown(
            "nc_over_predicted",
            "Computed over predicted",
            "",
            if_run(force, f"[{force}]/[design_force]"),
            fmt=RATIO,
        ),
        Shown(
            "nc_utilisation",
            "With gravity, over N_b,Rd",
            "",
            'IF(ISNUMBER([nc_force]),([nc_brace_force]+[brace_gravity])/[brace_resistance],"")',
            fmt=RATIO,
        ),
    )


def _run(press: Press) -> None:
    book, records = press.book, suite_of(press)

    def column(name: str) -> Floats:
        return np.array(read_column(book, name), dtype=np.float64)

    step, design_pga = read_number(book, "ida_step"), read_number(book, "design_pga")
    levels = step * np.arange(1, int(read_number(book, "ida_last") / step + 1e-9) + 1)
    study = run_incremental(
        read_structure(book, DIRECTION)(ordered_model([DIRECTION], press, DIRECTION)),
        records,
        (levels / design_pga).tolist(),
        progress=lambda done, total: book.progress(f"Incremental analysis: {done} of {total} runs"),
    )
    kind, limit = read_statistic(book), read_number(book, "strain_limit")
    layers = (read_column(book, "used_thickness") + [None] * MOST_STOREYS)[
        : len(column("design_force"))
    ]
    to_strain = np.array([1 / each if isinstance(each, float) else 0.0 for each in layers])
    predicted = column("brace_seismic")
    strains = study.curve("damper_stroke", kind, to_strain)
    forces = study.curve("damper_force", kind, predicted / column("design_force"))
    write_column(book, "ida_pga", levels)
    curves = {
        "drift_ratio": study.curve("drift_ratio", kind),
        "strain": strains,
        "brace_force": forces,
    }
    for key, curve in curves.items():
        write_column(book, f"ida_{key}", (v.status if isinstance(v, Failure) else v for v in curve))

    sound = next((at for at, each in enumerate(strains) if isinstance(each, Failure)), len(strains))
    pgas = np.append(0.0, levels[:sound])
    write_column(book, "drawn_pga", pgas)
    write_column(book, "drawn_strain", [0.0, *strains[:sound]])
    write_column(book, "drawn_force", [0.0, *forces[:sound]])
    write_column(book, "drawn_limit", [limit] * pgas.size)
    write_column(book, "drawn_expected", pgas * predicted.max() / read_number(book, "pga_nc"))

    crossing = study.crossing("damper_stroke", limit, kind, to_strain)
    reached = crossing.status == "reached"
    write_value(book, "pga_at_limit", crossing.scale * design_pga if reached else crossing.status)
    write_value(book, "limit_reached", _ending(study, crossing, kind, to_strain, design_pga))


def _ending(
    study: Incremental, crossing: Crossing, kind: str, to_strain: Floats, pga: float
) -> str:
    basis = f"{kind} of {len(study.suites[0].records)} records"
    if crossing.status == "reached":
        suite = study.suites[int(np.searchsorted(study.scales, crossing.scale - 1e-12))]
        storey = (suite.statistic("damper_stroke", kind) * to_strain).argmax() + 1
        return f"The damper of storey {storey} is the first to reach its limit ({basis})."
    ending = f"No damper reaches its limit up to {crossing.scale * pga:.3f} g ({basis})"
    if crossing.status == "not reached":
        return f"{ending}: raise the last PGA to find where one does."
    return f"{ending}, and at the next step a run ends in: {crossing.status}."
