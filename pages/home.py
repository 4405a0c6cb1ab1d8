"""The questions that the dashboard answers."""

from perish_ui.screens.home import show_home

show_home()
