"""Prove a design of dampers by time history, with no workbook. See docs/verification.md."""

from xlvd.verification._basis import Basis
from xlvd.verification._dampers import Damper, Place
from xlvd.verification._limits import Limit
from xlvd.verification._plan import InPlan
from xlvd.verification._planes import Planes
from xlvd.verification._verify import Verification, verify

__all__ = ["Basis", "Damper", "InPlan", "Limit", "Place", "Planes", "Verification", "verify"]
