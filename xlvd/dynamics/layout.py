"""The kernel's memory: what it holds for a run, for each storey and for each Maxwell arm.

A run is one flat row of float32: its own fields, its storeys' from the lowest up, then its arms'.
Dampers are the storey's total, projected on the horizontal. h is the time step.
"""

import functools

import numpy as np

BLOCK = 64  # steps between looks at which lanes have finished

STRETCH = 8  # steps between looks for peaks that fall between steps
RING = 2 * STRETCH  # floor accelerations kept for that

# Parts of the kernel that a group of runs may switch on.
BRACED = 1  # viscous dampers on flexible braces
VISCOELASTIC = 2
STIFF = 4  # nonlinear viscous dampers on braces too stiff to follow explicitly
TAKEDA = 8
TANGENT = 16
DIRECT = 32  # linear dashpots on rigid braces
SOFTENING = 64  # loss of strength

DEVICES = BRACED | VISCOELASTIC | STIFF | DIRECT

TAKEDA_UNLOADING = 0.4  # unloading stiffness is k times ductility to minus this power

# Slopes of the tangents from which the power law's first estimate is taken.
TANGENT_SLOPES = (0.189, 0.642, 0.930)

RUN = (
    "step",
    "per_step",
    "mass_damping",  # Rayleigh's factor on the mass
    "stiffness_damping",
    "intensity",  # from the record's g to m/s²
    "collapse",  # the largest drift so far, as a fraction of its storey's limit
    "input_energy",
    "inherent_energy",
    "frame_energy",
    "damper_energy",
)

PEAKS = (
    "peak_displacement",
    "peak_drift",
    "peak_acceleration",
    "peak_shear",
    "peak_force",
    "peak_stroke",
    "peak_velocity",
)

STOREY = (
    # Motion. Velocities are half a step behind the drift.
    "drift",
    "rate",  # of the drift
    "velocity",  # of the floor, relative to the ground
    "change",  # second derivative of the drift, at the last step
    # Frame: a linear spring beside an elastic-plastic one.
    "k_linear",
    "k_plastic",
    "strength",  # of the elastic-plastic spring
    "plastic",  # its force
    "frame",  # force in both
    "k_gravity",  # P-Δ, positive
    "per_drift_limit",
    # Elimination, from the roof down.
    "mass",
    "inherent",  # Rayleigh dashpot
    "dashpot",  # all that is solved implicitly
    "carried",  # effective mass of this floor and those above
    "pivot",
    "coupling",  # share of the storey's shear that the dashpot dictates
    "unbalance",
    *PEAKS,
    "recent_acceleration",  # the largest in the last stretch
    # Any device.
    "force",
    "flexibility",  # of the braces
    # Power law beside a linear impedance Z: F + Z (F / c)^p = load.
    "alpha",
    "power",  # p = 1 / alpha
    "excess",  # p - 1
    "curvature",  # p (p - 1) / 2
    "log_ratio",  # log2(Z / c^p)
    "per_impedance",
    *(f"tangent_{index}" for index in range(len(TANGENT_SLOPES))),
    "load",
    "held",
    "slipped",
    "brace_step",  # brace stiffness times h
    "braced_force",
    "braced_memory",
    # Linear dashpots on rigid braces.
    "direct",
    "is_direct",
    # Stiff dampers.
    "stiff_impedance",
    "stiff_force",
    "implicitness",
    "explicit_shear",
    "trial_force",
    "trial_velocity",
    "line_force",
    "line_velocity",
    "line_slope",
    # Viscoelastic device.
    "ve_spring",
    "ve_dashpot",
    "ve_impedance",
    "ve_flexibility",
    "ve_pivot",
    "ve_force",
    "ve_rate",  # mean stroke velocity over the last step
    "is_ve",
    # Takeda's rule, for the positive and the negative direction.
    "is_takeda",
    "yield_drift",
    "reach_up",
    "reach_down",
    "unloading_up",
    "unloading_down",
    "origin_up",
    "origin_down",
    # Loss of strength. At the capacity the linear spring yields too, and both springs then keep
    # the same falling share of their strength.
    "linear_strength",
    "linear_slip",  # the force that its yielding has taken off
    "kept_at_rest",  # where the falling line would meet zero drift
    "loss_rate",  # a metre of drift
    "least_kept",
    "kept_up",
    "kept_down",
)

ARM = ("keep", "gain", "leak", "force", "memory")

TRACE = ("drift", "acceleration", "frame", "force")


def _packed(names: tuple[str, ...]) -> np.dtype:
    return np.dtype([(name, np.float32) for name in names])


@functools.cache
def row_type(storeys: int, arms: int) -> np.dtype:
    """One run, with its fields by name."""
    return np.dtype(
        [
            ("run", _packed(RUN)),
            ("storeys", _packed(STOREY), (storeys,)),
            ("arms", _packed(ARM), (storeys, arms)),
        ]
    )
