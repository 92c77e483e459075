"""Syntax trees from formualizer, which alone takes no more than 256 terms or 72 levels."""

from typing import Any

import formualizer
from formualizer import TokenSubType, TokenType

Node = dict[str, Any]

_LOOSEST_FIRST = (("=", "<>", "<", ">", "<=", ">="), ("&",), ("+", "-"), ("*", "/"), ("^",))
_STAND_IN = "_xlvd.part"  # and its number


def tree_of(text: str) -> Node:
    try:
        return _parsed(text)
    except formualizer.ParserError as error:
        if "(max " not in str(error):
            raise
    return _in_parts(text)


def _parsed(text: str) -> Node:
    return formualizer.parse(f"={text}").to_dict()  # type: ignore[no-any-return]


def _in_parts(text: str) -> Node:
    """Each call, bracket and term is parsed alone, and a name stands for it in the text around."""
    parts: dict[str, Node] = {}

    def restored(node: Any) -> Any:
        if isinstance(node, list):
            return [restored(each) for each in node]
        if not isinstance(node, dict):
            return node
        return parts.get(node.get("reference", "")) or {k: restored(v) for k, v in node.items()}

    def named(node: Node) -> str:
        parts[name := f"{_STAND_IN}{len(parts)}"] = node
        return name

    def joined(terms: list[str], operators: list[str]) -> Node:
        for level in _LOOSEST_FIRST:
            if cuts := [i + 1 for i, operator in enumerate(operators) if operator in level]:
                tree = joined(terms[: cuts[0]], operators[: cuts[0] - 1])
                for start, end in zip(cuts, [*cuts[1:], len(terms)], strict=True):
                    right = joined(terms[start:end], operators[start : end - 1])
                    operation = {"operator": operators[start - 1], "left": tree, "right": right}
                    tree = {"node_type": "BinaryOp"} | operation
                return tree
        return restored(_parsed(terms[0]))  # type: ignore[no-any-return]

    enclosing: list[tuple[str, list[str], list[str]]] = []
    call, terms, operators = "", [""], list[str]()
    for token in filter(None, formualizer.tokenize(f"={text}")):
        kind, word = token.token_type, token.value
        if token.subtype == TokenSubType.Open:
            enclosing.append((call, terms, operators))
            call, terms, operators = word, [""], []
        elif enclosing and (token.subtype == TokenSubType.Close or kind == TokenType.Sep):
            call += (named(joined(terms, operators)) if operators else terms[0]) + word
            terms, operators = [""], []
            if kind != TokenType.Sep:
                name = named(restored(_parsed(call)))
                call, terms, operators = enclosing.pop()
                terms[-1] += name
        elif kind == TokenType.OpInfix and any(word in level for level in _LOOSEST_FIRST):
            terms.append("")
            operators.append(word)
        else:
            terms[-1] += word
    if enclosing:
        raise formualizer.ParserError("a bracket is not closed")
    return joined(terms, operators)
