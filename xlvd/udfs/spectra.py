"""Design spectra."""

from collections.abc import Sequence
from typing import Annotated

from xlvd.errors import InputError, InvalidInput, require
from xlvd.hazard.spectrum import Parameter, Spectrum
from xlvd.udfs.arguments import cells, fraction, numbers, text
from xlvd.udfs.cells import Cell, Grid
from xlvd.udfs.declaration import udf
from xlvd.udfs.site import MAX_TEXT, plain_word, read_site, site_argument, site_text
from xlvd.units import Floats

Site = Annotated[Spectrum, site_argument]
Periods = Annotated[Floats, numbers("One period, or a row or column of them", "s", at_least=0)]
Keys = Annotated[Grid, cells("Keys beside their values, or the same as text")]
Ordinates = Annotated[
    Grid | None, cells("For code Table or ASCE 7-22: rows of period in s and Sa in g")
]
Damping = Annotated[float, fraction("Total damping ratio; 0.05 if left out")]


@udf(source="The site's code", unit="g")
def VD_SPECTRUM(site: Site, periods: Periods, damping: Damping = 0.05) -> float | Floats:
    """Elastic pseudo-acceleration of a design spectrum, by the code's own damping rule.

    A number for one period; otherwise a column, one row a period.
    """
    ordinates = site.acceleration(periods, damping)
    return float(ordinates[0]) if periods.size == 1 else ordinates


@udf(source="The site's code", unit="m")
def VD_SPECTRUM_SD(site: Site, periods: Periods, damping: Damping = 0.05) -> float | Floats:
    """Elastic displacement of a design spectrum: Sa g (T / 2π)².

    A number for one period; otherwise a column, one row a period.
    """
    ordinates = site.displacement(periods, damping)
    return float(ordinates[0]) if periods.size == 1 else ordinates


@udf()
def VD_SITE(parameters: Keys, ordinates: Ordinates = None) -> str:
    """A site, checked and written as one line of text that any function takes as its site."""
    line = site_text("parameters", parameters, ordinates)
    read_site("site", [[line]])
    require(len(line) <= MAX_TEXT, "the spectrum table is too long for a cell: give fewer rows")
    return line


@udf()
def VD_SITE_PROBLEM(parameters: Keys, ordinates: Ordinates = None) -> str:
    """Why VD_SITE refuses these arguments, or empty text if it does not."""
    try:
        VD_SITE(parameters, ordinates)
    except InputError as error:
        return str(error)
    return ""


@udf()
def VD_SITE_VALUE(
    site: Site,
    key: Annotated[
        str,
        text("pga, corner_period, longest_period, label, damping_note, or a derived value's key"),
    ],
) -> Cell:
    """One property of a design spectrum, such as its PGA in g or its corner period in s."""
    values: dict[str, Cell] = {
        "label": site.label,
        "damping_note": site.damping_note,
        "corner_period": site.corner_period,
        "longest_period": site.longest_period,
        **{each.key: each.value for each in site.parameters},
    }
    if plain_word(key) == "pga":
        return site.pga
    for name, value in values.items():
        if plain_word(name) == plain_word(key):
            return value
    raise InvalidInput(f"key is {key!r}: for this site give pga, {', '.join(values)}")


@udf(source="The site's code")
def VD_SITE_PARAMETERS(site: Site) -> list[Sequence[object]]:
    """The given and derived values of a design spectrum: key, meaning, value, unit and source."""
    pga = Parameter("pga", "Peak ground acceleration", site.pga, "g", "Sa at zero period")
    rows = (each._replace(unit=each.unit or "–") for each in (*site.parameters, pga))
    return [Parameter._fields, *rows]
