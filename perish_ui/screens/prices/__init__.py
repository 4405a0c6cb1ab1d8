"""My prices: a new price list, and next week's offer."""
