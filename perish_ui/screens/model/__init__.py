"""A model's page and its parts."""

from perish_ui.screens.model.page import show_model_page

__all__ = ["show_model_page"]
