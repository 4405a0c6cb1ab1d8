"""What a header or a label means. The words are data, one file a language, in `languages/`; this is their grammar.

Patterns are searched in a header's bare words (see `text.words`), and the first rule that matches decides.
"""

import re
import tomllib
from collections import defaultdict
from functools import lru_cache
from importlib.resources import files
from typing import NamedTuple

from perish_core.sales.reading.values.text import words

_LONGEST_HEADER = 80
# Chinese, Japanese and Korean headers have no spaces between their words.
_UNSPACED = "\u3040-\u9fff\uac00-\ud7af"
_LETTER = rf"[^\W{_UNSPACED}]"


class Meaning(NamedTuple):
    """What a column holds. Among columns of one role the lowest rank wins, and a tie is a question for the user."""

    role: str
    rank: int = 0


def _load() -> dict[str, list[str]]:
    entries: dict[str, list[str]] = defaultdict(list)
    for language in sorted((files(__package__) / "languages").iterdir(), key=str):
        for key, listed in tomllib.loads(language.read_text("utf-8")).items():
            entries[key] += [_as_pattern(entry) for entry in listed.split(",") if entry.strip()]
    return dict(entries)


def _as_pattern(entry: str) -> str:
    return words(entry.replace("*", "0")).replace("0", r"\w*")


_ENTRIES = _load()


def _any(*keys: str) -> str:
    return f"(?:{'|'.join(dict.fromkeys(entry for key in keys for entry in _ENTRIES[key]))})"


def _has(*keys: str) -> str:
    """One of the keys' entries, as a word anywhere in the text."""
    entries = dict.fromkeys(entry for key in keys for entry in _ENTRIES[key])
    unspaced = [entry for entry in entries if re.search(f"[{_UNSPACED}]", entry)]
    spaced = "|".join(entry for entry in entries if entry not in unspaced) or "(?!)"
    return f"(?:{'|'.join([f'(?<!{_LETTER})(?:{spaced})(?!{_LETTER})', *unspaced])})"


def _only(*keys: str) -> str:
    return f"^{_any(*keys)}$"


def _both(first: str, second: str) -> str:
    return f"^(?=.*(?:{first}))(?=.*(?:{second}))"


def _unless(pattern: str, exception: str) -> str:
    return f"^(?!.*(?:{exception})).*(?:{pattern})"


def _with(key: str, *companions: str) -> str:
    """An entry of `key` with nothing but a few companions around it: "store", "store id", "nom du magasin"."""
    return f"^(?:{_any(*companions)} ?){{0,3}}{_any(key)}(?: ?{_any(*companions)}){{0,3}}$"


def _goods(sure: str, unsure: str | None = None) -> str:
    """A count of goods, such as "Waste (kg)", and not their cost, date or share."""
    found = f"{_has(sure)}|{_has(unsure)}$|{_both(_has(unsure), _has('units'))}" if unsure else _has(sure)
    return _unless(found, _has("price", "cost", "revenue", "worth", "date", "time", "rate"))


def _rule(role: str, *patterns: str, rank: int = 0) -> tuple[re.Pattern[str], Meaning]:
    return re.compile("|".join(patterns)), Meaning(role, rank)


_RULES = (
    _rule("void", f"^(is )?{_any('void')}( at| reason)?$"),
    _rule("other", f"^{_any('void')} {_any('units', 'count')}$", f"^{_any('units')} {_any('void')}$"),
    _rule("stock_out", _has("stock_out")),
    _rule("in_stock", f"^(is )?{_any('in_stock')}$"),
    _rule("other", _both(_has("shelf_life"), _has("other_time_unit"))),
    _rule("shelf_life", _has("shelf_life")),
    _rule("line_discount", "^lineitem discount$"),
    _rule("order_discount", _only("order_discount")),
    _rule("status", _only("status")),
    _rule("date", _only("sale_date")),
    _rule("variation", _only("variation")),
    _rule("tax_rate", _both(_has("tax"), _has("rate"))),
    _rule("tax", _has("tax")),
    _rule("other", _has("pack", "weather"), _with("other_alone", "filler", "code")),
    _rule("wasted", _goods("wasted", "left")),
    _rule("returned", _goods("returned")),
    _rule("delivered", _goods("delivered", "made")),
    _rule("ordered", _goods("ordered")),
    _rule("other", _has("near_miss", "wasted", "returned", "refund"), _unless(_has("delivered"), _has("date"))),
    _rule("unit_cost", _has("unit_cost")),
    _rule("line_cost", _has("line_cost")),
    _rule("unit_cost", _has("cost"), rank=1),
    _rule("units", f"^(number|no) of {_any('product')}$", rank=2),
    _rule("product", _with("product", "name", "description", "of")),
    _rule("product", _with("product", "code", "product_code", "of"), rank=2),
    _rule("product", _with("product_code", "code"), rank=2),
    _rule("place", _with("place", "code", "name", "of")),
    _rule(
        "place",
        f"^{_any('place', 'overall')} {_any('place')}$",
        _both(_has("place"), _has("code", "name") + "$"),
        rank=1,
    ),
    _rule("receipt", _with("receipt", "code", "of")),
    _rule("category", _with("category", "code", "name", "product")),
    _rule("other", _unless(f"{_has('code')}$", _has("units", "sold", "count", "week", "month", "day"))),
    _rule("list_price", _both(_has("price"), _has("before_discount"))),
    _rule("line_price", rf"^{_any('line_price')}( \w{{3}})?$"),
    _rule("revenue", _has("line_total"), rank=1),
    _rule("price", _both(_has("price"), _has("average"))),
    _rule("price", _has("price"), rank=1),
    _rule("units", _both(_has("units"), _has("overall", "sold")), _only("plain_units")),
    _rule("units", _has("units"), r"\bunit sales\b", rank=1),
    _rule("discount", f"^{_any('discount')} ?{_any('revenue')}$"),
    _rule("revenue", _has("net_revenue")),
    _rule("revenue", _has("revenue"), rank=1),
    _rule("discount", _has("discount")),
    _rule("date", _has("date"), rank=1),
    _rule("date", _only("period", "day", "week", "month", "time"), rank=2),
    _rule("amount", _only("amount")),
    _rule("units", _has("sold", "count"), _only("weight"), rank=2),
    _rule("amount", _has("amount"), "^y$"),
    _rule("product", _only("description"), rank=1),
    _rule("product", _only("name", "brand"), rank=3),
    _rule("variety", _only("variety")),
    _rule("other", _has("other", "category", "product_code"), _only("year"), _has("code")),
)
# "Price incl. VAT" is a price, not a tax.
_WITH_TAX, _WITHOUT_TAX = (
    re.compile(rf"\b(?:{_any(key)} {_any('tax')}|{_any('tax')} {_any(key)})\b") for key in ("including", "excluding")
)
_TOTAL = _any("total_label", "grand_total_label")

TOTAL_LABEL = re.compile(f"{_TOTAL}|totals? for .*")
# "Drinks total" is a total, but "Total yoghurt" is a product: such a name needs more evidence.
PARTLY_TOTAL_LABEL = re.compile(f"(?:{_TOTAL}|all) (.+)|(.+?)(?: |(?<=[{_UNSPACED}])){_TOTAL}")
REFUND_LABEL = re.compile(_any("refund_label"))
VOID_LABEL = re.compile(_any("void_label"))
# These are searched for within a product's name.
REFUND_MARK = re.compile(_has("refund", "refund_label"))
VOID_MARK = re.compile(_has("void", "void_label"))
ANY_ITEM_LABEL = re.compile(_any("any_item_label"))
ONE_LABEL = re.compile(_any("one_label"))
DOZEN_LABEL = re.compile(f"({_any('half_label')} ?)?{_any('dozen_label')}")
NO_LABEL = re.compile(f"|0+( 0+)?|{_any('no_label')}")
NO_NAME_LABEL = re.compile(_any("no_name_label"))
NO_CATEGORY_LABEL = re.compile(f"|{_any('no_name_label', 'no_category_label')}")


@lru_cache(maxsize=256)
def _compiled(keys: tuple[str, ...], whole: bool) -> re.Pattern[str]:
    return re.compile(_with(keys[0], *keys, "filler", "of") if whole else _has(*keys))


def meaning(header: str) -> Meaning | None:
    """What a column with this header usually holds; None if the header is in no language file."""
    bare = words(header[:_LONGEST_HEADER])
    bare = " ".join(_WITHOUT_TAX.sub("", _WITH_TAX.sub("", bare)).split())
    if "%" in header and says(header, "tax", "wasted", "returned"):
        bare += " rate"
    return next((found for pattern, found in _RULES if pattern.search(bare)), None)


def role(header: str) -> str | None:
    """The role of `meaning(header)`, or None."""
    found = meaning(header)
    return found.role if found else None


def says(header: str, *keys: str) -> bool:
    """Whether the header has a word that a language file lists under one of these keys."""
    return _compiled(keys, False).search(words(header[:_LONGEST_HEADER])) is not None


def says_only(header: str, key: str, *companions: str) -> bool:
    """Whether the header has a word listed under `key`, and otherwise only fillers and words under `companions`."""
    return _compiled((key, *companions), True).search(words(header[:_LONGEST_HEADER])) is not None


def says_tax_is_included(header: str) -> bool | None:
    """True for "Price incl. VAT" or "Preis (brutto)", False for their opposites, and None if it does not say."""
    bare = words(header[:_LONGEST_HEADER])
    if _WITHOUT_TAX.search(bare) or says(header, "net"):
        return False
    return True if _WITH_TAX.search(bare) or says(header, "gross") else None
