"""Carrying a workbook of an earlier format into today's template. See docs/upgrading.md.

Ranges are matched by name, so moving them needs no work. The rest is one `Step` a format, which
format_1.py explains. Before the format rises, write format_N.json from new workbooks with
`snapshot.write_snapshots`, add a step to `STEPS`, keep those workbooks in tests/upgrade, and run
`python -m tests.upgrade.promises`.
"""

from xlvd.templates.upgrade.carrying import Upgraded, upgraded
from xlvd.templates.upgrade.saving import Saved, save_keeping_original, upgrade_file

__all__ = ["Saved", "Upgraded", "save_keeping_original", "upgrade_file", "upgraded"]
