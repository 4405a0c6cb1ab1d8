"""Dates within a line of other text, such as a report's title or a file's name."""

import re

from perish_core.sales.reading.values.dates import DATE_ORDERS, is_date, read_date

_LONGEST_TITLE = 300
_DATE = re.compile(
    r"(?=((?<![\d:])(?:\d{4}|\d{1,2})([-/.])\d{1,2}\2(?:\d{4}|\d{1,2})(?![\d:])"
    r"|\d{4} ?[年년] ?\d{1,2} ?[月월] ?\d{1,2}"
    r"|(?<!\d)20\d{6}(?!\d)"
    r"|(?<![\d:])\d{1,2}(?:st|nd|rd|th|er|\.)?[- ](?:de |of )?[^\W\d]{3,10}\.?,?[- ](?:de )?\d{4}"
    r"|\b[^\W\d]{3,10}\.? \d{1,2}(?:st|nd|rd|th)?,? \d{4}))"
)


def dates_in(text: str) -> list[str]:
    """The dates within a line of text, as they are written."""
    plain = re.sub(r"(?<=\d)_(?=\d\d?(?:\D|$))|(?<=\D\d\d)_(?=\d{4}(?![-_]\d))", "-", text[:_LONGEST_TITLE]).replace(
        "_", " "
    )
    found, end = [], 0
    for match in _DATE.finditer(plain):
        if match.start() >= end and is_date(match[1]):
            found.append(match[1])
            end = match.end(1)
    return found


def one_day_in(text: str) -> str | None:
    """The date of a title that covers one trading day, which may end on the next morning; otherwise None."""
    found = dates_in(text)
    return found[0] if found and _is_one_day(found) else None


def _is_one_day(found: list[str]) -> bool:
    ends = [(read_date(found[0], order), read_date(found[-1], order)) for order in DATE_ORDERS]
    return any(first and last and 0 <= (last - first).days <= 1 for first, last in ends)
