"""The Site sheet of every template. It defines `site`, which worksheet functions take."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlvd.hazard.codes import asce7, ec8, gb50011, ntc, standard2800
from xlvd.hazard.spectrum import MAX_PLAUSIBLE_PGA
from xlvd.hazard.tabulated import DAMPING_RULES, MAX_ORDINATE, RIGID_PERIOD
from xlvd.templates.kit import (
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    Calc,
    Chart,
    Choice,
    Index,
    Input,
    Label,
    Number,
    Result,
    Series,
    Sheet,
    Workbook,
)
from xlvd.templates.kit.rules import Rule
from xlvd.udfs.cells import Cell
from xlvd.udfs.site import CODES, DESIGN_CODES, code_named, plain_word

SUITE_MEAN = 'site_code="Suite mean"'
_TABLE = 'OR(site_code="Table",site_code="ASCE 7-22")'
_NTC = 'site_code="NTC 2018"'
_TABLE_ROWS = 650  # a curve to 6 s in steps of 0.01 s
_PARAMETER_ROWS = 10
_CURVE_POINTS = 121
_LEAST_IMPORTANCE = 0.8
_LEAST_IRANIAN_PGA = 0.2


@dataclass(frozen=True)
class _Field:
    key: str
    symbol: str
    meaning: str
    rule: Rule = POSITIVE
    unit: str = ""
    note: str = ""
    default: Cell = None
    optional: bool = False
    unless: str = ""  # the formula under which it is not needed


def _one_of(options: Mapping[str, object] | tuple[str, ...]) -> Choice:
    return Choice(tuple(options))


_PGA = Number(above=0, at_most=MAX_PLAUSIBLE_PGA)
_UP_TO_4 = Number(above=0, at_most=4)
_IMPORTANCE = Number(above=0, at_most=3)
_ANNEX = "Only if a national annex changes it"
_GB_PEAK_GIVEN, _GB_TG_GIVEN = 'site_gb_alpha_max<>""', 'site_gb_tg<>""'
_NTC_HAZARD = (
    _Field("ag", "a_g", "Acceleration on rock", _PGA, "g"),
    _Field("F0", "F_0", "Spectral amplification", Number(above=0, at_most=5)),
    _Field("TC_star", "T_C*", "End of the plateau on rock", Number(above=0, at_most=2), "s"),
)
_NTC_STATES = {state.lower(): state for state in ntc.LIMIT_STATES.values()}

# For each code: the middle of its defined names, the title of its section, and its inputs.
_FORMS = {
    "EC8": (
        "ec8",
        "EC8: EN 1998-1:2004, 3.2.2.2",
        (
            _Field("ag", "a_gR", "Reference acceleration on rock", _PGA, "g"),
            _Field("importance", "γ_I", "Importance factor", _IMPORTANCE, default=1.0),
            _Field("ground", "", "Ground type", _one_of(ec8.GROUNDS[1]), note="A to E"),
            _Field("type", "", "Spectrum type", Choice(("1", "2")), note="1 or 2", default=1.0),
            _Field("S", "S", "Soil factor", _UP_TO_4, "", _ANNEX, optional=True),
            _Field("TB", "T_B", "Start of the plateau", _UP_TO_4, "s", _ANNEX, optional=True),
            _Field("TC", "T_C", "End of the plateau", _UP_TO_4, "s", _ANNEX, optional=True),
            _Field(
                "TD", "T_D", "Start of constant displacement", POSITIVE, "s", _ANNEX, None, True
            ),
        ),
    ),
    "NTC 2018": (
        "ntc",
        "NTC 2018, 3.2.3.2.1: the site at SLV",
        (
            *_NTC_HAZARD,
            _Field("soil", "", "Soil category", _one_of(ntc.SOILS), note="A to E"),
            _Field("topography", "", "Topography", _one_of(ntc.TOPOGRAPHIES), "", "T1 to T4", "T1"),
            _Field("S", "S", "Soil factor", _UP_TO_4, "", "If given, replaces S_S S_T", None, True),
        ),
    ),
    "GB 50011": (
        "gb",
        "GB 50011-2010, 5.1.4 and 5.1.5",
        (
            _Field(
                "intensity", "", "Intensity", Choice(gb50011.INTENSITIES), unless=_GB_PEAK_GIVEN
            ),
            _Field(
                "level",
                "",
                "Earthquake level",
                _one_of(gb50011.ALPHA_MAX),
                note="Of the procedure. The frequent and the rare one are always verified",
                unless=f"AND({_GB_PEAK_GIVEN},{_GB_TG_GIVEN})",
            ),
            _Field(
                "site_class", "", "Site class", Choice(gb50011.SITE_CLASSES), unless=_GB_TG_GIVEN
            ),
            _Field("group", "", "Design group", Choice(("1", "2", "3")), unless=_GB_TG_GIVEN),
            _Field(
                "alpha_max",
                "α_max",
                "Plateau",
                _UP_TO_4,
                unit="g",
                note="If given, replaces the code's table",
                optional=True,
            ),
            _Field(
                "Tg",
                "T_g",
                "Characteristic period",
                Number(at_least=0.1, at_most=2),
                unit="s",
                note="If given, replaces the code's table",
                optional=True,
            ),
        ),
    ),
    "ASCE 7-16": (
        "asce",
        "ASCE 7-16, 11.4.6",
        (
            _Field("SDS", "S_DS", "Design acceleration, short periods", _UP_TO_4, "g"),
            _Field("SD1", "S_D1", "Design acceleration at 1 s", _UP_TO_4, "g"),
            _Field("TL", "T_L", "Long-period transition", Number(above=0, at_most=20), "s"),
            _Field("level", "", "Level", _one_of(asce7.LEVELS), "", "MCE is 1.5 times", "design"),
        ),
    ),
    "Standard 2800": (
        "iran",
        "Standard 2800, 4th edition",
        (
            _Field("A", "A", "Design base acceleration", _PGA, "g", "0.20, 0.25, 0.30 or 0.35"),
            _Field("soil", "", "Soil type", _one_of(standard2800.SOILS), note="I to IV"),
            _Field("importance", "I", "Importance factor", _IMPORTANCE, default=1.0),
        ),
    ),
    "ASCE 7-22": (
        "asce22",
        "ASCE 7-22, 11.4.5 and 21.4: the multi-period spectrum",
        (
            _Field("table", "", "Level of your table", _one_of(asce7.LEVELS), "", "design or MCE"),
            _Field(
                "vs30", "v_s30", "Shear-wave velocity", Number(at_least=50, at_most=3000), "m/s"
            ),
        ),
    ),
    "Table": (
        "table",
        "Table: your own spectrum at 5 % damping",
        (
            _Field(
                "follows", "", "It is the design level of", _one_of(DESIGN_CODES), default="EC8"
            ),
            _Field(
                "damping_rule", "", "Other damping as in", _one_of(DAMPING_RULES), default="EC8"
            ),
            _Field(
                "TC",
                "T_C",
                "Corner period, also of a suite mean",
                _UP_TO_4,
                unit="s",
                note="Blank: found from the curve",
                optional=True,
            ),
        ),
    ),
}


def add_site(workbook: Workbook, defaults: Mapping[str, Any]) -> None:
    """`defaults` has `code` and that code's keys, as in a site written as text.

    The suite mean comes from the Records sheet, so the workbook needs `add_records` too.
    """
    given = {plain_word(key): value for key, value in defaults.items()}
    chosen = code_named(given.pop("code"))
    unknown = given.keys() - {plain_word(key) for key in _names(chosen)}
    if unknown:
        raise ValueError(f"{chosen} has no inputs {sorted(unknown)}")
    sheet = workbook.sheet("Site", "Site and design spectrum")
    sheet.section("Design spectrum")
    sheet.input(
        "site_code",
        "",
        "Code, table or suite mean",
        chosen,
        rule=Choice(CODES),
        note="Fill in its section below, and no other",
        affects=(),
    )
    state = f'IF(AND({SUITE_MEAN},NOT(suite_mean_current)),"OUT OF DATE: press Run. ","")'
    label = f'{state}&VD_SITE_VALUE(site,"label")'
    sheet.line("site_label", "", "Design spectrum in use", label, wide=True, summary=True)
    _add_site_cell(workbook)
    for code in _FORMS:
        if code != "Table":
            _add_form(sheet, code, given if code == chosen else {})
        if code == "NTC 2018":
            _add_limit_states(sheet, given if code == chosen else {})
    _add_parameters(workbook, sheet)
    _add_charts(workbook, sheet)
    sheet.section("Suite mean")
    sheet.note(
        "The mean spectrum of the records imported on Records, computed at each damping ratio. "
        "Importing or running stores it. Records keep their own size unless you give a PGA or "
        "factors there."
    )
    _add_form(sheet, "Table", {})
    _add_table(sheet)
    _add_checks(workbook)
    typed = [name for key, name in _names(chosen).items() if plain_word(key) in given]
    workbook.example_value("the site", "site_code", *typed)
    workbook.require(
        "site_table_period",
        f"OR(NOT({_TABLE}),INDEX(site_table_period,1)<={RIGID_PERIOD})",
        "start the table at 0 s, with the peak ground acceleration",
    )


def _name(code: str, field: _Field) -> str:
    return f"site_{_FORMS[code][0]}_{field.key.lower().removeprefix('site_')}"


def _names(code: str) -> dict[str, str]:
    """The inputs of a code, by their keys."""
    names = {field.key: _name(code, field) for field in _FORMS[code][2]}
    for ending, state in _NTC_STATES.items() if code == "NTC 2018" else ():
        names |= {f"{each.key}_{state}": f"{_name(code, each)}_{ending}" for each in _NTC_HAZARD}
    return names


def _add_limit_states(sheet: Sheet, given: Mapping[str, Cell]) -> None:
    sheet.section("NTC 2018: the other limit states", _NTC_STATES)
    notes = (
        "SLO and SLD are run if given. Blank at SLC takes 1.3 times SLV",
        "Blank, with T_C*: the shape of SLV",
        "Basis shows the factors on the records",
    )
    for field, note in zip(_NTC_HAZARD, notes, strict=True):
        sheet.input(
            f"{_name('NTC 2018', field)}_{{d}}",
            field.symbol,
            field.meaning,
            [given.get(plain_word(field.key + state)) for state in _NTC_STATES],
            field.unit,
            field.rule,
            note=note,
            optional=True,
            when=_NTC,
            affects=(),
        )


def _add_form(sheet: Sheet, code: str, given: Mapping[str, Cell]) -> None:
    _, title, fields = _FORMS[code]
    sheet.section(title)
    for field in fields:
        chosen = f'site_code="{code}"'
        sheet.input(
            _name(code, field),
            field.symbol,
            field.meaning,
            given.get(plain_word(field.key), field.default),
            unit=field.unit,
            rule=field.rule,
            note=field.note,
            optional=field.optional,
            when=f"AND({chosen},NOT({field.unless}))" if field.unless else chosen,
            used=_used(code, field),
            affects=(),
        )


def _used(code: str, field: _Field) -> str:
    """Where that is more often than the field is needed."""
    if code == "Table" and field.key == "TC":
        return f'OR(site_code="Table",{SUITE_MEAN})'
    return f'site_code="{code}"' if field.key == "level" else ""


def _add_keys(workbook: Workbook, name: str, pairs: list[tuple[str, str]]) -> None:
    """Keys beside formulas. Joined into text, their numbers would take the user's decimal sign."""
    keys, values = zip(*pairs, strict=True)
    columns = [Label("", "Key", values=keys), Calc(f"{name}_value", "Value", by_row=values)]
    workbook.data.table(name, columns, len(pairs))


def _add_site_cell(workbook: Workbook) -> None:
    """Only the chosen code's inputs are watched, so that the others make nothing stale."""
    pairs = [("code", 'site_code&""')]
    for code in _FORMS:
        for key, name in _names(code).items():
            chosen = f'site_code="{code}"'
            chosen = f"OR({chosen},{SUITE_MEAN})" if name == "site_table_tc" else chosen
            pairs.append((key, f'IF(AND({chosen},{name}<>""),{name},"")'))
    stored = f'IF({SUITE_MEAN},SUBSTITUTE(suite_mean_table,"dampings=",""),"")'
    _add_keys(workbook, "site_keys", [*pairs, ("dampings", stored)])

    def call(function: str) -> str:
        return f"IF({_TABLE},{function}(site_keys,site_table),{function}(site_keys))"

    data = workbook.data
    data.line(
        "site_rows", "", "The table in use", f'IF({_TABLE},VD_FINGERPRINT(site_table),"none")'
    )
    data.line("site", "", "The site for worksheet functions", call("VD_SITE"))
    data.line("site_problem", "", "What is wrong with it", call("VD_SITE_PROBLEM"))
    data.line("site_longest_period", "", "Its end", 'VD_SITE_VALUE(site,"longest_period")', "s")
    workbook.watch("site_keys_value")
    workbook.watch("site_rows")
    others = ",".join(f'site_code<>"{code}"' for code in _FORMS)
    workbook.require("site_code", f'OR(AND({others}),site_problem="")', "=site_problem")
    workbook.require(
        "site_code",
        f"OR(NOT({SUITE_MEAN}),record_imported_in_use+record_pasted_cells>0)",
        "the suite mean needs imported records: import them on Records, and use them",
    )


def _flag_if_below_table(workbook: Workbook, code: str, key: str, others: tuple[str, ...]) -> None:
    """A typed value replaces the one that the code derives from the `others`."""
    fields = {field.key: field for field in _FORMS[code][2]}
    typed, names = _name(code, fields[key]), [_name(code, fields[each]) for each in others]
    keys = f"{typed}_of_code"
    _add_keys(workbook, keys, [("code", f'"{code}"'), *zip(others, names, strict=True)])
    of_code = f'VD_SITE_VALUE({keys},"{key}")'
    workbook.preliminary(
        f"{typed}<0.98*{of_code}",
        f"The {fields[key].meaning.lower()} typed on Site, {{{typed}}}, is below that of {code} "
        f"for this site: clear it ({typed}), or give a site study's spectrum as a table.",
        when=f'AND(site_code="{code}",COUNTA({typed},{",".join(names)})={len(names) + 1})',
    )


def _add_checks(workbook: Workbook) -> None:
    workbook.preliminary(
        'AND(site_code="GB 50011",site_gb_level="")',
        "The earthquake level of αmax is not given, so the frequent and the rare one are guessed: "
        "choose it on Site (site_gb_level).",
    )
    workbook.preliminary(
        SUITE_MEAN,
        "The site is the mean of your records, so nothing shows that they are as strong as a code "
        "asks: choose a code or a table on Site (site_code).",
    )
    for code in ("EC8", "Standard 2800"):
        importance = f"site_{_FORMS[code][0]}_importance"
        workbook.preliminary(
            f"{importance}<{_LEAST_IMPORTANCE}",
            f"The importance factor is {{{importance}}}; the least of {code} is "
            f"{_LEAST_IMPORTANCE}. Raise it on Site ({importance}).",
            when=f'site_code="{code}"',
        )
    workbook.preliminary(
        f'AND(site_code="Standard 2800",site_iran_a<{_LEAST_IRANIAN_PGA})',
        f"The base acceleration is {{site_iran_a}} g; the least of Standard 2800 is "
        f"{_LEAST_IRANIAN_PGA} g. Raise it on Site (site_iran_a).",
    )
    _flag_if_below_table(workbook, "NTC 2018", "S", ("ag", "F0", "TC_star", "soil", "topography"))
    for key in ("alpha_max", "Tg"):
        _flag_if_below_table(
            workbook, "GB 50011", key, ("intensity", "level", "site_class", "group")
        )
    workbook.check(
        "Peak ground acceleration of the site",
        'VD_SITE_VALUE(site,"pga")',
        "<=",
        "1",
        unit="g",
        fmt="0.000",
        advice="Accelerations on Site are in g. Divide a value in m/s² by 9.81.",
        warning=True,
    )


def _add_parameters(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Values that fix the curve", new_page=True)
    columns = [
        Result("", "Meaning", key="meaning", span=4, text=True),
        Result("", "Key", key="key", text=True),
        Result("", "Value", key="value", span=2, fmt="0.000"),
        Result("", "Unit", key="unit", text=True),
        Result("", "Source", key="source", span=4, text=True),
    ]
    sheet.line("", "", "At other damping", 'VD_SITE_VALUE(site,"damping_note")', wide=True)
    rows, count = "VD_SITE_PARAMETERS(site)", "site_parameter_count"
    workbook.data.line(count, "", "Values that fix the curve", f"COUNT({rows})")
    sheet.table("site_parameters", columns, _PARAMETER_ROWS, array=rows, count=count)


def _add_charts(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Spectra")
    sheet.input(
        "site_chart_damping",
        "ξ",
        "Damping of the second curve",
        0.20,
        rule=FRACTION,
        note="For these charts only",
        affects=(),
    )
    # Squared spacing keeps the corners of the plateau sharp.
    period = f"MIN(site_longest_period,6)*(([#]-1)/{_CURVE_POINTS - 1})^2"
    for name, damping, first in (
        ("site_curve", "", [Calc("site_curve_period", "Period", "s", period)]),
        ("site_damped", ",site_chart_damping", []),
    ):
        displacement = f"[{name}_sa]*gravity*([site_curve_period]/(2*PI()))^2"
        columns = [Result(f"{name}_sa", "Sa", "g"), Calc(f"{name}_sd", "Sd", "m", displacement)]
        workbook.data.table(
            name,
            [Index(heading="Point"), *first, *columns],
            _CURVE_POINTS,
            array=f"VD_SPECTRUM(site,site_curve_period{damping})",
        )

    def chart(title: str, axis: str, ordinate: str) -> Chart:
        series = [
            Series("5 % damping", "site_curve_period", f"site_curve_{ordinate}"),
            Series("Damping ξ", "site_curve_period", f"site_damped_{ordinate}", "dashed"),
        ]
        return Chart(title, "Period, s", axis, series, x_range=(0, None), y_range=(0, None))

    sheet.charts(
        chart("Pseudo-acceleration", "Sa, g", "sa"), chart("Displacement", "Sd, m", "sd"), rows=18
    )


def _add_table(sheet: Sheet) -> None:
    sheet.section("Rows of your spectrum", shown=_TABLE)
    sheet.note(
        f"Type or paste up to {_TABLE_ROWS} rows, from 0 s to at least 4 s (ASCE 7-22: 5 s) and "
        "twice the building's period. The curve is straight between rows."
    )
    columns = [
        Input("site_table_period", "Period", "s", rule=NOT_NEGATIVE),
        Input("site_table_sa", "Sa", "g", rule=Number(above=0, at_most=MAX_ORDINATE)),
    ]
    sheet.table(
        "site_table", columns, _TABLE_ROWS, min_rows=2, when=_TABLE, affects=(), printed_rows=12
    )
