"""An offer in words, tables and pictures."""

import datetime as dt
from typing import Any

from perish_core import elasticities as published
from perish_core.pricing.appraisal import DEEPEST_KNOWN, Appraisal
from perish_core.quantity import Quantity
from perish_core.story import Chart, DataTable, Series, Sheet
from perish_core.units import MONEY, SHARE, UNITS, count, percent, rounded_alike
from perish_ui.charts.bars import steps_figure
from perish_ui.exports.document import Document, Picture
from perish_ui.exports.prices.words import amount_with_range, assumed_costs, counted, some_of

GAIN = Quantity("Gain or loss", MONEY)
_STEPS = {
    "cut": "Cut on usual sales",
    "extra_sales": "Extra sales",
    "waste": "Waste",
    "neighbours": "Neighbours",
    "afterwards": "The days after",
    "funding": "Supplier",
    "advertising": "Advertising",
}


def _day(day: dt.date) -> str:
    return f"{day:%a} {day.day} {day:%b %Y}"


def terms(appraisal: Appraisal) -> str:
    plan, money = appraisal.plan, appraisal.listing.units.money
    names = some_of([row.name for row in appraisal.rows if row.on_offer])
    deal = {
        "cut": f"{percent(plan.cut)} off {names}",
        "price": f"{names} at {money(plan.price or 0)}",
        "multibuy": f"{plan.take} for {plan.pay} on {names}",
    }[plan.deal]
    days = _day(plan.start) if plan.days == 1 else f"{_day(plan.start)} to {_day(plan.end)}"
    return f"{deal}, {days}{', advertised' * plan.advertised}"


def answer(appraisal: Appraisal) -> str:
    gain, alone, full = appraisal.gain, appraisal.break_even, appraisal.full_break_even
    amount = amount_with_range(gain[1], gain.min(), gain.max(), appraisal.listing.units)
    sells = f"This offer sells {count(appraisal.total('units'))} instead of {count(appraisal.total('normal_units'))}"
    needs = f"Sales must rise by {percent(alone or 0)} to break even."
    if alone is None:
        needs = "No rise in sales would pay for it."
    elif alone <= 0:
        needs = "It covers its own cut with no rise in sales."
    elif _side_loss(appraisal) < 0 and full is None:
        needs = "Each extra sale costs the other products more than it earns."
    elif _side_loss(appraisal) < 0 and full and full > alone + 0.01:
        needs = f"Sales must rise by {percent(alone)} to cover the cut, and {percent(full)} to cover what it displaces."
    return f"{sells}, and {'adds' if gain[1] >= 0 else 'loses'} {amount}. {needs}"


def _side_loss(appraisal: Appraisal) -> float:
    return appraisal.bridge["neighbours"] + appraisal.bridge["afterwards"]


def stock(appraisal: Appraisal) -> str:
    """The extra to order, and the waste to expect."""
    sizes = {item.name: item.case_size for item in appraisal.listing.items}
    extras = [
        f"{counted(row.extra_cases, 'more case')} of {row.name} ({sizes[row.name]} each)"
        if sizes[row.name] > 1
        else f"{row.extra_cases:,} more {row.name}"
        for row in appraisal.rows
        if row.on_offer and row.extra_cases
    ]
    if not extras:
        return "It needs no extra stock."
    waste, usual = appraisal.total("waste"), appraisal.total("normal_waste")
    expected = f"Expect to throw away {count(waste)}, against {count(usual)} as usual."
    unsold = appraisal.units[1] - appraisal.units.min()
    return (
        f"Make or order about {some_of(extras)}. {expected if waste else 'Your list gives no waste to go by.'} "
        f"If shoppers respond weakly, {count(unsold)} fewer will sell. The range assumes that you then order less."
    )


def warnings(appraisal: Appraisal) -> list[str]:
    items, plan = {item.name: item for item in appraisal.listing.items}, appraisal.plan
    chosen = [(items[row.name], row.price) for row in appraisal.rows if row.on_offer]
    found = [assumed_costs(appraisal.listing)]
    if names := [item.name for item, price in chosen if price / (1 + item.tax_rate) + plan.funding < item.unit_cost]:
        found.append(f"On offer below cost: {some_of(names)}.")
    deepest = [(item, min(item.lowest_price or item.price, item.price * (1 - DEEPEST_KNOWN))) for item, _ in chosen]
    if names := [item.name for item, lowest in deepest if plan.price_of(item) < lowest * (1 - 1e-9)]:
        found.append(f"So deep a cut is beyond what the figures rest on, and its sales are a guess: {some_of(names)}.")
    kinds = [items[row.name].category for row in appraisal.rows]
    if names := [item.name for item, _ in chosen if not item.category or kinds.count(item.category) == 1]:
        found.append(
            f"The list has no other product in the category of {some_of(names)}, so what the offer takes from "
            "your other sales is not counted. Give similar products one category to see it."
        )
    return list(filter(None, found))


def evidence(appraisal: Appraisal) -> str:
    plan = appraisal.plan
    if plan.forecast:
        source = "This is the forecast from the shop's own sales. The range is for how strongly shoppers respond; "
        source += "a single week's sales vary more."
        if any(row.name not in plan.forecast for row in appraisal.rows):
            source += " That neighbours give up a third of the extra units is a published figure."
        source += " The order sheet adds a reserve to the extra cases."
    else:
        low, likely, high = (
            percent(0.9**-each - 1) for each in (published.OFFER_LOW, published.OFFER, published.OFFER_HIGH)
        )
        source = (
            f"This uses published figures, not your sales: 10% off sells {likely} more ({low} to {high}), and a third "
            "of the extra comes from the rest of the category."
        )
        if plan.advertised:
            low, likely, high = (
                percent(each - 1) for each in (published.ADVERT_LOW, published.ADVERT, published.ADVERT_HIGH)
            )
            source += f" Advertising is assumed to add {likely} ({low} to {high})."
    if plan.deal == "multibuy":
        source += f" The deal counts as {percent(appraisal.cut)} off on average."
    return f"{source} It is at the list's present prices and costs, and leaves out what else new shoppers may buy."


def depth_chart(appraisal: Appraisal) -> Chart:
    cuts, gains = appraisal.cuts, appraisal.gains
    series = [
        Series("Range", cuts, [gains.min(axis=0), gains.max(axis=0)], "band"),
        Series("Likely", cuts, gains[1]),
        Series("This offer", [appraisal.cut], [appraisal.gain[1]], "points"),
    ]
    caption = "Against the same days with no offer, from a weak response to a strong one."
    return Chart("Profit by the depth of the cut", caption, Quantity("Price cut", SHARE), GAIN, series)


def bridge_picture(appraisal: Appraisal) -> Picture:
    steps = {_STEPS[name]: amount for name, amount in appraisal.bridge.items() if abs(amount) >= 0.005}
    steps["In all"] = float(appraisal.gain[1])
    units = appraisal.listing.units
    amounts = zip(steps, rounded_alike(*steps.values()), strict=True)
    labels = [f"{name}  {units.signed_money(amount)}" for name, amount in amounts]
    figure = steps_figure(labels, list(steps.values()), GAIN, units)
    return Picture("Where the money goes", "Neighbours are the other products of the same category.", figure)


def rows_table(appraisal: Appraisal) -> DataTable:
    figures = ("usual_price", "price", "normal_units", "units", "waste", "normal_profit", "profit")
    rows = [
        [row.name, "yes" if row.on_offer else "no", *(round(getattr(row, name), 2) for name in figures)]
        for row in appraisal.rows
    ]
    columns = [Quantity("Product"), Quantity("On offer"), Quantity("Usual price", MONEY), Quantity("Price", MONEY)]
    columns += [Quantity(label, UNITS) for label in ("Normal sales", "Offer sales", "Waste")]
    columns += [Quantity("Normal profit", MONEY), Quantity("Offer profit", MONEY)]
    return DataTable("Product by product", f"Over {counted(appraisal.plan.days, 'day')}.", columns, rows)


def notes(appraisal: Appraisal) -> list[str]:
    return [stock(appraisal), *warnings(appraisal), evidence(appraisal)]


def offer_document(appraisal: Appraisal, link: str) -> Document:
    parts: list[DataTable | Chart | Picture] = [
        rows_table(appraisal),
        depth_chart(appraisal),
        bridge_picture(appraisal),
    ]
    return Document(
        "Offer", terms(appraisal), answer(appraisal), notes(appraisal), parts, appraisal.listing.units, link
    )


def printed_offer(appraisal: Appraisal) -> Sheet:
    """For staff, so with no costs and no link."""
    sizes = {item.name: item.case_size for item in appraisal.listing.items}
    deal = f"{appraisal.plan.take} for {appraisal.plan.pay}" if appraisal.plan.deal == "multibuy" else ""
    rows = [
        (row.name, row.usual_price, deal or row.price, round(row.units), row.extra_cases, sizes[row.name])
        for row in appraisal.rows
        if row.on_offer
    ]
    columns = [Quantity("Product"), Quantity("Usual price", MONEY), Quantity("Offer", MONEY)]
    columns += [Quantity(label) for label in ("Expected sales", "Extra cases", "Units in a case")]
    return Sheet("Offer", appraisal.listing.name, [terms(appraisal)], [DataTable("", "", columns, rows)])


def summary(appraisal: Appraisal) -> dict[str, Any]:
    return {
        "answer": answer(appraisal),
        "gain": float(appraisal.gain[1]),
        "gain_low": float(appraisal.gain.min()),
        "gain_high": float(appraisal.gain.max()),
        "break_even": appraisal.break_even,
        "bridge": dict(appraisal.bridge),
        "notes": notes(appraisal),
        "products": [row._asdict() for row in appraisal.rows],
    }
