"""The commands of docs/tutorial.md, run as they are printed."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.support import column, value
from xlvd.cli import main
from xlvd.structure.imported.whole import read_whole_model
from xlvd.workbook.file_book import FileBook

DOCS = Path(__file__).parents[1] / "docs"
MODEL = DOCS / "tutorial/building.e2k"


def commands():
    text = (DOCS / "tutorial.md").read_text(encoding="utf-8").replace("\\\n", "")
    return [shlex.split(line)[1:] for line in re.findall(r"^xlvd .*", text, re.MULTILINE)]


def opensees_periods(structure):
    ops = pytest.importorskip("openseespy.opensees")
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, joint in enumerate(structure.joints, 1):
        ops.node(tag, joint.x, joint.y, joint.z)
        if joint.floor is None:
            ops.fix(tag, *[1] * 6)
    for at, floor in enumerate(structure.floors):
        ops.node(1000 + at, floor.x, floor.y, floor.z)
        ops.fix(1000 + at, 0, 0, 1, 1, 1, 0)
        ops.mass(1000 + at, floor.mass, floor.mass, 0, 0, 0, floor.inertia)
        carried = [tag for tag, each in enumerate(structure.joints, 1) if each.floor == at]
        ops.rigidDiaphragm(3, 1000 + at, *carried)
    ops.geomTransf("Linear", 1, 1, 0, 0)  # local z, which is the web, along X in a column
    ops.geomTransf("Linear", 2, 0, 0, 1)
    for tag, bar in enumerate(structure.members, 1):
        own, is_beam = bar.section, structure.joints[bar.start].z == structure.joints[bar.end].z
        moduli = 1000 * own.modulus, 1000 * own.shear_modulus
        sizes = own.area, own.torsion, own.i_major, own.i_minor, own.shear_minor, own.shear_major
        ends = bar.start + 1, bar.end + 1
        ops.element("ElasticTimoshenkoBeam", tag, *ends, *moduli, *sizes, 1 + is_beam)
    ops.constraints("Transformation")
    return 2 * np.pi / np.sqrt(ops.eigen(3))


def test_the_periods_that_prove_the_import_are_those_of_opensees():
    typed = re.search(r"source_period=([\d.,]+)", (DOCS / "tutorial.md").read_text("utf-8"))[1]
    expected = opensees_periods(read_whole_model(MODEL).structure)
    assert [float(each) for each in typed.split(",")] == pytest.approx(expected, abs=5e-4)


@pytest.mark.apart
def test_the_tutorial_goes_from_a_model_to_a_tender(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(MODEL, tmp_path)
    new, design, prove, optimise, hand_in, check = commands()
    assert main(new) == main(design) == 0
    assert "\nPRELIMINARY. The import is not proved" in capsys.readouterr().out
    assert main(prove) == 0
    assert "\nPASSES" in capsys.readouterr().out
    proposed = sum(column(FileBook.open("office.xlsm"), "tender_places_count"))
    assert main(optimise) == main(hand_in) == main(check) == 0
    book = FileBook.open("office.xlsm")
    assert value(book, "verdict").startswith("PASSES")
    assert sum(column(book, "placed_count")) <= proposed
    assert Path("office.pdf").is_file() and Path("out/building-nominal.e2k").is_file()
    shipped = FileBook.open(DOCS.parent / "workbooks/tutorial.xlsm")  # see workbooks/rebuild
    assert shipped.read("xlvd_manifest") == book.read("xlvd_manifest")
    assert value(shipped, "whole_digest") == value(book, "whole_digest")
    assert value(shipped, "verdict").startswith("PASSES")


@pytest.mark.thorough
def test_the_same_inputs_take_a_real_building_of_storeys_to_passes(
    reference, tmp_path, monkeypatch
):
    """Eight storeys with walls, from the files that YJK wrote."""
    monkeypatch.chdir(tmp_path)
    real = str(reference / "models/yjk-pkpm/yjk-8-storey-wmass.out")
    new, design, _, optimise, *_ = commands()
    design = [real if word == MODEL.name else word for word in design]
    assert main(new) == main([*design, "--set", "angle_x=31", "--set", "angle_y=31"]) == 0
    assert main(optimise) == 0
    book = FileBook.open("office.xlsm")
    assert value(book, "analysed_as_x") == "storeys, bending"
    assert value(book, "verdict").startswith(
        ("PASSES", "PRELIMINARY. The storeys have no strength")
    )
