"""My prices."""

from tools.tours.steps import Views

VIEWS: Views = {}
