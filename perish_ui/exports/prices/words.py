"""What a trial of new prices would bring, in sentences."""

from collections.abc import Sequence

from perish_core.pricing.listing import Listing, loss_at
from perish_core.pricing.outlook import FAR, Outlook
from perish_core.pricing.trial import SETTINGS, Lever, Trial
from perish_core.units import Units, listed, percent, rounded_alike

CAVEAT = "Perish never advises the overall level of your prices: it cannot see rivals, or shoppers who drift away."
_NAMED = 4


def signed(share: float) -> str:
    text = percent(share)
    return f"+{text}" if share > 0 and text != "0%" else text


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some_of(names: Sequence[str]) -> str:
    rest = len(names) - _NAMED
    return listed([*names[:_NAMED], f"{rest} more"] if rest > 1 else list(names))


def amount_with_range(likely: float, low: float, high: float, units: Units) -> str:
    """The size of a gain or a loss, whose sign the verb before it gives."""
    money, (likely, low, high) = units.round_money, rounded_alike(likely, low, high)
    if money(low) == money(high):
        return money(abs(likely))
    if low < -0.005 and high > 0.005:
        return f"about {money(abs(likely))} (from a loss of {money(-low)} to a gain of {money(high)})"
    return f"about {money(abs(likely))} ({' to '.join(map(money, sorted([abs(low), abs(high)])))})"


def answer(outlook: Outlook) -> str:
    tried, money = outlook.tried, outlook.listing.units.round_money
    loss = tried.today - tried.doing_nothing
    if not (outlook.costs_change or outlook.prices_change):
        verb = "earns" if tried.today >= 0 else "loses"
        return f"This list {verb} {money(abs(tried.today))} a week. Change its costs or prices to see what that does."
    opening = f"Doing nothing costs {money(loss)} a week." if loss > 0 else f"The new costs save {money(-loss)} a week."
    if not outlook.prices_change:
        takings = outlook.market.takings.sum()
        return f"{opening} That is {percent(abs(loss) / takings)} of your takings." if takings else opening
    amount = amount_with_range(tried.gain, *outlook.gain_range(), outlook.listing.units)
    if not outlook.costs_change:
        return f"Each week this list {'adds' if tried.gain >= 0 else 'loses'} {amount}, {_condition(outlook)}."
    if 0 < loss < tried.gain:
        low, high = (end - loss for end in outlook.gain_range())
        more = amount_with_range(tried.gain - loss, low, high, outlook.listing.units)
        return f"{opening} This list gets that back and adds {more}, {_condition(outlook)}."
    verb = "gets back" if 0 <= tried.gain <= loss else "adds" if tried.gain >= 0 else "loses"
    return f"{opening} This list {verb} {amount}{' more' * (verb == 'loses' and loss > 0)}, {_condition(outlook)}."


def _condition(outlook: Outlook) -> str:
    fall, sales = outlook.tried.break_even, "total sales" if (outlook.ratios == 1).any() else "sales"
    if fall is None:
        return "and no rise in sales would make it pay"
    if abs(outlook.mean_change("price")) < 0.003 and outlook.ratios.min() < 1 < outlook.ratios.max():
        return "at the same average price"
    if fall >= 1:
        return "and pays however far sales fall"
    if fall < 0:
        return f"and pays only if {sales} rise by more than {percent(-fall)}"
    if outlook.tried.gain < 0:
        return f"though it would pay if all sales fell alike, by less than {percent(fall)}"
    return f"and pays unless {sales} fall by more than {percent(fall)}"


def can_lose(fall: float | None) -> str:
    """A break-even, for a cell."""
    if fall is None:
        return "never pays"
    return "all" if fall >= 1 else percent(fall) if fall >= 0 else f"needs {signed(-fall)}"


def changes(trial: Trial) -> str:
    """All that a trial changes, in a line."""
    parts = [
        _lever(trial, "cost", "costs"),
        {"money": "margins kept in money", "percent": "margins kept in per cent"}.get(trial.keep),
        _lever(trial, "price", "prices"),
        trial.rebalance and "rebalanced",
        trial.endings != "none" and f"rounded to {SETTINGS['endings'].choices[trial.endings]}",
        trial.typed_costs and f"{counted(len(trial.typed_costs), 'cost')} typed",
        trial.typed_prices and f"{counted(len(trial.typed_prices), 'price')} typed",
    ]
    return ", ".join(str(part) for part in parts if part) or "no change"


def _lever(trial: Trial, lever: Lever, noun: str) -> str:
    own = trial.category_costs if lever == "cost" else trial.category_prices
    parts, shop = [f"{category} {signed(change)}" for category, change in own.items()], trial.change(lever)
    if shop:
        return f"{noun} {signed(shop)}" + (f" ({', '.join(parts)})" if parts else "")
    return f"{noun} of {listed(parts)}" if parts else ""


def warnings(outlook: Outlook) -> list[str]:
    found = [assumed_costs(outlook.listing)]
    if names := outlook.below_cost():
        found.append(f"Priced below cost: {some_of(names)}.")
    if names := outlook.untried():
        found.append(
            f"Over {percent(FAR)} outside the prices that your shop is known to have charged: {some_of(names)}. "
            "How shoppers answer that far out is a guess."
        )
    return list(filter(None, found))


def assumed_costs(listing: Listing) -> str:
    number = sum(item.cost_assumed for item in listing.items)
    if not number:
        return ""
    whose = "All the costs are" if number == len(listing.items) else f"For {counted(number, 'product')} the cost is"
    share = percent(listing.cost_share or 0)
    return f"{whose} taken as {share} of the price. Type the real ones in the list before you act on a single product."


def rebalancing(outlook: Outlook) -> tuple[str, bool]:
    """What it adds, and whether that holds for all plausible shoppers."""
    (low, likely, high), money = outlook.rebalancing_gain(), outlook.listing.units.round_money
    if max(-low, high) < 0.005:
        return "Rebalancing finds nothing to gain here.", True
    if likely < 0:
        return f"Once the prices are rounded, rebalancing loses {money(-likely)} a week. Leave it off.", False
    if low < 0:
        return (
            f"Rebalancing adds {money(likely)} a week, but that does not hold for all shoppers: "
            f"it could lose {money(-low)}, or add {money(high)}."
        ), False
    return f"Rebalancing adds {money(likely)} a week, and gains for all shoppers ({money(low)} to {money(high)}).", True


def evidence(listing: Listing) -> str:
    """Which figures come from the shop's own sales."""
    sources, shoppers = [listing.source(item) for item in listing.items], listing.shoppers
    learnt, typed, assumed = (sources.count(source) for source in ("sales", "typed", "shoppers"))
    parts = [
        learnt and f"How much price matters comes from your own sales for {counted(learnt, 'product')}.",
        typed and f"You gave the price sensitivity of {counted(typed, 'product')}.",
        assumed
        and f"{f'For the other {assumed:,} it' if learnt or typed else 'How much price matters'} is assumed: "
        f"10% dearer loses {percent(loss_at(shoppers.alone))} on one product alone, and "
        f"{percent(loss_at(shoppers.category))} on a whole category.",
        "Ranges run from shoppers who mind little to those who mind much.",
    ]
    return " ".join(str(part) for part in parts if part)
