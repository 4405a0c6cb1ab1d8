"""A price list as people type or paste it: any separator, decimal commas, currency signs, a header or none."""

import csv
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile

from perish_core.pricing.item import FIELDS, NEEDED, Item, item_from
from perish_core.quantity import InputError, quoted
from perish_core.spellings import DecimalMark, currency_in, readings
from perish_core.typed_numbers import read_typed
from perish_core.units import SHARE, listed

LONGEST_TEXT = 2_000_000  # characters
_USUAL_ORDER = ("name", "price", "unit_cost", "weekly_sales", "category", "waste_share", "tax_rate")
# A header goes to the first column that it matches: "cost price" is a cost, and "sales tax" a tax.
_HEADERS = {
    "": r"^new |margin|marge|profit|revenue|takings|total|\b(id|sku|code|number|no)\b",
    "elasticity": r"elastici|sensitivity",
    "case_size": r"^case|pack size",
    "tax_rate": r"\b(tax|vat|gst|mwst|ust|tva|iva|btw)\b(?!.*pri)|steuer",
    "waste_share": r"waste|thrown|shrink|abschrift|retour|verlust|perte|invendu|merma",
    "unit_cost": r"cost|kosten|einkauf|\bek\b|cout|achat|revient|custo|inkoop|kostprijs|buy",
    "price": r"price|preis|\bvk\b|prix|precio|prezzo|preco|prijs|retail",
    "category": r"categor|kategorie|group|gruppe|department|section|famille|rayon|type",
    "weekly_sales": r"sold|sales|week|unit|qty|quantit|volume|menge|verkauf|woche|stuck|vend|vent|semain|seman|aantal",
    "name": r"name|product|item|article|artikel|produ|prodotto|\bnom|description|bezeichnung",
}
_TO_A_WEEK = {r"\b(day|daily|tag|jour|dia)\b": 7.0, r"\b(month|monthly|monat|mois|mes)\b": 7 * 12 / 365}


@dataclass(frozen=True)
class Pasted:
    """The rows that could be read."""

    items: tuple[Item, ...]
    currency: str | None
    problems: tuple[str, ...]  # one for each row that was left out
    notes: tuple[str, ...]  # on how something was understood


def read_pasted(text: str, most: int | None = None) -> Pasted:
    """Read a row a line: name, price, cost and sold a week, then optionally category, waste and tax.

    A header may name the columns in any order. Rows past the first `most` good ones are refused.

    Raises:
        InputError: The text is too long, or its header lacks a column that is needed.
    """
    if len(text) > LONGEST_TEXT:
        raise InputError(f"The list has {len(text):,} characters, and the limit is {LONGEST_TEXT:,}.")
    lines = {n: line for n, line in enumerate(text.lstrip("\ufeff").splitlines(), 1) if line.strip(" \t,;|:-")}
    rows, notes = {number: _cells(line) for number, line in lines.items()}, []
    header: list[str] = []
    wordy = takewhile(lambda number: not any(map(readings, rows[number])), rows)
    if first := next((number for number in wordy if len(rows[number]) >= len(NEEDED) - 1), 0):
        header, rows = (
            rows[first],
            {number: cells for number, cells in rows.items() if number > first},
        )  # past any title
    columns = _columns(header)
    if header and not columns:
        notes.append(f"The first line, {quoted(lines[first])}, has no numbers and was taken for a header.")
    named = {n: dict(zip(columns, row, strict=False)) if columns else _by_place(row) for n, row in rows.items()}
    factors = _factors(dict(zip(columns, header, strict=False)), list(named.values()), notes)
    numbers = [cell for row in named.values() for key, cell in row.items() if key and FIELDS[key].is_scalar]
    mark = _decimal_mark(numbers)
    items: dict[str, Item] = {}
    problems, beyond = [], 0
    for number, row in named.items():
        if len(items) == most:
            beyond += 1
        else:
            try:
                item = _item(row, _has_too_many(lines[number], rows[number], columns), factors, mark)
                if item.name.casefold() in items:
                    raise InputError(f"{quoted(item.name)} is already on the list, and the first is kept.")
                items[item.name.casefold()] = item
            except InputError as error:
                problems.append(f"Line {number}: {error}")
    if beyond:
        problems.insert(0, f"A list holds {most:,} products, so the last {beyond:,} lines were left out.")
    signs = Counter(
        filter(None, map(currency_in, [*header, *(lines[n][len(cells[0]) :] for n, cells in rows.items())]))
    )
    currency = signs.most_common(1)[0][0] if signs else None
    return Pasted(tuple(items.values()), currency, tuple(problems), tuple(notes))


def _cells(line: str) -> list[str]:
    line = line.replace("\0", "")[:5000]
    for separator in "\t;|":
        if separator in line:
            return _split(line.strip(" |") if separator == "|" else line, separator)
    # Where commas have a space after them, one without is part of a number.
    spaced, bare = re.split(r"\s*,\s+", line.strip()) if '"' not in line else [], _split(line, ",")
    words = [word for word in re.sub(r"\s+%", "%", line).split() if readings(word) or currency_in(word) != word.upper()]
    for cells in (spaced, bare, _from_words(words)):
        if sum(bool(readings(cell)) for cell in cells) >= len(NEEDED) - 1:
            return cells
    return spaced if len(spaced) > 2 else bare if len(bare) > 2 else _from_words(words)


def _split(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def _from_words(words: list[str]) -> list[str]:
    """With only spaces to go by: the last three plain numbers in a row are the price, the cost and the sales."""
    is_plain = [bool(readings(word)) and "%" not in word for word in words]
    if not any(is_plain):  # a header such as "Name Price Cost Sold a week" can only be in the usual order
        return list(_USUAL_ORDER) if set(map(_column, words)) >= set(NEEDED[1:]) else [" ".join(words)]
    start = max((k for k in range(1, len(words) - 2) if all(is_plain[k : k + 3])), default=is_plain.index(True))
    rest = words[start + 3 :]
    category = " ".join(word for word in rest if not readings(word))
    return [" ".join(words[:start]), *words[start : start + 3], category, *filter(readings, rest)]


def _plain(header: str) -> str:
    return unicodedata.normalize("NFKD", header.lower().replace("_", " ")).encode("ascii", "ignore").decode()


def _column(header: str) -> str:
    title = re.sub(r"\b(inc|ex|with)\w*\.? (tax|vat|gst)", "", _plain(header))
    return next((key for key, words in _HEADERS.items() if re.search(words, title)), "")


def _columns(header: list[str]) -> list[str]:
    """Each header's column, or "" for one that is passed over; none at all if the header is not understood."""
    columns: list[str] = []
    for key in map(_column, header):
        columns.append("" if key in columns else key)
    if "name" not in columns and columns and not columns[0]:
        columns[0] = "name"
    lacking = [key for key in NEEDED if key not in columns]
    if not lacking:
        return columns
    # Unknown words may stand for what is lacking, if the known ones are in their usual places.
    is_usual = all(key in ("", usual) for key, usual in zip(columns, _USUAL_ORDER, strict=False))
    if header and not (is_usual and len(header) >= len(NEEDED)):
        raise InputError(f"The header has no column called {listed([quoted(FIELDS[key].label) for key in lacking])}.")
    return []


def _by_place(cells: list[str]) -> dict[str, str]:
    """The category may also come second, or be left out before the waste."""
    if len(cells) > 4 and not re.search(r"\d", cells[1]) and all(map(readings, cells[2:5])):
        cells = [cells[0], *cells[2:5], cells[1], *cells[5:]]
    elif len(cells) > 4 and readings(cells[4]):
        cells = [*cells[:4], "", *cells[4:]]
    return dict(zip(_USUAL_ORDER, cells, strict=False))


def _factors(titles: dict[str, str], rows: list[dict[str, str]], notes: list[str]) -> dict[str, float]:
    """What each column is multiplied by: sales may be by the day, and shares may be fractions."""
    factors = {}
    for words, factor in _TO_A_WEEK.items():
        if re.search(words, _plain(titles.get("weekly_sales", ""))):
            factors["weekly_sales"] = factor
            notes.append(f"{quoted(titles['weekly_sales'])} was multiplied by {factor:.2g} to give a week's sales.")
    for key in (key for key, quantity in FIELDS.items() if quantity.unit == SHARE):
        cells = [row.get(key, "") for row in rows]
        largest = max((value for cell in cells for value in readings(cell).values()), default=0)
        if 0 < largest < 1 and "%" not in "".join([titles.get(key, ""), *cells]):
            factors[key] = 100
            notes.append(f"{FIELDS[key].label} was read as fractions: {largest:g} is {100 * largest:.4g}%.")
    return factors


def _decimal_mark(cells: list[str]) -> DecimalMark | None:
    """The one that the unmistakable numbers use, if they agree."""
    marks = {mark for spelt in map(readings, set(cells)) if len(spelt) == 1 for mark in spelt}
    return marks.pop() if len(marks) == 1 else None


def _has_too_many(line: str, cells: list[str], columns: list[str]) -> bool:
    """With no header, nobody can tell which of the commas in Jam,2,50,1,10,80 are decimal."""
    return any(cells[len(columns or _USUAL_ORDER) :]) or bool(not columns and re.match(r"[^,]*(,\d+){4,}(,|$)", line))


def _item(row: dict[str, str], has_more: bool, factors: dict[str, float], mark: DecimalMark | None) -> Item:
    name = " ".join(row.get("name", "").split())
    values: dict[str, object] = {"name": name, "category": " ".join(row.get("category", "").split())}
    try:
        if has_more:
            raise InputError("it has too many values. With decimal commas, part them with semicolons.")
        if lacking := [
            word for key, word in zip(NEEDED, ("name", "price", "cost", "sales"), strict=True) if not row.get(key)
        ]:
            raise InputError(f"it gives no {listed(lacking)}.")
        for key, cell in row.items():
            if key and FIELDS[key].is_scalar and cell.strip("-– "):
                values[key] = float(f"{read_typed(FIELDS[key], cell, mark) * factors.get(key, 1):.12g}")
    except InputError as error:
        raise InputError(f"{quoted(name or 'This row')}: {error}") from None
    return item_from(values)
