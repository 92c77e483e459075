"""The chapters of a report, in the order in which a checker reads them."""

from collections.abc import Iterable

from xlvd.report import _basis, _checks, _members, _model, _order, _records, _response
from xlvd.report._content import Calculation, Chapter, Section
from xlvd.report._units import Units
from xlvd.verification import Verification

_LIMITS = (
    "The verdict holds for the checks that are listed, on this model and these records. It is not "
    "a check of the whole structure against a code.",
    "Floors are rigid. There is no vertical ground motion, and no soil. Dampers have no end of "
    "stroke, do not heat, and have no play in their pins. Their braces stay elastic.",
)


def chapters(found: Verification, given: Calculation) -> list[Chapter]:
    """One that has nothing to say is left out."""
    units = Units(given.units)
    limits = [f"• {each}" for each in given.limits or _LIMITS]
    contents: dict[str, Iterable[Section]] = {
        "Verdict and order": [*_checks.verdict(found, given, units), *_order.order(found, units)],
        "Design basis": [*_basis.basis(found, units), *given.basis],
        "The model": [*_model.model(found, given, units), *given.model],
        "The design, step by step": given.steps,
        "Ground motions": [*_records.records(found, units), *given.records],
        "Response": _response.response(found, units),
        "Dampers at work": [*_response.at_work(found, units), *_order.working(found, units)],
        "Members": _members.members(found, units),
        "Further studies": given.studies,
        "Checks": _checks.checks(found, given, units),
        "Limits of the method": [Section("", limits)],
    }
    filled = {title: [e for e in sections if e.blocks] for title, sections in contents.items()}
    return [Chapter(title, sections) for title, sections in filled.items() if sections]
