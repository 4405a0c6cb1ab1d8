"""The papers' printed figures, recomputed."""

from perish_ui.screens.published import show_published

show_published()
