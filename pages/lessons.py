"""One lesson per model."""

from perish_ui.screens.lessons import show_lessons

show_lessons()
