"""The two hazard levels, and what each design hands to the verification."""

from dataclasses import replace

from xlvd.templates.kit.formulas import or_else
from xlvd.templates.verification import Direction
from xlvd.templates.verification.cases import storey_inputs

LEVELS = {"de": "DE", "mce": "MCE"}


def _predicted(level: str) -> dict[str, str]:
    """DDBD says nothing of the MCE."""
    columns = ("drift_ratio", "damper_force", "damper_stroke", "damper_velocity")
    pairs = {key: (f"MAX(elf_{key}_{level})", f"MAX(ddbd_{key})") for key in columns}
    pairs["damper_force"] = (pairs["damper_force"][0], "damper_factor*MAX(ddbd_damper_force)")
    roof = (f"SQRT(elf_roof_{level}^2+elf_residual_roof_{level}^2)", "MAX(ddbd_shape)")
    nothing = '""'
    return {
        key: f"IF(by_elf,{by_elf},{by_ddbd if level == 'de' else nothing})"
        for key, (by_elf, by_ddbd) in ({"roof": roof} | pairs).items()
    }


def _of_frame(given: str, by_elf: str, by_ddbd: str) -> str:
    return f"IF(COUNT({given})>0,[{given}],IF(by_elf,[{by_elf}],[{by_ddbd}]))"


DIRECTION = Direction(
    keys=("frequent", "de", "mce"),
    frame={
        "mass": "[storey_mass]",
        "height": "[storey_height]",
        "stiffness": _of_frame("storey_stiffness", "elf_stiffness", "ddbd_storey_stiffness"),
        "yield_shear": _of_frame("storey_yield_shear", "elf_yield_shear", "ddbd_yield_shear"),
        "hardening": "hardening",
        "rule": "LOWER(storey_rule)",
    },
    proposal={
        "dampers": "IF(IF(by_elf,elf_constant,1)>0,[storey_dampers],0)",
        "angle": "[storey_angle]",
        "k_brace": or_else("k_brace"),
        "c": "damper_factor*IF(by_elf,elf_constant,[ddbd_c])",
        "alpha": "alpha",
    },
    predicted={"site": _predicted("de"), "rare": _predicted("mce")},
    predicted_dampers={
        peak: f'IF(by_elf,[elf_damper_{peak}_mce],"")' for peak in ("force", "stroke", "velocity")
    },
    predicted_level="rare",
    in_range="elf_in_range",
    inputs=storey_inputs(
        "height", "mass", "stiffness", "yield_shear", period="period", strength="strength"
    ),
    least_shear='IF(AND(by_elf,as_proposed),elf_minimum_shear_de,"")',
    credited_damping="IF(by_elf,elf_viscous_sizing,xi_dampers)",
)
CASES = tuple(
    replace(DIRECTION.case(level), label=label)
    for level, label in zip(("site", "rare"), LEVELS.values(), strict=True)
)
