"""Advice for the shopkeeper's own product."""

from perish_ui.screens.product import show_product

show_product()
