"""Writes docs/reference/parameters.md from the declarations. A test fails when it is out of date."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from perish_core import Product
from perish_core.declared import Declared
from perish_core.quantity import Quantity
from perish_core.registry import STORIES
from perish_core.sharing.query import encode
from perish_core.units import SHARE, Units
from perish_ui.text import heading

TARGET = Path(__file__).resolve().parents[1] / "docs" / "reference" / "parameters.md"
_UNITS = Units("¤", "time unit")
_INTRODUCTION = """# Parameters

The names that Python, links and the command line use. ¤ is the scenario's currency. A value marked % is a fraction here
(0.3) and a percentage on the pages (30%). `make docs` writes this page from the declarations.
"""


def _table(titles: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    header = list(titles)
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def _valid(quantity: Quantity) -> str:
    allowed = quantity.allowed.removesuffix(" (0.3 means 30%)") if quantity.unit == SHARE else quantity.allowed
    return allowed.removeprefix("a number ") + ", or none" * quantity.optional


def _parameters(declared: type[Declared], units: Units) -> str:
    defaults = declared.defaults()
    rows = (
        (f"`{name}`", heading(entry, units), entry.symbol, encode(defaults[name]), _valid(entry))
        for name, entry in declared.parameters.items()
    )
    return _table(("Parameter", "On the page", "Symbol", "Default", "Valid"), rows)


def _named(title: str, quantities: Mapping[str, Quantity]) -> str:
    return _table((title, "On the page"), ((f"`{name}`", heading(entry, _UNITS)) for name, entry in quantities.items()))


def reference() -> str:
    parts = [_INTRODUCTION]
    for name, story in STORIES.items():
        model = story.model
        presets = "; ".join(f"`{key}`, {preset.label}" for key, preset in model.presets.items())
        parts += [
            f"## {name}\n",
            f"`{model.__name__}`. {heading(model.profit_quantity, _UNITS)}. Presets: {presets}.\n",
            _parameters(model, _UNITS),
            _named("Decision", model.decisions),
            _named("Metric", model.metrics),
        ]
    return "\n".join([*parts, "## Product\n", _parameters(Product, Units("¤"))])


if __name__ == "__main__":
    TARGET.write_text(reference(), encoding="utf-8")
