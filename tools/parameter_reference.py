"""Writes docs/reference/parameters.md from the declarations. A test fails when it is out of date."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from perish_core import Product
from perish_core.declared import Declared
from perish_core.quantity import LARGEST, SMALLEST, Quantity
from perish_core.registry import STORIES
from perish_core.sharing.query import encode
from perish_core.units import Units
from perish_ui.text import heading

TARGET = Path(__file__).resolve().parents[1] / "docs" / "reference" / "parameters.md"
_UNITS = Units("¤", "time unit")
_INTRODUCTION = """# Parameters

These are the names that Python, links and the command line use, each with its label on the pages. `make docs` writes
this page from the declarations in the code.

- A letter in brackets is the symbol in the model's equations.
- ¤ is the scenario's currency. A value marked % is a fraction here (0.3) and a percentage on the pages (30%).
- A range includes its ends, unless it says "above" or "below". "Positive" means from 10⁻⁹. A range with no upper end
  stops at 10¹², and "any" runs from −10¹² to 10¹².
- A list has commas between its entries. "Optional" inputs may be none.
"""


def _table(titles: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    header = list(titles)
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def _range(quantity: Quantity) -> str:
    low, high = (f"{end:,.12g}" for end in (quantity.low, quantity.high))
    start = "positive" if quantity.low == SMALLEST else "above " * quantity.above_low + low
    if quantity.high != LARGEST:
        return f"{start}{', up' * (start != low)} to {'below ' * quantity.below_high}{high}"
    return "any" if quantity.low == -LARGEST else f"from {low}" if start == low else start


def _valid(quantity: Quantity) -> str:
    valid = {
        "number": _range(quantity),
        "whole": f"whole, {_range(quantity)}",
        "numbers": f"up to {quantity.max_length} numbers, each {_range(quantity)}",
        "choices": f"a list from {', '.join(quantity.choices)}",
    }
    return valid.get(quantity.kind, quantity.allowed) + "; optional" * quantity.optional


def _parameters(declared: type[Declared], units: Units) -> str:
    defaults = declared.defaults()
    rows = (
        (
            f"`{name}`" + f" ({entry.symbol})" * bool(entry.symbol),
            heading(entry, units),
            encode(defaults[name]),
            _valid(entry),
        )
        for name, entry in declared.parameters.items()
    )
    return _table(("Parameter", "On the page", "Default", "Valid"), rows)


def _named(title: str, quantities: Mapping[str, Quantity]) -> str:
    return (
        f"**{title}:** " + "; ".join(f"`{name}`, {heading(each, _UNITS)}" for name, each in quantities.items()) + ".\n"
    )


def reference() -> str:
    parts = [_INTRODUCTION]
    for name, story in STORIES.items():
        model = story.model
        presets = "; ".join(f"`{key}`, {preset.label}" for key, preset in model.presets.items())
        parts += [
            f"## {name}\n",
            f"`{model.__name__}`. {heading(model.profit_quantity, _UNITS)}. Presets: {presets}.\n",
            _parameters(model, _UNITS),
            _named("Decisions", model.decisions),
            _named("Metrics", model.metrics),
        ]
    return "\n".join([*parts, "## Product\n", _parameters(Product, Units("¤"))])


if __name__ == "__main__":
    TARGET.write_text(reference(), encoding="utf-8")
