"""Which buttons the tests of a host press in each template, in what order, and on what."""

import functools

from tests.templates.test_structures import MASSES, YJK, steel_frame
from tests.templates.test_whole_building import GRID, STEEL
from xlvd.templates.catalogue import BUTTONS, KINDS, declare

FILES = {  # in the folder of reference data
    "import_records": [
        "files/peer/RSN6_IMPVALL.I_I-ELC180.AT2",
        "files/peer/RSN15_KERN_TAF021.AT2",
    ],
    "import_pushover": ["files/pushover/PDcurve.xlsx"],
    "import_material": ["files/dma/freq_user_master.csv"],
    "import_model": [YJK],
}
# What a button needs typed first. None of the examples describes a frame.
INPUTS = {
    "push_frame": steel_frame("") | {"storey_mass": MASSES},
    "from_grid": GRID | STEEL | {"whole_model": "Typed", "frame_wanted": "No"},
}
# Those that replace the example's own data come last, so that the others work on a sound design.
_FIRST = ["import_records", "run", "report", "optimise", "adopt", "export", "clear_records"]


@functools.cache
def keys_of(kind):
    return {*declare(kind).actions, "view"}


def buttons_for(kind):
    """Records and Run in every template, and each other button in the last one that has it."""
    later = {key for each in KINDS[KINDS.index(kind) + 1 :] for key in keys_of(each)}
    wanted = {"import_records", "run"} | (keys_of(kind) - later)
    chosen = (each for each in BUTTONS if each.key in wanted)
    ordered = sorted(chosen, key=lambda button: (*_FIRST, button.key).index(button.key))
    return sorted(ordered, key=lambda button: button.key == "from_grid")  # it replaces the frames
