"""Checks a finite instance of a TLA+ module against its configuration."""

from .instances import check_instance

__all__ = ["check_instance"]
