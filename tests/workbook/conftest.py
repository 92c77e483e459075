from typing import Annotated

import pytest

from xlvd.errors import warn
from xlvd.udfs.arguments import Argument, numbers, positive
from xlvd.udfs.declaration import DECLARED, udf


@pytest.fixture
def calls():
    """Declares two worksheet functions for one test, and lists the calls of VD_TWICE."""
    made = []

    def VD_TWICE(values: Annotated[object, numbers("Numbers", at_least=0)]):
        """Each number doubled."""
        made.append(list(values))
        if max(values) > 100:
            warn("100 is the limit of the method")
        return 2 * values

    def VD_SEEN(
        first: Annotated[float, positive("Unused")],
        second: Annotated[object, Argument("Any", "", lambda _, grid: grid, True)] = "left out",
        third: Annotated[float, positive("Unused")] = 1,
    ):
        """What the second argument arrives as."""
        return repr(second)

    for body in (VD_TWICE, VD_SEEN):
        body.__module__ = "xlvd.udfs.cells"
        udf()(body)
    yield made
    del DECLARED["VD_TWICE"], DECLARED["VD_SEEN"]
