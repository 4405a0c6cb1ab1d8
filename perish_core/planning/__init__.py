"""From a shop's own figures to what it should do: one product's advice, and orders for the whole range.

The names are loaded when they are first used, since most need pandas and the rest of this package must not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from perish_core.planning.events import Event, Occasion, Offer
    from perish_core.planning.facts import Facts
    from perish_core.planning.ordering.counting import Count
    from perish_core.planning.ordering.sheet import OrderSheet, order_sheet
    from perish_core.planning.replay.whole_shop import Backtest, backtest
    from perish_core.planning.shop.shop_file import ShopFile

_MODULES = {
    "events": ("Event", "Occasion", "Offer"),
    "facts": ("Facts",),
    "ordering.counting": ("Count",),
    "ordering.sheet": ("OrderSheet", "order_sheet"),
    "replay.whole_shop": ("Backtest", "backtest"),
    "shop.shop_file": ("ShopFile",),
}

__all__ = [
    "Backtest",
    "Count",
    "Event",
    "Facts",
    "Occasion",
    "Offer",
    "OrderSheet",
    "ShopFile",
    "backtest",
    "order_sheet",
]


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
