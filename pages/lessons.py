"""One lesson per model."""

from perish_ui.screens.classroom.lessons import show_lessons

show_lessons()
