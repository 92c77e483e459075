"""The kernel's memory, with an analysis in each lane, and the tables that all lanes share.

Movements are counted from the state under gravity. h is the time step.
"""

from typing import Any, NamedTuple

import numpy as np

from xlvd.dynamics.condensed import layout as condensed

NEVER = 1e15  # stands for an infinite strength; its square is still a single-precision number


class Sizes(NamedTuple):
    """Counts, then where each part starts in the memory, then among the sparse rows."""

    coordinates: int  # their movements come first in the memory
    free: int
    motions: int  # the last of the coordinates
    beams: int  # the first members, which a floor keeps from stretching and from bending in plan
    members: int
    ports: int
    arms: int  # a port
    kinds: int  # of device
    drifts: int  # the first outputs, as ratios
    traced: int  # the first outputs, which a history keeps
    outputs: int

    at_residual: int  # of each coordinate
    at_former: int  # the free coordinates at the last step
    at_run: int
    at_motions: int
    at_inverse: int  # two matrices, interleaved: the velocities' change by force and by velocity
    at_ports: int
    at_arms: int
    at_outputs: int
    at_watched: int  # what each member reads at every step
    at_kept: int  # what it reads only as it yields or reaches a peak

    lower: int  # the thinned factor of the free coordinates' stiffness, in elimination order
    upper: int
    linear: int  # forces of shells and springs, on the movements
    coupling: int  # from a correction to the forces on floors and supports
    stretch: int  # of each port, on the movements
    reach: int  # its change, on a half-solved residual
    push: int  # of a port's force, into that residual
    flexibility: int  # among the ports
    reading: int  # the outputs, on any of the memory


class Tables(NamedTuple):
    """Sparse rows have an even number of entries, and their columns are rows of the memory."""

    starts: Any
    columns: Any
    values: Any
    targets: Any  # of each row, the coordinate that it is for
    scales: Any  # of each free coordinate, which give the factor a unit diagonal
    weights: Any  # that turn its correction into an angle
    members: Any  # of MEMBER
    interaction: Any  # ramps: compression at the start, its rise, and the slopes of both factors


MEMBER = np.dtype(
    [
        ("start", np.int32, 2),  # its joint's first coordinate out of plan, and in plan
        ("end", np.int32, 2),
        ("start_arm", np.float32, 5),  # to its hinge: x, y and z from the joint; x and y from the
        ("end_arm", np.float32, 5),  # point whose coordinates move it in plan
        ("along", np.float32, 3),
        ("depth", np.float32, 3),
        ("across", np.float32, 3),
        ("zones", np.float32, 2),  # rigid
        ("per_clear", np.float32),  # 1 / the length between its hinges
        ("at_watched", np.int32),
        ("at_kept", np.int32),
        ("near", np.float32, 4),  # stiffness of each hinge: major at both ends, then minor
        ("far", np.float32, 2),  # of each plane
        ("torsion", np.float32),
        ("initial", np.float32, 5),  # its four moments and its compression under gravity
        ("hardening", np.float32, 2),
        ("per_yield", np.float32, 3),  # sagging, hogging and minor, under gravity
        ("axial", np.float32),
        ("per_length", np.float32),  # 0 without P-Δ
        ("sway", np.float32, 2),  # under gravity
        ("coupled", np.float32),  # 1 or 0
        ("weakening", np.float32, 2),  # at most, by a kN more compression or more tension
        ("usage", np.float32, 4),  # by a unit of compression, tension, major and minor moment
        ("strength", np.float32, 4),  # sagging and hogging, of each plane
        ("factors", np.float32, 2),  # on each plane's, before the first ramp
        ("ramps", np.int32, 2),  # the first and the end
        ("pivot", np.float32, 4),  # 1 / near, or 0 at a release
        ("flexibility", np.float32, 2),  # of the elastic spring that Takeda's rule includes
        ("is_takeda", np.int32),
        ("onset", np.float32),  # of the loss of strength
        ("per_fall", np.float32),  # 1 / the rotation over which it is lost
        ("loss", np.float32),  # the share lost
    ]
)

# A member watches its plastic rotations, and then the peaks of these.
PEAKS = (
    "sagging",
    "hogging",
    "major_shear",
    "minor",
    "minor_shear",
    "compression",
    "tension",
    "with_compression",
    "with_tension",
)
BEAM_PEAKS = 3

# It keeps its forces now, its largest rotation at each end, its hinges, and its forces at each
# peak. Forces are four moments and the compression, or a beam's two moments.
FORCES = ("major_start", "major_end", "minor_start", "minor_end", "compression")
AT_ROTATIONS = len(FORCES)
AT_HINGES = AT_ROTATIONS + 2
HINGE = (
    "turn",  # over this step
    "flow",  # the part of it that is at full strength
    "moment",
    # Takeda's rule, on the hinge and its elastic spring together; all 0 until it yields.
    "reach_up",
    "reach_down",
    "origin_up",
    "origin_down",
    "unloading_up",
    "unloading_down",
)

RUN = (
    "step",
    "tolerance",  # of a correction, as a share of the drift ratio
    "least_drift",  # a ratio of no account
    "drift",  # the largest ratio so far
    "collapse",  # the ratio past which it is no longer followed
    "input_energy",
    "restoring_work",
    "hinge_work",
)

MOTION = ("along_x", "along_y", "velocity", "force", "change", "acceleration")

PORT = (
    *condensed.PORT,
    "own",  # the structure's flexibility along it
    "force",  # that the residual includes
    "change",  # to that force
    "stretch",
    "peak_force",
)
ARM = condensed.ARM

OUTPUT = ("value", "highest", "lowest")
