"""The replacements that a configuration makes in a module: `c = v` and `c <- D`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position

from . import syntax as s
from .config import Override, Word
from .expressions import ExpressionReader
from .scopes import Scope, as_argument, pending_body, signature
from .traversal import reachable


class Overrides:
    def __init__(self, overrides: Sequence[Override]) -> None:
        self._overrides = overrides
        self._stand_ins: dict[str, s.Definition] = {}

    def stand_in(self, name: str, arities: Sequence[int], at: Position) -> s.Definition | None:
        """A definition for a constant or standard operator, if it is to be replaced."""
        if name not in self._stand_ins and any(o.name.text == name for o in self._overrides):
            parameters = tuple(s.Bound(f"x{i + 1}", at, arity) for i, arity in enumerate(arities))
            self._stand_ins[name] = s.Definition(name, at, parameters, pending_body(name, at))
        return self._stand_ins.get(name)

    def apply(
        self, module: s.Module, made: Sequence[s.Definition], reader: ExpressionReader, scope: Scope
    ) -> None:
        """`made` has the definitions of all modules read, and `scope` the names of `module`."""
        for override in self._overrides:
            name, value = override.name, override.value
            targets = self._targets(override, module.definitions, made)
            # `a = a` only introduces a model value.
            if not targets and not (isinstance(value, s.ModelValue) and value.name == name.text):
                known = [*module.definitions, *(constant.name for constant in module.constants)]
                message = unknown("constant or definition", name.text, known)
                is_slip = module.constants or get_close_matches(name.text, known)
                if is_slip or isinstance(value, Word):
                    raise InputError(message, name.at)
                # TLC passes over a spare value.
                module.warnings.append(Diagnostic("warning", message, name.at))
            for target in targets:
                if isinstance(value, Word):
                    target.body = _call(value, target, module.definitions, reader, scope)
                elif signature(target):
                    raise InputError(f"`{name.text}` has parameters: replace it with `<-`", name.at)
                else:
                    target.body = value
                target.recursive = False
                if not target.parameters and _unfolds_to(target.body, target):
                    what = f"a value for `{name.text}` that depends on `{name.text}`"
                    target.body = s.Unsupported(what, at=name.at)

    def _targets(
        self, override: Override, visible: Mapping[str, s.Definition], made: Iterable[s.Definition]
    ) -> list[s.Definition]:
        name = override.name.text
        if override.module:
            own = (d for d in made if d.module == override.module)
            found = [d for d in own if d.name.rpartition("!")[2] == name]
        else:
            found = [visible[name]] if name in visible else []
        return found or ([self._stand_ins[name]] if name in self._stand_ins else [])


def _call(
    word: Word,
    target: s.Definition,
    definitions: Mapping[str, s.Definition],
    reader: ExpressionReader,
    scope: Scope,
) -> s.Expr:
    """The operator that `word` names, applied to the parameters of `target`."""
    meaning = definitions.get(word.text) or scope.get(word.text)
    if meaning is None:
        raise InputError(unknown("definition", word.text, definitions), word.at)
    if meaning is target or signature(meaning) != signature(target):
        message = f"`{word.text}` must be another operator with the same parameters"
        raise InputError(message, word.at)
    arguments = [as_argument(p, word.at) for p in target.parameters[target.leading :]]
    return reader.use(meaning, arguments, word.at)


def _unfolds_to(body: s.Expr, definition: s.Definition) -> bool:
    used = [part.symbol for part in reachable(body) if isinstance(part, s.Apply)]
    is_recursion = any(isinstance(symbol, s.Definition) and symbol.recursive for symbol in used)
    return definition in used and not is_recursion
