"""A structure without its masses and dampers: linear, but for slips in its hinges.

Every quantity is a row of influence coefficients on three groups of columns: the motions of the
masses, the plastic deformations of the hinges, and the forces in the ports. A port is a pair of
points between which dampers may stand; its force is positive in tension.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlvd.units import Floats

# A rigid-plastic slider or hinge, in kN and m or in kN m and rad.
HINGE = np.dtype(
    [
        ("upper", np.float64),  # strength under a positive force; infinite if it never yields
        ("lower", np.float64),  # and under a negative one, as a positive number
        ("hardening", np.float64),  # force per plastic deformation
        ("elastic", np.float64),  # stiffness of what it is part of, which sets its ductility
        ("is_takeda", np.bool_),
        ("initial", np.float64),  # force under gravity
    ]
)

# A bar with a hinge at each end. Forces are those of all its `copies` together.
MEMBER = np.dtype(
    [
        ("start", np.int64),  # its two hinges
        ("end", np.int64),
        ("copies", np.float64),
        ("length", np.float64),
        ("gyration", np.float64),  # its radius, in the plane of bending
        ("load_shear", np.float64),  # at its ends, from the load along it
        ("initial", np.float64),  # axial force under gravity, tension positive
        ("moment", np.float64),  # M_pl; infinite if it is not known
        ("squash", np.float64),  # N_pl; infinite if it is not known
        # With n = |N| / N_pl, its hinges lose the share x = (n - onset) / (1 - onset) of their
        # strength, or x² if `is_parabolic`. They lose none unless it `interacts`.
        ("interacts", np.bool_),
        ("onset", np.float64),
        ("is_parabolic", np.bool_),
        ("name", object),  # for messages
    ]
)

_MATRICES = ("restoring", "forces", "stretch", "axial")


@dataclass(frozen=True, eq=False)
class Part:
    """`restoring`, `forces` and `stretch` must together obey Maxwell's reciprocal theorem."""

    restoring: Floats  # the forces that hold the masses in place, a row a motion
    forces: Floats  # a row a hinge
    stretch: Floats  # a row a port
    axial: Floats  # a row a member, tension positive
    hinges: Any  # of HINGE
    members: Any  # of MEMBER
    outputs: Mapping[str, Floats] = field(default_factory=dict)  # rows whose peaks are wanted

    @property
    def motions(self) -> int:
        return len(self.restoring)

    @property
    def ports(self) -> int:
        return len(self.stretch)

    @property
    def stiffness(self) -> Floats:
        """Elastic, without dampers."""
        return self.restoring[:, : self.motions]

    def of_motions(self, weights: ArrayLike) -> Floats:
        """Rows for sums of the motions, such as drifts."""
        return np.asarray(weights) @ np.eye(self.motions, self.restoring.shape[1])

    def of_port_forces(self, weights: ArrayLike) -> Floats:
        """Rows for sums of the ports' forces, such as the dampers' share of a storey's shear."""
        columns = self.restoring.shape[1]
        return np.asarray(weights) @ np.eye(self.ports, columns, columns - self.ports)

    def with_outputs(self, **outputs: Floats) -> "Part":
        return replace(self, outputs={**self.outputs, **outputs})

    def attached(self, influence: Floats) -> "Part":
        """The same part in a larger structure: its own motions are `influence` times those."""

        def moved(rows: Floats) -> Floats:
            return np.hstack((rows[:, : self.motions] @ influence, rows[:, self.motions :]))

        restoring, *others = (moved(getattr(self, name)) for name in _MATRICES)
        outputs = {name: moved(rows) for name, rows in self.outputs.items()}
        forces, stretch, axial = others
        return Part(
            influence.T @ restoring, forces, stretch, axial, self.hinges, self.members, outputs
        )

    def softened(self, stiffness: Floats) -> "Part":
        """In series with whatever elastic flexibility leaves it this `stiffness`."""
        count, own = self.motions, np.linalg.solve(self.stiffness, stiffness)
        further = np.linalg.inv(stiffness) - np.linalg.inv(self.stiffness)
        inner = np.eye(self.restoring.shape[1])
        inner[:count] = own @ np.hstack((np.eye(count), -further @ self.restoring[:, count:]))
        matrices: dict[str, Any] = {name: getattr(self, name) @ inner for name in _MATRICES}
        outputs = {name: rows @ inner for name, rows in self.outputs.items()}
        return replace(self, **matrices, outputs=outputs)


def elastic(stiffness: Floats) -> Part:
    """A symmetric stiffness matrix on the motions."""
    none = np.zeros((0, len(stiffness)))
    return Part(stiffness, none, none, none, np.zeros(0, HINGE), np.zeros(0, MEMBER))


def springs(
    influence: Floats,
    stiffness: ArrayLike,
    strength: ArrayLike = np.inf,
    hardening: ArrayLike = 0.0,
    is_takeda: ArrayLike = False,
) -> Part:
    """Yielding springs, each stretched by its row of `influence`, and each one hinge.

    `hardening` is the ratio of the stiffness after yield to that before, as in a `Storey`.
    """
    hinges = np.zeros(len(influence), HINGE)
    hinges["elastic"], hinges["is_takeda"] = stiffness, is_takeda
    hinges["upper"] = hinges["lower"] = strength
    hinges["hardening"] = hinges["elastic"] * hardening / np.subtract(1, hardening)
    forces = hinges["elastic"][:, None] * np.hstack((influence, -np.eye(len(influence))))
    return Part(influence.T @ forces, forces, forces[:0], forces[:0], hinges, np.zeros(0, MEMBER))


def ports(influence: Floats) -> Part:
    """Places for dampers, each stretched along its axis by its row of `influence`."""
    count, motions = influence.shape
    restoring = np.hstack((np.zeros((motions, motions)), influence.T))
    stretch = np.hstack((influence, np.zeros((count, count))))
    return replace(elastic(restoring), forces=stretch[:0], stretch=stretch, axial=stretch[:0])


def joined(parts: Sequence[Part]) -> Part:
    """Parts on the same motions, side by side.

    Hinges, ports, members and the outputs of one name follow each other in the order of `parts`.
    """
    motions = parts[0].motions
    first_hinge = np.cumsum([0, *(len(part.hinges) for part in parts)])
    first_port = motions + first_hinge[-1] + np.cumsum([0, *(part.ports for part in parts)])

    def spread(index: int, rows: Floats) -> Floats:
        wide = np.zeros((len(rows), first_port[-1]))
        hinges = motions + first_hinge[index : index + 2]
        wide[:, np.r_[:motions, slice(*hinges), slice(*first_port[index : index + 2])]] = rows
        return wide

    restoring, forces, stretch, axial = (
        [spread(index, getattr(part, name)) for index, part in enumerate(parts)]
        for name in _MATRICES
    )
    outputs: dict[str, list[Floats]] = {}
    members = [part.members.copy() for part in parts]
    for index, part in enumerate(parts):
        members[index]["start"] += first_hinge[index]
        members[index]["end"] += first_hinge[index]
        for name, rows in part.outputs.items():
            outputs.setdefault(name, []).append(spread(index, rows))
    return Part(
        np.sum(restoring, axis=0),
        np.vstack(forces),
        np.vstack(stretch),
        np.vstack(axial),
        np.concatenate([part.hinges for part in parts]),
        np.concatenate(members),
        {name: np.vstack(rows) for name, rows in outputs.items()},
    )
