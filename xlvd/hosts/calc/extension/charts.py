"""Keeping each chart on its cells. Calc loses the place of one that is saved in hidden rows.

A workbook names both a chart and the cells under it xlvd_chart_<number>.
"""

from __future__ import annotations

from typing import Any

# In hundredths of a millimetre.
_NEAR = 100
_LEAST_HEIGHT = 25  # Calc never again draws a chart that has had none


def restore(model: Any) -> None:
    names = model.NamedRanges
    for sheet in model.Sheets:
        for shape in sheet.DrawPage:
            if shape.Name.startswith("xlvd_chart_") and names.hasByName(shape.Name):
                _fit(shape, names.getByName(shape.Name).getReferredCells())


def _fit(shape: Any, cells: Any) -> None:
    if cells is None:
        return
    corner, size, room = shape.Position, shape.Size, cells.Size.Height
    is_off = abs(corner.Y - cells.Position.Y) > _NEAR or abs(size.Height - room) > _NEAR
    if is_off or size.Height < _LEAST_HEIGHT / 2:  # each saving rounds it down
        corner.Y, size.Height = cells.Position.Y, max(room, _LEAST_HEIGHT)
        shape.Position, shape.Size = corner, size
    if shape.Visible != (room > _NEAR):
        shape.Visible = room > _NEAR
