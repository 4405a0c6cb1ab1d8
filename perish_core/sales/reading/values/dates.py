"""Dates as tills and spreadsheets write them. A date is read as shown, whatever its time zone."""

import re
from datetime import UTC, date, datetime, timedelta
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.values.cells import distinct, map_cells, pack
from perish_core.sales.reading.values.text import fold, quote, words

DateOrder = Literal["dmy", "mdy", "ymd"]
DATE_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")

_YEARS = range(1970, 2100)
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_TIME = (
    r"(?i)(?:^|[\sT,_]+)(?:(?:at|um|à|오전|오후|上午|下午)\s*)?\d{1,2}(?:[:h时時시]\s?\d{2}|\s?[ap]m\b)\S*(?:\s?[ap]m)?"
)
_ZONE = r"(?i)\s(?:[-+]\d{2}:?\d{2}|(?:gmt|utc)\S*)"
# By how each name starts, in the languages of the headers. Short starts that begin other words are spelt out.
_MONTHS = (
    r"jan|ene|gen(?:naio)?\b|oca(?:k|\b)",
    r"feb|fev|sub(?:at)?\b",
    r"mar(?!di|tes|tedi)|maer|mrz|mrt|maart",
    r"apr|avr|abr|nis(?:an)?\b",
    r"ma[iy]|mag(?:gio)?\b|mei\b",
    r"jun|juin|giu(?:gno)?\b|haz(?:iran)?\b",
    r"jul|juil|lug(?:lio)?\b|tem(?:muz)?\b",
    r"aug|aou|ago|agu(?:st[ou]s)?\b|ag[st]\b",
    r"sep|set(?:t?embr[eo]|t)?\b|eyl",
    r"o[ck]t|out(?:ubro)?\b|ott(?:obre)?\b|ekim?\b",
    r"nov|kas(?:im)?\b",
    r"de[cz]|dic|des(?:ember)?\b|ara(?:lik)?\b",
)
_MONTH_NAMES = [re.compile(rf"(?<![a-z])(?:{starts})[a-z]*") for starts in _MONTHS]
_THREE_NUMBERS = re.compile(
    r"(?:[^\W\d]+[.,]*\s+)*(\d{1,4})\s*[-/.年년 ]\s*(\d{1,2})\s*[-/.月월 ]\s*(\d{1,4})(?:[日일号.]|\s+\D*|\s*\(\D*\))*"
)
_LONGEST_DATE = 60


def read_date(text: str, order: DateOrder) -> date | None:
    """One date, or None. `order` matters only where the text itself does not show it."""
    if len(text) > _LONGEST_DATE or not any(map(str.isdigit, text)):
        return None
    plain = fold(re.sub(_ZONE, "", re.sub(_TIME, "", text)))
    try:
        day = _from_digits(plain) or _from_three_numbers(plain, order) or _from_month_name(words(plain))
    except ValueError:
        return None
    return day if day and day.year in _YEARS else None


def is_date(text: str) -> bool:
    """Whether the text can only be a date; a count of days or seconds could as well be a quantity or a barcode."""
    is_count = re.fullmatch(r"(\d{1,5}|\d{10}|\d{13})([.,]\d*)?", text.strip())
    return not is_count and any(read_date(text, order) for order in DATE_ORDERS)


def _from_digits(plain: str) -> date | None:
    if match := re.fullmatch(r"(\d{5})([.,]\d*)?", plain):
        return _SPREADSHEET_EPOCH + timedelta(days=int(match[1]))
    if match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:t?\d{6}z?|\.0)?", plain):
        return date(*map(int, match.groups()))
    if match := re.fullmatch(r"(1\d{9})(\d{3})?", plain):
        return datetime.fromtimestamp(int(match[1]), UTC).date()
    if match := re.fullmatch(r"(\d{4})-?w(\d{1,2})", plain):
        return date.fromisocalendar(int(match[1]), int(match[2]), 1)
    if match := re.fullmatch(r"(\d{4})[-/年년] ?(\d{1,2})[月월]?", plain):
        return date(int(match[1]), int(match[2]), 1)
    return None


def _from_three_numbers(plain: str, order: DateOrder) -> date | None:
    match = _THREE_NUMBERS.fullmatch(plain)
    if match is None or any(name.search(plain) for name in _MONTH_NAMES):
        return None
    year_first = len(match[1]) == 4 or re.search("[年년]", plain)
    parts = dict(zip("ymd" if year_first else order, match.groups(), strict=True))
    return date(_full_year(parts["y"]), int(parts["m"]), int(parts["d"]))


def month_named(plain: str) -> int | None:
    """The month, from 1 to 12, that these bare words name; None if they name none."""
    # The last name wins, because "mar." is also a French or Spanish Tuesday.
    named = [(match.start(), month) for month, name in enumerate(_MONTH_NAMES, 1) for match in name.finditer(plain)]
    return max(named)[1] if named else None


def _from_month_name(plain: str) -> date | None:
    month, numbers = month_named(plain), re.findall(r"\d+", plain)
    if month and re.fullmatch(r"[a-z]+ \d{4}", plain):
        return date(int(numbers[0]), month, 1)
    if not month or len(numbers) != 2 or max(map(len, numbers)) > 4:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return date(_full_year(year), month, int(day))


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) != 2 else _YEARS.start + (year - _YEARS.start) % 100


def _without_times(cells: pd.Series) -> pd.Series:
    """The cells without their times, so that each distinct date is read only once."""
    # Dropping minutes and seconds first is quick, and leaves far fewer texts for the full pattern.
    codes, texts = pack(cells.str.replace(r":\d\d:\d\d", ":00", regex=True))
    return pd.Series(pd.Categorical(texts.str.replace(_TIME, "", regex=True)).take(codes))


def guess_date_order(cells: pd.Series) -> DateOrder | None:
    """The order that the column's dates show; None if it makes no difference.

    Raises AmbiguityError if more than one order fits.
    """
    texts = distinct(_without_times(cells))
    read = {order: [read_date(text, order) for text in texts] for order in DATE_ORDERS}
    if read["dmy"] == read["mdy"] and read["ymd"] == read["dmy"]:
        return None
    readable = {order: {index for index, day in enumerate(days) if day} for order, days in read.items()}
    day_or_month_first = readable["dmy"] | readable["mdy"]
    orders = [order for order in DATE_ORDERS[:2] if readable[order] == day_or_month_first] or list(DATE_ORDERS[:2])
    differing = [text for text, *days in zip(texts, *read.values(), strict=True) if len(set(days)) > 1]
    # No country writes the month first with dots.
    dotted = all(re.search(r"\d\.\s?\d+\.", text) for text in differing)
    if len(orders) == 2 and readable["dmy"] == day_or_month_first and (dotted or read["dmy"] == read["mdy"]):
        orders = ["dmy"]
    # 26-01-05 can nearly always be read day first, but the sales then scatter over decades.
    if readable["ymd"] >= day_or_month_first and all(5 * _span(read["ymd"]) < _span(read[order]) for order in orders):
        orders.append("ymd")
    if len(orders) > 1:
        question = f"Which comes first in dates such as {quote(differing[0])}, the day or the month"
        raise AmbiguityError.between(
            question + (" or the year?" if "ymd" in orders else "?"), "date_order", orders, {"date": None}
        )
    return orders[0]


def _span(days: list[date | None]) -> int:
    known = [day.toordinal() for day in days if day]
    return max(known, default=0) - min(known, default=0)


def read_dates(cells: pd.Series, order: DateOrder | None) -> NDArray[np.datetime64]:
    """A column's dates, NaT where there is none."""
    settled = order or guess_date_order(cells) or "dmy"
    return map_cells(_without_times(cells), lambda text: read_date(text, settled), "datetime64[D]")


def date_in_words(day: date) -> str:
    """A date as "9 Apr 2017"."""
    return f"{day.day} {day:%b %Y}"
