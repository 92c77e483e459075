"""The layout of the Records sheet."""

from functools import partial

from xlvd.hazard.artificial import (
    DEFAULT_DURATION,
    HIGH_DAMPING,
    LIKE_RECORDS,
    MAX_DURATION,
    METHODS,
    MIN_DURATION,
)
from xlvd.hazard.record import MAX_POINTS, UNITS
from xlvd.hazard.scaling import RULES, pair_rule
from xlvd.templates.kit import (
    YES_NO,
    Chart,
    Choice,
    Input,
    Number,
    Series,
    Sheet,
    Stored,
    Value,
    Workbook,
)
from xlvd.templates.kit.formulas import quoted
from xlvd.templates.records.compliance import CURVE_POINTS, RANGE_POINTS, TABLE_PERIODS
from xlvd.templates.records.matching import add_matching
from xlvd.templates.records.pairing import add_pairing
from xlvd.templates.records.storage import DATA_ROWS, MAX_RECORDS
from xlvd.templates.site import SUITE_MEAN

IMPORTED = "Imported if any"
CHOOSE = "Choose the best"
SINGLE = "Each single component"
REMARK_ROWS = 100
_SITE_RULE = "As the site's code"
_HIGH = f"{100 * HIGH_DAMPING:g} %"
_FACTOR = Number(above=0, at_most=1000)
_PASTE_ROWS = MAX_POINTS + 100  # room for a header


def add_sheet(
    workbook: Workbook, period: str, shortest_period: str, yielded_period: str, damping: str
) -> None:
    sheet = workbook.sheet("Records", "Ground motions")
    sheet.buttons("import_records", "clear_records", "run")
    _add_choice(workbook, sheet)
    _add_scaling(workbook, sheet)
    _add_rule_changes(sheet)
    _add_rule(workbook, sheet, period, shortest_period, yielded_period)
    _add_compliance(workbook, sheet)
    add_matching(workbook, sheet, damping)
    _add_lists(sheet)
    _add_storage(workbook)
    workbook.add_limits(
        "The rules for sets of records follow secondary sources or are unconfirmed: compare those "
        "on Records with the printed code.",
        "Artificial and matched records scatter less than real ones, and artificial ones have no "
        "near-fault pulse. Confirm a final design with real records.",
    )


def _add_choice(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Which records")
    sheet.input("record_source", "", "Use", IMPORTED, "", Choice((IMPORTED, "Artificial")))
    sheet.input(
        "record_import_mode",
        "",
        "Importing files",
        "Replace",
        rule=Choice(("Replace", "Add", CHOOSE)),
        note=f"{CHOOSE} keeps those that best fit the site, within the limit on factors",
        affects=(),
    )
    sheet.input(
        "record_per_event",
        "",
        "Choose from one earthquake at most",
        3,
        rule=Number(whole=True, at_least=1),
        affects=(),
    )
    for_plain = partial(
        sheet.input, note="For files and pasted cells that state none", optional=True, affects=()
    )
    for_plain("record_units", "", "Units", None, "", Choice(UNITS))
    for_plain("record_dt", "Δt", "Time step", None, "s", Number(above=0, at_most=1))
    sheet.input(
        "record_baseline",
        "",
        "Correct the baseline",
        "No",
        rule=YES_NO,
        note="Of the imported records that drift. They stay stored as recorded",
    )
    sheet.input(
        "record_count",
        "",
        "How many to choose or generate",
        7,
        rule=Number(whole=True, at_least=3, at_most=MAX_RECORDS),
        note="Pairs, if the analysis is in plan",
    )
    sheet.input(
        "record_seed",
        "",
        "Artificial records: seed",
        1,
        rule=Number(whole=True, at_least=0, at_most=2**31 - 1),
        note="The same seed gives the same records",
    )
    sheet.input(
        "record_duration",
        "",
        "Artificial records: duration",
        DEFAULT_DURATION,
        unit="s",
        rule=Number(at_least=MIN_DURATION, at_most=MAX_DURATION),
        note="45 % of it is the strong part",
    )
    sheet.input(
        "record_method",
        "",
        "Artificial records: with damping they are",
        LIKE_RECORDS,
        rule=Choice(METHODS),
        note="Like the code gives the records of upgraded workbooks, and less drift above 1.5 s",
    )
    data = workbook.data
    data.line("record_imported", "", "Records imported", "COUNT(record_steps)")
    artificial = 'OR(record_source="Artificial",record_imported=0)'
    data.line("record_artificial", "", "Artificial records are used", artificial)
    data.line("record_pasted_cells", "", "Cells pasted", "COUNTA(record_paste)")
    matched = 'AND(record_scaling="Match",NOT(record_artificial))'
    data.line("suite_matched", "", "Real records are matched", matched)
    add_pairing(workbook)
    workbook.watch("twist_used")
    workbook.require(
        "record_count",
        f"NOT(AND(twist_used,record_count>{MAX_RECORDS // 2}))",
        f"a workbook holds {MAX_RECORDS // 2} pairs: give fewer",
    )
    workbook.watch("record_pasted_cells")
    workbook.require(
        "record_use",
        "OR(record_artificial,record_imported_in_use+record_pasted_cells>0)",
        "every imported record is left out: use at least one, or choose artificial records",
    )


def _add_scaling(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Suite and scaling")
    left_out = "(record_imported-IF(twist_used,2,1)*suite_size)"
    description = (
        'suite_size&IF(record_artificial," ARTIFICIAL"," imported")&IF(twist_used," pairs","")'
        '&IF(record_artificial,", matched to the design spectrum with seed "&record_seed,'
        'IF(suite_matched,", matched to the design spectrum","")'
        f'&IF({left_out}>0,", and "&{left_out}&" left out",""))'
    )
    sheet.line("suite_description", "", "Records in use", description, wide=True, summary=True)
    sheet.input(
        "record_scaling",
        "",
        "Scale to",
        "Code rule",
        rule=Choice(("Code rule", "Match", "PGA", "Sa(T1)", "None")),
        note="Code rule fits each record to the target, then raises all until the rule is met. "
        "Match first reshapes real records by wavelets. A suite mean is not fitted",
    )
    sheet.input(
        "record_level",
        "",
        "PGA or Sa(T1) to reach",
        None,
        unit="g",
        rule=Number(above=0, at_most=10),
        note="Blank: that of the design spectrum",
        optional=True,
    )
    sheet.input("record_factor", "", "Further factor on every record", 1, "", _FACTOR)
    sheet.input(
        "record_factor_limit",
        "",
        "Limit on factors",
        4,
        rule=_FACTOR,
        note="A larger factor warns. Chosen records lie between its inverse and it",
        affects=(),
    )
    sheet.input(
        "record_excess_limit",
        "",
        "Warn of a mean / target above",
        1.5,
        rule=_FACTOR,
        note="Where the rule sets no limit",
        affects=(),
    )
    workbook.require(
        "record_level",
        'OR(record_level="",record_scaling="PGA",record_scaling="Sa(T1)")',
        "this level is used only in scaling to PGA or Sa(T1): choose one of them, or clear it",
    )
    workbook.require(
        "record_scaling",
        f'NOT(AND({SUITE_MEAN},OR(record_scaling="Sa(T1)",suite_matched)))',
        "the site is the mean of these records, so they cannot be fitted to it: choose PGA or None",
    )


def _add_rule_changes(sheet: Sheet) -> None:
    sheet.section("Your changes to the code's rule for sets of records")
    sheet.note(
        "NTC's rule agrees with a transcript of the code; confirm the others against yours. A "
        "change that asks less than the code makes the verdict PRELIMINARY."
    )
    sheet.input("record_rule", "", "Rule", _SITE_RULE, "", Choice((_SITE_RULE, *RULES)))
    seconds = Number(above=0, at_most=30)
    sheet.input(
        "record_shortest", "", "Start of the period range", None, "s", seconds, optional=True
    )
    sheet.input("record_longest", "", "End of the period range", None, "s", seconds, optional=True)
    sheet.input(
        "record_required_ratio",
        "",
        "Least mean / target",
        None,
        rule=Number(above=0, at_most=3),
        note="Such as 0.9",
        optional=True,
    )
    sheet.input(
        "record_required_count",
        "",
        "Least number of records",
        None,
        rule=Number(whole=True, at_least=1),
        optional=True,
    )


def _add_rule(
    workbook: Workbook, sheet: Sheet, period: str, shortest_period: str, yielded_period: str
) -> None:
    sheet.section("Rule in use")
    follows = f'IF({SUITE_MEAN},"EC8",IF(site_code="Table",site_table_follows,site_code))'
    by_site = f'IF(LEFT({follows},4)="ASCE","ASCE 7-16 ch. 18",{follows})'
    workbook.data.line("code_rule", "", "Rule of the site's code", by_site)
    rule = f'IF(record_rule="{_SITE_RULE}",code_rule,record_rule)'
    workbook.data.line("suite_rule", "", "Rule for the records", rule)
    overrides = "record_shortest,record_longest,record_required_ratio,record_required_count"
    shown = f'suite_rule&IF(COUNT({overrides})>0,", changed","")'
    sheet.line("suite_rule_shown", "", "Rule", shown, source="Unconfirmed, but for NTC 2018")
    reshaped = "OR(record_artificial,suite_matched)"
    workbook.data.line("suite_reshaped", "", "The records are spectrally matched", reshaped)
    _add_components(workbook, sheet)
    sheet.line("suite_period", "T_1", "Fundamental period", period, "s", "0.000")
    other, longer = shortest_period or "suite_period", "suite_period"
    asked = {"shortest": "shortest", "longest": "longest"}
    asked |= {f"required_{key}": f"least_{key}" for key in ("ratio", "pga_ratio", "count")}
    ending = "Under ASCE 7-16 ch. 18, type a longer end if the frame yields"
    if yielded_period:
        longer = f'IF(suite_rule="ASCE 7-16 ch. 18",{yielded_period},{longer})'
        ending = "Under ASCE 7-16 ch. 18, 1.25 T_1M"
    workbook.data.results(
        f"VD_SUITE_RULE(code_rule,{longer.replace('suite_rule', 'code_rule')},suite_reshaped,"
        f"{other})",
        [Value(f"code_{stem}", key, "", key) for stem, key in asked.items()],
    )
    sheet.results(
        f"VD_SUITE_RULE(suite_rule,{longer},suite_reshaped,{other},{overrides})",
        [
            Value("suite_shortest", "shortest", "", "Start of the period range", "s", "0.000"),
            Value("suite_longest", "longest", "", "End of the period range", "s", "0.000", ending),
            Value("suite_required_ratio", "least_ratio", "", "Least mean / target", "", "0.00"),
            Value(
                "suite_allowed_ratio", "greatest_ratio", "", "Greatest mean / target", fmt="0.00"
            ),
            Value(
                "suite_required_pga_ratio",
                "least_pga_ratio",
                "",
                "Least mean PGA / that of the site",
                fmt="0.00",
                source="0: the rule sets none",
            ),
            Value("suite_required_count", "least_count", "", "Least number of records", "", "0"),
        ],
    )


def _add_components(workbook: Workbook, sheet: Sheet) -> None:
    """Say what is compared with the target, under each rule."""
    pairs = [
        "IF(suite_reshaped,{},{})".format(
            *(quoted(pair_rule(code, matched=each).description) for each in (True, False))
        )
        for code in RULES
    ]
    joint = {
        "SRSS": "the SRSS of a pair",
        "maximum direction": "the maximum direction of a pair",
    }
    singles = [
        quoted(
            f"{SINGLE}, though the code means {words}. That is on the safe side; an analysis in "
            "plan scales pairs"
            if (words := joint.get(pair_rule(code).measure))
            else SINGLE
        )
        for code in RULES
    ]
    at = f"MATCH(suite_rule,{{{','.join(map(quoted, RULES))}}},0)"
    workbook.data.line("suite_rule_number", "", "Position of the rule", at)
    in_pairs, alone = (f"CHOOSE(suite_rule_number,{','.join(each)})" for each in (pairs, singles))
    words = f"IF(twist_used,{in_pairs},{alone})"
    sheet.line("suite_components", "", "Compared with the target", words, wide=True)


def _add_compliance(workbook: Workbook, sheet: Sheet) -> None:
    sheet.section("Compliance of the scaled suite, at 5 % damping", new_page=True)
    sheet.stored("suite_least_ratio", "", "Least mean / target in the range", fmt="0.000")
    sheet.stored("suite_least_at", "", "… at the period", "s", "0.000")
    sheet.stored("suite_greatest_ratio", "", "Greatest mean / target in the range", fmt="0.000")
    sheet.stored("suite_greatest_at", "", "… at the period", "s", "0.000")
    sheet.stored("suite_pga_ratio", "", "Mean PGA / that of the site", fmt="0.000")
    sheet.stored(
        "suite_damped_ratio",
        "",
        f"Mean / target at T_1 and {_HIGH} damping",
        fmt="0.000",
        source="Below 1, dampers gain more in these records than the code grants",
    )
    data = workbook.data
    data.stored("suite_largest_factor", "", "Largest scale factor")
    data.stored("suite_doubtful", "", "Records with a warning")
    curves = ("period", "target", "mean", "least", "greatest", "damped_target", "damped_mean")
    data.table("suite_curve", [Stored(f"suite_curve_{key}", key) for key in curves], CURVE_POINTS)
    floor = [Stored("suite_floor_period", "period"), Stored("suite_floor_sa", "floor")]
    data.table("suite_floor", floor, RANGE_POINTS)
    x, axes = "suite_curve_period", ("Period, s", "Sa, g")
    elastic = [
        Series("Extremes", x, "suite_curve_least", "thin", 7),
        Series("Greatest", x, "suite_curve_greatest", "thin", 7, in_legend=False),
        Series("Target", x, "suite_curve_target", colour=6),
        Series("Mean", x, "suite_curve_mean", colour=0),
        Series("Floor", "suite_floor_period", "suite_floor_sa", "dashed", 1),
    ]
    damped = [
        Series("Target", x, "suite_curve_damped_target", colour=6),
        Series("Mean", x, "suite_curve_damped_mean", colour=0),
    ]
    sheet.charts(
        Chart("Scaled records at 5 % damping", *axes, elastic, x_range=(0, None)),
        Chart(f"Scaled records at {_HIGH} damping", *axes, damped, x_range=(0, None)),
        rows=18,
        by="run",
    )
    columns = [
        Stored(f"suite_table_{key}", heading, unit, fmt="0.000")
        for key, heading, unit in (
            ("period", "Period", "s"),
            ("target", "Target", "g"),
            ("mean", "Mean", "g"),
            ("ratio", "Mean / target", ""),
            ("least", "Least", "g"),
            ("greatest", "Greatest", "g"),
        )
    ]
    sheet.table("suite_table", columns, TABLE_PERIODS)
    sheet.section("Records of the run, as scaled")
    columns = [
        Stored("suite_names", "Record", span=6, text=True),
        Stored("suite_factors", "Factor", fmt="0.000"),
        Stored("suite_pga", "PGA", "g", fmt="0.000"),
        Stored("suite_pgv", "PGV", "m/s", fmt="0.000"),
        Stored("suite_arias", "Arias intensity", "m/s", fmt="0.00"),
        Stored("suite_durations", "Duration", "s, 5–95 %", fmt="0.0"),
        Stored("suite_sa", "Sa(T_1)", "g", fmt="0.000"),
    ]
    sheet.table("suite_records", columns, MAX_RECORDS, fitted=True)


def _add_lists(sheet: Sheet) -> None:
    sheet.section("Imported records, as recorded")
    sheet.note(
        "Choose No under Use to leave a record out. Its own factor applies after scaling. In plan, "
        "two records with one number under Pair act together, the first along X, and share both."
    )
    columns = [
        Input("record_use", "Use", rule=YES_NO, optional=True),
        Input("record_own_factor", "Own factor", rule=_FACTOR, optional=True),
        Input("record_pair", "Pair", rule=Number(whole=True, at_least=1), optional=True),
        Stored("record_names", "Record", span=3, text=True),
        Stored("record_steps", "Step", "s", fmt="General"),
        Stored("record_durations", "Length", "s", fmt="0.0"),
        Stored("record_peaks", "PGA", "g", fmt="0.000"),
        Stored("record_sources", "Source", span=3, text=True),
    ]
    imported = partial(sheet.table, by="import_records", fitted=True)
    imported("record_list", columns, MAX_RECORDS, min_rows=0, row_lines=3)
    sheet.section("Warnings, and what the last import skipped")
    remarks = [
        Stored("record_remark_names", "File or record", span=4, text=True),
        Stored("record_remark_texts", "Remark", span=8, text=True),
    ]
    imported("record_remarks", remarks, REMARK_ROWS, row_lines=2)
    sheet.section("Paste a record")
    sheet.note(
        "Paste from the first yellow cell down: time and acceleration, one column, or several "
        "values a row. Give its units and step above unless its headings do. The next run adds it "
        "to the imported records and empties these cells."
    )
    sheet.area("record_paste", _PASTE_ROWS, sheet.width)


def _add_storage(workbook: Workbook) -> None:
    data = workbook.data
    data.stored("record_checksum", "", "Checksum of the imported records", by="import_records")
    data.stored("suite_mean_table", "", "Their mean spectrum", by="import_records")
    data.stored("suite_mean_stamp", "", "What it was made from", by="import_records")
    inputs = (
        "record_checksum&VD_FINGERPRINT(record_list)&VD_FINGERPRINT(record_factor)"
        '&VD_FINGERPRINT(IF(AND(record_scaling="PGA",record_level<>""),record_level,0))'
        '&IF(record_baseline="Yes","corrected","")&IF(twist_used,"pairs","")'
    )
    data.line("suite_mean_inputs", "", "What it would be made from now", inputs)
    data.line("suite_mean_current", "", "It is current", "suite_mean_inputs=suite_mean_stamp")
    title = "A column a record: name, source, warnings, step in s, points, then values in g"
    workbook.sheet("Record data", title, hidden=True).area("record_data", DATA_ROWS, MAX_RECORDS)
