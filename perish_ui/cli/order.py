"""Write the order sheet for the days after a sales file."""

from __future__ import annotations

import argparse
import datetime as dt
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from perish_core.story import Sheet
from perish_core.units import Units
from perish_ui.cli.fit import aligned, chosen_products, read_bytes
from perish_ui.cli.long_jobs import long_job, write_atomically
from perish_ui.cli.shop_flags import (
    add_calendar_arguments,
    add_shop_arguments,
    read_range,
    refuse_if_lacking,
    table_rows,
)
from perish_ui.exports.printable import sheet_html
from perish_ui.exports.sheets import table_csv, workbook

if TYPE_CHECKING:
    from perish_core.planning.ordering.counting import Count
    from perish_ui.exports.order_sheet import SheetReport


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shop_arguments(parser)
    add_calendar_arguments(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", help="write the sheet as .csv, .xlsx, or .html to print")
    printed = parser.add_mutually_exclusive_group()
    printed.add_argument("--json", action="store_true", help="print JSON, one object per product")
    printed.add_argument(
        "--message", metavar="SUPPLIER", help='print that supplier\'s order as plain text; "" for none'
    )
    parser.add_argument(
        "--from", dest="first", metavar="DATE", help="the first day to order on (default: the next open day)"
    )
    parser.add_argument("--days", type=int, default=7, metavar="N", help="days to order on (default: %(default)s)")
    parser.add_argument(
        "--counts", type=Path, metavar="FILE", help="that morning's stock: a table of product and count"
    )


def run(arguments: argparse.Namespace) -> None:
    # These load pandas, which the other commands should not wait for.
    from perish_core.planning import order_sheet
    from perish_core.planning.shop.counts import saved_counts
    from perish_ui.exports.order_sheet import SheetReport

    whole = read_range(arguments, (".csv", ".xlsx", ".html"), [arguments.counts])
    history, products = whole.history, chosen_products(arguments, whole.history)
    counts = _counts_in(arguments.counts, history.products) if arguments.counts else None
    with long_job(arguments, "ordered") as bench:
        sheet = order_sheet(
            history, whole.shop, arguments.days, first=arguments.first, counts=counts, products=products, bench=bench
        )
        refuse_if_lacking((line.basis.reason for line in sheet.lines), "order")
        for note in saved_counts(whole.shop, sheet.first, history.products)[1] if counts is None else ():
            print(note, file=sys.stderr)
        _deliver(SheetReport(sheet, arguments.site), arguments)


def _counts_in(path: Path, products: tuple[str, ...]) -> Callable[[dt.date], dict[str, Count]]:
    """Expiry dates can be judged only once the sheet's first day is known, but a bad file is refused at once."""
    from perish_core.planning.shop.counts import read_counts

    content = read_bytes(path)
    read_counts(content, path.name, products)

    def on(morning: dt.date) -> dict[str, Count]:
        counts, notes = read_counts(content, path.name, products, morning)
        for note in notes:
            print(note, file=sys.stderr)
        return counts

    return on


def _deliver(report: SheetReport, arguments: argparse.Namespace) -> None:
    from perish_ui.exports.order_rows import order_document, order_table, summaries

    message = None if arguments.message is None else report.message(_supplier(report, arguments.message))
    if arguments.out:
        writers = {
            ".csv": lambda: table_csv(order_table(report), report.units),
            ".xlsx": lambda: workbook(order_document(report)),
            ".html": lambda: sheet_html(report.printable(), report.units).encode(),
        }
        write_atomically(arguments.out, writers[arguments.out.suffix.lower()]())
    if not (arguments.json or arguments.out or message):
        print(_as_text(report.printable(), report.units))
        return
    for warning in report.warnings:
        print(warning, file=sys.stderr)
    if arguments.json:
        print(json.dumps(summaries(report), indent=2, allow_nan=False))
    else:
        print(message or f"{report.headline} The sheet is in {arguments.out}.")


def _supplier(report: SheetReport, typed: str) -> str:
    from perish_core.sales.reading.values.text import fold, quote, quote_all

    known = {fold(line.basis.supplier): line.basis.supplier for line in report.sheet.lines}
    if fold(typed) not in known:
        named = [*filter(None, known.values())]
        others = f"choose one of {quote_all(named)}" if named else "no product has a supplier"
        raise ValueError(f"--message: there is no supplier called {quote(typed)}; {others}.")
    return known[fold(typed)]


def _as_text(sheet: Sheet, units: Units) -> str:
    lines = [*sheet.lead, sheet.subject, *(f"! {warning}" for warning in sheet.warnings)]
    for table in sheet.tables:
        lines += ["", table.title, *aligned(table_rows(table, units))]
    return "\n".join([*lines, "", *sheet.notes])
