"""What is published about price and sales: where every estimate starts before a shop's own sales are heard.

An elasticity is the share of sales lost for each 1% added to a price. Three different things go by that name:

- A whole category's lasting prices: 0.3 in a store experiment (Hoch, Drèze and Purk 1994), and 0.27 to 0.81 for foods
  (Andreyeva, Long and Brownell 2010).
- One product's price: 2.6 on average for brands, offers included (Bijmolt, van Heerde and Pieters 2005).
- A temporary offer: 3.6 for packaged brands (the same); about 3 for juice and 1.3 for fresh goods in our rough fits.

The figures below are our assumptions, chosen from those. None was measured on single bakery or café items.
"""

LASTING = 1.5
"""b: the elasticity of a small product whose lasting price changes alone."""
LASTING_LOW = 0.75
"""b for shoppers who mind little."""
LASTING_HIGH = 2.5
"""b for shoppers who mind much."""
SWITCHING = 0.6
"""σ: the part of that loss which stays in the category. A whole category's elasticity is b·(1 − σ)."""

OFFER = 2.5
"""The elasticity of a cut that ends."""
OFFER_LOW = 1.3
OFFER_HIGH = 3.6
ADVERT = 1.2
"""What advertising an offer multiplies its sales by, beyond the cut. We assume this and its range, with no source."""
ADVERT_LOW = 1.0
ADVERT_HIGH = 1.5
FROM_NEIGHBOURS = 1 / 3
"""The share of an offer's extra units that its category would have sold anyway (van Heerde, Gupta and Wittink 2003)."""


def lasting_elasticity(share: float | None, alone: float = LASTING, switching: float = SWITCHING) -> float:
    """Return e = b·(1 − σ·s) for a product with the share s of its category's takings, where b is `alone`.

    With no category (`share` is None), it is halfway between a small product's and a whole category's.
    """
    return alone * (1 - switching * (0.5 if share is None else share))


NO_CATEGORY = lasting_elasticity(None)
"""The lasting elasticity of a product about which nothing is known."""
