"""Plan an order level and a sticker for every product of a sales file."""

import argparse
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from perish_core.planning.facts import Facts
from perish_core.scenario import LABELS
from perish_core.units import SHARE, Units
from perish_ui.cli.fit import add_file_arguments, chosen_products, read_bytes, read_sales
from perish_ui.exports.sheets import table_csv, workbook

Item = TypeVar("Item")


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="where to write the plan: .csv or .xlsx"
    )
    parser.add_argument("--facts", type=Path, metavar="FILE", help="a table: product, then unit_cost, shelf_life, …")
    parser.add_argument("--currency", default="$", help="for the headings and the links (default: %(default)s)")
    parser.add_argument("--site", default="http://127.0.0.1:8501", help="where the links lead (default: %(default)s)")
    parser.add_argument("--workers", type=int, metavar="N", help="processes to use (default: one per core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="plan on this Dask cluster instead")
    group = parser.add_argument_group("what the file lacks", "Each serves the products that have no such figure.")
    for name, quantity in Facts.parameters.items():
        unit = "0.6 for 60%%" if quantity.unit == SHARE else Units("money").text(quantity.unit)
        group.add_argument(
            _flag(name), dest=name, metavar="X", help=f"{quantity.label}{f' ({unit})' if unit else ''}. {quantity.help}"
        )


def run(arguments: argparse.Namespace) -> None:
    # These load pandas, which the other commands should not wait for.
    from perish_core.planning.facts_table import read_facts
    from perish_core.planning.product_plan import Job
    from perish_core.planning.workers import plan_range
    from perish_ui.exports.plan_table import plan_document, plan_table

    _check(arguments)
    fallback = Facts(**{name: getattr(arguments, name) for name in Facts.parameters})
    units = Units(LABELS["currency"].parse("--currency", arguments.currency))
    history = read_sales(arguments)
    own = read_facts(read_bytes(arguments.facts), arguments.facts.name, history) if arguments.facts else {}
    products = chosen_products(arguments, history)
    jobs = (Job(history.product(name), own.get(name, Facts()), fallback) for name in products)
    workers = min(arguments.workers or os.cpu_count() or 1, len(products))
    plans = list(_counted(plan_range(jobs, workers, arguments.scheduler), len(products)))
    lacks = dict.fromkeys(name for plan in plans for name in plan.lacks)
    if lacks and not any(plan.best for plan in plans):
        flags = " and ".join(_flag(name) + " (or --cost-share)" * (name == "unit_cost") for name in lacks)
        raise ValueError(f"The file does not say enough to plan any product: give {flags}, or a table with --facts.")
    table = plan_table(plans, units, arguments.site)
    document = plan_document(table, arguments.file.name, units)
    try:
        arguments.out.write_bytes(
            workbook(document) if arguments.out.suffix.lower() == ".xlsx" else table_csv(table, units)
        )
    except OSError as error:
        raise ValueError(f"Cannot write {arguments.out}: {(error.strerror or 'it is not a file').lower()}.") from None
    print(f"{document.answer} The plan is in {arguments.out}.")


def _check(arguments: argparse.Namespace) -> None:
    """Before the work, which can take all night."""
    out = arguments.out
    if out.suffix.lower() not in (".csv", ".xlsx"):
        raise ValueError(f"--out must end in .csv or .xlsx, not be {out.name!r}.")
    if out.is_dir() or not os.access(out.parent, os.W_OK) or not out.parent.is_dir():
        raise ValueError(f"Cannot write {out}: --out must be a file in a folder that exists and can be written to.")
    if out.resolve() in [path.resolve() for path in (arguments.file, arguments.facts) if path]:
        raise ValueError(f"--out would overwrite {out}, which is an input; choose another name.")
    if arguments.workers is not None and arguments.workers < 1:
        raise ValueError(f"--workers must be 1 or more, not {arguments.workers}.")


def _counted(items: Iterable[Item], total: int) -> Iterator[Item]:
    for done, item in enumerate(items, 1):
        if sys.stderr.isatty():
            print(f"\rPlanned {done:,} of {total:,}", end="\n" if done == total else "", file=sys.stderr)
        yield item
