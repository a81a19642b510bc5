"""The work that one axiom may take. It is counted in steps, so every machine admits alike."""

_PER_AXIOM = 70_000


class TooMuchWork(Exception):
    """The axiom is left in doubt."""


class Work:
    def __init__(self) -> None:
        self.left = _PER_AXIOM

    def renew(self) -> None:
        self.left = _PER_AXIOM

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise TooMuchWork
