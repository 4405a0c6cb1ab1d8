"""Pinned scenarios side by side."""

from perish_ui.screens.compare import show_comparison

show_comparison()
