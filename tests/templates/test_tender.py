"""The tender of docs/order.md, through a workbook."""

import math

import pytest

from tests.support import column, set_inputs, value
from xlvd.structure._tubes import tubes
from xlvd.templates.catalogue import press

KIND = "eprrc"
SPRINGS = [6000, 7000, 5000, 4500, 3000, 1500]


def test_proposed_sizes_are_raised_to_three_types_and_typed_ones_are_kept(book):
    set_inputs(book, chosen_storage=SPRINGS)
    assert column(book, "used_size") == pytest.approx([7000, 7000, 5000, 5000, 3000, 3000])
    set_inputs(book, your_size=[6500])
    assert column(book, "used_size")[:2] == pytest.approx([6500, 7000])
    set_inputs(book, your_size=[None], merge_types="No")
    assert column(book, "used_size") == pytest.approx(SPRINGS)


def test_the_tender_rates_what_was_verified_from_the_makers_catalogue(book):
    set_inputs(book, chosen_storage=SPRINGS, damper_types=2, mount="Chevron")
    set_inputs(book, catalogue_force=[900, 2700])
    press(book, "run")
    assert value(book, "order_types") == 2
    marks, places = column(book, "tender_elastomer_mark"), column(book, "tender_places_mark")
    assert sum(column(book, "tender_elastomer_count")) == value(book, "order_total") == 24
    for storey, at in enumerate(map(marks.index, places)):
        rated = {key: column(book, f"tender_elastomer_{key}")[at] for key in ("force", "stroke")}
        spring = column(book, "tender_elastomer_spring")[at]
        assert spring == pytest.approx(column(book, "used_size")[storey])
        assert column(book, "schedule_force")[storey] <= rated["force"] in (900, 2700)
        assert 1000 * column(book, "schedule_stroke")[storey] <= rated["stroke"] < 200  # mm
    # Two bars from the feet of a 6 m bay to the middle of its beam.
    height, force = column(book, "storey_height")[0], column(book, "schedule_brace")[0]
    bar = math.hypot(3, height)
    assert column(book, "tender_places_bar_force")[0] == pytest.approx(force * bar / 6)
    assert column(book, "schedule_vertical")[0] == pytest.approx(force * height / 6)
    name = column(book, "tender_places_tube")[0].removeprefix("2 × ")
    area = next(each.area for each in tubes(False, False) if each.name == name)
    assert 2 * 210e6 * area / bar * (3 / bar) ** 2 >= column(book, "used_brace")[0]
