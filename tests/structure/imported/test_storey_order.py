"""Tables that people have sorted. The storeys' shears fall upwards, which gives their order."""

import pytest

from xlvd.errors import InvalidInput
from xlvd.structure.imported import model_from_rows

SHEARS = {"B1": 2500, "GF": 2000, "Mezz": 1500, "First": 1000, "Roof": 500}


def model(names, shears=SHEARS):
    rows = [["TABLE:  Story Definitions"], ["Name", "Height"], [None, "m"]]
    rows += [[name, 3.0] for name in names.split()]
    if shears:
        rows += [[], ["TABLE:  Story Stiffness"], ["Story", "Output Case", "Shear X", "Stiff X"]]
        rows += [[None, None, "kN", "kN/m"]]
        rows += [[name, "EQX", float(shears[name]), 9e5] for name in names.split()]
    return model_from_rows("tables", rows)


@pytest.mark.parametrize(
    ("names", "is_noted"), [("Roof First Mezz GF B1", False), ("B1 GF Mezz First Roof", True)]
)
def test_rows_may_run_either_way(names, is_noted):
    found = model(names)
    assert (found.names, bool(found.notes)) == (tuple(SHEARS), is_noted)


@pytest.mark.parametrize("names", ["Roof First Mezz GF B1", "B1 GF Mezz First Roof"])
def test_a_basement_that_the_ground_holds_stays_lowest(names):
    found = model(names, SHEARS | {"B1": 300})
    assert found.names == tuple(SHEARS)
    assert "check that B1 is the lowest" in found.notes[0]


@pytest.mark.parametrize(
    ("names", "shears"),
    [
        ("B1 First GF Mezz Roof", SHEARS),
        ("First GF Mezz Roof", SHEARS),
        ("Roof Mezz GF First B1", SHEARS),
        ("B1 First GF Mezz Roof", None),
        ("GF Mezz First Roof", None),
    ],
)
def test_an_order_in_doubt_is_refused(names, shears):
    with pytest.raises(InvalidInput, match="without sorting"):
        model(names, shears)
