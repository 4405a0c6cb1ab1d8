"""From a till export to a plan for the range."""

from perish_ui.screens.sales.page import show_sales

show_sales()
