"""Numbers as people write them: 1,234.50, 1.234,50 €, (7.00), -$7.00, 3 kg."""

import re
import unicodedata
from typing import Literal

DecimalMark = Literal["point", "comma"]
DECIMAL_MARKS: tuple[DecimalMark, ...] = ("point", "comma")

_LONGEST = 60
_CURRENCY = re.compile(
    r"(?:us|au|a|ca|c|nz|hk|nt|mx|r|s)?\$|[€£¥₩₹₽₺₪₫₱฿元円원]|zł|kč|"
    r"(?<![a-z])(?:usd|eur|euros?|gbp|chf|cad|aud|nzd|cny|rmb|jpy|krw|inr|mxn|brl|sek|nok|dkk|"
    r"pln|idr|try|tl|rp\.?|kr\.?|rs\.?|fr\.)(?![a-z])"
)
_UNIT = re.compile(
    r"(?:/|per )?\s*(?:kgs?|lbs?|l|pcs?|pieces?|units?|items?|ea|each|stk|stück|uds?|x|×|%|days?|d|tage?|jours?|días?|"
    r"adet|pz|stuks?|un|個|点|千克|公斤|斤|个|件|份|天|개|일)\.?$"
)
_SIGNED = re.compile(r"(?P<open>\()?(?P<before>[-+])?(?P<digits>[\d.,]*\d[.,]?(?:e[-+]?\d+)?)(?P<after>-)?(?(open)\))")
_GROUP_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_SPELLING = {
    "point": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?(?:e[-+]?\d+)?"),
    "comma": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?(?:e[-+]?\d+)?"),
}
_TO_PYTHON = {"point": str.maketrans("", "", ","), "comma": str.maketrans(",", ".", ".")}
_NEVER_A_DECIMAL_COMMA = re.compile(r"[£¥₩元円원]|^\W*\$")


def readings(text: str) -> dict[DecimalMark, float]:
    """The text's value under each decimal mark that can spell it; empty if it is not a number."""
    if len(text.strip()) > _LONGEST:
        return {}
    plain = unicodedata.normalize("NFKC", text).strip().lower().replace("−", "-").lstrip("'")
    bare = _UNIT.sub("", _CURRENCY.sub("", plain).strip())
    bare = _GROUP_GAP.sub("", re.sub(r"(?<=\d)[.,][-–]$", "", bare.strip()))
    match = None if re.search(r"\d\s+\d", bare) else _SIGNED.fullmatch(bare.replace(" ", ""))
    if match is None:
        return {}
    sign = -1 if match["open"] or match["after"] or match["before"] == "-" else 1
    digits = match["digits"]
    values = {
        mark: sign * float(digits.translate(_TO_PYTHON[mark]))
        for mark in DECIMAL_MARKS
        if _SPELLING[mark].fullmatch(digits)
    }
    if len(values) > 1 and "," in digits and _NEVER_A_DECIMAL_COMMA.search(plain):
        del values["comma"]
    elif len(values) > 1 and plain.startswith("rp") and ("." in digits or "," in digits):
        # The rupiah has no cents, so either mark parts thousands.
        del values["point" if "." in digits else "comma"]
    return values


def currency_in(text: str) -> str | None:
    """The first currency sign or code in the text, in capitals; None if it has none."""
    found = _CURRENCY.search(unicodedata.normalize("NFKC", text).lower())
    return found[0].upper() if found else None


def has_currency(text: str) -> bool:
    """Whether the text has a currency sign or code."""
    return currency_in(text) is not None
