"""What My prices takes from My sales, and what it gives back for the shop file and the order sheet."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import streamlit as st

from perish_core.planning.events import Event, Offer, with_events
from perish_core.planning.facts import Facts
from perish_core.planning.ordering.daily_forecast import day_after
from perish_core.planning.price_rows import ListRow, list_rows
from perish_core.planning.shop.range import Names
from perish_core.planning.shop_demand import job_of, with_plans
from perish_core.sales import SalesHistory, ShopDemand
from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.sales import tabs
from perish_ui.screens.sales.shops import open_upload, visitors_shops
from perish_ui.screens.sales.typed import Typed
from perish_ui.screens.sales.upload import Upload
from perish_ui.shell import page_file

ONE_CATEGORY = "All products"  # for a shop whose shoppers choose between all that it sells


@dataclass(frozen=True)
class OpenSales:
    """The export that is open on My sales. Slow work is done when first asked for, behind a progress bar, and kept."""

    upload: Upload
    history: SalesHistory

    @property
    def name(self) -> str:
        return self.upload.name

    @property
    def currency(self) -> str:
        return self.upload.currency

    @property
    def first_day(self) -> dt.date:
        return day_after(self.history)

    @property
    def demand(self) -> ShopDemand:
        """It carries the shop's coming prices, offers and events."""
        whole, fitted = self.upload.range(self.history), self.upload.demand(self.history)
        return self.upload.kept("planned", (fitted, whole.shop), lambda: with_plans(whole, fitted))

    @property
    def rows(self) -> list[ListRow]:
        whole, fitted = self.upload.range(self.history), self.upload.demand(self.history)
        with progress_bar("Looking at each product…") as progress:
            return self.upload.kept("rows", (fitted, whole.shop), lambda: list_rows(whole, fitted, progress))

    def facts(self, name: str) -> Facts:
        """What was typed for the product, then what the file says, then what was typed for the whole range."""
        return job_of(self.upload.range(self.history), self.upload.demand(self.history), name).facts


def open_sales() -> OpenSales | None:
    upload = open_upload()
    return OpenSales(upload, upload.history) if upload and upload.history else None


def take_new_prices(
    prices: Mapping[str, float], day: dt.date, unit_costs: Mapping[str, float] | None = None
) -> list[str]:
    """Let these prices hold from that day, and the costs from now. Returns the names that the open export lacks."""
    typed, names, strays = _shop_of([*prices, *(unit_costs or {})])
    events = [Event(day, price=price, product=names[name]) for name, price in prices.items() if name in names]
    typed.events = list(with_events(typed.events, events))
    for name, cost in (unit_costs or {}).items():
        if name in names and cost > 0:
            typed.own.setdefault(names[name], {})["unit_cost"] = cost
    typed.renew_editors()
    return strays


def take_offer(offer: Offer, case_sizes: Mapping[str, int] | None = None) -> list[str]:
    """It replaces these products' offers with the same first day. Returns the names that the open export lacks."""
    typed, names, strays = _shop_of(offer.products)
    if products := tuple(names.values()):
        kept = []
        for earlier in typed.offers:
            if rest := tuple(name for name in earlier.products if earlier.start != offer.start or name not in products):
                kept.append(replace(earlier, products=rest))
        typed.offers = [*kept, replace(offer, products=products)]
    for name, size in (case_sizes or {}).items():
        if name in names:
            typed.own.setdefault(names[name], {})["case_size"] = size
    typed.renew_editors()
    return strays


def go_to_orders() -> None:
    tabs.open_tab(tabs.ORDERS)
    st.switch_page(page_file("sales"))


def _shop_of(products: Collection[str]) -> tuple[Typed, dict[str, str], list[str]]:
    """The shop that takes them, its name for each, and those that it does not sell."""
    shops = visitors_shops()
    if sales := open_sales():
        typed, known = sales.upload.typed, Names(sales.history.products)
        names = {name: found for name in products if (found := known.find(name))}
    else:
        typed = shops.waiting or next((each for each in shops.kept if each.fits(products)), None) or Typed()
        names = {name: name for name in products}
        typed.products = tuple(dict.fromkeys([*(typed.products or typed.own), *products]))
    shops.put_first(typed)
    return typed, names, [name for name in dict.fromkeys(products) if name not in names]
