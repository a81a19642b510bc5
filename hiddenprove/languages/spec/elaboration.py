"""The equations that `data`, `observe` and `action` stand for."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from hiddenprove.languages.lexer import Token, written
from hiddenprove.languages.mixfix.building import refuse_unfixed
from hiddenprove.languages.mixfix.chart import Reading
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.draft import Draft
from hiddenprove.languages.modules.frames import indices, label, unused
from hiddenprove.languages.modules.recipes import ActionRecipe, AxiomRecipe, Recipe
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.quantifiers import deep_subterms
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, substitute, subterms, variable, variables
from hiddenprove.logic.theory import Sentence

from .sentences import SentenceReader
from .syntax import DIALECT
from .systems import INITIAL, Binding, Data, Observe, StatedAction, StatedSystem, Update


def elaborate(system: StatedSystem, draft: Draft) -> None:
    if system.operators:
        _Elaborator(system, draft).run()


class _StateReader(SentenceReader):
    """Reads terms in which an observer without `@` is about `state`."""

    def __init__(
        self, grammar: Grammar, known: Mapping[str, Term], dimensions: Sequence[Sort], state: Term
    ) -> None:
        super().__init__(grammar, known, dimensions)
        self._state = state

    def _unfixed(self, reading: Reading, dimension: Sort) -> Term:
        if dimension.kind is not self._state.sort.kind:
            refuse_unfixed(reading, dimension)
        return self._state


class _Assignment(NamedTuple):
    cell: Term
    value: Term
    at: Token


class _Elaborator:
    def __init__(self, system: StatedSystem, draft: Draft) -> None:
        self._system, self._draft = system, draft
        module = draft.module()
        self._signature = signature = module.signature
        self._grammar = Grammar(signature, DIALECT, module.home)
        self._dimensions = [signature.sort(sort) for sort in module.dimensions]
        self._variables = {
            v.name: variable(v.name, signature.sort(v.sort)) for v in module.variables
        }

    def run(self) -> None:
        for data in self._system.data:
            self._draft.axioms += map(AxiomRecipe.of, self._freeness(data))
        for observer in self._system.observers:
            self._initial_value(observer)
        for action in self._system.actions:
            try:
                self._action(action)
            except InputError as error:
                self._blame_equation(action, error)
                raise

    def _blame_equation(self, action: StatedAction, error: InputError) -> None:
        """A line `cell = value` is taken for more of the term before it."""
        words = [*action.guard, *(word for update in action.updates for word in update.value)]
        for before, word in pairwise(words):
            ops = self._signature.named.get(word.text, ())
            begins = word.position.line > before.position.line
            blamed = word.position == error.diagnostic.position
            if blamed and begins and any(op.declaration.framed for op in ops):
                word.fail(f"an update of `{word.text}` is written with `:=`")

    def _op(self, name: Token) -> Op:
        return self._signature.ops[self._system.operators[name]]

    def _freeness(self, data: Data) -> Iterator[Sentence]:
        """Different constructors build different values, and each is injective."""
        signature = self._signature
        ops = [self._op(constructor.name) for constructor in data.constructors]
        laws = [
            (_applied(one, "X"), _applied(other, "Y"), signature.false)
            for one, other in combinations(ops, 2)
        ]
        for one, other in ((_applied(op, "X"), _applied(op, "Y")) for op in ops):
            if one.args:
                parts = map(signature.equal, one.args, other.args)
                laws.append((one, other, signature.roles[Role.AND](*parts)))
        for one, other, value in laws:
            left = signature.equal(one, other)
            yield Sentence(left, value, position=data.name.position, constructed=True)

    def _initial_value(self, observer: Observe) -> None:
        op = self._op(observer.name)
        state, *sorts = op.ranks[0].arguments
        parameters = self._parameters(observer.parameters, sorts)
        if not observer.initially:
            return
        initial = [o for o in self._signature.named.get(INITIAL, ()) if o.kind is state.kind]
        if not initial or initial[0].ranks[0].arguments:
            observer.name.fail(f"`initially` needs the constant `{INITIAL}` of sort {state.name}")
        reader = self._reader(parameters, initial[0]())
        value = self._value(reader, observer.initially, op)
        _require_bound(value, parameters, observer.initially, f"parameter of `{op.name}`")
        self._define(op(initial[0](), *parameters), value, observer.name, None)

    def _action(self, action: StatedAction) -> None:
        op = self._op(action.name)
        sort, *sorts = op.ranks[0].arguments
        parameters = self._parameters(action.parameters, sorts)
        tokens = [*action.guard, *(t for u in action.updates for t in (*u.cell, *u.value))]
        taken = {p.op.name for p in parameters} | {t.text.partition(":")[0] for t in tokens}
        state = variable(unused("S", taken), sort)
        call, reader = op(state, *parameters), self._reader(parameters, state)
        guard = self._signature.true
        if action.guard:
            guard = self._signature.holds(reader.condition(action.guard))
            _require_bound(guard, call.args, action.guard, f"parameter of `{op.name}`")
        by_observer: dict[Op, list[_Assignment]] = {}
        for update in action.updates:
            assignment = self._assignment(update, call, self._reader(parameters, state))
            earlier = by_observer.setdefault(assignment.cell.op, [])
            if any(other.cell is assignment.cell for other in earlier):
                assignment.at.fail(
                    f"`{written(update.cell)}` is updated twice; all updates read the old state, "
                    "so give its new value in one"
                )
            earlier.append(assignment)
        for observer, assignments in by_observer.items():
            cell = indices(observer, taken | {state.op.name})
            old = value = observer(state, *cell)
            for assignment in assignments:  # the last one that hits a cell is tested first
                value = self._choice(*self._at_cell(assignment, cell, call), value)
            value = self._choice(guard, value, old)
            self._define(observer(call, *cell), value, assignments[0].at, state)
        cells = [assignments[0].cell for assignments in by_observer.values()]
        recipe = Recipe.of(call, guard, *cells)
        self._draft.actions.append(ActionRecipe(recipe, action.fairness, action.name.position))

    def _assignment(self, update: Update, call: Term, reader: _StateReader) -> _Assignment:
        at, cell = update.cell[0], reader.term(update.cell)
        if not cell.op.declaration.framed or cell.args[0] is not call.args[0]:
            at.fail(f"`{at.text}` cannot be updated: only what `observe` declares can")
        everywhere = [index for index in cell.args if index.is_variable and index not in call.args]
        for index, sort in zip(cell.args, cell.op.ranks[0].arguments, strict=True):
            if index in everywhere and index.sort is not sort:
                at.fail(f"to stand for all values, {index.op.name} must have sort {sort.name}")
        value = self._value(reader, update.value, cell.op)
        bound = (*call.args, *everywhere)
        what = f"parameter of `{call.op.name}`, nor a whole argument on the left of `:=`"
        _require_bound(cell, bound, update.cell, what)
        _require_bound(value, bound, update.value, what)
        return _Assignment(cell, value, at)

    def _at_cell(
        self, assignment: _Assignment, cell: Sequence[Term], call: Term
    ) -> tuple[Term, Term]:
        """When the assignment hits the cell with these indices, and the value that it gives."""
        renaming: dict[Term, Term] = {}
        compared = []
        for stated, index in zip(assignment.cell.args[1:], cell, strict=True):
            if stated.is_variable and stated not in call.args and stated not in renaming:
                renaming[stated] = index
            else:
                compared.append((index, stated))
        signature = self._signature
        tests = [signature.equal(index, substitute(stated, renaming)) for index, stated in compared]
        hits = signature.roles[Role.AND](*tests) if tests else signature.true
        return hits, substitute(assignment.value, renaming)

    def _choice(self, test: Term, then: Term, otherwise: Term) -> Term:
        if test is self._signature.true:
            return then
        return self._signature.generic(Role.IF, then.sort)(test, then, otherwise)

    def _parameters(self, stated: Sequence[Binding], sorts: Sequence[Sort]) -> list[Term]:
        names = [parameter.name for parameter in stated]
        for place, (name, sort) in enumerate(zip(names, sorts, strict=True)):
            if any(name.text == other.text for other in names[:place]):
                name.fail(f"there are two parameters named {name.text}")
            constants = self._grammar.constants.get(name.text, ())
            if name.text[0].isdigit() or any(op.kind is sort.kind for op in constants):
                name.fail(f"`{name.text}` is already in use, so it cannot name a parameter")
        return [variable(name.text, sort) for name, sort in zip(names, sorts, strict=True)]

    def _reader(self, parameters: Sequence[Term], state: Term) -> _StateReader:
        known = self._variables | {parameter.op.name: parameter for parameter in parameters}
        return _StateReader(self._grammar, known, self._dimensions, state)

    def _value(self, reader: _StateReader, tokens: Sequence[Token], observer: Op) -> Term:
        sort = observer.ranks[0].result
        value = reader.term(tokens, sort)
        if not (value.sort <= sort or value.sort is sort.kind):
            show = self._grammar.sorts.show
            cure = f"declare `{observer.name}` as {show(value.sort)}"
            if any(part.op.role is Role.SUBTRACT for part in subterms(value)):
                cure += ", or subtract with `sd(M, N)`"
            tokens[0].fail(
                f"sort mismatch: `{observer.name}` has sort {show(sort)}, "
                f"but this value has sort {show(value.sort)}; {cure}"
            )
        return value

    def _define(self, left: Term, right: Term, at: Token, before: Term | None) -> None:
        """Admission has to look at a value that reads any state but the one `before`."""
        kind = left.args[0].sort.kind
        plain = all(part is before for part in deep_subterms(right) if part.sort.kind is kind)
        name = label(left.op, left.args[0].op)
        sentence = Sentence(left, right, label=name, position=at.position, constructed=plain)
        self._draft.axioms.append(AxiomRecipe.of(sentence))


def _applied(op: Op, prefix: str) -> Term:
    sorts = enumerate(op.ranks[0].arguments, 1)
    return op(*(variable(f"{prefix}{place}", sort) for place, sort in sorts))


def _require_bound(term: Term, bound: Collection[Term], tokens: Sequence[Token], what: str) -> None:
    for name in (v.op.name for v in variables(term) if v not in bound):
        at = next((token for token in tokens if token.text.partition(":")[0] == name), tokens[0])
        at.fail(f"the variable {name} has no value here: it is no {what}")
