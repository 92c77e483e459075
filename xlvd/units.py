"""Units are kN, m, s and t throughout; accelerations of the ground and of spectra are in g."""

import numpy as np
from numpy.typing import NDArray

GRAVITY = 9.81  # m/s², as in the papers' examples
INCH, FOOT = 0.0254, 0.3048  # m
TONF = 9.80665  # kN: a tonne's weight under standard gravity, by which units of force are defined
POUND = 0.45359237e-3  # t
KIP = 4.4482216152605  # kN
KPA_PER_MPA = 1000.0  # a modulus in MPa times this is in kN/m²

Floats = NDArray[np.float64]
