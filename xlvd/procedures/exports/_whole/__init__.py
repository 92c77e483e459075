"""The engineer's own model again, with the dampers, records and load cases added to its text."""

from xlvd.procedures.exports._whole.additions import Mounted
from xlvd.procedures.exports._whole.etabs import etabs_with, is_version_9
from xlvd.procedures.exports._whole.sap import sap_with

__all__ = ["Mounted", "etabs_with", "is_version_9", "sap_with"]
