"""Replay the last weeks of a sales file, to see whether Perish's orders would have worked."""

import argparse
import json
from pathlib import Path

from perish_core.units import Units
from perish_ui.cli.fit import aligned, chosen_products
from perish_ui.cli.long_jobs import long_job, write_atomically
from perish_ui.cli.shop_flags import (
    add_calendar_arguments,
    add_shop_arguments,
    read_range,
    refuse_if_lacking,
    table_rows,
)
from perish_ui.exports.sheets import table_csv, workbook


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shop_arguments(parser)
    add_calendar_arguments(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", help="write the results by product: .csv or .xlsx")
    parser.add_argument("--json", action="store_true", help="print JSON, one object per product")
    parser.add_argument("--weeks", type=int, default=8, metavar="N", help="weeks to replay (default: %(default)s)")
    parser.add_argument("--from", dest="first", metavar="DATE", help="replay from this day instead")


def run(arguments: argparse.Namespace) -> None:
    # These load pandas, which the other commands should not wait for.
    from perish_core.planning import backtest
    from perish_ui.exports.backtest_report import BacktestReport

    whole = read_range(arguments, (".csv", ".xlsx"))
    products, units = chosen_products(arguments, whole.history), Units(whole.currency)
    with long_job(arguments, "replayed") as bench:
        found = backtest(
            whole.history, whole.shop, arguments.weeks, first=arguments.first, products=products, bench=bench
        )
        refuse_if_lacking((replay.reason for replay in found.replays), "replay")
        report = BacktestReport(found)
        if arguments.out:
            is_workbook = arguments.out.suffix.lower() == ".xlsx"
            content = workbook(report.document()) if is_workbook else table_csv(report.every_figure(), units)
            write_atomically(arguments.out, content)
        if arguments.json:
            print(json.dumps(report.summaries(), indent=2, allow_nan=False))
            return
        print(report.headline, f"({report.subject})" if report.compared else "", *report.findings, sep="\n")
        for table in (report.totals(), report.by_product()) if report.compared else ():
            print("", *aligned(table_rows(table, units)), sep="\n")
        print("", *report.limits, *report.passed_over, sep="\n")
