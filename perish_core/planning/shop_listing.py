"""A shop's sales as a price list, with what was learnt about each product's price."""

from collections.abc import Sequence
from dataclasses import asdict

from perish_core.planning.price_rows import ListRow
from perish_core.pricing.item import FIELDS, Item, item_from
from perish_core.pricing.listing import ASSUMED_COST_SHARE, Listing
from perish_core.quantity import InputError
from perish_core.scenario import LABELS


def listing_of(rows: Sequence[ListRow], name: str, currency: str, most: int | None = None) -> tuple[Listing, list[str]]:
    """The list of the first `most` products, and a sentence on whatever was left out.

    Raises InputError if no product has a price.
    """
    items, notes = [], []
    for row in rows:
        try:
            items.append(_item(row))
        except InputError as error:
            notes.append(f"Left out: {error}")
    if not items:
        raise InputError("The sales give no price for any product that still sells, so they make no price list.")
    if most and len(items) > most:
        notes.append(f"A list holds {most:,} products, so these are those of {len(items):,} that take the most.")
    return Listing(tuple(items[:most]), name[: LABELS["name"].max_length], currency or Listing.currency), notes


def _item(row: ListRow) -> Item:
    """Figures are rounded as a manager would type them, which also keeps the link short."""
    price = _tidy(row.price)
    figures = {key: value for key, value in asdict(row).items() if key in FIELDS} | {
        "price": price,
        "unit_cost": float(f"{row.unit_cost or ASSUMED_COST_SHARE * price / (1 + row.tax_rate):.5g}"),
        "weekly_sales": float(f"{row.weekly_sales:.4g}"),
        "waste_share": row.waste_share and round(row.waste_share, 3),
        "lowest_price": _tidy(row.lowest_price),
        "highest_price": _tidy(row.highest_price),
    }
    # A range that reaches 0 is the mark of a rise that came with growth or the season, and would promise too much.
    if (learnt := row.lasting).source != "published" and round(learnt.low, 2) > 0:
        ends = {"elasticity": learnt.value, "elasticity_low": learnt.low, "elasticity_high": learnt.high}
        figures |= {key: round(value, 2) for key, value in ends.items()}
    return item_from(figures)


def _tidy(price: float) -> float:
    return round(price, 2) if price >= 0.1 else max(round(price, 4), FIELDS["price"].low)
