"""Tidying, comparing and quoting the text of a file."""

import re
import unicodedata
from collections.abc import Iterable

_CONTROLS = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\ufeff]")
_ACCENTS = re.compile("[\u0300-\u036f]")
_LONGEST_QUOTE = 40
_LONGEST_LIST = 12


def tidy(text: str) -> str:
    """The text as it should be shown: no control codes and no stray spaces."""
    return " ".join(unicodedata.normalize("NFC", _CONTROLS.sub("", text)).split())


def fold(text: str) -> str:
    """A key that is the same whatever the letter case or spacing."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold()


def words(text: str) -> str:
    """Bare lower-case words without accents: "Unit_Price (€)" and "unitPrice" both give "unit price"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    bare = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", fold(spaced))))
    return " ".join(re.findall(r"[^\W_]+", bare.replace("\N{LATIN SMALL LETTER DOTLESS I}", "i")))


def quote(text: str) -> str:
    """The text in quotation marks, cut short if it is long."""
    shown = tidy(text)
    return f'"{shown}"' if len(shown) <= _LONGEST_QUOTE else f'"{shown[:_LONGEST_QUOTE]}…"'


def quote_all(texts: Iterable[str]) -> str:
    """The first dozen texts, each quoted, and how many more there are."""
    listed = list(texts)
    shown = ", ".join(quote(text) for text in listed[:_LONGEST_LIST])
    return shown if len(listed) <= _LONGEST_LIST else f"{shown} and {len(listed) - _LONGEST_LIST:,} more"


def counted(count: int, noun: str) -> str:
    """A count with its noun: "1 row", "1,200 rows"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
