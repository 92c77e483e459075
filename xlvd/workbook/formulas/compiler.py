"""Turns a formula's syntax tree into a Python closure. No text of a workbook is run as code."""

import difflib
import functools
import itertools
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from types import MappingProxyType
from typing import NamedTuple, Protocol

from xlvd.udfs import FUNCTIONS
from xlvd.udfs.cells import Cell, CellError, Grid
from xlvd.udfs.declaration import Function
from xlvd.workbook.addresses import Area, split_sheet
from xlvd.workbook.document import Document
from xlvd.workbook.formulas import aggregates, library, logic, lookups, matrices, texts  # noqa: F401
from xlvd.workbook.formulas.calls import (
    Code,
    branching,
    calling,
    constant,
    operating,
    position,
    single,
)
from xlvd.workbook.formulas.operators import LAST_OPERATORS, OPERATORS, Operator
from xlvd.workbook.formulas.registry import NATIVES, SINGLE
from xlvd.workbook.formulas.syntax import (
    MAX_LENGTH,
    TEXT_MARK,
    Node,
    is_bracketed,
    parse,
    split_at_words,
)
from xlvd.workbook.formulas.tables import table_area
from xlvd.workbook.formulas.values import (
    Cells,
    Failed,
    Operand,
    Range,
    Unsupported,
    as_flag,
    as_text,
    fail,
    first_of,
    rows_of,
)
from xlvd.workbook.sheet import Formula

_RELATIVE = re.compile(r"(?<![$A-Za-z0-9])[A-Za-z0-9]|[A-Za-z][0-9]")
_PLAIN_RANGE = re.compile(r"(\w+|'[\w ]+')!\$[A-Z]+\$[0-9]+(:\$[A-Z]+\$[0-9]+)?")
_OPERAND, _CELL = "_operand.", "_operand.cell."  # with a number, they stand in for references
_shared_constant = functools.lru_cache(maxsize=4096, typed=True)(constant)


class Host(Cells, Protocol):
    def spill(self, area: Area) -> Area | None: ...

    def call(
        self, function: Function, values: Sequence[Grid | None], at: Formula
    ) -> Cell | Grid: ...


class Scope(NamedTuple):
    sheet: str
    arrays: bool  # whether a range in place of one value is taken whole, or intersected
    entered_as_array: bool
    names: tuple[str, ...] = ()  # the defined names that are being expanded
    variables: Mapping[str, Code] = MappingProxyType({})  # those of LET
    shared: bool = False  # whether the formula has stand-ins for its references


class _Words(dict[str, str]):
    """Each word of a sheet's formulas, or its stand-in if it is an address or a name of cells."""

    def __init__(self, document: Document, sheet: str) -> None:
        self._document, self._sheet = document, sheet
        self.areas: dict[str, Area] = {}

    def __missing__(self, word: str) -> str:
        document, self[word] = self._document, word
        area = document.area(word, self._sheet)
        if not area and _PLAIN_RANGE.fullmatch(
            text := document.definition(word, self._sheet) or ""
        ):
            area = document.area(text)
        if area:
            self.areas[word] = area
            self[word] = _CELL if area[1:3] == area[3:] else _OPERAND
        return self[word]


class Compiler:
    def __init__(self, document: Document, host: Host) -> None:
        self._document = document
        self._host = host
        self._compiled: dict[Formula, Code] = {}
        self._operands: dict[Formula, list[Area]] = {}
        self._shapes: dict[tuple[object, ...], Code] = {}
        self._words = {sheet: _Words(document, sheet) for sheet in document.sheets}
        self._operand = functools.cache(self._operand_code)
        self._references: dict[tuple[str, str], Code] = {}
        self._values: dict[Code, Code] = {}  # for code that gives one cell, that of its value

    def compile(self, formula: Formula) -> Code:
        """Formulas that differ only in the cells that they refer to share their code."""
        if code := self._compiled.get(formula):
            return code
        sheet, text = formula.area.sheet, formula.text
        is_usual = len(text) < MAX_LENGTH // 5 and _OPERAND not in text
        pieces = split_at_words(text) if is_usual else [text]
        words, known = pieces[1::2], self._words[sheet]
        pieces[1::2] = map(known.__getitem__, words)
        operands = self._operands[formula] = list(filter(None, map(known.areas.get, words)))
        shape = sheet, formula.is_array, len(operands), "".join(pieces)
        if shape not in self._shapes:
            self._shapes[shape] = self._whole(pieces, formula, bool(operands))
        code = self._compiled[formula] = self._shapes[shape]
        return code

    def _whole(self, pieces: list[str], formula: Formula, has_operands: bool) -> Code:
        numbers = itertools.count()
        text = "".join(f"{at}{next(numbers)}" if at in (_OPERAND, _CELL) else at for at in pieces)
        try:
            tree = parse(text)
        except Unsupported:
            parse(formula.text)  # which says so in the user's own words
            raise
        scope = Scope(formula.area.sheet, formula.is_array, formula.is_array, shared=has_operands)
        if _is_operation(tree) and not is_bracketed(text):
            return self._operations(tree, scope, LAST_OPERATORS)
        return self._node(tree, scope)

    def areas(self, formula: Formula) -> list[Area]:
        """The ranges that a formula names, even one that cannot be evaluated."""
        scope, found = Scope(formula.area.sheet, True, True), []
        with suppress(Unsupported, RecursionError):
            for text in _references_in(parse(formula.text)):
                with suppress(Unsupported, Failed):
                    value = self._resolve(text, scope)(formula)
                    found += [value.area] if isinstance(value, Range) else []
        return found

    def _node(self, node: Node, scope: Scope) -> Code:
        match node["node_type"]:
            case "Reference":
                return self._reference(node["reference"], scope)
            case "Literal":
                value = _literal(node)
                return (
                    _error(value.code, value.reason)
                    if isinstance(value, CellError)
                    else _shared_constant(value)
                )
            case "Function":
                return self._function(node["name"].upper(), node["args"], scope)
            case "BinaryOp" if _is_operation(node):
                return self._operations(node, scope, OPERATORS)
            case "BinaryOp" if node["operator"] == ":":
                return _spanning(self._node(node["left"], scope), self._node(node["right"], scope))
            case "BinaryOp":
                raise Unsupported("a union or an intersection of ranges")
            case "UnaryOp":
                return self._unary(node["operator"], node["operand"], scope)
            case "Array":
                items = [[self._node(item, scope) for item in row] for row in node["rows"]]
                return lambda at: [[first_of(item(at)) for item in row] for row in items]
            case "Omitted":
                return constant(None)
        raise Unsupported("a LAMBDA")

    def _single(self, node: Node, scope: Scope) -> Code:
        code, kind = self._node(node, scope), node["node_type"]
        if kind in ("Literal", "Array") or (kind == "BinaryOp" and _is_plain_operation(node)):
            return code
        return self._values.get(code) or single(code, scope.arrays)

    def _deferred(self, node: Node, scope: Scope) -> Code:
        """A branch, compiled when it is first taken. In a table's spare rows most never are."""
        if scope.variables or node["node_type"] not in ("Function", "BinaryOp"):
            return self._node(node, scope)
        code: Code | None = None

        def run(at: Formula) -> Operand:
            nonlocal code
            if code is None:
                code = self._node(node, scope)
            return code(at)  # type: ignore[no-any-return]

        return run

    def _operations(self, node: Node, scope: Scope, last: Mapping[str, Operator]) -> Code:
        """A run such as a+b-c is one loop, as it may have more terms than Python's stack holds."""
        steps = [(last[node["operator"]], self._single(node["right"], scope))]
        while _is_operation(node := node["left"]):
            steps.append((OPERATORS[node["operator"]], self._single(node["right"], scope)))
        return operating(self._single(node, scope), steps[::-1])

    def _unary(self, operator: str, operand: Node, scope: Scope) -> Code:
        if operator == "+":
            return self._node(operand, scope)
        if operator == "@":
            inner = single(self._node(operand, scope), arrays=False)
            return lambda at: first_of(inner(at))
        if operator == "#":
            return self._spilled(self._node(operand, scope))
        sign, number = ("*", -1.0) if operator == "-" else ("/", 100.0)
        return operating(self._single(operand, scope), [(OPERATORS[sign], constant(number))])

    def _spilled(self, anchor: Code) -> Code:
        def run(at: Formula) -> Operand:
            cell = anchor(at)
            area = self._host.spill(cell.area) if isinstance(cell, Range) else None
            if area is None:
                return CellError("#REF!", "# follows a cell that does not spill: remove it")
            return Range(self._host, area)

        return run

    def _reference(self, text: str, scope: Scope) -> Code:
        if scope.variables and text.casefold() in scope.variables:
            return scope.variables[text.casefold()]
        if scope.shared and text.startswith(_OPERAND):
            return self._operand(text)
        if scope.names:
            return self._resolve(text, scope)
        key = (scope.sheet, text)
        if key not in self._references:
            self._references[key] = self._resolve(text, scope)
        return self._references[key]

    def _resolve(self, text: str, scope: Scope) -> Code:
        sheet, name = split_sheet(text)
        if area := self._document.area(text, scope.sheet):
            if scope.names and _RELATIVE.search(name):
                raise Unsupported(f"the name {scope.names[-1]}, which has a relative reference")
            return self._fixed(area)
        table_name, bracket, specifier = text.partition("[")
        if table := self._document.tables.get(table_name.casefold()):
            return _guarded(
                lambda at: Range(self._host, table_area(table, bracket + specifier, at.area.top))
            )
        if "[" in text or ":" in (sheet or ""):
            raise Unsupported(f"{text}, a reference to another workbook or to several sheets")
        title = scope.sheet if sheet is None else self._document.title(sheet)
        if title is None:
            return _error("#REF!", f"there is no sheet {sheet}: correct the reference")
        if definition := self._document.definition(name, title):
            if name.casefold() in scope.names:
                return _error("#REF!", f"the name {name} refers to itself: correct its definition")
            inner = Scope(scope.sheet, True, True, (*scope.names, name.casefold()))
            return self._node(parse(definition), inner)
        if ":" in text:
            start, _, end = text.partition(":")
            return _spanning(self._reference(start, scope), self._reference(end, scope))
        return _error("#NAME?", f"the name {name} is not defined: check its spelling")

    def _fixed(self, area: Area) -> Code:
        code, cell = constant(Range(self._host, area)), self._host.cell
        sheet, row, column, bottom, right = area
        if (row, column) == (bottom, right):
            self._values[code] = lambda at: cell(sheet, row, column)
        return code

    def _operand_code(self, stand_in: str) -> Code:
        host, operands, index = self._host, self._operands, int(stand_in.rpartition(".")[2])

        def code(at: Formula) -> Range:
            return Range(host, operands[at][index])

        def value(at: Formula) -> Cell:
            area = operands[at][index]
            return host.cell(area[0], area[1], area[2])

        if stand_in.startswith(_CELL):
            self._values[code] = value
        return code

    def _function(self, name: str, arguments: list[Node], scope: Scope) -> Code:
        if name.startswith("VD_"):
            return self._worksheet_function(name, arguments, scope)
        count = len(arguments)
        if (name, count) in (("IF", 2), ("IF", 3), ("IFERROR", 2), ("IFNA", 2)) or (
            name == "CHOOSE" and count > 1
        ):
            first = self._single(arguments[0], scope)
            others = [self._deferred(each, scope) for each in arguments[1:]]
            return branching(name, first, others, scope.arrays, scope.entered_as_array)
        if name in ("ROW", "COLUMN") and count <= 1:
            code = position(name, [self._node(each, scope) for each in arguments], scope.arrays)
            if not scope.arrays:
                self._values[code] = code
            return code
        if name in ("SINGLE", "ANCHORARRAY") and count == 1:
            return self._unary("@" if name == "SINGLE" else "#", arguments[0], scope)
        if name == "LET" and count % 2:
            return self._let(arguments, scope)
        if name == "INDIRECT" and count in (1, 2):
            return self._indirect([self._single(each, scope) for each in arguments], scope)
        if name not in NATIVES:
            return _lacking("a data table" if name == "TABLE" else f"the function {name}")
        kinds = NATIVES[name].kinds_for(count)
        if kinds is None:
            return _lacking(f"{name} with {count} argument{'s' * (count != 1)}")
        codes = [
            self._single(node, scope)
            if kind in SINGLE
            else self._node(node, scope._replace(arrays=True) if kind == "a" else scope)
            for node, kind in zip(arguments, kinds, strict=True)
        ]
        return calling(name, kinds, codes)

    def _worksheet_function(self, name: str, arguments: list[Node], scope: Scope) -> Code:
        if name not in FUNCTIONS:
            near = difflib.get_close_matches(name, list(FUNCTIONS), n=1)
            remedy = f"did you mean {near[0]}?" if near else "check its spelling, or upgrade xlvd"
            return _error("#NAME?", f"xlvd has no function {name}: {remedy}")
        function, call = FUNCTIONS[name], self._host.call
        codes = [
            None if at["node_type"] == "Omitted" else self._node(at, scope) for at in arguments
        ]
        return lambda at: call(
            function, [rows_of(code(at)) if code else None for code in codes], at
        )

    def _let(self, arguments: list[Node], scope: Scope) -> Code:
        variables = dict(scope.variables)
        scope = scope._replace(variables=variables)
        values: dict[int, Operand] = {}
        steps = []
        for index in range(0, len(arguments) - 1, 2):
            steps.append((index, self._node(arguments[index + 1], scope)))
            name = arguments[index].get("reference", "").casefold()
            variables[name] = _variable(values, index)
        body = self._node(arguments[-1], scope)

        def run(at: Formula) -> Operand:
            outer = dict(values)  # cells with the same text share this code, and may nest
            try:
                for index, code in steps:
                    values[index] = code(at)
                return body(at)
            finally:
                values.update(outer)

        return run

    def _indirect(self, arguments: list[Code], scope: Scope) -> Code:
        def run(at: Formula) -> Operand:
            values = [code(at) for code in arguments]
            if any(isinstance(value, list) for value in values):
                raise Unsupported("INDIRECT of an array")
            if len(values) > 1 and not as_flag(first_of(values[1])):
                raise Unsupported("INDIRECT in R1C1 style")
            text = as_text(first_of(values[0]))
            found = self._resolve(text, Scope(scope.sheet, True, True))(at)
            if not isinstance(found, Range):
                fail("#REF!", f"INDIRECT finds no cells at {text!r}: correct the text")
            return found

        return _guarded(run)


def _is_operation(node: Node) -> bool:
    return node["node_type"] == "BinaryOp" and node["operator"] in OPERATORS


def _is_plain_operation(node: Node) -> bool:
    """It gives no reference, nor an array of one value: so `single` has nothing to do."""
    sides = node["left"]["node_type"], node["right"]["node_type"]
    return node["operator"] in OPERATORS and "Array" not in sides


def _references_in(tree: Node) -> Iterator[str]:
    waiting: list[object] = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, dict) and node.get("node_type") == "Reference":
            yield node["reference"]
        elif isinstance(node, dict | list):
            waiting += node.values() if isinstance(node, dict) else node


def _literal(node: Node) -> Cell:
    value = node["value"]
    if isinstance(value, bool) or value is None:
        return value
    if not isinstance(value, str):
        return float(value)
    if value.startswith(TEXT_MARK):
        return value[1:]
    reasons = {"#N/A": logic.ON_PURPOSE, "#REF!": "it refers to deleted cells: restore them"}
    return CellError(value, reasons.get(value, f"the formula holds {value}: correct it"))


def _variable(values: dict[int, Operand], index: int) -> Code:
    return lambda at: values[index]


def _error(code: str, reason: str) -> Code:
    return lambda at: CellError(code, reason)


def _lacking(what: str) -> Code:
    def run(at: Formula) -> Operand:
        raise Unsupported(what)

    return run


def _guarded(code: Callable[[Formula], Operand]) -> Code:
    def run(at: Formula) -> Operand:
        try:
            return code(at)
        except Failed as failure:
            return failure.error

    return run


def _spanning(start: Code, end: Code) -> Code:
    """The range operator between two references, as in A1:INDEX(A:A, n)."""

    def run(at: Formula) -> Operand:
        first, last = start(at), end(at)
        if isinstance(first, Range) and isinstance(last, Range):
            a, b = first.area, last.area
            if a.sheet == b.sheet:
                corners = *map(min, a[1:3], b[1:3]), *map(max, a[3:], b[3:])
                return Range(first.cells, Area(a.sheet, *corners))
        errors = (each for each in (first, last) if isinstance(each, CellError))
        return next(errors, CellError("#VALUE!", "a colon needs cells of one sheet on both sides"))

    return run
