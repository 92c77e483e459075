import numpy as np
import pytest

from xlvd import udfs
from xlvd.errors import InputError
from xlvd.udfs.arguments import headed_rows
from xlvd.udfs.cells import CellError
from xlvd.udfs.declaration import FUNCTIONS

SITE = "code=EC8; ground=B; ag=0.3"


def evaluate(name, *values):
    return udfs.FUNCTIONS[name].evaluate(values).value


def test_blank_cell_does_not_select_a_default():
    assert evaluate("VD_SPECTRUM", SITE, 0.3, None) == pytest.approx(0.3 * 1.2 * 2.5)
    assert "damping is blank" in evaluate("VD_SPECTRUM", SITE, 0.3, [[None]]).reason


def test_error_cell_passes_through_with_its_first_reason():
    cause = evaluate("VD_C_NL", -1, 0.16, 0.15)
    result = evaluate("VD_C_NL", cause, 0.16, 0.15)
    assert (result.code, result.reason) == ("#NUM!", "VD_C_NL: c_l is -1: give a number above 0")
    assert evaluate("VD_C_NL", CellError("#DIV/0!"), 0.16, 0.15).code == "#DIV/0!"


def test_wrong_number_of_arguments_shows_the_signature():
    assert "VD_C_NL(c_l, v_max, alpha)" in evaluate("VD_C_NL", 1).reason
    assert "too many" in evaluate("VD_C_NL", 1, 1, 1, 1).reason


def test_overflow_is_an_error_value():
    assert evaluate("VD_C_NL", 1e308, 1e300, 0.1).code == "#NUM!"


def test_python_callable_takes_arrays_and_keywords():
    ordinates = udfs.VD_SPECTRUM(SITE, periods=np.array([0.3, 1.0]))
    assert ordinates == [[pytest.approx(0.9)], [pytest.approx(0.45)]]


@pytest.mark.parametrize(
    ("header", "said"),
    [
        (["mass", "hieght"], "did you mean 'height'"),
        (["mass", "MASS"], "twice"),
        (["mass", ""], "no header"),
    ],
)
def test_faulty_header_is_refused(header, said):
    with pytest.raises(InputError, match=said):
        headed_rows("storeys", [header, [1.0, 2.0]], ("mass", "height"))


def test_table_pads_and_picks_but_never_drops_rows():
    result = [["a", "b"], [1, 2], [3, 4]]
    assert udfs.VD_TABLE(result, 3, "B") == [[2], [4], [""]]
    with pytest.raises(InputError, match="room for 1"):
        udfs.VD_TABLE(result, 1, "b")


def test_fingerprint_sees_values_and_their_places_but_not_padding_or_last_digits():
    fingerprint = udfs.VD_FINGERPRINT([[0.3, True], ["a", None]])
    assert udfs.VD_FINGERPRINT([[0.1 + 0.2, 1, ""], ["a", "", ""], ["", "", ""]]) == fingerprint
    assert udfs.VD_FINGERPRINT([[0.3000001, True], ["a", None]]) != fingerprint
    assert udfs.VD_FINGERPRINT([[0.3, True], [None, "a"]]) != fingerprint
    ranges = ([1], [1, 2], [1, 3], [1, None, 2], [1, None, None, 2], [1, 2, 2], [None, 1])
    assert len({udfs.VD_FINGERPRINT(*each) for each in ranges}) == len(ranges)


def test_fingerprint_survives_the_last_bit_of_a_value_that_ties_at_nine_digits():
    below, above = np.nextafter(0.1345935625, [0, 1])
    assert udfs.VD_FINGERPRINT(below) == udfs.VD_FINGERPRINT(above)


def test_an_overflow_inside_a_solver_is_an_error_value():
    result = FUNCTIONS["VD_BENDING"].evaluate(
        [[100] * 3, [3, 1e300, 3], [1e5] * 3, None, 0.45, 0.14]
    )
    assert result.value.code == "#NUM!"
