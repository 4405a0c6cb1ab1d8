"""Write the order sheet for the days after a sales file."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from perish_core.jobs.workers import Outcome
from perish_core.story import Sheet
from perish_core.units import Units
from perish_ui.cli.fit import aligned, chosen_products, read_bytes
from perish_ui.cli.long_jobs import run_and_save, write_atomically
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
    from perish_core.planning.ordering.orders import Count
    from perish_ui.exports.order_sheet import OrderSheet


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shop_arguments(parser)
    add_calendar_arguments(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", help="write the sheet as .csv, .xlsx, or .html to print")
    parser.add_argument("--json", action="store_true", help="print JSON, one object per product")
    parser.add_argument(
        "--from", dest="first", metavar="DATE", help="the first day to order on (default: the next open day)"
    )
    parser.add_argument("--days", type=int, default=7, metavar="N", help="days to order on (default: %(default)s)")
    parser.add_argument(
        "--counts", type=Path, metavar="FILE", help="that morning's stock: a table of product and count"
    )


def run(arguments: argparse.Namespace) -> None:
    # These load pandas, which the other commands should not wait for.
    from perish_core.planning.ordering.basis import OrderBasis, order_basis
    from perish_core.planning.ordering.orders import check_days, day_after, first_order_day, order_line
    from perish_core.planning.shop.cells import checked_day
    from perish_ui.exports.order_sheet import OrderSheet

    chosen = checked_day(arguments.first) if arguments.first else None
    whole = read_range(arguments, (".csv", ".xlsx", ".html"), [arguments.counts])
    earliest, products = day_after(whole.history), chosen_products(arguments, whole.history)
    check_days(earliest, chosen or earliest, arguments.days)
    counts = _read_counts(arguments.counts, whole.history.products) if arguments.counts else {}

    def save(outcome: Outcome[str, OrderBasis]) -> None:
        bases = [
            outcome.finished.get(name) or OrderBasis(name, f"Not ordered, because {outcome.unfinished[name]}.")
            for name in products
        ]
        if not any(basis.rule for basis in bases) and not outcome.unfinished:
            refuse_if_lacking((name for basis in bases for name in basis.lacks), "order")
        first = chosen or first_order_day(bases, arguments.days) or earliest
        lines = [order_line(basis, first, arguments.days, counts.get(basis.name)) for basis in bases]
        _deliver(OrderSheet(lines, first, arguments.days, whole, arguments.site), arguments)

    run_and_save(order_basis, products, whole.job, save, arguments, "ordered")


def _read_counts(path: Path, products: tuple[str, ...]) -> dict[str, Count]:
    from perish_core.planning.shop.counts import read_counts

    counts, notes = read_counts(read_bytes(path), path.name, products)
    for note in notes:
        print(note, file=sys.stderr)
    return counts


def _deliver(sheet: OrderSheet, arguments: argparse.Namespace) -> None:
    if arguments.out:
        writers = {
            ".csv": lambda: table_csv(sheet.table(), sheet.units),
            ".xlsx": lambda: workbook(sheet.document()),
            ".html": lambda: sheet_html(sheet.printable(), sheet.units).encode(),
        }
        write_atomically(arguments.out, writers[arguments.out.suffix.lower()]())
    if arguments.json:
        print(json.dumps(sheet.summaries(), indent=2, allow_nan=False))
    elif arguments.out:
        print(f"{sheet.headline} The sheet is in {arguments.out}.")
    else:
        print(_as_text(sheet.printable(), sheet.units))


def _as_text(sheet: Sheet, units: Units) -> str:
    lines = [*sheet.lead, sheet.subject]
    for table in sheet.tables:
        lines += ["", table.title, *aligned(table_rows(table, units))]
    return "\n".join([*lines, "", *sheet.notes])
