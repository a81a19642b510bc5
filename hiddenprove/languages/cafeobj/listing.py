"""What `show` prints: a module with its imports flattened, as CafeOBJ text."""

from __future__ import annotations

from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.catalogue import Catalogue
from hiddenprove.logic.declarations import OpDecl, Role
from hiddenprove.logic.theory import Sentence

from . import prelude
from .commands import Show
from .printing import CafePrinter
from .scopes import Scope
from .syntax import GATHERERS

_FLAGS = {"assoc": "assoc", "comm": "comm", "idem": "idem", "constructor": "constr"}


def listing(command: Show, catalogue: Catalogue) -> list[str] | None:
    """None for what only CafeOBJ can show."""
    topic, *rest = [word for word in command.words if word not in ("all", ".")] or ["module"]
    if topic in ("modules", "views"):
        return list(catalogue.notations if topic == "modules" else catalogue.views)
    scope = command.scope
    if scope is None:
        return None
    name = "".join(rest).strip("()")
    if topic in ("module", "mod") and not rest:
        body = [*_imports(scope), *_sorts(scope), *_operators(scope), *_axioms(scope)]
        return [f"mod {scope.base.module.name} {{", *(f"  {line}" for line in body), "}"]
    if topic in ("sorts", "sort"):
        return [line for line in _sorts(scope) if not name or name in line.strip("*[]").split()]
    if topic in ("ops", "op"):
        return _operators(scope, name) + (_axioms(scope, name) if name else [])
    return _axioms(scope) if topic in ("axioms", "eqs", "rules") else None


def _imports(scope: Scope) -> list[str]:
    keys = (part.key.partition("@") for part in scope.base.module.parts)
    return [f"pr({name})" for name, _, origin in keys if origin == prelude.VALUES[1:]]


def _sorts(scope: Scope) -> list[str]:
    module, show = scope.base.module, scope.grammar.sorts.show
    chains = [(sort,) for sort in module.sorts] + list(module.subsorts)
    lines = []
    for chain in (chain for chain in chains if not all(sort.builtin for sort in chain)):
        names, mark = (
            " < ".join(show(scope.signature.sort(s)) for s in chain),
            "*" * chain[0].hidden,
        )
        lines.append(f"{mark}[{names}]{mark}")
    return lines


def _operators(scope: Scope, name: str = "") -> list[str]:
    declared = [*scope.base.module.operators, *scope.operators]
    return [
        operator_text(own, scope.grammar)
        for own in declared
        if (own.name.replace(" ", "") == name if name else own.role is Role.FREE)
    ]


def _axioms(scope: Scope, name: str = "") -> list[str]:
    parts = [part for part in scope.base.module.parts if prelude.SHORTCUTS not in part.origin]
    stated = [axiom.build(scope.signature) for part in reversed(parts) for axiom in part.axioms]
    return [
        axiom_text(sentence, scope.grammar)
        for sentence in (*scope.sentences, *stated)
        if not name or sentence.left.op.name.replace(" ", "") == name
    ]


def operator_text(own: OpDecl, grammar: Grammar) -> str:
    """A declaration that CafeOBJ reads."""
    *arguments, result = (
        grammar.sorts.show(grammar.signature.sort(sort)) for sort in (*own.arguments, own.result)
    )
    attributes = [word for flag, word in _FLAGS.items() if getattr(own, flag)]
    if own.identity is not None:
        attributes.append(f"id: {getattr(own.identity, 'name', own.identity)}")
    if own.precedence is not None:
        attributes.append(f"prec: {own.precedence}")
    if own.strategy is not None:
        attributes.append(f"strat: ({' '.join(map(str, own.strategy))})")
    attributes += [f"{own.grouping[:1]}-assoc"] * bool(own.grouping) + ["coherent"] * own.coherent
    name = f"({own.name})" if ":" in own.name else own.name
    words = ["bop" if own.behavioural else "op", name, ":", *arguments, "->", result]
    return " ".join([*words, *([f"{{{' '.join(attributes)}}}"] if attributes else []), "."])


def axiom_text(sentence: Sentence, grammar: Grammar) -> str:
    """An axiom with inline variables, which CafeOBJ reads unless it is `owise`."""
    printer, right = CafePrinter(grammar, declared={}), sentence.right
    labels = [sentence.label.replace(" ", "-")] * bool(sentence.label)
    labels += [":nonexec"] * sentence.nonexec
    for label, shape in GATHERERS.items():
        if right.op.name == shape.name:
            labels, right = [label, *labels], right.args[0]
    keyword, sign = ("trans", "=>") if sentence.transition else ("eq", "=")
    words = ["b" * sentence.behavioural + "c" * bool(sentence.conditions) + keyword]
    words += [f"[{' '.join(labels)}] :"] * bool(labels)
    words += [printer.operand(sentence.left), sign, printer.operand(right)]
    if sentence.conditions:
        words += ["if", " and ".join(map(printer.operand, sentence.conditions))]
    return " ".join([*words, *["{owise}"] * sentence.otherwise, "."])
