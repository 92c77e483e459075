"""Carrying a workbook of an earlier format into today's template. See docs/upgrading.md."""

from xlvd.templates.upgrade.carrying import Upgraded, upgraded
from xlvd.templates.upgrade.saving import Saved, save_keeping_original, upgrade_file

__all__ = ["Saved", "Upgraded", "save_keeping_original", "upgrade_file", "upgraded"]
