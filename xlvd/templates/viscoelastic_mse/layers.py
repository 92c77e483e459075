"""The layers of elastomer, their constants for another program, and the dampers to order."""

from xlvd.templates.kit import Calc, Sheet, Workbook
from xlvd.templates.kit.blocks import Column
from xlvd.templates.viscoelastic_mse.common import FORCE, STIFFNESS, storey_table
from xlvd.units import KPA_PER_MPA

_ELEMENTS = 5  # the Kelvin pair and four arms fill the page


def _rounded_up(formula: str, step: str) -> str:
    return f"ROUNDUP(ROUND({formula}/{step},6),0)*{step}"


def add_layers(workbook: Workbook) -> None:
    sheet = workbook.sheet("Layers", "Layers, and their springs and dashpots", report=True)
    _add_sizes(sheet)
    _add_constants(sheet)
    storey_table(
        workbook.data,
        "proportions",
        Calc("layer_excess", "Rounding", "", "[layer_width]*[layer_side]/[layer_area]-1"),
        Calc("layer_aspect", "Aspect", "", "MIN([layer_width],[layer_side])/[layer_thickness]"),
    )
    workbook.advise(
        "Excess of the layers' area over that needed",
        "MAX(layer_excess)",
        "<=",
        "0.1",
        fmt="0.0%",
        advice="Stiffer dampers load the braces and columns more than was checked. On Inputs, "
        "round the side more finely, or take fewer layers or a shorter fixed side.",
    )
    workbook.check(
        "Least side of a layer over its thickness",
        "MIN(layer_aspect)",
        ">=",
        "2",
        fmt="0.0",
        advice="A narrow layer bends too, and is softer than Eq. 49 says, by 8 % at this limit. "
        "Change the fixed side or the number of layers on Inputs.",
        warning=True,
    )


def _add_sizes(sheet: Sheet) -> None:
    sheet.section("Step 10: the layers of one damper")
    sheet.note(
        "Values are along the damper's axis, at β to the horizontal: 0 on a chevron, and the "
        "brace's angle on a diagonal."
    )
    storey_table(
        sheet,
        "schedule",
        Calc("damper_cosine", "cos β", "", "[bay_damper_cosine]", fmt="0.000"),
        Calc(
            "design_stroke",
            "Stroke Δu",
            "m",
            "governing_drift*gamma_nc*[storey_height]*[damper_cosine]",
            source="δ γ_NC h cos β, Eq. 48",
        ),
        Calc(
            "layer_thickness",
            "Thickness t_l",
            "m",
            _rounded_up("MAX([design_stroke]/strain_limit,least_thickness)", "thickness_step"),
            source="Δu / γ_VED, Eq. 47",
        ),
        Calc(
            "axial_stiffness",
            "Stiffness k′",
            "kN/m",
            "[damper_stiffness]/[damper_cosine]^2",
            fmt=STIFFNESS,
            source="k′_v / cos²β",
        ),
        Calc(
            "layer_area",
            "Area needed A_l",
            "m²",
            f"[axial_stiffness]*[layer_thickness]/(layer_count*storage_modulus*{KPA_PER_MPA:g})",
            fmt="0.00000",
            source="k′ t_l / (n_l G′), Eq. 49",
        ),
        Calc(
            "layer_width",
            "Side b_l",
            "m",
            _rounded_up("[layer_area]/layer_height", "width_step"),
            fmt="0.000",
        ),
        Calc("layer_side", "Side h_l", "m", "layer_height", fmt="0.000"),
        Calc("damper_area", "Area, all layers", "m²", "layer_count*[layer_width]*[layer_side]"),
        Calc("damper_volume", "Volume", "m³", "[damper_area]*[layer_thickness]", fmt="0.00000"),
        Calc(
            "design_force",
            "Force at near collapse",
            "kN",
            "[brace_seismic]*[bay_braces]*[brace_cosine]/[damper_cosine]",
            fmt=FORCE,
            source="from N_SIS under Braces",
        ),
        fitted=True,
    )


def _add_constants(sheet: Sheet) -> None:
    sheet.section("For another program: one damper as ordered, along its axis")
    sheet.note(
        "Spring 0, dashpot 0 and each arm (its spring and dashpot in series) act in parallel. "
        "Each is the material's constant times n_l b_l h_l / t_l (Eqs. 53 and 54)."
    )
    sheet.line("arm_count", "", "Maxwell arms", "COUNT(constant_spring)-1", fmt="0")
    fits = f"arm_count<{_ELEMENTS}"
    sheet.live_note(
        f'IF({fits},"","This material has more than four arms: multiply its constants on Inputs '
        'by the factor below, or press Export model.")'
    )
    factor = f"IF([used_count]=0,0,{KPA_PER_MPA:g}*[used_size]/[used_thickness])"
    columns = [Calc("shape_factor", "Factor", "kN/m/MPa", factor, fmt=STIFFNESS)]
    for key, symbol, unit in (("spring", "k", "kN/m"), ("dashpot", "c", "kN·s/m")):
        for element in range(_ELEMENTS):
            constant = f"INDEX(constant_{key},{element + 1})"
            formula = f'IF(AND({fits},arm_count>={element}),[shape_factor]*{constant},"")'
            heading = f"{key.capitalize()} {symbol}_{element}"
            columns.append(Calc(f"damper_{key}_{element}", heading, unit, formula, fmt=FORCE))
    storey_table(sheet, "damper_constants", *columns)


def specify(sheet: Sheet) -> list[Column]:
    """What the schedule adds for layers of elastomer."""
    sheet.section("Elastomer")
    named = 'IF(ISNUMBER(SEARCH("=",material_tested)),"As on Inputs",material_tested)'
    sheet.line("schedule_material", "", "Elastomer", named, fmt="General")
    sheet.line(
        "schedule_temperature",
        "",
        "Service temperature",
        'IF(temperature<>"",temperature,IF(tested_at="","as tested",tested_at))',
        unit="°C",
        fmt="General",
    )
    sheet.line(
        "schedule_frequency", "f_1", "Frequency of the first mode", "1/period_damped", "Hz", "0.000"
    )
    sheet.line("schedule_modulus", "G′", "Storage modulus there", "storage_modulus", "MPa")
    sheet.line("schedule_loss_factor", "η", "Loss factor there", "loss_factor", "", "0.000")
    sheet.line("schedule_strain", "γ_VED", "Shear strain to bear", "strain_limit", "", "0%")
    sheet.line("schedule_layers", "n_l", "Layers in a damper", "layer_count", fmt="0")
    sheet.line(
        "largest_thickness", "t_l", "Thickest layer", "MAX(used_thickness)", unit="m", summary=True
    )
    sheet.line(
        "largest_area",
        "A_l",
        "Largest area that a layer needs",
        "MAX(layer_area)",
        unit="m²",
        fmt="0.00000",
        summary=True,
    )
    sheet.line(
        "elastomer_volume",
        "",
        "Elastomer in all",
        "IF(plan_sized,SUMPRODUCT(line_count,line_size,line_thickness),"
        "SUMPRODUCT(used_count,used_size,used_thickness))",
        unit="m³",
        summary=True,
    )
    side = 'IF([used_count]=0,"",{})'
    stiffness = f"storage_modulus*{KPA_PER_MPA:g}*[used_size]/[used_thickness]"
    width = "[used_size]/(layer_count*layer_height)"
    return [
        Calc("order_width", "Layer side b_l", "m", side.format(width), fmt="0.000"),
        Calc("order_side", "Layer side h_l", "m", side.format("layer_height"), fmt="0.000"),
        Calc("order_stiffness", "Stiffness at f_1", "kN/m", side.format(stiffness), fmt=STIFFNESS),
    ]
