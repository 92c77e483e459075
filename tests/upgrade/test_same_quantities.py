"""What the upgrade of an example does to a user's formulas, and what it says of them."""

import pytest

from tests.support import column, value
from tests.upgrade.released import released, with_own_sheet
from xlvd.hazard.artificial import LIKE_CODE, artificial_suite
from xlvd.templates.records.suite import design_suite, site_of
from xlvd.templates.upgrade import upgraded
from xlvd.workbook.outcome import checks

FORMULAS = (
    "INDEX(tha_bare_storeys_severe,2,4)",
    "INDEX(tha_storeys_frequent,2,1)",
    "INDEX(schedule,1,11)",
    'COUNTIF(Checks!F6:F45,"PASS")',
    "Checks!F17",
    "tha_history_of_severe",
)


@pytest.fixture(scope="module")
def eprrc():
    """The upgraded workbook, its notes, and the formulas' values there."""
    new, notes = upgraded(with_own_sheet(released("eprrc", 1), FORMULAS))
    return new, "\n".join(notes), column(new, f"Mine!A1:A{len(FORMULAS)}")


def test_a_table_is_read_by_its_released_columns(eprrc):
    new, _, found = eprrc
    drift = column(new, "tha_storeys_bare_drift_ratio_severe")[1]
    assert found[:3] == [drift, 2, value(new, "order_force")]


def test_a_count_of_checks_is_of_todays_checks(eprrc):
    new, notes, found = eprrc
    assert found[3] == [each.status for each in checks(new)].count("PASS") > 0
    assert "now read today's checks, which are more, and in another order: Mine!A4" in notes


def test_a_value_that_no_longer_changes_is_named_by_the_users_cell(eprrc):
    assert "no longer change. Correct them: Mine!A6." in eprrc[1]


def test_a_changed_result_is_given_with_both_values(eprrc):
    new, notes, _ = eprrc
    now = f"was 333.7 and is {value(new, 'largest_force'):.4g}"
    assert f"largest_force {now}" in notes and f"Mine!A3 {now}" in notes


def test_a_stored_seed_keeps_its_records(eprrc):
    new = eprrc[0]
    (first, *_), (then, *_) = design_suite(new), artificial_suite(site_of(new), 7, 1, 25, LIKE_CODE)
    assert first.acceleration / first.pga == pytest.approx(then.acceleration / then.pga)


def test_a_single_check_follows_the_design(eprrc):
    new, _, found = eprrc
    assert found[4] == "PASS"
    before = new.read("drift_limit")
    new.write("drift_limit", [[1e-5]])
    status = value(new, "Mine!A5")
    new.write("drift_limit", before)
    assert status in ("FAIL", "NOT RUN")
