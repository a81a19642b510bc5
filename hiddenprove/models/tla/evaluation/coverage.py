"""Which parts of the next-state relation have taken part in a step."""

from collections.abc import Iterator

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.traversal import children, reachable
from hiddenprove.logic.diagnostics import Diagnostic

Part = s.Definition | s.Expr


class Coverage:
    def __init__(self, action: s.Expr) -> None:
        self.action = action
        self.fired = 0
        self._bits: dict[Part, int] = {}
        self._after: dict[Part, list[int]] = {}  # for each use, the parts on the way to it

    def bit(self, part: Part, passed: int) -> int:
        self._after.setdefault(part, []).append(passed)
        return self._bits.setdefault(part, 1 << len(self._bits))

    def warnings(self) -> Iterator[Diagnostic]:
        """Meaningful after a complete search. What lies within a reported part is left out."""
        idle = [part for part, bit in self._bits.items() if not bit & self.fired]
        for part in idle:
            if any(not passed & ~self.fired for passed in self._after[part]):
                what = f"action `{part.name}`" if isinstance(part, s.Definition) else "this branch"
                yield Diagnostic("warning", f"{what} never fires", part.at)
        live = self._live({part.body if isinstance(part, s.Definition) else part for part in idle})
        used = (e.symbol for e in reachable(self.action) if isinstance(e, s.Apply))
        for symbol in dict.fromkeys(used):
            if isinstance(symbol, s.Definition) and not symbol.local and symbol not in live:
                message = f"`{symbol.name}` is dead: no step that fires uses it"
                yield Diagnostic("note", message, symbol.at)

    def _live(self, idle: set[s.Expr]) -> set[s.Definition]:
        live: set[s.Definition] = set()
        seen, pending = set(idle), [self.action]
        while pending:
            if (expr := pending.pop()) not in seen:
                seen.add(expr)
                pending += children(expr)
                if isinstance(expr, s.Apply) and isinstance(expr.symbol, s.Definition):
                    live.add(expr.symbol)
                    pending.append(expr.symbol.body)
        return live
