"""Declarations of sorts, operators and variables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from hiddenprove.languages.lexer import Token, strip_comments
from hiddenprove.languages.modules.draft import Draft
from hiddenprove.languages.modules.names import operator_name, refuse_open_string
from hiddenprove.languages.modules.recipes import VariableRecipe
from hiddenprove.languages.statements import Phrase
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.declarations import BOOL, BOOLEAN_OPERATORS, OpDecl, SortDecl

from .syntax import LEXER

_MAX_PRECEDENCE = 127


@dataclass(frozen=True)
class SpecOperator:
    """A declaration as written: before it gains its dimensions and its identity."""

    declaration: OpDecl
    token: Token
    identity: Token | None = None
    rigid: bool = False


def _sort_chains(statement: Phrase) -> list[list[list[Token]]]:
    """For `A B < C, D`, the chains [[A B] [C]] and [[D]]."""
    chains: list[list[list[Token]]] = [[[]]]
    bracketed, names = statement.first.text in ("[", "*"), set(statement.tokens("SORT"))
    for word in statement.words():
        if word in names:
            chains[-1][-1].append(word)
        elif word.text == "<":
            chains[-1].append([])
        elif word.text in (",", ";") and (len(chains[-1]) > 1 or bracketed):
            chains.append([[]])
    return chains


def declare_sorts(statements: Sequence[Phrase], draft: Draft) -> None:
    parsed = [(s.first, s.first.text in ("*", "hidden"), _sort_chains(s)) for s in statements]
    for keyword, hidden, chains in parsed:
        for chain in () if keyword.text.startswith("subsort") else chains:
            for name in (name for group in chain for name in group):
                if len(chain) == 1 or not draft.sort_names.find(name.text):
                    declare_sort(name, hidden, draft)
    for keyword, _, chains in parsed:
        for chain in chains:
            if len(chain) == 1 and keyword.text.startswith("subsort"):
                chain[0][-1].fail("expected `<` and a greater sort")
            for lowers, uppers in pairwise(chain):
                for lower, upper in ((lower, upper) for lower in lowers for upper in uppers):
                    resolve = draft.sort_names.resolve
                    draft.add_subsort(resolve(lower), resolve(upper), lower)


def check_sort_name(name: Token) -> None:
    if re.search(r'^\?|[.$:"{]|->', name.text):
        name.fail(f"`{name.text}` cannot name a sort")


def declare_sort(name: Token, hidden: bool, draft: Draft, generated: bool = False) -> SortDecl:
    check_sort_name(name)
    of_parameters = [key for parameter in draft.parameters.values() for key in parameter.keys]
    for other in (BOOL, *draft.imported.sorts, *draft.sorts):
        if other.name != name.text or other.module in of_parameters:
            continue
        if other.module != draft.key:
            name.fail(f"the sort {name.text} is already imported")
        if other.hidden != hidden:
            name.fail(f"the sort {name.text} is declared both hidden and visible")
        if other.tight != draft.tight or other.exhaustive:
            return other  # `data` or `state` says more of it
    return draft.add_sort(name.text, hidden, generated)


def declare_variables(statement: Phrase, draft: Draft) -> None:
    names = statement.tokens("VARIABLE")
    sort = draft.sort_names.resolve(statement.token("SORT")).declaration
    constants = [*BOOLEAN_OPERATORS, *draft.imported.operators, *draft.operators]
    for name in names:
        if name.text[0].isdigit() or any(
            (op.name, op.arguments) == (name.text, ()) and draft.kind(op.result) is draft.kind(sort)
            for op in constants
        ):
            name.fail(f"`{name.text}` is a constant, so it cannot name a variable")
        earlier = draft.variables.setdefault(name.text, VariableRecipe(name.text, sort))
        if earlier.sort != sort:
            name.fail(f"the variable {name.text} already has sort {earlier.sort.name}")


def read_operators(statement: Phrase, draft: Draft) -> list[SpecOperator]:
    keyword, resolve = statement.first, draft.sort_names.resolve
    arguments = [resolve(name).declaration for name in statement.tokens("SORT")]
    result = next((resolve(name).declaration for name in statement.tokens("RESULT_SORT")), BOOL)
    attributes = [each for group in statement.nodes("attributes") for each in group.nodes()]
    behavioural = keyword.text.startswith("b")
    if behavioural and not any(sort.hidden for sort in arguments) and arguments:
        keyword.fail("an observer needs an argument of a hidden sort")
    rank = OpDecl("", tuple(arguments), result, behavioural=behavioural)
    shape = _with_attributes(SpecOperator(rank, keyword), attributes, draft)
    if shape.declaration.constructor and result.is_collection:
        keyword.fail(f"{result.name} has its constructors already")
    names = _names(statement.words("name"), several=keyword.text.endswith("s"))
    if not names:
        keyword.fail("expected the name of an operator")
    return [_named(shape, name) for name in names]


def _names(tokens: Sequence[Token], several: bool) -> list[list[Token]]:
    """In `ops`, a space ends a name unless it is in parentheses."""
    names: list[list[Token]] = []
    depth = 0
    for token in tokens:
        if not names or (several and not depth and not names[-1][-1].touches(token)):
            names.append([])
        names[-1].append(token)
        depth += (token.text == "(") - (token.text == ")")
    if several:
        # The commas of `ops a, b`, as opposed to that of `_,_`.
        names = [n[:-1] if n[-1].text == "," and "_" not in n[0].text else n for n in names]
    return [name for name in names if name]


def check_operator_name(name: str, arity: int, at: Token) -> None:
    holes = name.count("_")
    if "(" in name or ")" in name:
        at.fail("the name of an operator cannot hold parentheses")
    if name in ("_=_", "_:=_", "_", ",", "@_"):
        at.fail(f"`{name}` is reserved")
    if any(strip_comments(word) != word for word in name.split("_")):
        at.fail(f"`{name}` cannot be used: `--` and `**` begin comments")
    refuse_open_string(name, at)
    # Inside a name such as `is_empty`, an underscore is a letter unless the count says otherwise.
    if holes != arity and (name[0] == "_" or name[-1] == "_"):
        at.fail(f"`{name}` has {holes} places for arguments, but its rank has {arity}")
    if arity and holes != arity and len(LEXER.words(name)) > 1:
        at.fail(f"`{name}` is several words; use `ops` to declare several operators")


def _named(shape: SpecOperator, tokens: Sequence[Token]) -> SpecOperator:
    name = operator_name(tokens)
    if " " in name and "_" not in name:
        tokens[0].fail(f"`{name}` is several words; use `ops` to declare several operators")
    check_operator_name(name, len(shape.declaration.arguments), tokens[0])
    return replace(shape, declaration=replace(shape.declaration, name=name), token=tokens[0])


def _with_attributes(
    operator: SpecOperator, stated: Sequence[Phrase], draft: Draft
) -> SpecOperator:
    own, identity, rigid = operator.declaration, None, False
    kinds = [draft.kind(sort) for sort in (*own.arguments, own.result)]
    for attribute in stated:
        word = attribute.first
        if word.text in ("assoc", "associative", "idem", "id"):
            if len(kinds) != 3 or len(set(kinds)) > 1:
                word.fail(f"`{word.text}` needs two arguments and a result of related sorts")
        elif word.text in ("comm", "commutative") and (len(kinds) != 3 or kinds[0] is not kinds[1]):
            word.fail(f"`{word.text}` needs two arguments of related sorts")
        match word.text:
            case "assoc" | "associative":
                own = replace(own, assoc=True)
            case "comm" | "commutative":
                own = replace(own, comm=True)
            case "idem":
                own = replace(own, idem=True)
            case "ctor" | "constr":
                own = replace(own, constructor=True)
            case "memo":
                own = replace(own, memo=True)
            case "l-assoc" | "r-assoc":
                own = replace(own, grouping="left" if word.text == "l-assoc" else "right")
            case "rigid":
                rigid = True
            case "id":
                identity = attribute.token("CONSTANT")
            case "prec":
                own = replace(own, precedence=_precedence(attribute.token("NUMBER")))
    return SpecOperator(own, operator.token, identity, rigid)


def _precedence(token: Token) -> int:
    if not re.fullmatch("[0-9]{1,3}", token.text) or int(token.text) > _MAX_PRECEDENCE:
        token.fail(f"a precedence is a number from 0 to {_MAX_PRECEDENCE}")
    return int(token.text)


def declare_operators(operators: Sequence[SpecOperator], draft: Draft) -> list[OpDecl]:
    """Replace the draft's operators; the result is in the order of `operators`."""
    draft.operators = []
    declared: dict[int, OpDecl] = {}
    for place in sorted(range(len(operators)), key=lambda p: operators[p].identity is not None):
        own, identity = operators[place].declaration, operators[place].identity
        if identity is not None:
            own = replace(own, identity=_identity(identity, own, draft))
        declared[place] = draft.add_operator(own)
    draft.operators = [declared[place] for place in range(len(operators))]
    return draft.operators


def _identity(name: Token, operator: OpDecl, draft: Draft) -> OpDecl | int:
    kind = draft.kind(operator.result)
    operators = [*draft.operators, *draft.imported.operators, *BOOLEAN_OPERATORS]
    constants = [op for op in operators if not op.arguments]
    for constant in constants:
        if constant.name == name.text and draft.kind(constant.result) is kind:
            return constant
    builtin = {sort.declaration.builtin for sort in kind.members}
    if (
        re.fullmatch("-?[0-9]{1,18}", name.text)
        and ("Int" if "-" in name.text else "Nat") in builtin
    ):
        return int(name.text)
    if any(op.name == name.text for op in operators):
        name.fail(f"the identity must be a rigid constant of sort {operator.result.name}")
    name.fail(unknown("constant", name.text, (constant.name for constant in constants)))
