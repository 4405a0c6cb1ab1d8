"""The papers' printed figures, recomputed."""

from perish_ui.screens.classroom.published import show_published

show_published()
