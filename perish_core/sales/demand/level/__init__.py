"""Ordinary trade, once prices and events are divided out: its level, its week, and how far it strays."""
