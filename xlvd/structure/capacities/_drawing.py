"""Reinforcement and steel grades, as an engineer types them from a drawing."""

import math
import re
from typing import Any

from xlvd.errors import InputError, InvalidInput
from xlvd.structure.capacities._bars import Outline, require_possible
from xlvd.structure.capacities._steel import YIELD_STRESSES
from xlvd.structure.shapes import Tube
from xlvd.structure.spatial._parts import Bars, Reinforcement

EXAMPLE = "'8d16; hoops d8@200; fc=25; fy=400'"
_LONGEST = 400  # characters
_INCH = 0.0254
_METRES = {"": 0.001, "mm": 0.001, "cm": 0.01, "m": 1.0, "in": _INCH, '"': _INCH}
_MPA = {"": 1.0, "mpa": 1.0, "n/mm2": 1.0, "ksi": 6.894757, "psi": 0.006894757}
_US_BARS = {
    **{size: size / 8 for size in range(2, 9)},
    9: 1.128,
    10: 1.27,
    11: 1.41,
    14: 1.693,
    18: 2.257,
}  # inches
_US_GRADES = {"a36": 36.0, "a992": 50.0}  # ksi

_NUMBER = r"(\d+(?:\.\d+)?)"
_LENGTH = rf'{_NUMBER} ?(mm|cm|m|in|"|)'
_STRESS = rf" ?[=:]? ?{_NUMBER} ?(mpa|n/mm2|ksi|psi|)"
_SIZE = rf"(?:(#) ?(\d+)|[døφϕ⌀∅ф] ?{_NUMBER}(?: ?mm)?|[thyn]{_NUMBER})"
_FACE = r"(top|bottom|sides?|each side)"
_GROUP = re.compile(rf"(\d+) ?[-x]? ?{_SIZE}")
_LAYER = re.compile(rf"(?:{_FACE}:? ?)?(\d.*?)(?: {_FACE})?")
_HOOPS = re.compile(rf"(?:(?:hoops?|ties?|stirrups?|links?):? ?)?{_SIZE} ?(?:@|/|at) ?{_LENGTH}")
_LEGS = re.compile(r"(\d+)(?: ?x ?(\d+))? ?legs")
_COVER = re.compile(rf"cover ?[=:]? ?{_LENGTH}")
_STRENGTH = re.compile(rf"(fc|f'c|fc'|fy|fyh){_STRESS}")
_CONCRETE_CLASS = re.compile(r"c ?(\d+)/\d+")
_BAR_GRADE = re.compile(r"(?:b|hrb|hpb) ?(\d{3})[a-e]?|grade ?(\d{2,3})")
_STEEL_GRADE = re.compile(r"[sq] ?(\d{3})[a-z\d]{0,3}")
_NEEDED = {
    "top": "top bars, as 'top 3d16'",
    "bottom": "bottom bars, as 'bottom 3d16'",
    "hoop_spacing": "hoops, as 'hoops d8@200'",
    "fc": "strength of the concrete, as 'fc=25' in MPa",
    "fy": "strength of the bars, as 'fy=400' in MPa",
}


def _plain(text: str) -> str:
    """A comma between digits is a decimal sign, unless it may mark thousands."""
    return re.sub(
        r"(?<=\d),(?=\d{1,2}(?!\d| ?[-#dxøφϕ⌀∅фthyn]))", ".", " ".join(text.lower().split())
    )


def read_steel(text: str, name: str) -> float:
    """f_y in MPa, from "S355", "Q345", "A992", "fy=275" or "fy=50 ksi"."""
    typed, fy = _plain(text[:_LONGEST]), math.nan
    if found := _STEEL_GRADE.fullmatch(typed):
        fy = float(found[1])
    elif found := re.fullmatch(f"fy{_STRESS}", typed):
        fy = float(found[1]) * _MPA[found[2]]
    elif typed in _US_GRADES:
        fy = _US_GRADES[typed] * _MPA["ksi"]
    if not YIELD_STRESSES[0] <= fy <= YIELD_STRESSES[1]:
        raise InvalidInput(
            f"the steel {text.strip()[:40]!r} of the section {name} is unknown: give a grade such"
            " as S355, Q345 or A992, or its strength, as 'fy=275' in MPa or 'fy=50 ksi'"
        )
    return fy


def read_reinforcement(
    text: str,
    shape: Outline,
    name: str = "",
    fc: float | None = None,
    fy: float | None = None,
    known: Reinforcement | None = None,
) -> Reinforcement:
    """From items between semicolons, as docs/members.md lists them. Sizes are in mm unless stated.

    `fc` and `fy`, in MPa, stand for strengths that the text leaves out, and `known` for any item.
    """
    name, values = name or shape.name, dict[str, Any]()
    if len(text) > _LONGEST:
        raise InvalidInput(
            f"the reinforcement of the section {name} is too long: give it as {EXAMPLE}"
        )
    for item in filter(None, map(str.strip, re.split(r";|, ", _plain(text).replace("×", "x")))):
        try:
            found = _item(item, isinstance(shape, Tube))
            if found.keys() & values.keys():
                raise InvalidInput("repeats an earlier item: keep one, or join bars with +")
        except InputError as error:
            raise InvalidInput(f"{item[:40]!r} in the section {name} {error}") from None
        values |= found
    none = Bars(0, 0.0)
    defaults = {
        "fc": fc,
        "fy": fy,
        "side": none,
        "bottom": none if isinstance(shape, Tube) else None,
    }
    if known:
        defaults |= {key: value for key, value in vars(known).items() if value}
    values = {key: value for key, value in defaults.items() if value is not None} | values
    for key, words in _NEEDED.items():
        if key not in values:
            raise InvalidInput(f"the section {name} lacks the {words}")
    given = Reinforcement(**values)
    require_possible(name, shape, given)
    return given


def _item(item: str, is_round: bool) -> dict[str, Any]:
    if item == "seismic":
        return {"seismic_detailing": True}
    if found := _STRENGTH.fullmatch(item):
        key = {"fy": "fy", "fyh": "fy_hoop"}.get(found[1], "fc")
        return {key: float(found[2]) * _MPA[found[3]]}
    if found := _CONCRETE_CLASS.fullmatch(item):
        return {"fc": float(found[1])}
    if found := _BAR_GRADE.fullmatch(item):
        return {"fy": float(found[1]) if found[1] else float(found[2]) * _MPA["ksi"]}
    if found := _COVER.fullmatch(item):
        return {"cover": float(found[1]) * _METRES[found[2]]}
    if found := _LEGS.fullmatch(item):
        return {"legs_major": int(found[1]), "legs_minor": int(found[2] or found[1])}
    if found := _HOOPS.fullmatch(item):
        if not found[6] and (found[1] or float(found[5]) < 40):
            raise InvalidInput("needs the unit of its spacing: add mm, cm or in")
        return {
            "hoop_diameter": _diameter(found.groups()),
            "hoop_spacing": float(found[5]) * _METRES[found[6]],
        }
    found = _LAYER.fullmatch(item)
    groups = [_GROUP.fullmatch(each.strip()) for each in found[2].split("+")] if found else []
    if not found or not all(groups):
        raise InvalidInput(f"cannot be read: give items such as {EXAMPLE}")
    sizes = [(int(each[1]), _diameter(each.groups()[1:])) for each in groups if each]
    return _layers(found[1] or found[3], sizes, is_round)


def _diameter(groups: tuple[str, ...]) -> float:
    mark, size, after_sign, after_letter = groups[:4]
    if not mark:
        return float(after_sign or after_letter) / 1000
    if int(size) not in _US_BARS:
        raise InvalidInput("has no US bar size: give #2 to #11, #14 or #18, or mm as in d16")
    return _US_BARS[int(size)] * _INCH


def _layers(face: str | None, sizes: list[tuple[int, float]], is_round: bool) -> dict[str, Bars]:
    """Mixed bars become equal ones of the same area. With no face, each face gets as many."""
    count = sum(number for number, _ in sizes)
    diameter = math.sqrt(sum(number * each**2 for number, each in sizes) / max(count, 1))
    if is_round:
        if face:
            raise InvalidInput("names a face, but the section is round: give all the bars, as 8d16")
        return {"top": Bars(count, diameter)}
    if face:
        return {"side" if "side" in face else face: Bars(count, diameter)}
    if count % 4 or not count:
        raise InvalidInput("cannot be shared among four faces: give the top, bottom and side bars")
    outer = Bars(count // 4 + 1, diameter)
    return {"top": outer, "bottom": outer, "side": Bars(count // 4 - 1, diameter)}
