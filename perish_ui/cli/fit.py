"""`perish fit`: each product's demand and price sensitivity, from a sales file.

The sales package loads pandas, so it is imported only when a file is read.
"""

from __future__ import annotations

import argparse
import json
import shlex
import sys
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from perish_core.sales import AmbiguityError, ProductFit, SalesHistory

# By the keyword of `read_table` or `guess_columns` that each flag sets.
_FILE_FLAGS: dict[str, tuple[str, dict[str, Any]]] = {
    "encoding": ("--encoding", {"metavar": "NAME", "help": "the text encoding, such as cp1252, gbk or cp949"}),
    "sheet": ("--sheet", {"metavar": "NAME", "help": "the sheet of a workbook"}),
}
_SEVERAL = {"nargs": "+", "action": "extend"}
_COLUMN_FLAGS: dict[str, tuple[str, dict[str, Any]]] = {
    "date": ("--date-column", {"help": "the date of the sale"}),
    "product": ("--product-column", {"help": "the column or columns that name a product", **_SEVERAL}),
    "units": ("--units-column", {"help": "the units sold"}),
    "price": ("--price-column", {"help": "the price of one unit"}),
    "revenue": ("--revenue-column", {"help": "the takings of a row"}),
    "unit_cost": ("--cost-column", {"help": "the cost of one unit"}),
    "shelf_life": ("--shelf-life-column", {"help": "the shelf life in days"}),
    "stock_out": ("--stock-out-column", {"help": "marks the rows that sold out"}),
    "wide": ("--wide-column", {"help": "the columns that each hold one product's units", **_SEVERAL}),
    "date_order": ("--date-order", {"choices": ("dmy", "mdy", "ymd"), "help": "how to read 03/04/26"}),
    "decimal": ("--decimal", {"choices": ("point", "comma"), "help": "the decimal mark in 1,234 or 1.234"}),
}
_FLAGS = _FILE_FLAGS | _COLUMN_FLAGS
_MOST_ANSWERS_SHOWN = 8


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    """The sales file, `--product`, and the flags that say how to read the file."""
    parser.add_argument("file", type=Path, metavar="FILE", help="a CSV, TSV or xlsx file of sales")
    parser.add_argument("--product", metavar="NAME", help="only this product")
    group = parser.add_argument_group("reading the file", "Each is guessed unless you give it.")
    for keyword, (flag, options) in _FLAGS.items():
        shown: dict[str, Any] = {} if "choices" in options else {"metavar": "COLUMN"}
        group.add_argument(flag, dest=f"read_{keyword}", **shown | options)


def read_sales(arguments: argparse.Namespace) -> SalesHistory:
    """Read the file as the flags say, and tell stderr what was guessed or left out."""
    from perish_core.sales import AmbiguityError, guess_columns, read_history, read_table

    try:
        table = read_table(read_bytes(arguments.file), arguments.file.name, **_given(arguments, _FILE_FLAGS))
        history = read_history(table, guess_columns(table, **_given(arguments, _COLUMN_FLAGS)))
    except AmbiguityError as ambiguity:
        raise ValueError(_with_flags(ambiguity)) from None
    for note in history.notes:
        print(note, file=sys.stderr)
    return history


def chosen_products(arguments: argparse.Namespace, history: SalesHistory) -> tuple[str, ...]:
    return history.products if arguments.product is None else history.find(arguments.product)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON, one object per product")


def run(arguments: argparse.Namespace) -> None:
    from perish_core.sales import fit_product

    history = read_sales(arguments)
    fits = [fit_product(history.product(name)) for name in chosen_products(arguments, history)]
    if arguments.json:
        summaries = [fit.summary() | {"warnings": [*fit.warnings, *history.notes]} for fit in fits]
        print(json.dumps(summaries, indent=2, allow_nan=False))
    else:
        # A terminal that cannot show a product's name should still show its figures.
        encoding = sys.stdout.encoding or "utf-8"
        print(_report(fits).encode(encoding, "replace").decode(encoding))


def _given(arguments: argparse.Namespace, flags: Mapping[str, object]) -> dict[str, Any]:
    return {keyword: value for keyword in flags if (value := getattr(arguments, f"read_{keyword}")) is not None}


def read_bytes(path: Path) -> bytes:
    from perish_core.sales.reading.limits import MAX_FILE_BYTES, check_file_size

    try:
        check_file_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)  # a pipe has no size to check beforehand
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {(error.strerror or 'it is not a file').lower()}.") from None


def _with_flags(ambiguity: AmbiguityError) -> str:
    ways = [
        shlex.join([_FLAGS[keyword][0], *([value] if isinstance(value, str) else value)])
        for answer in list(ambiguity.answers.values())[:_MOST_ANSWERS_SHOWN]
        for keyword, value in answer.items()
    ]
    return f"{ambiguity} Say so with {' or '.join(ways)}."


def _report(fits: Sequence[ProductFit]) -> str:
    from perish_core.sales import NOT_AN_EXPERIMENT

    rows = [("Product", "Periods", "Units", "Mean price", "Elasticity", "95% interval", "Reliable"), *map(_row, fits)]
    lines = _aligned(rows)
    if len(fits) == 1:
        lines += ["", *_details(fits[0])]
    for fit in fits:
        if own := [f"  {warning}" for warning in fit.warnings if warning != NOT_AN_EXPERIMENT]:
            lines += ["", fit.product, *own]
    explanation = "An elasticity of 1.5 means that a price 1% higher sells about 1.5% less."
    return "\n".join([*lines, "", explanation, NOT_AN_EXPERIMENT])


def _row(fit: ProductFit) -> tuple[str, ...]:
    return (
        fit.product,
        f"{fit.periods:,}",
        f"{fit.total_units:,.{2 if fit.sold_by_weight else 0}f}",
        "-" if fit.mean_price is None else f"{fit.mean_price:,.2f}",
        "-" if fit.elasticity is None else f"{fit.elasticity:.2f}",
        "-" if fit.elasticity is None else f"{fit.elasticity_low:.2f} to {fit.elasticity_high:.2f}",
        "yes" if fit.reliable else "no",
    )


def _details(fit: ProductFit) -> list[str]:
    lines = []
    if fit.demand:
        spread = "" if fit.demand.sd is None else f", give or take {fit.demand.sd:,.1f}"
        lines.append(f"Sells {fit.demand.mean:,.1f} a {'day' if fit.period_days else 'period'}{spread}.")
    if fit.period_days == 1:
        factors = ", ".join(f"{factor:.0%}" for factor in fit.weekday_factors)
        lines.append(f"Monday to Sunday, against an average day: {factors}.")
    if fit.hold_out:
        lines.append(
            f"On {fit.hold_out.periods} recent periods that it had not seen, the fit was out by "
            f"{fit.hold_out.model_error:,.1f} units on average, and a weekday average by "
            f"{fit.hold_out.weekday_average_error:,.1f}."
        )
    return lines


def _aligned(rows: Sequence[tuple[str, ...]]) -> list[str]:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([name + " " * (widths[0] - _width(name)), *map(str.rjust, figures, widths[1:])])
        for name, *figures in rows
    ]


def _width(text: str) -> int:
    """Chinese and Korean characters take two places in a terminal."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
