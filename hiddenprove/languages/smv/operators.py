"""What each operator means, and which types it takes."""

from collections.abc import Callable, Sequence

from hiddenprove.logic.arithmetic import MAX_NUMERAL_BITS

from .code import MAX_VALUES, Code, CodeBuilder, Kind
from .expressions import SmvExpression, SmvToken

_LOGICAL = {
    "!": "(not {})",
    "->": "(not {} or {})",
    "<->": "({} == {})",
    "xnor": "({} == {})",
    "xor": "({} != {})",
}
_ORDER = {operator: f"({{}} {operator} {{}})" for operator in ("<", ">", "<=", ">=")}
_ARITHMETIC = {"negate": "(-{})", "+": "({} + {})", "-": "({} - {})"}
# name: (number of arguments, their type, the result's type, code)
_FUNCTIONS: dict[str, tuple[int, tuple[Kind, ...], Kind, str]] = {
    "abs": (1, ("integer", "bit"), "integer", "abs({})"),
    "min": (2, ("integer", "bit"), "integer", "min({}, {})"),
    "max": (2, ("integer", "bit"), "integer", "max({}, {})"),
    "toint": (1, ("integer", "bit", "boolean"), "integer", "(+{})"),
    "bool": (1, ("integer", "bit", "boolean"), "boolean", "({} != 0)"),
}
_NAMES = {
    "boolean": "a Boolean",
    "bit": "an integer",
    "integer": "an integer",
    "symbolic": "a symbolic value",
    "mixed": "a symbolic value",
}
_INLINE_CASES = 8


def require(code: Code, token: SmvToken, *kinds: Kind) -> str:
    """The text of a single value of one of the kinds, or of any if none is given."""
    if code.many or (kinds and code.kind not in kinds):
        expected = _NAMES[kinds[0]] if kinds else "a single value"
        raise token.error(
            f"expected {expected}, found {'a set' if code.many else _NAMES[code.kind]}"
        )
    return code.text


def condition(code: Code, token: SmvToken) -> str:
    return require(code, token, "boolean", "bit")


def integer(code: Code, token: SmvToken) -> str:
    return require(code, token, "integer", "bit")


def common_kind(kinds: Sequence[Kind], token: SmvToken) -> Kind:
    distinct = set(kinds)
    if len(distinct) == 1:
        return kinds[0]
    if distinct == {"boolean", "bit"}:
        return "boolean"
    if "boolean" in distinct:
        other = min(distinct - {"boolean", "bit"})
        raise token.error(f"a Boolean and {_NAMES[other]} do not go together")
    return "integer" if distinct == {"integer", "bit"} else "mixed"


def require_comparable(left: Kind, right: Kind, token: SmvToken) -> None:
    if common_kind([left, right], token) == "mixed" and "mixed" not in (left, right):
        raise token.error("an integer and a symbolic value do not go together")


def leaf(builder: CodeBuilder, node: SmvExpression) -> Code:
    if node.operator == "number":
        return Code(node.text, "bit" if node.text in ("0", "1") else "integer")
    if node.operator == "boolean":
        return Code(str(node.text == "TRUE"), "boolean")
    return Code(builder.keep(node.text), "symbolic")


def apply(builder: CodeBuilder, node: SmvExpression, parts: Sequence[Code]) -> Code:
    """The node's operator on its compiled parts."""
    operator, token = node.operator, node.token

    def each(check: Callable[[Code, SmvToken], str]) -> list[str]:
        return [check(code, part.token) for code, part in zip(parts, node.parts, strict=True)]

    def result(text: str, kind: Kind = "boolean", many: bool = False) -> Code:
        return builder.combine(text, kind, parts, many)

    if not parts:
        return leaf(builder, node)
    if operator in ("&", "|"):
        return result("(" + (" and " if operator == "&" else " or ").join(each(condition)) + ")")
    if operator in ("=", "!="):
        left, right = each(require)
        require_comparable(parts[0].kind, parts[1].kind, token)
        return result(f"({left} {'==' if operator == '=' else '!='} {right})")
    if operator in _LOGICAL:
        return result(_LOGICAL[operator].format(*each(condition)))
    if operator in _ORDER:
        return result(_ORDER[operator].format(*each(integer)))
    if operator in _ARITHMETIC:
        return result(_ARITHMETIC[operator].format(*each(integer)), "integer")
    if operator in ("*", "/", "mod", ".."):
        call = f"{builder.keep(_partial_operation(operator, token))}({', '.join(each(integer))})"
        return result(call, "integer", many=operator == "..")
    if operator in ("set", "union"):
        if len(parts) == 1:
            return parts[0]
        members = ", ".join("*" * part.many + part.text for part in parts)
        return result(f"({members})", common_kind([p.kind for p in parts], token), many=True)
    if operator == "in":
        require_comparable(parts[0].kind, parts[1].kind, token)
        if parts[0].many:
            return result(f"({{*{parts[0].text}}} <= {{*{parts[1].choices}}})")
        return result(f"({parts[0].text} in {parts[1].choices})")
    if operator == "?":
        tests = [condition(parts[0], node.parts[0].token), "True"]
        return select(builder, token, tests, parts[1:], "0", parts)
    if operator == "case":
        tests = [condition(c, p.token) for c, p in zip(parts[::2], node.parts[::2], strict=True)]
        failure = builder.failure(token, "no branch of this `case` applies")
        return select(builder, token, tests, parts[1::2], failure, parts)
    if node.text == "count":
        return result(f"[{', '.join(each(condition))}].count(1)", "integer")
    if node.text not in _FUNCTIONS:
        raise token.error(f"the function `{node.text}` is not supported")
    count, kinds, kind, template = _FUNCTIONS[node.text]
    if len(parts) != count:
        raise token.error(f"`{node.text}` takes {count} argument{'s' * (count > 1)}")
    return result(template.format(*each(lambda code, at: require(code, at, *kinds))), kind)


def select(
    builder: CodeBuilder,
    token: SmvToken,
    tests: Sequence[str],
    values: Sequence[Code],
    otherwise: str,
    parts: Sequence[Code],
) -> Code:
    """The value whose test is the first to hold. `parts` is all the code that goes into it."""
    kind = common_kind([value.kind for value in values], token)
    many = any(value.many for value in values)
    arms = [(t, v.choices if many else v.text) for t, v in zip(tests, values, strict=True)]
    if len(arms) <= _INLINE_CASES:
        text = "(" + "".join(f"{value} if {test} else " for test, value in arms) + otherwise + ")"
    else:
        text = builder.call(*(f"if {test}: return {value}" for test, value in arms), otherwise)
    return builder.combine(text, kind, parts, many)


def _partial_operation(operator: str, token: SmvToken) -> Callable[[int, int], object]:
    def span(low: int, high: int) -> tuple[int, ...]:
        if not 0 <= high - low < MAX_VALUES:
            raise token.error(
                f"the range {low}..{high} is {'empty' if high < low else 'too large'}"
            )
        return tuple(range(low, high + 1))

    def divide(left: int, right: int) -> int:
        """Towards zero, as in C."""
        if right == 0:
            raise token.error("division by zero")
        quotient = abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)
        return quotient if operator == "/" else left - quotient * right

    def multiply(left: int, right: int) -> int:
        if (product := left * right).bit_length() > MAX_NUMERAL_BITS:
            raise token.error("this product is too large")
        return product

    partial: dict[str, Callable[[int, int], object]] = {"..": span, "*": multiply}
    return partial.get(operator, divide)
