"""Which result uses which, and the links between them."""

from collections import defaultdict
from collections.abc import Sequence

from hiddenprove.logic.results import Result

from .markup import Content, separated, tag


class Links:
    """Results go by their index, since two files may use one name."""

    def __init__(self, results: Sequence[Result]) -> None:
        self._results = results
        self._named: dict[str, list[int]] = defaultdict(list)
        self._users: dict[int | None, list[int]] = defaultdict(list)
        for index, result in enumerate(results):
            self._named[result.name].append(index)
        for index, result in enumerate(results):
            for name in result.uses:
                self._users[self._find(name, result)].append(index)

    @staticmethod
    def anchor(index: int) -> str:
        return f"result-{index + 1}"

    def to(self, indices: Sequence[int]) -> list[Content]:
        return separated(
            tag("a", self._results[index].name, href=f"#{self.anchor(index)}") for index in indices
        )

    def uses(self, index: int) -> list[Content]:
        """A lemma that is not in the report is named without a link."""
        result = self._results[index]
        found = ((name, self._find(name, result)) for name in result.uses)
        return separated(name if at is None else self.to([at])[0] for name, at in found)

    def used_by(self, index: int) -> list[Content]:
        return self.to(self._users[index])

    def leader(self, index: int) -> list[Content]:
        """The other result, if any, that shows the simultaneous proof of this one."""
        result = self._results[index]
        at = self._find(result.tree.label, result) if result.tree else None
        shared = at is not None and at != index and self._results[at].tree == result.tree
        return self.to([at]) if at is not None and shared else []

    def _find(self, name: str, user: Result) -> int | None:
        candidates = self._named.get(name, [])
        nearest = [n for n in candidates if self._results[n].file == user.file] or candidates
        return nearest[0] if len(nearest) == 1 else None
