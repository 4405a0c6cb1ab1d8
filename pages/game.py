"""Run the shelf: a game for a class."""

from perish_ui.screens.classroom.game import show_game

show_game()
