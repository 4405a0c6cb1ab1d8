"""The list that `perish prices` is given: a price list in text or a workbook, a sales file, or a link."""

import argparse
import csv
import datetime as dt
import io
import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from perish_core.pricing.listing import Listing
from perish_core.pricing.offer import OfferPlan, Response
from perish_core.pricing.pasted import read_pasted
from perish_core.pricing.scenario import Pricing
from perish_core.sharing.price_links import read_pricing
from perish_core.sharing.query import split_link
from perish_ui.cli.fit import read_bytes, read_sales, reading_choices

_DATE = re.compile(r"\b(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{2,4})(?!\d)")
_PACKED = (".gz", ".zip")


class Opened(NamedTuple):
    """With dated sales come the day after them, and their forecast of an offer."""

    pricing: Pricing
    first_day: dt.date | None = None
    forecast: Callable[[Listing, OfferPlan], dict[str, Response]] | None = None


def open_pricing(arguments: argparse.Namespace) -> Opened:
    """Tells stderr of each row that was left out. Raises ValueError if nothing can be used."""
    path: Path = arguments.file
    if "prices?" in path.name:
        reading = read_pricing(split_link(path.name)[1])
        if reading.problems:
            raise ValueError(reading.problems[0])
        return Opened(reading.content)
    is_sales = arguments.sales or arguments.more_files or reading_choices(arguments) or path.suffix.lower() in _PACKED
    if is_sales or _has_dates(text := _text(path)):
        return _from_sales(arguments)
    if arguments.shop:
        raise ValueError("--shop goes with a sales file; add --sales if this is one.")
    pasted = read_pasted(text)
    if not pasted.items:
        cause = pasted.problems[0] if pasted.problems else "It needs rows of name, price, cost and sold a week."
        raise ValueError(f"No product could be read from {path.name}. {cause}")
    _tell([*pasted.notes, *pasted.problems])
    return Opened(Pricing(Listing(pasted.items, path.stem[:100], pasted.currency or Listing.currency)))


def _tell(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print(sentence, file=sys.stderr)


def _has_dates(text: str) -> bool:
    lines = text[:20_000].splitlines()[:40]
    return 2 * sum(bool(_DATE.search(line)) for line in lines) > len(lines)


def _from_sales(arguments: argparse.Namespace) -> Opened:
    from perish_core.planning.offer_forecast import forecast_offer
    from perish_core.planning.ordering.daily_forecast import day_after
    from perish_core.planning.price_rows import list_rows
    from perish_core.planning.shop.range import Range
    from perish_core.planning.shop.reading import read_shop_file
    from perish_core.planning.shop.shop_file import ShopFile
    from perish_core.planning.shop_demand import learn, with_plans
    from perish_core.planning.shop_listing import listing_of

    shop = read_shop_file(read_bytes(arguments.shop), arguments.shop.name) if arguments.shop else ShopFile()
    shop = replace(shop, reading={**shop.reading, **reading_choices(arguments)})
    whole = Range(read_sales(arguments, choices=shop.reading), shop)
    demand, first_day = learn(whole), day_after(whole.history)
    listing, notes = listing_of(list_rows(whole, demand), arguments.file.name, whole.currency)
    _tell(notes)
    if whole.history.period_days is None:
        return Opened(Pricing(listing))
    return Opened(Pricing(listing), first_day, partial(forecast_offer, with_plans(whole, demand), first_day))


def _text(path: Path) -> str:
    """A workbook's first sheet becomes lines with tabs."""
    # These load pandas, which the other commands should not wait for.
    from perish_core.sales.reading.files.decoding import to_utf8
    from perish_core.sales.reading.files.workbook import read_sheets

    content = read_bytes(path)
    if sheets := read_sheets(content):
        text = io.StringIO()
        csv.writer(text, delimiter="\t").writerows(next(iter(sheets.values())))
        return text.getvalue()
    return to_utf8(content, None)[0].decode(errors="replace")
