"""NTC's limit states and ASCE 7-22's tables, against the codes' closed forms."""

from dataclasses import replace

import pytest

from tests.verification.buildings import RULE, dampers, frame, records_for
from xlvd import udfs
from xlvd.errors import InputError
from xlvd.udfs.site import read_basis, read_site
from xlvd.verification import Basis, verify

SLV = "code=NTC; ag=0.26; F0=2.4; TC_star=0.35; soil=C"
S_SLV = 1.7 - 0.6 * 2.4 * 0.26
# Period, and Sa at MCE. T Sa peaks at 2 s within 1 to 2 s, and at 3 s within 1 to 5 s.
ROWS = [[0, 0.75], [0.1, 1.8], [0.2, 1.5], [0.5, 1.65], [1, 1.2], [2, 0.75], [3, 0.6], [5, 0.3]]


def basis_of(text):
    return read_basis("site", [[text]])


def asce(table="MCE", vs30=300, rows=ROWS):
    return udfs.VD_SITE(f"code=ASCE 7-22; table={table}; vs30={vs30}", rows)


def test_each_limit_state_is_covered_where_its_spectrum_is_highest_over_that_of_slv():
    found = basis_of(
        f"{SLV}; ag_SLO=0.08; F0_SLO=2.5; TC_star_SLO=0.27; ag_SLD=0.1; "
        "ag_SLC=0.33; F0_SLC=2.42; TC_star_SLC=0.38"
    )
    plateau = 0.26 * S_SLV * 2.4
    # SLC has the later corner, T_C = 1.05 T_C*^0.67, so the branch of constant velocity governs.
    rare = 0.33 * (1.7 - 0.6 * 2.42 * 0.33) * 2.42 / plateau * (0.38 / 0.35) ** 0.67
    assert found.factor_rare.value == pytest.approx(rare)
    # At 0.15 s SLO is on its plateau, and SLV still on its ramp.
    ramp = 0.15 / (1.05 * 0.35**0.67 / 3)
    slv = plateau * (ramp + (1 - ramp) / 2.4)
    assert found.factor_operation.value == pytest.approx(0.08 * 1.5 * 2.5 / slv)
    assert found.factor_frequent.value == pytest.approx(0.1 * 1.5 / (0.26 * S_SLV))
    assert {key: each.ag for key, each in found.spectra.items()} == {
        "operation": 0.08,
        "frequent": 0.1,
        "rare": 0.33,
    }


def test_slc_with_its_acceleration_alone_keeps_the_released_ratio():
    found = basis_of(f"{SLV}; ag_SLC=0.325")
    assert found.factor_rare.value == pytest.approx(1.25)
    assert found.factor_frequent.value is None and not found.spectra


def test_a_site_studys_soil_factor_rises_at_sld_as_the_codes_does():
    found = basis_of(f"{SLV}; S=1.4; ag_SLD=0.1")
    assert found.factor_frequent.value == pytest.approx(0.1 * 1.5 / (0.26 * S_SLV))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("ag_SLD=0.98", "ag at SLD is 3.77 times"),
        ("ag_SLO=0.1; ag_SLD=0.08", "SLO is not below"),
        ("ag_SLC=0.33; F0_SLC=2.4", "needs TC_star_SLC"),
        ("F0_SLD=2.4; TC_star_SLD=0.3", "needs ag_SLD"),
    ],
)
def test_limit_states_that_cannot_be_right_are_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        basis_of(f"{SLV}; {keys}")


def test_a_long_first_period_names_the_factor_that_covers_slc_past_its_last_corner():
    text = f"{SLV}; ag_SLC=0.33; F0_SLC=2.4; TC_star_SLC=0.35"
    site, code = read_site("site", [[text]]), basis_of(text)

    def doubts(longest):
        on = Basis(site, code, record_rule=replace(RULE, longest=longest))
        found = verify(frame(), dampers(), on, records_for(site)).reasons
        return [each.text for each in found if each.subject == "factor_rare"]

    assert not doubts(2.0)
    needed = code.factor_rare.value * (4 * 0.33 + 1.6) / (4 * 0.26 + 1.6)
    assert f"a factor of {needed:.3f}" in doubts(3.5)[0]


@pytest.mark.parametrize(
    ("site", "sds", "sd1"),
    [
        (asce(), 0.9 * 1.65 / 1.5, 0.9 * 3 * 0.6 / 1.5),
        (asce(vs30=500), 0.9 * 1.65 / 1.5, 0.9 * 2 * 0.75 / 1.5),
        (asce("design", 500, [*ROWS[:5], [2, 0.5], [5, 0.2]]), 0.9 * 1.65, 1.2),
    ],
)
def test_the_design_parameters_of_asce_7_22_follow_21_4(site, sds, sd1):
    assert udfs.VD_SITE_VALUE(site, "SDS") == pytest.approx(sds)
    assert udfs.VD_SITE_VALUE(site, "SD1") == pytest.approx(sd1)


def test_asce_7_22_is_its_table_divided_by_b_under_chapter_18():
    assert udfs.VD_SPECTRUM(asce(), 1.5) == pytest.approx(0.975 / 1.5)
    assert udfs.VD_SPECTRUM(asce(), [0, 2], 0.2) == [[0.5], [pytest.approx(0.5 / 1.5)]]
    found = basis_of(asce())
    assert (found.code, found.factor_rare.value) == ("ASCE 7-22", 1.5)
    with pytest.raises(InputError, match="at least 5 s"):
        asce(rows=ROWS[:-1])
    with pytest.raises(InputError, match="needs table"):
        udfs.VD_SITE("code=ASCE 7-22; vs30=300", ROWS)
