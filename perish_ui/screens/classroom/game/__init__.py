"""Run the shelf: the briefing, the turns, the review, and the teacher's ranking."""

from perish_ui.screens.classroom.game.page import show_game

__all__ = ["show_game"]
