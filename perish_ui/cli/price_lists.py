"""The list that `perish prices` is given: a text file, a workbook or a link."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from perish_core.pricing.listing import Listing
from perish_core.pricing.pasted import read_pasted
from perish_core.pricing.scenario import Pricing
from perish_core.sharing.price_links import read_pricing
from perish_core.sharing.query import split_link
from perish_ui.cli.fit import read_bytes


def open_pricing(target: str) -> tuple[Pricing, Sequence[str]]:
    """Returns it with a sentence for each row that was left out. Raises ValueError if nothing can be used."""
    if "prices?" in target:
        reading = read_pricing(split_link(target)[1])
        if reading.problems:
            raise ValueError(reading.problems[0])
        return reading.content, ()
    path = Path(target)
    pasted = read_pasted(_text(path))
    if not pasted.items:
        cause = pasted.problems[0] if pasted.problems else "It needs rows of name, price, cost and sold a week."
        raise ValueError(f"No product could be read from {path.name}. {cause}")
    listing = Listing(pasted.items, path.stem[:100], pasted.currency or Listing.currency)
    return Pricing(listing), (*pasted.notes, *pasted.problems)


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
