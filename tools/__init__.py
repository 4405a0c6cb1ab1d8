"""Helpers for developing Perish. None of this is installed with it."""
