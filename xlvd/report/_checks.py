"""The verdict, and the checks behind it."""

from collections.abc import Iterator, Sequence
from functools import reduce

from xlvd.report._content import Block, Calculation, Section, Table, Verdict
from xlvd.report._units import Units
from xlvd.verification import Verification
from xlvd.verification._findings import Check

_GOVERNING = 4
_RANK = {"FAIL": 0, "WARNING": 1, "PASS": 2}


def verdict(found: Verification, given: Calculation, units: Units) -> Iterator[Section]:
    sentence = given.verdict or str(found)
    reasons = [f"{e.text}." for e in found.reasons] if given.reasons is None else given.reasons
    in_lines = reduce(lambda text, each: text.replace(f" {each}", f"\n{each}"), reasons, sentence)
    blocks: list[Block] = [Verdict(in_lines)]
    yield Section("", blocks + [found.covers] * (found.covers not in sentence))
    unsaid = [f"• {each}" for each in reasons if each not in sentence]
    yield Section("Also to settle before this calculation is signed", unsaid)
    ranked = sorted(
        (*found.checks, *given.checks), key=lambda e: (_RANK[e.status], -(e.utilisation or 0))
    )
    advice = {each.quantity for each in found.limits if each.unmet != "FAIL"}
    own = (each for each in ranked if each in found.checks and each.quantity not in advice)
    passed = [each for each in own if each.status == "PASS" and each.utilisation]
    failed = [each for each in ranked if each.status == "FAIL"]
    warned = sum(each.status == "WARNING" for each in ranked)
    note = f"The chapter Checks has all {len(ranked)}. Failed: {len(failed)}. Warnings: {warned}."
    governing = [*failed, *passed][:_GOVERNING]
    yield Section("Checks that govern", [_table(governing, units, clauses=False), note])


def checks(found: Verification, given: Calculation, units: Units) -> Iterator[Section]:
    every = [*found.checks, *given.checks]
    note = "A check that fails, fails the design. A warning calls for the engineer's judgement."
    yield Section("", [note, _table(every, units)])
    remedies: dict[tuple[str, str], list[str]] = {}
    for each in sorted(every, key=lambda each: _RANK[each.status]):
        if each.status != "PASS" and each.remedy:
            remedies.setdefault((each.status, each.remedy), []).append(each.label)
    rows = [["\n".join(labels), text, status] for (status, text), labels in remedies.items()]
    yield Section(
        "Checks that are not met", [Table(["Check", "Remedy", "Status"], rows)][: len(rows)]
    )


def _table(listed: Sequence[Check], units: Units, *, clauses: bool = True) -> Table:
    rows = []
    for each in listed:
        count = 4  # more, to tell a near miss from its limit
        while each.status != "PASS" and each.value != each.limit and count < 12:
            if len({units.text(e, each.unit, count) for e in (each.value, each.limit)}) > 1:
                break
            count += 1
        value, limit = (units.text(e, each.unit, count) for e in (each.value, each.limit))
        rows.append(
            [
                each.label,
                str(each.storey or ""),
                value,
                f"{each.relation}\xa0{limit}" if limit else "",
                units.label(each.unit),
                f"{each.utilisation:.2f}" if each.utilisation else "",
                each.status,
                each.clause * clauses,
            ]
        )
    return Table(["Check", "Storey", "Value", "Limit", "Unit", "Use", "Status", "Source"], rows)
