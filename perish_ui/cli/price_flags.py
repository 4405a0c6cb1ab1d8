"""The flags of `perish prices` that say what to try."""

import argparse
import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from perish_core.pricing.item import COST, PRICE
from perish_core.pricing.listing import COST_SHARE, LOSS_ALONE, LOSS_CATEGORY, Listing, Shoppers, elasticity_at
from perish_core.pricing.offer import DAYS, TERMS, OfferPlan
from perish_core.pricing.scenario import Pricing
from perish_core.pricing.trial import SETTINGS, Lever, Trial
from perish_core.quantity import Quantity, quoted
from perish_core.scenario import LABELS
from perish_core.spellings import readings
from perish_core.typed_numbers import read_typed

_AMOUNTS = ("funding", "lump_sum", "advert_cost")


def add_trial_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "a new price list", "Write a share as 12% or 0.12, and a cut as --price=-5%."
    ).add_argument
    for lever in ("cost", "price"):
        add(f"--{lever}", f"--{lever}s", action="append", metavar="[CATEGORY=]SHARE", help=f"the change in {lever}s")
        add(f"--new-{lever}", action="append", metavar="PRODUCT=AMOUNT", help=f"one product's new {lever}")
    add("--keep-margins", nargs="?", const="money", choices=("money", "percent"), help="move prices with their costs")
    add("--round", choices=("5", "10", "99"), help="the endings; 99 is .49 and .99")
    add("--rebalance", nargs="?", const="", metavar="STEP", help="at the same average price (default step: 5%%)")
    add("--hold", action="extend", nargs="+", metavar="PRODUCT", help="products that rebalancing leaves alone")
    add("--loss-alone", metavar="SHARE", help="what 10%% dearer loses on one product alone (default: 13%%)")
    add("--loss-category", metavar="SHARE", help="and on a whole category (default: 5.6%%)")
    add = parser.add_argument_group("an offer").add_argument
    add("--offer", action="extend", nargs="+", metavar="PRODUCT", help="the products on offer")
    add("--deal", help='such as 20%%, a price such as 2.50, or "3 for 2" (default: 20%%)')
    add("--from", dest="first", metavar="DATE", help="its first day (default: the day after the sales, or next Monday)")
    add("--days", type=int, metavar="N", help="how long it lasts (default: 7)")
    add("--advertised", action="store_true", help="it is in a leaflet, the window or a display")
    for name in _AMOUNTS:
        add(f"--{name.replace('_', '-')}", metavar="AMOUNT", help=TERMS[name].label.lower())


def with_flags(pricing: Pricing, arguments: argparse.Namespace, first_day: dt.date | None) -> Pricing:
    """A new offer starts on `first_day`, or else next Monday."""
    listing = _listing(pricing.listing, arguments)
    pricing = replace(pricing, listing=listing, trial=_trial(pricing.trial, listing, arguments))
    if arguments.offer or (pricing.view == "offer" and pricing.offer):
        if _tries_prices(arguments):
            raise ValueError("An offer is worked out at the list's present prices and costs, so try it on its own.")
        return replace(pricing, view="offer", offer=_offer(pricing, arguments, first_day))
    if any(getattr(arguments, name) for name in ("deal", "first", "days", "advertised", *_AMOUNTS)):
        raise ValueError("Name the offer's products with --offer.")
    return pricing


def _tries_prices(arguments: argparse.Namespace) -> bool:
    flags = ("cost", "price", "new_cost", "new_price", "keep_margins", "round", "rebalance", "hold")
    return any(getattr(arguments, flag) is not None for flag in flags)


def _share(flag: str, quantity: Quantity, text: str) -> float:
    """With a per cent sign it is in per cent, and without one a fraction."""
    return float(read_typed(replace(quantity, label=flag), text if "%" in text else _in_per_cent(flag, text)))


def _in_per_cent(flag: str, fraction: str) -> str:
    values = list(readings(fraction).values())
    if not values or abs(smallest := min(values, key=abs)) >= 1:
        raise ValueError(f"Write {flag} in per cent, like 12%, or as a fraction, like 0.12, not {quoted(fraction)}.")
    return f"{100 * smallest:.8f}%"


def _among(name: str, known: Sequence[str], noun: str) -> str:
    """The name as the list spells it."""
    matches = [each for each in known if each.casefold() == name.strip().casefold()]
    if not matches:
        raise ValueError(f"The list has no {noun} called {quoted(name)}.")
    return name if name in matches else matches[0]


def _listing(listing: Listing, arguments: argparse.Namespace) -> Listing:
    if arguments.cost_share:
        listing = listing.with_cost_share(_share("--cost-share", COST_SHARE, arguments.cost_share))
    alone, category = listing.shoppers.alone, listing.shoppers.category
    if arguments.loss_alone:
        alone = elasticity_at(_share("--loss-alone", LOSS_ALONE, arguments.loss_alone))
    if arguments.loss_category:
        category = elasticity_at(_share("--loss-category", LOSS_CATEGORY, arguments.loss_category))
        if category > alone:
            raise ValueError("--loss-category cannot be more than --loss-alone.")
    currency = LABELS["currency"].parse("--currency", arguments.currency) if arguments.currency else listing.currency
    return replace(listing, currency=currency, shoppers=Shoppers(alone, min(category, alone)))


def _trial(trial: Trial, listing: Listing, arguments: argparse.Namespace) -> Trial:
    names = [item.name for item in listing.items]

    def typed(lever: str, quantity: Quantity, before: Mapping[str, float]) -> dict[str, float]:
        amounts = dict(before)
        for setting in getattr(arguments, f"new_{lever}") or ():
            name, equals, text = setting.rpartition("=")
            if not (equals and text.strip()):
                raise ValueError(f"Write --new-{lever} as PRODUCT=AMOUNT, not {quoted(setting)}.")
            amounts[_among(name, names, "product")] = read_typed(quantity, text)
        return amounts

    levers: tuple[Lever, ...] = ("cost", "price")
    for lever in levers:
        for category, _, text in sorted(setting.rpartition("=") for setting in getattr(arguments, lever) or ()):
            category = category and _among(category, listing.categories, "category")
            trial = trial.with_change(lever, category, _share(f"--{lever}", SETTINGS[lever], text))
    if arguments.rebalance:
        trial = replace(trial, largest_step=_share("--rebalance", SETTINGS["largest_step"], arguments.rebalance))
    return replace(
        trial,
        typed_costs=typed("cost", COST, trial.typed_costs),
        typed_prices=typed("price", PRICE, trial.typed_prices),
        keep=arguments.keep_margins or trial.keep,
        endings=arguments.round or trial.endings,
        rebalance=trial.rebalance or arguments.rebalance is not None,
        held=(*trial.held, *(_among(name, names, "product") for name in arguments.hold or ())),
    )


def _offer(pricing: Pricing, arguments: argparse.Namespace, first_day: dt.date | None) -> OfferPlan:
    names = [item.name for item in pricing.listing.items]
    products = tuple(_among(name, names, "product") for name in arguments.offer or ())
    before = pricing.offer if pricing.offer and not products else OfferPlan.next_week(products, dt.date.today())
    try:
        start = dt.date.fromisoformat(arguments.first) if arguments.first else first_day or before.start
        end = start + dt.timedelta(days=(before.days if arguments.days is None else arguments.days) - 1)
        if not DAYS[0] <= min(start, end) <= max(start, end) <= DAYS[1]:
            raise ValueError(start)
    except (ValueError, OverflowError):
        raise ValueError("Write --from as a date such as 2027-03-01, and --days as a few weeks at most.") from None
    amounts = {name: read_typed(TERMS[name], text) for name in _AMOUNTS if (text := getattr(arguments, name))}
    advertised = before.advertised or arguments.advertised or "advert_cost" in amounts
    return before.changed(start=start, end=end, advertised=advertised, **amounts, **_deal(arguments.deal))


def _deal(text: str | None) -> dict[str, Any]:
    take, is_multibuy, pay = (text or "").lower().partition("for")
    if is_multibuy:
        return {
            "deal": "multibuy",
            "take": TERMS["take"].parse("--deal", take),
            "pay": TERMS["pay"].parse("--deal", pay),
        }
    if "%" in take:
        return {"deal": "cut", "cut": read_typed(TERMS["cut"], take.removesuffix("off"))}
    return {"deal": "price", "price": read_typed(TERMS["price"], take)} if take else {}
