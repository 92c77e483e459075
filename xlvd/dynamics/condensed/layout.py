"""The kernel's memory. One vector holds as many motions, hinges or ports as it has lanes.

All that is linear lies in one list of values: the ports' forces, the restoring forces over the
masses, the hinges' forces, the axial forces and the outputs. Each slip of a dashpot, move of a
mass or turn of a hinge adds its own column of one matrix to that list. h is the time step.
"""

from typing import NamedTuple

from xlvd.dynamics.layout import ARM as ARM
from xlvd.dynamics.layout import TANGENT_SLOPES

UNROLL = 4  # vectors of values that are summed together

COMPLETED, EXCEEDED, UNSETTLED = range(3)  # how a run ends

# Kinds of device, as bits.
POWER_LAW, LINEAR = 1, 2


class Sizes(NamedTuple):
    """Counts of vectors, unless said otherwise, and where each table starts in the memory."""

    ports: int
    motions: int
    members: int  # the hinges at their starts come first, then those at their ends, then others
    hinges: int
    axial: int  # the members that have an axial force come first
    values: int
    core: int  # the first values, which include those of the ports and the masses
    meters: int  # accelerometers
    port_count: int  # in lanes
    motion_count: int  # in lanes
    arms: int  # a port
    kinds: int  # of device
    interacts: int  # 1 or 0
    degrades: int  # 1 or 0
    at_extremes: int
    at_ports: int
    at_arms: int
    at_motions: int
    at_hinges: int
    at_members: int
    at_instants: int
    at_meters: int
    at_damping: int  # a matrix, column by column
    at_sensing: int  # another, from accelerations to accelerometers
    at_guesses: int  # of the ports' slips
    at_pending: int  # slips and moves that only the core values include so far
    at_scratch: int


EXTREME = (  # of a value
    "highest",
    "lowest",
    "seen",  # at the last look
    "rate",  # its fastest change of late, in a step
    "span",  # from the lowest to the highest, at the last review
    "ceiling",  # the run ends past these two
    "floor",
)

PORT = (
    "stiffness",  # that a slip is taken to meet while iterating
    "per_stiffness",
    "tolerance",  # of the force, as a fraction of its peak so far
    "noise",  # a force of no account, or rounding would keep an idle port from settling
    "stroke",
    "slip",  # over this step
    "applied",  # the part of it that the values include
    "former_slip",
    "former_force",
    "peak_stroke",
    "peak_rate",  # velocity times h
    "work",
    # A spring, a dashpot and Maxwell arms.
    "spring",
    "dashpot",  # over h
    "pivot",
    "resting",  # its force if it did not slip
    # A power law, as in `laws.estimate_power_law`.
    "is_power_law",
    "alpha",
    "power",
    "excess",
    "curvature",
    "log_ratio",
    "per_impedance",
    *(f"tangent_{index}" for index in range(len(TANGENT_SLOPES))),
    "load",
    "held",
    "slipped",
)

MOTION = (
    "mass",
    "along_x",  # of the ground
    "along_y",
    "position",
    "velocity",  # half a step ahead
    "input_energy",
    "inherent_energy",
)

HINGE = (
    "stiffness",  # that a turn is taken to meet while iterating
    "pivot",
    "hardening",
    "upper",
    "lower",
    "tolerance",  # of a turn
    "plastic",
    "turn",  # over this step
    "peak_plastic",
    "work",
    # Axial interaction.
    "loss_slope",
    "loss_offset",
    "parabolic",
    # Takeda's rule, on the deformation of the hinge and its elastic spring together.
    "is_takeda",
    "elastic",
    "per_elastic",
    "per_stiffness",
    "k_yielded",
    "force",
    "deformation",
    "next_force",
    "reach_up",
    "reach_down",
    "unloading_up",
    "unloading_down",
    "origin_up",
    "origin_down",
)

MEMBER = (
    *("per_squash", "per_moment", "peak_sum", "usage", "axial_together", "moment_together"),
    "gyration",
)

# A column's forces are kept at the instant when each of these sums is largest. The weights are on
# its compression and on its tension, each times its radius of gyration; on its larger end moment;
# on its shear times its length; and on the uniform moment that buckles it as soon. They follow the
# slopes of the checks.
INSTANT_WEIGHTS = (
    (1.0, -1.0, 0.0, 0.0, 0.0),
    (4.0, -4.0, 1.0, 0.0, 0.0),
    (1.3, -1.3, 1.0, 0.0, 0.0),
    (0.0, 0.0, 1.0, 0.0, 0.0),
    (-1.3, 1.3, 1.0, 0.0, 0.0),
    (-1.0, 1.0, 0.0, 0.0, 0.0),
    (0.0, 0.0, 0.0, 1.0, 0.0),
    (-2.0, 2.0, 0.0, 1.0, 0.0),
    (-1.5, 0.0, 0.0, 1.0, 0.0),
    (1.5, -1.5, 0.0, 0.0, 1.0),
)
INSTANT = ("sum", "axial", "start", "end")

METER = ("acceleration", "peak")
