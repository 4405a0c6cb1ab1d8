"""Text that has to stay text, and values in words."""

import math
import re
from typing import Any

from perish_core.quantity import InputError, Quantity
from perish_core.units import MONEY, SHARE, Units, number, precise

_MARKUP = re.compile(r"[\\`*_\[\]<>$~|#&]|^\s*[-+]|(?<=^\d)[.)](?= )|(?<=^\d\d)[.)](?= )")
# Streamlit turns these into emoji, icons, arrows and links even when escaped; an invisible joiner breaks them up.
_SHORTCUT = re.compile(r":(?=[\w/+-])(?!\d\d\b)|-(?=[->])|<(?=[-=])|[>~](?==)|www(?=\.)|@", re.IGNORECASE)


def plain(text: str) -> str:
    """For anywhere that Streamlit reads Markdown: shows the text as it is, with no LaTeX from two dollar signs."""
    joined = _SHORTCUT.sub("\\g<0>\u2060", text)
    return _MARKUP.sub(lambda found: f"{found[0][:-1]}\\{found[0][-1]}", joined)


def plain_label(text: str) -> str:
    """For a whole label. A lone dollar sign needs no backslash, which a screen reader would read out."""
    return plain(text).replace("\\$", "$") if text.count("$") == 1 else plain(text)


def without_code(error: InputError) -> str:
    """The message in the boxes' own words and units, without the names that only links and programs use."""
    if error.on_page:
        return error.on_page
    names = "|".join(map(re.escape, error.names))
    return re.sub(rf" \((?:{names})\)|(?<=\()(?:{names}) = ", "", str(error)) if names else str(error)


def in_words(value: Any, quantity: Quantity, units: Units, exact: bool = False) -> str:
    """Any value of a quantity, for a cell whose label gives the unit. `exact` keeps enough figures to check."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "none" if quantity.optional else "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return quantity.choices.get(value, value)
    if isinstance(value, tuple):
        return ", ".join(in_words(entry, quantity, units, exact).replace(",", "") for entry in value) or "none"
    if exact and quantity.unit == SHARE:
        return f"{number(round(100 * value, 3), 3)}%"
    if exact:
        return units.money(value, small_digits=3) if quantity.unit.startswith(MONEY) else precise(value)
    return units.amount(value, quantity.unit)


def heading(quantity: Quantity, units: Units) -> str:
    return units.title(quantity.label, quantity.unit)


def line_item(name: str) -> str:
    return name.replace("_", " ").capitalize()


def lower_first(text: str) -> str:
    return text[:1].lower() + text[1:]
