"""Rearranging the layouts that shops use into one row for each sale."""
