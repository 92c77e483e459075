"""Users' formulas on a released workbook give the same quantities after the upgrade."""

import pytest

from tests.support import column, value
from tests.upgrade.promises import promised
from tests.upgrade.released import FORMATS, released, require_sound_package, with_cells
from xlvd.templates.catalogue import KINDS
from xlvd.templates.upgrade import upgraded
from xlvd.workbook.validation import altered, input_problems

FORMULAS = (
    "INDEX(tha_bare_storeys_severe,2,4)",
    "INDEX(tha_storeys_frequent,2,1)",
    "INDEX(schedule,1,11)",
    'COUNTIF(Checks!F6:F45,"PASS")',
    "Checks!F8",
    "INDEX(record_list,1,3)&Records!E16",
    "COUNTA(xlvd_error_places)",
)


def carrying(kind, version, formulas):
    """The upgraded workbook, its notes, and the formulas' values there."""
    cells = {f"Inputs!R{row}": f"={text}" for row, text in enumerate(formulas, 1)}
    new, notes = upgraded(with_cells(released(kind, version), cells), repair=True)
    values = [row[0] for row in new.read(f"'Inputs (kept)'!R1:R{len(formulas)}")]
    return new, "\n".join(notes), dict(zip(formulas, values, strict=True))


@pytest.fixture(scope="module")
def eprrc():
    return carrying("eprrc", 1, FORMULAS)


def test_a_table_is_read_by_its_released_columns(eprrc):
    new, _, found = eprrc
    assert found[FORMULAS[0]] == column(new, "tha_storeys_bare_drift_ratio_severe")[1]
    assert found[FORMULAS[1]] == 2
    assert found[FORMULAS[2]] == value(new, "order_force")


def test_a_count_of_checks_is_of_todays_checks(eprrc):
    new, notes, found = eprrc
    assert found[FORMULAS[3]] == column(new, "xlvd_check_statuses").count("PASS") > 0
    assert (
        "now read today's checks, which are more, and in another order: 'Inputs (kept)'!R4" in notes
    )


def test_a_value_that_no_longer_changes_is_named_by_the_users_cell(eprrc):
    assert "no longer change. Correct them: 'Inputs (kept)'!R7." in eprrc[1]


def test_a_changed_result_is_given_with_both_values(eprrc):
    new, notes, _ = eprrc
    now = f"was 333.7 and is {value(new, 'largest_force'):.4g}"
    assert f"largest_force {now}" in notes and f"'Inputs (kept)'!R3 {now}" in notes


def test_a_single_check_follows_the_design(eprrc):
    new, _, found = eprrc
    assert found["Checks!F8"] == "PASS"
    new.write("drift_limit", [[1e-5]])
    assert value(new, "'Inputs (kept)'!R5") in ("FAIL", "NOT RUN")


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("kind", "version"), [*((kind, at) for kind in KINDS for at in FORMATS), ("us", 2)]
)
def test_every_column_of_every_visible_table_is_where_it_was(kind, version):
    pairs = {}
    for table in promised(version, "time-history" if kind == "us" else kind):
        for place, _, name in (each.partition("=") for each in table.columns.split()):
            row, at = 1 + place.count("+"), place.rstrip("+")
            pairs[f'INDEX({table.name},{row},{at})&""'] = f'INDEX({name},1)&""'
    new, _, found = carrying(kind, version, [*pairs, *dict.fromkeys(pairs.values())])
    assert [each for each in pairs if found[each] != found[pairs[each]]] == []
    assert altered(new) == input_problems(new) == []
    assert value(new, "run_state") == "current"
    require_sound_package(new.to_bytes())
