"""Advice for the shopkeeper's own product."""

from perish_ui.screens.product.page import show_product

show_product()
