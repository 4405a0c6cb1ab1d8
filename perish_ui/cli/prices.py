"""Try new costs and prices, or an offer, on a price list or a sales file."""

import argparse
import json
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from perish_core.pricing.appraisal import appraise
from perish_core.pricing.outlook import Outlook
from perish_core.sharing.price_links import pricing_query
from perish_core.sharing.query import to_link
from perish_core.story import DataTable
from perish_ui.cli.fit import add_file_arguments, aligned
from perish_ui.cli.long_jobs import write_atomically
from perish_ui.cli.price_flags import add_trial_arguments, with_flags
from perish_ui.cli.price_lists import open_pricing
from perish_ui.cli.shop_flags import table_rows
from perish_ui.exports.document import Document
from perish_ui.exports.prices import documents, exhibits, offer
from perish_ui.exports.report import report_html
from perish_ui.exports.sheets import table_csv, workbook

_SUFFIXES = (".csv", ".xlsx", ".html")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    parser.epilog = "FILE may also be a price list (name, price, cost, sold a week), or a link of My prices in quotes."
    add_file_arguments(parser, one_product=False)
    add("--sales", action="store_true", help="FILE holds sales, even if it has no dates")
    add("--shop", "--facts", type=Path, metavar="FILE", help="with sales: a shop file, or a table of costs")
    add("--cost-share", metavar="SHARE", help="with sales: unknown costs as a share of the price (default: 40%%)")
    add("--out", type=Path, metavar="FILE", help="write the result as .csv, .xlsx, or .html for a report")
    add("--json", action="store_true", help="print one JSON object, with a row for each product")
    add("--currency", help="for the headings (default: the list's, or $)")
    add("--site", default="http://127.0.0.1:8501", help="where the link leads (default: %(default)s)")
    add_trial_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    out = arguments.out
    inputs = [os.path.realpath(path) for path in (arguments.file, arguments.shop) if path]
    if out and (out.suffix.lower() not in _SUFFIXES or os.path.realpath(out) in inputs):
        raise ValueError(f"--out must end in .csv, .xlsx or .html and have a name of its own, not be {out.name!r}.")
    opened = open_pricing(arguments)
    pricing = with_flags(opened.pricing, arguments, opened.first_day)
    if pricing.offer and opened.forecast:
        pricing.offer.check(pricing.listing)
        pricing = replace(
            pricing, offer=replace(pricing.offer, forecast=opened.forecast(pricing.listing, pricing.offer))
        )
    link = to_link("prices", pricing_query(pricing), arguments.site)
    if pricing.view == "offer" and pricing.offer:
        found = appraise(pricing.listing, pricing.offer)
        table, document = offer.rows_table(found), offer.offer_document(found, link)
        _deliver(offer.summary(found), table, document, lambda: document, arguments)
    else:
        outlook = Outlook.of(pricing.listing, pricing.trial)
        report = partial(documents.prices_document, outlook, link, pricing.pins)
        _deliver(documents.summary(outlook), exhibits.rows_table(outlook), report(), partial(report, True), arguments)


def _deliver(
    summary: dict[str, Any],
    rows: DataTable,
    report: Document,
    book: Callable[[], Document],
    arguments: argparse.Namespace,
) -> None:
    if arguments.out:
        writers = {
            ".csv": lambda: table_csv(rows, report.units),
            ".xlsx": lambda: workbook(book()),
            ".html": lambda: report_html(report).encode(),
        }
        write_atomically(arguments.out, writers[arguments.out.suffix.lower()]())
    if arguments.json:
        print(json.dumps(summary | {"link": report.link}, indent=2, allow_nan=False))
    elif arguments.out:
        print(f"{report.answer} The result is in {arguments.out}.")
    else:
        table = next(exhibit for exhibit in report.exhibits if isinstance(exhibit, DataTable))
        print(report.subject, report.answer, "", *aligned(table_rows(table, report.units)), "", *report.notes, sep="\n")
