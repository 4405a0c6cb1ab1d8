"""`perish fit`: each product's demand and price sensitivity, from a sales file.

The sales package loads pandas, so it is imported only when a file is read.
"""

from __future__ import annotations

import argparse
import json
import re
import sys
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from perish_core.sales import AmbiguityError, ProductFit, SalesHistory

_SEVERAL = {"nargs": "+", "action": "extend"}
# By the keyword of `read_table`, `guess_columns` or `read_history` that each flag sets.
_FLAGS: dict[str, tuple[str, dict[str, Any]]] = {
    "encoding": ("--encoding", {"metavar": "NAME", "help": "the text encoding, such as cp1252, gbk or cp949"}),
    "sheet": ("--sheet", {"metavar": "NAME", "help": "the sheet of a workbook"}),
    "as_written": (
        "--as-written",
        {"action": "store_const", "const": True, "help": "do not rearrange blocks, baskets or dates"},
    ),
    "date": ("--date-column", {"help": "the date of the sale"}),
    "product": ("--product-column", {"help": "the column or columns that name a product", **_SEVERAL}),
    "units": ("--units-column", {"help": "the units sold"}),
    "price": ("--price-column", {"help": "the price of one unit"}),
    "revenue": ("--revenue-column", {"help": "the takings of a row"}),
    "unit_cost": ("--cost-column", {"help": "the cost of one unit"}),
    "shelf_life": ("--shelf-life-column", {"help": "the shelf life in days"}),
    "category": ("--category-column", {"help": "the product's category"}),
    "promotion": ("--promotion-column", {"help": "marks the rows that were advertised"}),
    "stock_out": ("--stock-out-column", {"help": "marks the rows that sold out"}),
    "time": ("--time-column", {"help": "the time of day"}),
    "variation": ("--variation-column", {"help": "makes each variation of an item a product"}),
    "delivered": ("--delivered-column", {"help": "the units delivered or made"}),
    "wasted": ("--wasted-column", {"help": "the units wasted or left over"}),
    "returned": ("--returned-column", {"help": "the units sent back"}),
    "bundle": ("--bundle-column", {"help": "the units that the price buys, as in 3 for 2.70"}),
    "refunded": ("--refunded-column", {"help": "the units or money refunded, or marks the rows that were"}),
    "measure": ("--measure-column", {"help": "the unit of measure, such as each or dozen"}),
    "line_cost": ("--line-cost-column", {"help": "the cost of a whole row"}),
    "wide": ("--wide-column", {"help": "the columns that each hold one product's units", **_SEVERAL}),
    "date_order": ("--date-order", {"choices": ("dmy", "mdy", "ymd"), "help": "how to read 03/04/26"}),
    "decimal": ("--decimal", {"choices": ("point", "comma"), "help": "the decimal mark in 1,234 or 1.234"}),
    "tax_basis": ("--tax-basis", {"choices": ("included", "excluded"), "help": "whether the prices include tax"}),
    "day_starts": (
        "--day-starts",
        {"metavar": "HOUR", "help": "sales before this hour, 0 to 12, count for the day before"},
    ),
    "far_dates": ("--far-dates", {"choices": ("mend", "keep"), "help": "what to do with a date far from all others"}),
    "open_days": ("--open-days", {"metavar": "DAYS", "help": "such as tue,wed,sat or mon-sat", **_SEVERAL}),
}
_NONE = "none"
_MOST_ANSWERS_SHOWN = 8


def add_file_arguments(parser: argparse.ArgumentParser, one_product: bool = True) -> None:
    """The sales files, `--product`, and the flags that say how to read the files."""
    parser.add_argument("file", type=Path, metavar="FILE", help="sales as CSV, TSV, xlsx, xls or ods; also gzip or zip")
    parser.add_argument(
        "more_files",
        type=Path,
        nargs="*",
        default=[],
        metavar="FILE",
        help="more exports of the same till; any overlap counts once",
    )
    if one_product:
        parser.add_argument("--product", metavar="NAME", help="only this product")
    group = parser.add_argument_group(
        "reading the file", f'Each is guessed unless you give it. A column of "{_NONE}" says that the file has none.'
    )
    for keyword, (flag, options) in _FLAGS.items():
        shown: dict[str, Any] = {"metavar": "COLUMN"} if flag.endswith("-column") else {}
        group.add_argument(flag, dest=f"read_{keyword}", **shown | options)


def reading_choices(arguments: argparse.Namespace) -> dict[str, Any]:
    """The reading flags that were given, as the plain choices of `read_files`."""
    given = {keyword: value for keyword in _FLAGS if (value := getattr(arguments, f"read_{keyword}")) is not None}
    return {keyword: None if _says_none(keyword, value) else value for keyword, value in given.items()}


def _says_none(keyword: str, value: Any) -> bool:
    return _FLAGS[keyword][0].endswith("-column") and value in (_NONE, [_NONE], "None", ["None"])


def read_sales(
    arguments: argparse.Namespace, *, with_best_sellers: bool = True, choices: Mapping[str, Any] | None = None
) -> SalesHistory:
    """Read the files as the flags say, and tell stderr what was guessed or left out, and then the best sellers.

    Any `choices` take the flags' place. Raises ValueError if the files cannot be read; a question names the flags that
    answer it.
    """
    from perish_core.sales import AmbiguityError, read_files

    paths = [arguments.file, *arguments.more_files]
    out = getattr(arguments, "out", None)
    if out and out.resolve() in [path.resolve() for path in paths]:
        raise ValueError(f"--out would overwrite {out}, which is an input; choose another name.")
    try:
        files = [(path.name, read_bytes(path)) for path in paths]
        history = read_files(files, reading_choices(arguments) if choices is None else choices)
    except AmbiguityError as ambiguity:
        raise ValueError(_with_flags(ambiguity)) from None
    for line in [*history.notes, *(_best_sellers(history) if with_best_sellers else ())]:
        print(line, file=sys.stderr)
    return history


def _best_sellers(history: SalesHistory, only: str | None = None) -> list[str]:
    from perish_core.sales.reading.summary import describe, describe_best_sellers

    if only:
        return [describe(history.product(only), history.currency)]
    return ["The best sellers, as the file was read:", *(f"  {line}" for line in describe_best_sellers(history))]


def chosen_products(arguments: argparse.Namespace, history: SalesHistory) -> tuple[str, ...]:
    return history.products if arguments.product is None else history.find(arguments.product)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON, one object per product")


def run(arguments: argparse.Namespace) -> None:
    from perish_core.sales import fit_product

    history = read_sales(arguments, with_best_sellers=False)
    fits = [fit_product(history.product(name)) for name in chosen_products(arguments, history)]
    if arguments.json:
        summaries = [fit.summary() | {"warnings": [*fit.warnings, *history.notes]} for fit in fits]
        print(json.dumps(summaries, indent=2, allow_nan=False))
    else:
        print(_report(fits, _best_sellers(history, fits[0].product if arguments.product and len(fits) == 1 else None)))


def read_bytes(path: Path) -> bytes:
    """A file's content. Raises ValueError if it cannot be read or is over the size limit."""
    from perish_core.sales.reading.limits import MAX_FILE_BYTES, check_file_size

    try:
        check_file_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)  # a pipe has no size to check beforehand
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {(error.strerror or 'it is not a file').lower()}.") from None


def _with_flags(ambiguity: AmbiguityError) -> str:
    answers = [*list(ambiguity.answers.values())[:_MOST_ANSWERS_SHOWN], *filter(None, [ambiguity.none_of_these])]
    return f"{ambiguity} Say so with {' or '.join(map(_as_flags, answers))}."


def _as_flags(answer: Mapping[str, Any]) -> str:
    words = []
    for keyword, value in answer.items():
        words += [_FLAGS[keyword][0], *map(_quoted, [value or _NONE] if isinstance(value, str | None) else value)]
    return " ".join(words)


def _quoted(text: str) -> str:
    """In double quotes where needed, since cmd.exe understands no others."""
    if re.fullmatch(r"[\w.:/+-]+", text):
        return text
    # A POSIX shell would expand $name and `command` even inside double quotes.
    return '"' + re.sub(r'["`]|\$(?=[\w({])', r"\\\g<0>", text) + '"'


def _report(fits: Sequence[ProductFit], best_sellers: list[str]) -> str:
    from perish_core.sales import NOT_AN_EXPERIMENT

    rows = [("Product", "Periods", "Units", "Mean price", "Elasticity", "95% interval", "Reliable"), *map(_row, fits)]
    lines = [*aligned(rows), "", *best_sellers]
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


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines of a table, with its first column to the left and the others to the right."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([name + " " * (widths[0] - _width(name)), *map(str.rjust, figures, widths[1:])])
        for name, *figures in rows
    ]


def _width(text: str) -> int:
    """Chinese and Korean characters take two places in a terminal."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
