"""My prices as a link: `/prices?v=1&cost=0.12&…&list=<packed>`.

Settings are readable. Tables are packed (JSON, deflated, in URL-safe base 64) so that 500 products fit.
"""

import base64
import datetime as dt
import json
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

from perish_core.pricing.illustration import BAKERY_CAFE
from perish_core.pricing.item import COST, FIELDS, PRICE, Item, item_from
from perish_core.pricing.listing import LOSS_ALONE, MOST_PRODUCTS, Listing, Shoppers, elasticity_at
from perish_core.pricing.offer import DAYS, TERMS, OfferPlan, Response
from perish_core.pricing.scenario import VIEWS, Pricing
from perish_core.pricing.trial import SETTINGS, Trial
from perish_core.quantity import InputError, Quantity, quoted
from perish_core.scenario import LABELS
from perish_core.sharing.links import MAX_COMPARED
from perish_core.sharing.query import Pairs, Query, Reading, encode, entries, read_values, to_query

_LARGEST_TABLE = 1_000_000  # bytes, unpacked
_ELASTICITY = Quantity("Price sensitivity", low=elasticity_at(LOSS_ALONE.low) / 2, high=8)
_LIST = {
    "view": Quantity("View", kind="choice", choices=VIEWS),
    "name": LABELS["name"],
    "currency": LABELS["currency"],
    "alone": _ELASTICITY,
    "category": _ELASTICITY,
    "use_learnt": Quantity("Use what the sales showed", kind="flag"),
}
_TRIAL = {key: quantity for key, quantity in SETTINGS.items() if key != "name"}
_BY_NAME = {
    "category_costs": SETTINGS["cost"],
    "category_prices": SETTINGS["price"],
    "typed_costs": COST,
    "typed_prices": PRICE,
}
_OFFER = "offer."
_SIGNED = Quantity("Price sensitivity", low=-50, high=50)
_RESPONSE = (Quantity("Units"), Quantity("Lift", high=1e3), _SIGNED, _SIGNED, _SIGNED, Quantity("Dip", low=-1e12))


def pricing_query(pricing: Pricing) -> dict[str, str]:
    listing, trial, offer = pricing.listing, pricing.trial, pricing.offer
    values = {"view": pricing.view, "name": listing.name, "currency": listing.currency, **vars(listing.shoppers)}
    query = to_query(values | {"use_learnt": listing.use_learnt} | {key: getattr(trial, key) for key in _TRIAL})
    if details := _details(trial):
        query["details"] = _pack(details)
    if pricing.pins:
        query["pins"] = _pack([{key: getattr(pin, key) for key in SETTINGS} | _details(pin) for pin in pricing.pins])
    if pricing.first_day:
        query["from"] = encode(pricing.first_day)
    if offer:
        query |= {_OFFER + key: encode(getattr(offer, key)) for key in ("start", "end", *TERMS)}
        query[f"{_OFFER}products"] = _pack({"products": offer.products, "forecast": offer.forecast})
    return query | {"list": _packed_items(listing.items)}


def read_pricing(pairs: Pairs) -> Reading[Pricing]:
    """A link without a list is for the illustrative one."""
    problems: list[str] = []
    texts = entries(pairs, problems)

    def table(key: str, read: Callable[[Any], Any], default: Any) -> Any:
        try:
            return read(_unpack(texts.pop(key))) if key in texts else default
        except InputError as error:
            problems.append(str(error))
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError, zlib.error):
            problems.append(f"The link's {quoted(key)} is damaged. Perhaps it was cut short when it was sent.")
        return default

    items = table("list", lambda columns: _items(columns, problems), ())
    details = table("details", _read_details, {})
    pins = table("pins", lambda pins: [_read_pin(pin) for pin in pins[:MAX_COMPARED]], ())
    chosen = table(f"{_OFFER}products", _read_chosen, {})
    terms = {key.removeprefix(_OFFER): texts.pop(key) for key in list(texts) if key.startswith(_OFFER)}
    first_day = _read_day(texts.pop("from", None), "The first day of the new prices", problems)
    values = read_values(_LIST | _TRIAL, texts, problems)
    usual = Listing(items) if items else BAKERY_CAFE
    alone = values.get("alone", usual.shoppers.alone)
    listing = replace(
        usual,
        name=(items and values.get("name")) or usual.name,
        currency=values.get("currency") or usual.currency,
        shoppers=Shoppers(alone, min(alone, values.get("category", usual.shoppers.category))),
        use_learnt=values.get("use_learnt", True),
    )
    trial = Trial(**{key: values[key] for key in _TRIAL if key in values}, **details).fitted_to(listing)
    offer = _read_offer(terms, chosen, listing, problems) if terms or chosen else None
    pins = tuple(pin.fitted_to(listing) for pin in pins)
    return Reading(Pricing(listing, trial, pins, offer, values.get("view", "list"), first_day), tuple(problems))


def _pack(content: Any) -> str:
    text = json.dumps(content, ensure_ascii=False, separators=(",", ":"))
    return base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")


def _unpack(text: str) -> Any:
    inflater = zlib.decompressobj()
    content = inflater.decompress(base64.urlsafe_b64decode(text + "=="), _LARGEST_TABLE)
    if not inflater.eof:
        raise ValueError("It is cut short, or too large.")
    return json.loads(content)


@lru_cache(32)
def _packed_items(items: tuple[Item, ...]) -> str:
    """By column, which packs best, and without the columns that no product uses."""
    columns = {key: [getattr(item, key) for item in items] for key in FIELDS}
    return _pack({key: cells for key, cells in columns.items() if set(cells) != {getattr(Item, key, ...)}})


def _items(columns: Mapping[str, list[Any]], problems: list[str]) -> tuple[Item, ...]:
    if (size := len(columns["name"])) > MOST_PRODUCTS:
        raise InputError(f"The link's list has {size:,} products, and the limit is {MOST_PRODUCTS}.")
    items: dict[str, Item] = {}
    faults = []
    for cells in zip(*columns.values(), strict=True):
        try:
            item = item_from(dict(zip(columns, cells, strict=True)))
            if items.setdefault(item.name, item) is not item:
                raise InputError(f"{quoted(item.name)} is on the list twice, and the first is kept.")
        except InputError as error:
            faults.append(str(error))
    problems += faults[:10]
    return tuple(items.values())


def _details(trial: Trial) -> dict[str, Any]:
    return {key: value for key in (*_BY_NAME, "held") if (value := getattr(trial, key))}


def _read_details(details: Mapping[str, Any]) -> dict[str, Any]:
    by_name = {
        key: {name: quantity.parse(key, value) for name, value in details.get(key, {}).items()}
        for key, quantity in _BY_NAME.items()
    }
    return {**by_name, "held": tuple(map(str, details.get("held", ())))}


def _read_pin(pin: Mapping[str, Any]) -> Trial:
    return Trial(**{key: SETTINGS[key].parse(key, pin[key]) for key in SETTINGS if key in pin}, **_read_details(pin))


def _read_chosen(chosen: Mapping[str, Any]) -> dict[str, Any]:
    forecast = {
        name: Response(*(quantity.parse("forecast", value) for quantity, value in zip(_RESPONSE, row, strict=True)))
        for name, row in chosen["forecast"].items()
    }
    return {"products": list(map(str, chosen["products"])), "forecast": forecast}


def _read_day(text: str | None, what: str, problems: list[str]) -> dt.date | None:
    if text is None:
        return None
    with suppress(ValueError):
        if DAYS[0] <= (day := dt.date.fromisoformat(text)) <= DAYS[1]:
            return day
    problems.append(f"{what} must be a date such as 2027-03-01, not {quoted(text)}.")
    return None


def _read_offer(terms: Query, chosen: Mapping[str, Any], listing: Listing, problems: list[str]) -> OfferPlan:
    names = [item.name for item in listing.items]
    products = tuple(name for name in dict.fromkeys(chosen.get("products", names[:1])) if name in names)
    dates: dict[str, Any] = {
        key: day for key in ("start", "end") if (day := _read_day(terms.get(key), f"The offer's {key}", problems))
    }
    values = read_values(TERMS, {key: text for key, text in terms.items() if key not in ("start", "end")}, problems)
    plan = OfferPlan.next_week(products, dt.date.today())
    return replace(plan, forecast=chosen.get("forecast", {}), **dates, **values)
