"""Released names whose cells have moved or merged. Users' formulas and scripts hold them."""

from xlvd.templates.kit import Calc, Index, Workbook

COPY_OF = "_copy_of_"  # in the name of a column that only repeats another


def _schedule(*stems: str, prefix: str = "order") -> dict[str, str]:
    return {f"{prefix}_{stem}": f"schedule_{stem}" for stem in stems}


def _demand(*peaks: str, prefix: str = "demand") -> dict[str, str]:
    return {f"{prefix}_{peak}": f"schedule_demand_{peak}" for peak in peaks}


_ALIASES = {
    "five-step": {f"frame_period_{key}": f"frame_period_1_{key}" for key in "xy"},
    "eprrc": {
        "level_factor_moderate": "suite_factor",
        "level_factor_severe": "level_factor_rare",
        "level_limit_moderate": "drift_limit",
        "level_limit_severe": "level_limit_rare",
        "level_pga_moderate": "level_pga_site",
        "level_pga_severe": "level_pga_rare",
        "order_margin": "stroke_factor",
        "order_count": "order_total",
        "largest_storage": "order_largest_size",
        "largest_force": "order_largest_force",
        "largest_stroke": "order_largest_stroke",
        **_schedule("force", "stroke"),
        **_demand("force", "stroke", prefix="peak"),
    },
    "evd-ddbd": {
        "mce_factor": "level_factor_rare",
        "drift_limit_de": "drift_limit",
        "drift_limit_mce": "level_limit_rare",
        "order_c": "schedule_size",
        "order_margin": "schedule_margin_stroke",
        **_schedule("count", "force", "stroke", "velocity"),
        **_demand("force", "stroke", "velocity"),
    },
    "viscoelastic-mse": {
        "schedule_dampers": "order_total",
        **_schedule("count", "force", "stroke", "thickness"),
    },
}
_FIVE_STEP = {"order_alpha": "alpha", "force_factor": "MAX(schedule_margin_force_x)"} | {
    f"{stem}_{key}": f"MAX({column}_{key})"
    for key in "xy"
    for stem, column in {
        "order_each": "used_count",
        "order_k": "used_brace",
        **_demand("force", "stroke", "velocity"),
    }.items()
}
_LIMITS = "acceleration damper_force damper_stroke damper_velocity ductility total_shear"
_FORMULAS = {
    "five-step": _FIVE_STEP
    | {f"opt_own_ductility_{key}": "1" for key in "xy"}
    | {f"opt_own_storey_shear_{key}": f"base_shear_{key}" for key in "xy"},
    "five-step-existing": _FIVE_STEP
    | {f"opt_own_ductility_{key}": f"mu_capacity_{key}" for key in "xy"},
    "viscoelastic-mse": {"opt_strain": "strain_limit"},
    "time-history": {
        f"opt_own_{key}": f'IF({key}_limit="","",{key}_limit)' for key in _LIMITS.split()
    },
    "eprrc": {"largest_brace": "MAX(used_brace)"},
    "evd-ddbd": {"order_alpha": "alpha", "order_k": 'IF(k_brace="","rigid",k_brace)'},
}
# Tables by their columns, after the storey's number, and their rows.
_TABLES = {
    "viscoelastic-mse": {
        "order": ("order_count order_width order_side order_thickness order_stiffness "
                  "order_stroke order_force", 20),
    },
    "evd-ddbd": {
        "order": ("order_count order_c demand_force demand_stroke demand_velocity order_margin "
                  "order_force order_stroke order_velocity", 40),
    },
}  # fmt: skip
# Keys of `--json` that the design in brief no longer has, with their labels and units.
_KEYS = {
    "viscoelastic-mse": {"schedule_dampers": ("Dampers in all", "")},
    "eprrc": {
        "order_count": ("Dampers in all", ""),
        "largest_storage": ("Largest storage stiffness", "kN/m"),
        "largest_brace": ("Largest brace stiffness", "kN/m"),
        "largest_force": ("Largest force capacity", "kN"),
        "largest_stroke": ("Largest stroke capacity, each way", "m"),
    },
    "evd-ddbd": {"order_period": ("Period of the frame", "s")},
    "time-history": {
        f"tha_{prefix}{peak}_model": (f"{label} ({which})", "")
        for peak, label in {
            "drift_ratio": "Largest drift ratio",
            "acceleration": "Largest floor acceleration, g",
            "total_shear": "Base shear, frame and dampers, kN",
        }.items()
        for prefix, which in {"bare_": "Bare", "": "Damped", "ratio_": "Ratio"}.items()
    },
}


def add_released_names(workbook: Workbook) -> None:
    workbook.aliases |= _ALIASES.get(workbook.kind, {})
    for name, formula in _FORMULAS.get(workbook.kind, {}).items():
        workbook.data.line(name, "", name, formula)
    for name, (columns, rows) in _TABLES.get(workbook.kind, {}).items():
        copies = [_copy(workbook, name, each) for each in columns.split()]
        workbook.data.table(name, [Index(), *copies], rows, count="storey_count")


def _copy(workbook: Workbook, table: str, column: str) -> Calc:
    source = workbook.aliases.get(column, column)
    formula = f'IF(ISBLANK([{source}]),"",[{source}])'
    return Calc(f"xlvd_{table}{COPY_OF}{column}", column, formula=formula)


def released_keys(kind: str) -> dict[str, tuple[str, str]]:
    """The label and the unit of each name that `--json` prints besides the design in brief."""
    return _KEYS.get(kind, {})
