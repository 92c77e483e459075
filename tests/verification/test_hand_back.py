"""The engineer's own model with the dampers in it, read back and run again."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.procedures.exports import test_csi
from tests.structure.imported.huts import TUTORIAL, e2k, s2k
from tests.verification.buildings import basis
from xlvd.dampers.devices import Viscous
from xlvd.dampers.materials import material
from xlvd.dynamics.solver import analyse
from xlvd.errors import InputError
from xlvd.hazard.record import Record
from xlvd.procedures.demand import Temperature
from xlvd.structure.imported.whole import parse_whole_model, read_whole_model
from xlvd.structure.shapes import Box
from xlvd.verification import Damper, InSpace, Place, Verification, hand_back

TIME = np.arange(300) * 0.01
PAIR = Record(
    "Sweep", 0.01, 0.3 * np.sin(4 * TIME**2), partner=Record("b", 0.01, 0.2 * np.sin(7 * TIME))
)
DIAGONAL = Damper(Viscous(150, 0.4), 2, 30.0, 1.5e5)
CHEVRON = replace(DIAGONAL, mount="chevron")
ELASTOMER = replace(DIAGONAL, device=material("ISD-111H").device(0.2, 0.02))


def designed(model, x=DIAGONAL, y=CHEVRON, on=None, storeys=None):
    """The export reads no results, so nothing is run."""
    space = InSpace(model.structure, 0.03, existing=model.dampers)
    storeys = storeys or range(1, len(model.levels) + 1)
    dampers = space.placed(
        {Place(way, at): each for way, each in zip("XY", (x, y), strict=True) for at in storeys}
    )
    return Verification(space, dampers, on or basis(), (PAIR,), {}, (), (), (), (), {}, {}, {})


def read_back(model, design, bound="nominal"):
    files = hand_back(model, design).files
    (name,) = (each for each in files if re.search(rf"-{bound}\.[es]2k", each))
    return parse_whole_model(files[name], name)


def keeps_every_line(original, written):
    lines = iter(written.splitlines(keepends=True))
    return all(line in lines for line in original.splitlines(keepends=True))


def is_the_same_building(model, back):
    assert back.modes(3).periods == approx(model.modes(3).periods, rel=1e-4)
    assert back.mass == approx(model.mass)
    assert (back.levels[-1].name, back.doubts) == (model.levels[-1].name, model.doubts)


def peaks(design, back, bound=1.0):
    space = design.structure
    ours = analyse(space.model(design.dampers).with_devices_scaled(bound), PAIR)
    return ours, analyse(
        replace(space, structure=back.structure, existing=back.dampers).model({}), PAIR
    )


@pytest.mark.parametrize(
    "content",
    [
        TUTORIAL.read_bytes(),
        e2k(units=("KIP", 4.4482216, "IN", 0.0254)).encode(),
        s2k().replace("\n", "\r\n").encode(),
    ],
    ids=["tutorial", "kip-in", "s2k"],
)
def test_reading_it_back_gives_the_same_building_dampers_and_peaks(content):
    model = parse_whole_model(content, "model.$et")
    design = designed(model, y=replace(CHEVRON, tube=Box("SHS 150x8", 0.15, 0.15, 0.008, 0.008)))
    back = read_back(model, design, "upper")
    assert keeps_every_line(content, back.content)
    is_the_same_building(model, back)
    assert [(each.device.c, each.device.alpha) for each in back.dampers] == [
        approx((1.15 * 150, 0.4))
    ] * (4 * len(model.levels))
    ours, theirs = peaks(design, back, 1.15)
    assert theirs.edge_drift == approx(ours.edge_drift, rel=0.005)
    assert theirs.devices.force == approx(ours.devices.force, rel=0.005)
    assert theirs.devices.stroke == approx(ours.devices.stroke, rel=0.01)


@pytest.mark.parametrize("write", [e2k, s2k])
@pytest.mark.parametrize(
    ("x", "y"),
    [
        (ELASTOMER, replace(ELASTOMER, mount="chevron", count=5)),
        (replace(DIAGONAL, mount="scissor", count=1), replace(DIAGONAL, mount="scissor")),
        # Its vertical forces are not the diagonal's, so it must be soft beside the columns.
        (DIAGONAL, Damper(Viscous(10, 0.4), 2, k_brace=1e4, mount="toggle")),
    ],
)
def test_elastomers_linkages_and_crowded_bays_give_the_same_drifts(write, x, y):
    model = parse_whole_model(write(), "hut")
    design = designed(model, x, y)
    ours, theirs = peaks(design, read_back(model, design))
    assert theirs.edge_drift == approx(ours.edge_drift, rel=0.01)


@pytest.mark.parametrize("write", [e2k, s2k])
@pytest.mark.parametrize("encoding", ["big5", "utf-8-sig", "utf-16"])
def test_names_in_any_code_page_and_decimal_commas_are_kept(write, encoding):
    text = re.sub(r"(?<=\d)\.(?=\d)", ",", write()).replace("Roof", "屋頂").replace("Live", "活載")
    model = parse_whole_model(text.encode(encoding), "hut")
    back = read_back(model, designed(model))
    is_the_same_building(model, back)
    written = back.content.decode(encoding)
    assert keeps_every_line(text, written) and not re.search(r"\d\.\d", written)
    assert re.search(r'GRAVITY.*活載"? +(SF |LoadSF=)0,5', written)
    assert len(back.dampers) == 4


def test_the_cases_start_from_gravity_and_the_links_have_no_rayleigh_damping():
    model = parse_whole_model(s2k(), "hut.s2k")
    tables = test_csi.s2k(read_back(model, designed(model)).content.decode())
    assert {row["StiffDFact"] for row in tables["LINK PROPERTY DEFINITIONS 01 - GENERAL"]} == {"0"}
    gravity, *histories = tables["LOAD CASE DEFINITIONS"]
    assert [(row["Case"][-5:], row["InitialCond"]) for row in histories] == [
        ("R1-XY", gravity["Case"]),
        ("R1-YX", gravity["Case"]),
    ]
    loads = tables["CASE - STATIC 1 - LOAD ASSIGNMENTS"]
    assert {row["LoadName"]: row["LoadSF"] for row in loads} == {"Live": "0.5", "VD-SELF": "1"}
    first = [r for r in tables["FUNCTION - TIME HISTORY - USER"] if r["Name"] == "VD-R1A-Sweep"]
    assert [float(row["Value"]) for row in first] == approx(PAIR.acceleration)
    swapped = tables["CASE - DIRECT HISTORY 2 - LOAD ASSIGNMENTS"][2]
    assert (swapped["LoadName"], swapped["Function"]) == ("Accel U2", "VD-R1A-Sweep")


def test_a_temperature_below_zero_keeps_its_sign_in_the_name_of_its_file():
    model = read_whole_model(TUTORIAL)
    on = basis(temperatures=[Temperature("-15 °C", 1.5), Temperature("15 °C", 1.1)])
    files = hand_back(model, designed(model, ELASTOMER, ELASTOMER, on, [1])).files
    assert {"building-upper-minus15-C.e2k", "building-upper-15-C.e2k"} <= set(files)


def test_there_is_a_file_for_each_state_and_a_second_export_takes_new_names():
    model = read_whole_model(TUTORIAL)
    on = basis(temperatures=[Temperature("10 °C", 1.0, 3.0)])
    handed = hand_back(model, designed(model, on=on, storeys=[1]))
    assert list(handed.files)[2:4] == ["building-upper.e2k", "building-nominal-10-C.e2k"]
    assert len(handed.files) == 6 and "has not been opened in ETABS" in handed.remarks[0]
    once = parse_whole_model(handed.files["building-nominal.e2k"], "building.e2k")
    twice = read_back(once, designed(once, storeys=[2]))
    assert len({each.name for each in twice.dampers}) == 8
    cases = test_csi.e2k(twice.content.decode())["LOADCASE"]
    assert {row["INITCOND"] for row in cases if "History" in row.get("TYPE", "")} == {
        "VD-GRAVITY",
        "VD1-GRAVITY",
    }
    with pytest.raises(InputError, match=r"not of building\.e2k: run it again"):
        hand_back(once, designed(model))


def test_every_new_keyword_and_field_is_in_a_real_file(reference):
    files = [*(reference / "buildings").iterdir(), *(reference / "models").glob("*-model/*")]
    real = dict.fromkeys(("e2k", "s2k"), "")
    for file in (each for each in files if each.suffix in (".e2k", ".$et", ".s2k", ".$2k")):
        real["e2k" if "e" in file.suffix else "s2k"] += file.read_text(encoding="latin-1")
    real["e2k"] += test_csi.real(reference, "*/*.e2k")
    for write, read in ((e2k, test_csi.e2k), (s2k, test_csi.s2k)):
        model = parse_whole_model(write(), "hut")
        design = designed(model, y=replace(CHEVRON, tube=Box("SHS", 0.15, 0.15, 0.008, 0.008)))
        new = test_csi.fields(read(read_back(model, design).content.decode()))
        assert new - test_csi.fields(read(write())) <= test_csi.fields(read(real[write.__name__]))


@pytest.mark.parametrize(
    "file",
    [
        "rc5-iran-rotated-v19.$et",
        "steel5-braced-v9.e2k",
        "../models/sap2000-model/1-024-2-storey-3d.s2k",
    ],
)
def test_real_models_are_handed_back_unchanged(reference, file):
    model = read_whole_model(reference / "buildings" / file)
    design = designed(model, storeys=[2])
    back = read_back(model, design)
    assert keeps_every_line(model.content, back.content) and len(back.dampers) == 4
    is_the_same_building(model, back)
    ours, theirs = peaks(design, back)
    assert theirs.edge_drift == approx(ours.edge_drift, rel=0.01)
    assert theirs.devices.force == approx(ours.devices.force, rel=0.01)
