"""Reinforcement, the members that govern and loss of strength, as they are typed and shown."""

import math

import pytest

from tests.support import column, set_inputs, value
from tests.templates.sharing import borrowed, reasons, verdict
from xlvd.errors import InputError
from xlvd.templates.catalogue import press
from xlvd.templates.time_history.inputs import CASE, DIRECTION
from xlvd.templates.verification import Direction, read_model
from xlvd.templates.verification.structures import read_frame

KIND = "time-history"
_STOREYS = {
    "mass": [120] * 3,
    "height": [3.2] * 3,
    "stiffness": [30_000] * 3,
    "dampers": [1] * 3,
    "angle": [32.6] * 3,
    "k_brace": [200_000] * 3,
    "c": [2500, 2000, 1200],
    "alpha": [0.3] * 3,
} | {key: [] for key in ("yield_shear", "hardening", "rule")}
FRAME = {f"storey_{key}": cells for key, cells in _STOREYS.items()} | {
    "frame_wanted": "Yes",
    "frame_modulus": 15_000,
    "layout_column": ["C1"] * 3,
    "layout_bay": [5, 5],
    "layout_beam": ["B1"] * 2,
    "layout_bracing": ["diagonal"],
    "layout_slab_width": [1.5, 1.5],
    "frame_typed_c1": ["0.4 x 0.4"],
    "frame_typed_b1": ["0.3 x 0.5"],
    "frame_typed_load": [10],
    "frame_bars_group": ["C1", "B1", "c1"],
    "frame_bars_storey": [None, None, 3],
    "frame_bars_main": ["8d14", "top 4d20; bottom 3d18", "4d16"],
    "frame_bars_hoops": ["d8@200"] * 3,
    "frame_bars_fc": [20] * 3,
    "frame_fy_bars": [400] * 3,
}


def test_bars_that_are_typed_with_their_section_make_hinges_too(book):
    plain = {name: cells for name, cells in FRAME.items() if "bars" not in name}
    set_inputs(book, **plain)
    assert not read_frame(book, DIRECTION).options.hinges
    set_inputs(book, frame_typed_c1=["0.4 x 0.4; 8d14; d8@200; fc=20; fy=400"])
    assert read_frame(book, DIRECTION).options.hinges


def test_a_row_of_reinforcement_holds_from_its_storey_up(book):
    set_inputs(book, **FRAME)
    frame = read_frame(book, DIRECTION)
    assert [each.materials["C1"].top.number for each in frame.building.floors] == [3, 3, 2]
    assert value(book, "analysed_as") == "hinged frame"
    for change, words in (
        ({"frame_bars_storey": [None, None, 4]}, "no storey 4"),
        ({"frame_bars_storey": []}, "C1 has two rows from storey 1"),
        ({"frame_bars_group": ["C1", "B2", "C1"]}, "B2 has reinforcement, but no concrete"),
        ({"frame_bars_main": ["8d14", "4d16", "80d32"]}, r"storey 3: the bars of the section C1"),
    ):
        for name, cells in change.items():
            book.write(name, [[cell] for cell in cells])
            with pytest.raises(InputError, match=f"Structure!.*{words}"):
                read_frame(book, DIRECTION)
            book.write(name, [[cell] for cell in FRAME[name]])


@pytest.mark.thorough
def test_a_run_lists_and_draws_the_members_to_strengthen(book):
    set_inputs(book, **FRAME, ida_levels=2)
    press(book, "run")
    names = ("member", "check", "capacity", "bare", "damped", "strengthen")
    rows = list(zip(*(column(book, f"governing_{name}") for name in names), strict=False))
    assert verdict(book) == "FAILS" and rows[0][0].startswith("Column of storey 1")
    for *_, damped, strengthen in rows:
        assert strengthen == math.ceil(100 * (damped - 1)) / 100
    assert len([x for x in column(book, "drawn_exceeded_x") if x is not None]) == 2 * len(rows)
    set_inputs(book, rotation_limit_column=0.03)
    press(book, "run")
    assert "laxer than the section's" in reasons(book)


def test_a_typed_loss_of_strength_holds_from_its_storey_up(book):
    set_inputs(book, loss_starts=[None, 0.02, None, 0.03], loss_ends=[None, 0.04])
    found = read_model(book, CASE).storeys
    assert [each.drift_capacity for each in found] == [math.inf, 0.02, 0.02, 0.03, 0.03, 0.03]
    for ends, words in (([], "and where it ends"), ([[None], [0.025]], "storey 4: the end")):
        book.write("loss_ends", ends)
        with pytest.raises(InputError, match=f"Structure!.*{words}"):
            read_model(book, CASE)


def test_a_pushover_table_that_falls_gives_its_direction_that_branch():
    def softens(key):
        return read_model(book, Direction(key, f"model_{key}").case()).softens

    with borrowed("five-step-existing") as book:
        moved, shear = (column(book, f"pushover_{key}_x") for key in ("displacement", "shear"))
        assert not softens("x")
        further = [*moved, 1.1 * moved[-1]], [*shear, shear[-1] / 2]
        set_inputs(book, pushover_displacement_x=further[0], pushover_shear_x=further[1])
        assert softens("x") and not softens("y")
