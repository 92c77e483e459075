"""The look that all templates share."""

from typing import Any

Style = dict[str, Any]

NAVY, GREY, RULE = "#1F3864", "#595959", "#D0D5DD"
PALETTE = ("#1F5FA8", "#C8452C", "#2E8B57", "#7A4FA3", "#D9941A", "#3AA6B9", "#555555", "#A9A9A9")

BASE: Style = {"font_name": "Calibri", "font_size": 10, "valign": "vcenter"}
RULED: Style = {"bottom": 1, "bottom_color": RULE}
TITLE: Style = {"font_size": 15, "bold": True, "font_color": NAVY}
BANNER: Style = {"bold": True, "text_wrap": True, "indent": 1, "bg_color": "#FFF2CC"}
CHAPTER: Style = {"font_size": 12, "bold": True, "font_color": NAVY, "valign": "bottom"}
SECTION: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY}
_HEADER: Style = {"bg_color": "#DDE4F0", "left": 1, "left_color": "#FFFFFF"}
HEADING: Style = _HEADER | {"bold": True, "text_wrap": True, "valign": "bottom"}
UNIT_ROW: Style = _HEADER | {"font_color": GREY, "shrink": True}
KEY_ROW: Style = UNIT_ROW | {"italic": True}
NOTE: Style = {"text_wrap": True}
SOURCE: Style = {"text_wrap": True, "font_color": GREY}

OPEN: Style = {"locked": False}  # to the user or a button, on a protected sheet
TYPED: Style = OPEN | {"font_color": "#0000FF"}
FIELD: Style = {"bg_color": "#FFFBE6", "border": 1, "border_color": RULE}
STORED: Style = {"font_color": "#1E6B3A"}
ROLES: dict[str, Style] = {
    "input": TYPED | FIELD,
    "formula": {},
    "stored": OPEN | STORED,
}

GOOD: Style = {"bg_color": "#D5EFD9", "font_color": "#14532D"}
QUALIFIED: Style = {"bg_color": "#EAF2C4", "font_color": "#4A5B0B"}
AMBER: Style = {"bg_color": "#FFD991", "font_color": "#6B3F00"}
BAD: Style = {"bg_color": "#FAD4D0", "font_color": "#9C0006"}
CAUTION: Style = {"bg_color": "#FFF2CC", "font_color": "#7F6000"}
STATUS = {"PASS": GOOD, "FAIL": BAD, "WARNING": CAUTION, "PRELIMINARY": AMBER}
VOID: Style = {"font_color": "#A0A0A0", "font_strikeout": True}
