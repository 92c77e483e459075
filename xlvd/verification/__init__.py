"""Prove a design of dampers by time history, with no workbook. See docs/verification.md."""

from xlvd.verification._basis import Basis
from xlvd.verification._catalogue import Catalogue
from xlvd.verification._dampers import Damper, Place
from xlvd.verification._frames_in_plan import FramesInPlan
from xlvd.verification._handing_back import hand_back
from xlvd.verification._limits import Limit
from xlvd.verification._optimiser._choices import Choices, Prices
from xlvd.verification._optimiser._found import Optimum
from xlvd.verification._optimiser._optimise import optimise
from xlvd.verification._plan import InPlan
from xlvd.verification._planes import Planes
from xlvd.verification._space import InSpace
from xlvd.verification._types import in_types
from xlvd.verification._verify import Verification, verify

__all__ = [
    "Basis",
    "Catalogue",
    "Choices",
    "Damper",
    "FramesInPlan",
    "InPlan",
    "InSpace",
    "Limit",
    "Optimum",
    "Place",
    "Planes",
    "Prices",
    "Verification",
    "hand_back",
    "in_types",
    "optimise",
    "verify",
]
