"""A new price list, or next week's offer."""

from perish_ui.screens.prices.page import show_prices

show_prices()
