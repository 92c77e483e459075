"""For each template: its visible sheets, its report, and what a blank workbook leaves out."""

from collections.abc import Mapping, Sequence

from xlvd.procedures.schedule import LEAST_DIAGONAL
from xlvd.templates.kit.arrangement import Arrangement, Elevation, Tab
from xlvd.templates.kit.findings import STATUSES
from xlvd.templates.verification.space.drawing import CHARTS
from xlvd.templates.verification.space.tables import TYPED
from xlvd.templates.verification.tender_sheet import BY_ANGLE
from xlvd.udfs.cells import Cell

_CODES = {
    "EC8": "EC8",
    "NTC": "NTC 2018",
    "GB": "GB 50011",
    "ASCE 7-16": "ASCE 7-16",
    "ASCE 7-22": "ASCE 7-22",
    "Standard 2800": "Standard 2800",
    "Suite mean": "Suite mean",
    "Table": "Table",
}
_SHOWN = {f"Site: {title}*": f'site_code="{code}"' for title, code in _CODES.items()}
_NOT_IN_SPACE = "NOT(space_used)"
_OF_STOREYS = ("Structure: Loss of strength*", "Plan: Torsion*", "Model: Storeys, and one damper*")
_OF_A_RUN = (
    *(f"Time history: {each}*" for each in ("Peaks", "Damping", "Predicted", "Histories")),
    *(f"Schedule: {each}*" for each in ("Where each", "What the dampers", "From demand")),
)
_SHOWN |= dict.fromkeys(_OF_STOREYS, _NOT_IN_SPACE) | dict.fromkeys(
    _OF_A_RUN, f"COUNTA({STATUSES})>0"
)
_SHOWN |= dict.fromkeys(
    ("Frames: Frames, member*", "Frames: Frames (optional)"), f"OR({_NOT_IN_SPACE},frame_used)"
)
_SHOWN |= {
    f"Building: {each}*": "NOT(plan_used)" for each in ("Sections that", "Your data", "Bays")
}
# With one direction, these sheets also describe the other, which a building in space needs.
_ONLY_STOREYS = dict.fromkeys(("Plan", "Model"), _NOT_IN_SPACE)
_STUDIED = 'study_wanted="Yes"'
_GENERAL = ("site_*_importance", "site_ec8_type", "site_ntc_topography", "site_asce_level")
_OF_EVERY_EXAMPLE = (
    "site_code site_ec8_* site_ntc_* site_gb_* site_asce* site_iran_* drift_limit level_limit_* "
    "temperature_* cold_factor warm_factor braced_bay* alpha"
)


def _elevation(title: str, ending: str = "", *, has_mounts: bool = True) -> Elevation:
    mount = f'IF([used_angle{ending}]<{LEAST_DIAGONAL:g},"Chevron","Diagonal")'
    if has_mounts:
        other = f'IF(ISNUMBER(magnification{ending}),"Toggle",{mount})'
        mount = f'IF(mount{ending}="{BY_ANGLE}",{other},mount{ending})'
    return Elevation(title, "storey_height", f"[used_count{ending}]", mount=mount)


_PLANE = (_elevation("The building"),)
_BOTH_WAYS = tuple(_elevation(f"The building along {key.upper()}", f"_{key}") for key in "xy")


def _arranged(
    *,
    inputs: Sequence[str] = ("Inputs",),
    structure: Sequence[str] = ("Structure", "Frames", "Plan", "Pushover", "Model"),
    steps: Sequence[str],
    results: Sequence[str] = (),
    studies: Sequence[str] = (),
    studied: str = "",  # the studies are hidden until this formula is true
    tools: Sequence[str] = (),
    elevations: Sequence[Elevation] = _PLANE,
    shown: Mapping[str, str] | None = None,
    unreported: Sequence[str] = (),
    cleared: str,
    defaults: Mapping[str, Cell] | None = None,
) -> Arrangement:
    """Every template has the same tabs. The arguments name the declared sheets on each."""
    return Arrangement(
        tabs=(
            Tab("Inputs", inputs),
            Tab("Structure", structure, "The structure that is analysed"),
            Tab(
                "Building", shown="OR(space_used,AND(plan_used,frame_used),COUNTA(section_name)>0)"
            ),
            Tab("Tables", shown=TYPED),
            Tab("Site"),
            Tab("Basis"),
            Tab("Design", steps, "The design, step by step"),
            Tab("Records"),
            Tab("Dampers", ("Dampers", "Optimise")),
            Tab("Optimised"),
            Tab("Time history", ("Time history", *results)),
            Tab("Schedule"),
            Tab("Studies", studies or ["Studies"], "Studies beyond the design", studied),
            *(Tab(each, shown="FALSE") for each in tools),
        ),
        shown=_SHOWN | dict(shown or {}),
        chapters={
            "model": ["Building", *structure],
            "steps": [*inputs, *steps],
            "studies": [*results, *studies],
        },
        unreported=unreported,
        reported_if={
            "Frames": "frame_used",
            "Building": "space_used",
            "Plan: Storeys in the other direction": "NOT(space_used)",
        },
        elevations=elevations,
        drawings=("space_used", CHARTS),
        example={"size_braces": "Yes", **(defaults or {})}
        | dict.fromkeys(f"{_OF_EVERY_EXAMPLE} {cleared}".split()),
        general=_GENERAL,
    )


ARRANGEMENTS = {
    "five-step": _arranged(
        steps=("Design", "Floor forces", "Members ?"),
        studies=("Cost and benefit",),
        elevations=_BOTH_WAYS,
        shown={"Members ?": "frame_in_use=1"} | _ONLY_STOREYS,
        cleared="xi_target_? period_? dampers_? angle_?",
        defaults={"frame_wanted": "No"},
    ),
    "five-step-existing": _arranged(
        steps=("Capacity", "Strategies ?", "Design", "Floor forces"),
        studies=("Study ?",),
        studied=_STUDIED,
        shown={"Study ?": _STUDIED} | _ONLY_STOREYS,
        defaults={"study_wanted": "No"},
        elevations=_BOTH_WAYS,
        unreported=("Study ?: Reduction factors*",),
        cleared="period_? typed_* dampers_? angle_? strategy_xi_? strategy_q_? strategy_[xy]",
    ),
    "viscoelastic-mse": _arranged(
        inputs=("Inputs", "Material", "Tests", "Temperature"),
        structure=("Frames", "Sections", "Proposal", "Structure", "Plan", "Model"),
        steps=("Design", "Stiffness", "Braces", "Drifts", "Members", "Layers"),
        results=("Incremental",),
        elevations=(_elevation("The building", has_mounts=False),),
        cleared="drift_limit_* xi_fixed eta_assumed",
    ),
    "eprrc": _arranged(
        steps=("Capacity", "Curves", "Demands", "Totals", "One damper"),
        cleared="target_drift typed_* eta_d dampers angle",
        defaults={"point_source": "Computed", "pushover_source": "Model"},
    ),
    "evd-ddbd": _arranged(
        steps=("ELF*", "DDBD*", "Step 5"),
        studies=("Damping",),
        tools=("Refit", "Test loop"),
        shown={
            "ELF*": "elf_wanted",
            "Inputs: For ELF": "elf_wanted",
            "DDBD*": "ddbd_wanted",
            "Inputs: For DDBD": "ddbd_wanted",
        },
        cleared="design_by k_brace period strength design_ductility design_drift yield_drift "
        "xi_dampers r_factor overstrength c_d",
        defaults={"show_both": "No"},
    ),
    "time-history": _arranged(
        inputs=("Model", "Inputs"),
        structure=("Structure", "Frames", "Plan"),
        steps=("Modes",),
        studies=("Scatter", "Incremental"),
        cleared="ductility_limit acceleration_limit damper_*_limit",
    ),
}
