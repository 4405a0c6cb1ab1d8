"""What a user should hear about a shop file that did open."""

from perish_core.planning.shop.shop_file import ShopFile
from perish_core.sales.reading.values.text import quote_all

_LIKE_A_PER_CENT = 5  # few days sell five times the usual, and many sell 5% more


def remarks(shop: ShopFile) -> list[str]:
    """Sentences on what was not read, and on what may not mean what the user thinks."""
    found = list(shop.notes)
    if shop.unread:
        found.append(f"Not read, and not in a shop file that Perish saves: {'; '.join(shop.unread)}.")
    if own := dict.fromkeys(header for cells in shop.own_cells.values() for header in cells):
        found.append(f"Your own columns are kept, but not used: {quote_all(own)}.")
    found += [
        f"The event on {event.day} makes sales {event.factor:g} times the usual. "
        f"For {event.factor:g}% more, write +{event.factor:g}%."
        for event in shop.events
        if event.factor and event.factor >= _LIKE_A_PER_CENT
    ]
    return found
