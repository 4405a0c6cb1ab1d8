"""Whole pages, put together from sections. The files in `pages/` only say which one to show."""
