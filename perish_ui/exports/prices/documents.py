"""New prices to take away: the report, the printed list and the command's JSON."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from perish_core.pricing.landscape import Axis
from perish_core.pricing.listing import price_list
from perish_core.pricing.outlook import Outlook
from perish_core.pricing.trial import Trial
from perish_core.quantity import Quantity
from perish_core.story import WRITE_IN, DataTable, Sheet
from perish_core.units import MONEY
from perish_ui.exports.document import Document, Picture
from perish_ui.exports.prices import exhibits, words


def notes(outlook: Outlook) -> list[str]:
    rebalancing = [words.rebalancing(outlook)[0]] if outlook.trial.rebalance else []
    return [*rebalancing, *words.warnings(outlook), words.evidence(outlook.listing), words.CAVEAT]


def prices_document(outlook: Outlook, link: str, pins: Sequence[Trial] = (), for_workbook: bool = False) -> Document:
    listing = outlook.listing
    surface = exhibits.landscape_figure(outlook, Axis("price"), Axis("cost"), in_3d=False)
    parts: list[DataTable | Picture] = [
        exhibits.rows_table(outlook) if for_workbook else exhibits.short_table(outlook),
        exhibits.shoppers_table(outlook),
        exhibits.bridge_picture(outlook),
        exhibits.tornado_picture(outlook),
        Picture("Profit surface", "All prices against all costs.", surface),
    ]
    if pins:
        parts.append(exhibits.pins_table(listing, [replace(outlook.trial, name="This list"), *pins]))
    subject = f"{listing.name}: {words.changes(outlook.trial)}"
    return Document("New prices", subject, words.answer(outlook), notes(outlook), parts, listing.units, link)


def printed_list(outlook: Outlook) -> Sheet:
    """For whoever changes the labels, so with no costs and no link."""
    listing, rows = outlook.listing, outlook.tried.rows
    columns = [Quantity("Product"), Quantity("Was", MONEY), Quantity("Price", MONEY), Quantity("Done")]
    tables = [
        DataTable(
            category or ("Other" if listing.categories else ""),
            "",
            columns,
            [
                (row.name, "", row.price, "")
                if row.price == row.old_price
                else (row.name, row.old_price, row.price, WRITE_IN)
                for row in rows
                if row.category == category
            ],
        )
        for category in (*listing.categories, "")
    ]
    changed = sum(row.price != row.old_price for row in rows)
    lead = f"{changed:,} of {words.counted(len(rows), 'price')} {'changes' if changed == 1 else 'change'}."
    return Sheet("Price list", listing.name, [lead], [table for table in tables if table.rows])


def summary(outlook: Outlook) -> dict[str, Any]:
    tried, listing, (low, high) = outlook.tried, outlook.listing, outlook.gain_range()
    elasticities = price_list(listing).elasticities
    return {
        "answer": words.answer(outlook),
        "today": tried.today,
        "doing_nothing": tried.doing_nothing,
        "profit": tried.profit,
        "gain": tried.gain,
        "gain_low": low,
        "gain_high": high,
        "break_even": tried.break_even,
        "bridge": dict(tried.bridge),
        "notes": notes(outlook),
        "products": [
            row._asdict() | {"elasticity": elasticities[row.name], "elasticity_source": listing.source(item)}
            for item, row in zip(listing.items, tried.rows, strict=True)
        ],
    }
