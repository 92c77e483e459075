"""One point of the curve in plain formulas, so that a checker can follow the functions' result."""

from xlvd.procedures.eprrc import DAMPER_EFFICIENCY
from xlvd.templates.kit import Sheet

_SERIES = "((work_storage_{d}+kb_over_ks)^2+(eta_d*work_storage_{d})^2)"
_GROWTH = "(beta+work_ka_{d})*(mu-1)/(1+work_ka_{d})"
_PAPER = (
    "(1+(0.05-work_damping_{d})/(0.08+1.6*work_damping_{d}))"
    "*(work_period_{d}*ts_over_tg/elastic_period)"
    "^(2-IF(ts_over_tg>1,0.9+(0.05-work_damping_{d})/(0.3+6*work_damping_{d}),0))"
)
# Name, symbol, meaning, formula, unit, format and source.
_LINES = (
    (
        "ka",
        "K′_a / K_s",
        "Storage, with the brace",
        f"((1+eta_d^2)*work_storage_{{d}}+kb_over_ks)*work_storage_{{d}}*kb_over_ks/{_SERIES}",
        "",
        "0.0000",
        "((1 + η_d²) K′_d + K_b) K′_d K_b / D, Eq. 1",
    ),
    (
        "loss",
        "K″_a / K_s",
        "Loss, with the brace",
        f"eta_d*work_storage_{{d}}*kb_over_ks^2/{_SERIES}",
        "",
        "0.0000",
        "η_d K′_d K_b² / D, Eq. 2",
    ),
    (
        "secant",
        "k",
        "Secant over elastic stiffness",
        "(1+beta*(mu-1))/mu+work_ka_{d}",
        "",
        "0.0000",
        "(1 + β (μ_s − 1)) / μ_s + K′_a / K_s",
    ),
    (
        "period",
        "T′",
        "Equivalent period",
        "elastic_period/SQRT(work_secant_{d})",
        "s",
        "0.000",
        "T_s / √k, Eqs. 26 and 27",
    ),
    (
        "growth",
        "x",
        "Stiffness gained after yield",
        _GROWTH,
        "",
        "0.0000",
        "(μ_s − 1)(β + K′_a / K_s) / (1 + K′_a / K_s)",
    ),
    (
        "hysteretic",
        "ζ′_s",
        "Damping from yielding",
        "2*kappa/(PI()*mu)*((mu-1)*IF(ABS(work_growth_{d})<1E-9,1,"
        "LN(1+work_growth_{d})/work_growth_{d})-LN(mu))",
        "",
        "0.00%",
        "2κ ((μ_s − 1) ln(1 + x) / x − ln μ_s) / (π μ_s), Eqs. 31, 36",
    ),
    (
        "viscous",
        "ζ′_a",
        "Damping from the dampers",
        "work_loss_{d}/(2*work_secant_{d})",
        "",
        "0.00%",
        "K″_a / (2 k K_s), Eq. 29",
    ),
    (
        "damping",
        "ζ′",
        "Equivalent damping",
        f"xi_inherent+work_hysteretic_{{d}}+{DAMPER_EFFICIENCY}*work_viscous_{{d}}",
        "",
        "0.00%",
        f"ζ_0 + ζ′_s + {DAMPER_EFFICIENCY} ζ′_a, Eqs. 28 and 34",
    ),
    (
        "sd",
        "S",
        "Spectral displacement, to scale",
        f'IF(basis="Paper",{_PAPER},VD_SPECTRUM_SD(site,work_period_{{d}},work_damping_{{d}}))',
        "",
        "0.0000",
        "Paper: η_2 (T′ / T_g)^(2 − γ). Spectrum: S_d(T′, ζ′)",
    ),
)


def add_working(sheet: Sheet) -> None:
    columns = {"bare": "Bare", "damped": "Damped"}
    sheet.section("Step 5 worked through for the storey that needs most", columns)
    sheet.line("governing_storey", "", "Storey", "MATCH(MAX(loss_ratio),loss_ratio,0)", fmt="0")
    sheet.line(
        "work_storage_{d}",
        "K′_d / K_s",
        "Storage of the dampers",
        ("0", "MAX(loss_ratio)/eta_d"),
        fmt="0.0000",
        source="K″_d / (η_d K_s), under Demands",
    )
    for stem, *rest in _LINES:
        sheet.line(f"work_{stem}_{{d}}", *rest)
    sheet.line(
        "work_rd",
        "R′_d",
        "Displacement reduction",
        "work_sd_damped/work_sd_bare",
        fmt="0.000",
        source="Damped over bare, Eqs. 37 and 39",
    )
    sheet.line(
        "work_ra",
        "R′_a",
        "Acceleration reduction",
        "SQRT(1+4*work_damping_damped^2)*work_rd*work_secant_damped/work_secant_bare",
        fmt="0.000",
        source="√(1 + 4ζ′²) R′_d (bare T′ / damped T′)², Eq. 38",
    )
    sheet.note(
        "D = (K′_d + K_b)² + (η_d K′_d)².  η_2 = 1 + (0.05 − ζ′) / (0.08 + 1.6 ζ′), Eq. 23.  "
        "γ = 0.9 + (0.05 − ζ′) / (0.3 + 6 ζ′), Eq. 21, or 0 if T_s is at most T_g."
    )
