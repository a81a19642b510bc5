"""Why a term has no reading."""

from hiddenprove.logic.diagnostics import InputError

from .chart import Mismatch, Unreadable
from .forms import written_arguments
from .grammar import Grammar


def explain(failure: Unreadable, grammar: Grammar) -> InputError:
    if failure.mismatch:
        return _sort_mismatch(failure.mismatch, grammar)
    cell = failure.stop or failure.cells[-1]
    word = cell.token.text
    if cell.text in grammar.calls and not cell.readings and cell.text not in grammar.keywords:
        message = f"`{word}` needs its arguments, in parentheses"
    elif failure.stop is None:
        message = f"the term is incomplete after `{word}`"
    elif cell.text in grammar.prefix or cell.text in grammar.infix:
        message = f"`{word}` cannot stand here; an argument or parentheses may be missing"
    else:
        message = f"unexpected `{word}` in this term"
    return InputError(message, cell.token.position)


def _sort_mismatch(mismatch: Mismatch, grammar: Grammar) -> InputError:
    form, args, token = mismatch
    show = grammar.sorts.show
    if form.ops:
        # Blame the overload that comes closest.
        wrong = min(
            (
                [
                    (place, sort)
                    for place, sort in enumerate(written_arguments(op))
                    if sort.kind is not args[place].sort.kind
                ]
                for op in form.ops
            ),
            key=len,
        )
        place, expected = wrong[0]
        for op in form.ops:
            for rank in op.ranks:
                sort = rank.arguments[op.declaration.dimensions + place]
                expected = sort if expected <= sort else expected
        message = (
            f"argument {place + 1} of `{form.name}` has sort {show(args[place].sort)}, "
            f"but {show(expected)} is expected"
        )
        return InputError(f"sort mismatch: {message}", args[place].token.position)
    *others, last = (show(arg.sort) for arg in args)
    found = f"sorts {', '.join(others)} and {last}" if others else f"sort {last}"
    return InputError(f"sort mismatch: `{form.name}` does not apply to {found}", token.position)
