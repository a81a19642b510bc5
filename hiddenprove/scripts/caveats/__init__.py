"""From the kernel's theorem to the verdict that a user sees, the same in every command."""

from .judging import barred, judged

__all__ = ["barred", "judged"]
