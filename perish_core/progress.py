"""How long work tells whoever is watching how far it has got."""

from collections.abc import Callable

Progress = Callable[[float], object]  # called with the share done, from 0 to 1


def no_progress(_share_done: float) -> None:
    """For callers with nobody watching."""
