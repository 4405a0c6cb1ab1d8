"""The sales and the shop of a public call, in any of the forms that it takes."""

import datetime as dt
import os
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from perish_core.planning.facts import Facts
from perish_core.planning.shop.cells import checked_day
from perish_core.planning.shop.range import Range
from perish_core.planning.shop.reading import read_shop_file, read_shop_frame
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.sales import SalesHistory, read_frame

AnyShop = ShopFile | Facts | pd.DataFrame | str | os.PathLike[str] | None


def range_of(history: SalesHistory | pd.DataFrame, shop: AnyShop) -> Range:
    """Raises ValueError for anything else, or a shop file that cannot be read."""
    settings = _shop_file(shop)
    if isinstance(history, pd.DataFrame):
        history = read_frame(history)
    if not isinstance(history, SalesHistory):
        raise ValueError(f"history must come from read_frame or read_files, not be a {type(history).__name__}.")
    return Range(history, settings)


def _shop_file(shop: AnyShop) -> ShopFile:
    if shop is None or isinstance(shop, Facts):
        return ShopFile(defaults=shop or Facts())
    if isinstance(shop, pd.DataFrame):
        return read_shop_frame(shop)
    if isinstance(shop, str | os.PathLike):
        try:
            return read_shop_file(Path(shop).read_bytes(), Path(shop).name)
        except OSError as error:
            raise ValueError(f"Cannot read the shop file {shop}: {(error.strerror or 'no file').lower()}.") from None
    if not isinstance(shop, ShopFile):
        raise ValueError(f"shop must be a shop file, its path or a DataFrame of facts, not a {type(shop).__name__}.")
    return shop


def chosen(history: SalesHistory, products: Iterable[str] | str | None) -> list[str]:
    """The products that these names mean, or all. Raises ValueError, naming the nearest, for one that means none."""
    if products is None:
        return [*history.products]
    names, known = [products] if isinstance(products, str) else products, set(history.products)
    return [*dict.fromkeys(found for name in names for found in ((name,) if name in known else history.find(name)))]


def as_day(day: dt.date | str, name: str) -> dt.date:
    """From a date, a timestamp, or text such as "2026-03-17". Raises ValueError for anything else."""
    if isinstance(day, str):
        return checked_day(day)
    if not isinstance(day, dt.date):
        raise ValueError(f"{name} must be a date, such as '2026-03-17', not {day!r}.")
    return day.date() if isinstance(day, dt.datetime) else day
