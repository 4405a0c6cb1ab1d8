"""Figures as plain Plotly dictionaries, and the component that draws them."""
