"""The flags that `plan`, `order` and `backtest` share: the shop file, and the facts that the sales lack.

Most of the planning package loads pandas, so it is imported only when a file is read.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from perish_core.planning.events import Event, with_events
from perish_core.planning.facts import Facts
from perish_core.planning.reasons import Reason, Why
from perish_core.scenario import LABELS
from perish_core.units import SHARE, Units
from perish_ui.cli.fit import add_file_arguments, read_bytes, read_sales, reading_choices
from perish_ui.cli.long_jobs import add_worker_arguments, check_job_arguments, write_atomically
from perish_ui.tables import cell_texts
from perish_ui.text import heading

if TYPE_CHECKING:
    from perish_core.planning.shop.range import Range
    from perish_core.story import DataTable

_FACTS = [name for name in Facts.parameters if name != "leave_out"]


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def add_shop_arguments(parser: argparse.ArgumentParser) -> None:
    """The sales files and how to read them, the shop file, the workers, and the facts that fill gaps."""
    add_file_arguments(parser)
    parser.add_argument(
        "--facts",
        "--shop",
        type=Path,
        metavar="FILE",
        help="a shop file, or a table: product, then unit_cost, shelf_life, …",
    )
    parser.add_argument(
        "--save-shop", type=Path, metavar="FILE", help="write these settings and every product to a shop file (.xlsx)"
    )
    parser.add_argument("--currency", help="for the headings and the links (default: the file's, or $)")
    parser.add_argument("--site", default="http://127.0.0.1:8501", help="where the links lead (default: %(default)s)")
    add_worker_arguments(parser)
    group = parser.add_argument_group("what the file lacks", "Each serves the products that have no such figure.")
    for name in _FACTS:
        fact = Facts.parameters[name]
        unit = "0.6 for 60%%" if fact.unit == SHARE else Units("money").text(fact.unit)
        text = f"{fact.label}{f' ({unit})' if unit else ''}. {fact.help}"
        several = {"nargs": "+"} if name == "delivery_days" else {}
        group.add_argument(_flag(name), dest=name, metavar="X", help=text, **several)  # type: ignore[arg-type]
    parser.set_defaults(region=None, event=[], closed=[], new_price=[])


def add_calendar_arguments(parser: argparse.ArgumentParser) -> None:
    """What a forecast can be told."""
    group = parser.add_argument_group("what the forecast should know", "Write dates as in 2026-03-17.")
    group.add_argument("--region", "--holidays", metavar="CODE", help="whose public holidays count: FR, DE-BW, …")
    group.add_argument(
        "--event",
        action="append",
        metavar="DATE=FACTOR",
        help="a busy or quiet day: 1.5 or +50%% is half as much again; DATE=FACTOR=PRODUCT for one product",
    )
    group.add_argument("--closed", action="extend", nargs="+", metavar="DATE", help="days when the shop is closed")
    group.add_argument(
        "--new-price", action="append", metavar="DATE=PRICE=PRODUCT", help="a product's price from that day on"
    )


def read_range(
    arguments: argparse.Namespace, suffixes: Sequence[str], more_inputs: Iterable[Path | None] = ()
) -> Range:
    """Check the flags, read the shop file and the sales, and save the shop file if asked. Flags outrank its settings.

    `suffixes` are those that `--out` may have. Tells stderr of new and vanished products. Raises ValueError for bad
    input.
    """
    from perish_core.planning.shop.cells import checked_region, typed_facts
    from perish_core.planning.shop.range import Range
    from perish_core.planning.shop.reading import read_shop_file
    from perish_core.planning.shop.shop_file import ShopFile

    inputs, saved = [arguments.file, *arguments.more_files, *more_inputs], arguments.save_shop
    check_job_arguments(arguments, [*inputs, arguments.facts], suffixes)
    taken = [path.resolve() for path in (*inputs, arguments.out) if path]
    if saved and (saved.suffix.lower() != ".xlsx" or saved.resolve() in taken):
        raise ValueError(f"--save-shop must end in .xlsx and have a name of its own, not be {saved.name!r}.")
    typed = {name: getattr(arguments, name) for name in _FACTS}
    defaults, events = (
        typed_facts(typed | {"delivery_days": " ".join(typed["delivery_days"] or ())}),
        _events(arguments),
    )
    shop = read_shop_file(read_bytes(arguments.facts), arguments.facts.name) if arguments.facts else ShopFile()
    shop = replace(
        shop,
        defaults=defaults.over(shop.defaults),
        reading={**shop.reading, **reading_choices(arguments)},
        region=checked_region(arguments.region) if arguments.region else shop.region,
        currency=LABELS["currency"].parse("--currency", arguments.currency) if arguments.currency else shop.currency,
        events=with_events(shop.events, events),
    )
    products = Range(read_sales(arguments, choices=shop.reading), shop)
    for event in events:
        if event.product:
            products.history.product(event.product)  # a mistyped name is an error, with the nearest ones
    for sentence in products.changes:
        print(sentence, file=sys.stderr)
    if saved:
        _save_shop(saved, products)
    return products


def _save_shop(path: Path, products: Range) -> None:
    """Raises ValueError rather than overwrite what the new file would not hold."""
    from perish_core.planning.shop.losses import losses
    from perish_core.planning.shop.writing import shop_workbook

    shop = products.to_save()
    if path.is_file() and (lost := losses(read_bytes(path), path.name, shop)):
        raise ValueError(f"Saving over {path.name} would lose {'; '.join(lost)}. Give --save-shop another name.")
    write_atomically(path, shop_workbook(shop))


def _events(arguments: argparse.Namespace) -> list[Event]:
    from perish_core.planning.shop.cells import at_place, checked_day, checked_factor, checked_number

    events = []
    for flag, texts in (
        ("--closed", arguments.closed),
        ("--event", arguments.event),
        ("--new-price", arguments.new_price),
    ):
        for text in texts or ():
            with at_place(f"{flag} {text}"):
                day, figure, product = [*(f"{text}=0" if flag == "--closed" else text).split("=", 2), "", ""][:3]
                factor, price = (
                    (None, checked_number(figure)) if flag == "--new-price" else (checked_factor(figure), None)
                )
                events.append(Event(checked_day(day), factor, price, product.strip()))
    return events


def refuse_if_lacking(reasons: Iterable[Reason | None], verb: str) -> None:
    """Raise ValueError, naming the flags, if every product was passed over and any of them lacked facts."""
    every = [*reasons]
    names = dict.fromkeys(name for reason in every if reason for name in reason.lacks)
    if names and all(reason and reason.code is not Why.UNFINISHED for reason in every):
        flags = " and ".join(_flag(name) + " (or --cost-share)" * (name == "unit_cost") for name in names)
        raise ValueError(f"The file does not say enough to {verb} any product: give {flags}, or a table with --facts.")


def table_rows(table: DataTable, units: Units) -> list[list[str]]:
    """The headings and cells of a table, for a terminal."""
    return [[heading(column, units) for column in table.columns], *cell_texts(table, units)]
