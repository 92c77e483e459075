"""A model as nodes and elements in space, in plain values. The script says what each key means."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from xlvd.dampers.devices import Viscoelastic
from xlvd.dynamics.condensed.system import RIGID, Dampers
from xlvd.procedures.exports.handover import with_brace
from xlvd.procedures.exports.opensees_text import NEARLY_RIGID, device_values
from xlvd.structure.spatial._checks import SAME_PLACE

Row = dict[str, Any]

FREEDOMS = ("x", "y", "z", "rx", "ry", "rz")
LEVEL = ("z", "rx", "ry")  # held at a point that only follows its floor
AXES = np.eye(3)
_ARM = 1e3  # a bar of a chevron or a linkage, over the stiffness of the damper's own brace
_STEADYING = 1.0  # kN/m; it keeps the point where such bars meet in their plane


class Description:
    """Nodes count from 1, and the floors' own come first."""

    def __init__(self) -> None:
        self.nodes: list[Row] = []
        self.floors: list[Row] = []
        self.springs: list[Row] = []
        self.sections: list[Row] = []
        self.members: list[Row] = []
        self.shells: list[Row] = []
        self.dampers: list[Row] = []
        self.drifts: list[Row] = []
        self.notes: dict[str, None] = {}  # where OpenSees has no like element
        self._points: dict[tuple[int, float, float], int] = {}
        self._sections: dict[str, int] = {}

    def node(self, at: Any, fixed: Collection[str] = (), floor: int = 0, **more: Any) -> int:
        row = {"node": len(self.nodes) + 1, "at": np.array(at, float), "fixed": " ".join(fixed)}
        self.nodes.append(row | ({"floor": floor} if floor else {}) | more)
        return len(self.nodes)

    def place(self, node: int) -> Any:
        return self.nodes[node - 1]["at"]

    def floor(self, at: Any, masses: Any, damping: Any, fixed: Collection[str] = ()) -> None:
        """`masses` and Rayleigh's factors on them are along X and Y, and about Z."""
        node = self.node(at, (*LEVEL, *fixed))
        self.floors.append({"node": node, "masses": masses, "damping": damping})
        self._points[node, at[0], at[1]] = node

    def point(self, floor: int, x: float, y: float) -> int:
        """A node that only follows a floor; at floor 0, the ground."""
        if (floor, x, y) not in self._points:
            z = self.place(floor)[2] if floor else 0.0
            self._points[floor, x, y] = self.node((x, y, z), LEVEL if floor else FREEDOMS, floor)
        return self._points[floor, x, y]

    def spring(self, ends: Sequence[int], freedom: int, stiffness: float, **more: Any) -> None:
        way = {"along" if freedom < 3 else "about": AXES[freedom % 3]}
        self.springs.append({"ends": ends, **way, "stiffness": stiffness, **more})

    def leaning(self, floors: tuple[int, int], x: float, y: float, *stiffnesses: float) -> None:
        """P-Δ of a weight at x, y between two floors: along X, and perhaps Y and about Z."""
        ends = [self.point(floor, x, y) for floor in floors]
        for freedom, k in zip((0, 1, 5), stiffnesses, strict=False):
            self.spring(ends, freedom, -k, name="P-Delta")

    def member(self, name: str, ends: Sequence[int], depth: Any, section: Row, **more: Any) -> None:
        if (key := repr(section)) not in self._sections:
            self.sections.append({"section": len(self.sections) + 1, **section})
            self._sections[key] = len(self.sections)
        row = {"name": name, "ends": ends, "depth": depth, "section": self._sections[key]}
        self.members.append(row | {key: each for key, each in more.items() if np.any(each)})

    def drift(self, name: str, ends: Sequence[int], axis: int, factor: float = 1.0) -> None:
        self.drifts.append({"name": name, "ends": ends, "axis": axis + 1, "factor": factor})

    def damper(self, name: str, stretch: Sequence[tuple[int, Any]], given: Dampers) -> None:
        """Its stroke is the sum of each node's movement times its vector.

        With more than two nodes, stiff bars from all but the last meet at the damper's first end.
        """
        count, device, k_brace = given
        if not (count and device):
            return
        values: Row = {"k_brace": k_brace} if k_brace < math.inf else {}
        if values and isinstance(device, Viscoelastic):
            values, device = {}, with_brace(device, k_brace)
        values |= device_values(device)
        *others, (end, pull) = stretch
        start, gain = others[0][0], np.linalg.norm(pull)
        if len(others) > 1:
            start = self._apex(stretch)
            for node, vector in others:
                share = np.linalg.norm(vector)
                bar = {"along": vector / share, "stiffness": _ARM * count * k_brace * share**2}
                self.springs.append({"name": f"bar of {name}", "ends": (node, start), **bar})
        row = {"name": name, "ends": (start, end), "along": pull / gain, "gain": gain}
        self.dampers.append(row | {"dampers": count} | values)

    def _apex(self, stretch: Sequence[tuple[int, Any]]) -> int:
        """A node where the lines of the forces meet."""
        across = [np.eye(3) - np.outer(v, v) / np.dot(v, v) for _, v in stretch]
        places = [self.place(node) for node, _ in stretch]
        sums = np.sum(across, axis=0), np.einsum("nij,nj->i", across, places)
        at = np.linalg.lstsq(*sums)[0]
        at = places[-1] if math.dist(at, places[-1]) < SAME_PLACE else at
        ends = self.node(at, FREEDOMS), self.node(at, FREEDOMS[3:])
        for freedom in range(3):
            self.spring(ends, freedom, _STEADYING, name="steadying")
        return ends[1]

    def braced(self, given: Dampers, stiffest: float) -> Dampers:
        """On braces that are no stiffer together than xlvd's own stand-in for rigid ones."""
        count, device, k_brace = given
        is_linear = isinstance(device, Viscoelastic) or not device or device.alpha == 1
        if count and k_brace == math.inf and not is_linear:
            stiffest *= NEARLY_RIGID / RIGID
            note = f"A rigid brace is {NEARLY_RIGID:g} times as stiff as the structure along it."
            self.notes[note] = None
        return Dampers(count, device, min(k_brace, stiffest / max(count, 1)))
