"""An order sheet's alerts in words. Products with the same trouble share a sentence."""

from collections.abc import Iterable
from itertools import groupby

from perish_core.planning.ordering.alerts import Alert, Trouble
from perish_core.sales.reading.values.dates import date_in_words
from perish_core.units import Units, count, percent
from perish_ui.exports.order_words import days_in_words
from perish_ui.exports.reasons import some_of

_MOST_NAMED = 6
_MOST_SENTENCES = 3  # on one trouble, before its dates move in beside the products
_WITH_DAYS = {
    Trouble.NO_STOCK: "No stock on {days}, since no delivery lasts until then: {products}. Arrange another delivery.",
    Trouble.DELIVERY_DROPPED: "No delivery on {days}, which is closed: {products}.",
    Trouble.OUT_OF_REACH: "No order on this sheet arrives by {days}. That day rests on what you have already ordered.",
}
_LISTS = {
    Trouble.BELOW_COST: "Priced at or below cost: {}. Only an offer or a service target is stocked at a loss.",
    Trouble.NO_STOCK: "No stock on some days, since no delivery lasts until then: {}. Arrange another delivery.",
    Trouble.DELIVERY_DROPPED: "No delivery on a closed day: {}.",
    Trouble.OUT_OF_REACH: "No order on this sheet arrives by the first day of trade: {}.",
    Trouble.STANDING_ORDER_SHORT: "A standing order is not met: {}. Tell the customer, or order it yourself.",
    Trouble.LARGEST_ORDER: "Held back by the largest order: {}.",
    Trouble.FAR_ABOVE_PAST: "Far more than any past week sold: {}.",
    Trouble.TARGET_LOSES_MONEY: "The service target costs more than the product earns: {}.",
    Trouble.COUNT_UNUSED: "A count is not used where the product is not ordered or does not keep overnight: {}.",
    Trouble.ON_ORDER_UNUSED: "“On order” (on_order) is not used, since these goods have no lead time: {}.",
}


def alerts_in_words(alerts: Iterable[Alert], units: Units) -> list[str]:
    """`alerts` are in the sheet's order, with each trouble's together."""
    return [
        sentence for code, same in groupby(alerts, lambda each: each.code) for sentence in _told(code, [*same], units)
    ]


def _told(code: Trouble, alerts: list[Alert], units: Units) -> list[str]:
    if code is Trouble.OLD_SALES:
        ((_, _, (last,), (age,)),) = alerts
        return [f"The sales end on {date_in_words(last)}, {age:,} days ago. For this week's orders, export newer ones."]
    by_days: dict[str, list[str]] = {}
    for alert in alerts:
        by_days.setdefault(days_in_words(alert.days) if alert.days else "", []).append(alert.product)
    if code in _WITH_DAYS and len(by_days) <= _MOST_SENTENCES:
        return [
            _WITH_DAYS[code].format(days=days, products=some_of(names, _MOST_NAMED)) for days, names in by_days.items()
        ]
    named = [f"{each.product} ({detail})" if (detail := _detail(each, units)) else each.product for each in alerts]
    return [_LISTS[code].format(some_of(named, _MOST_NAMED))]


def _detail(alert: Alert, units: Units) -> str:
    days = days_in_words(alert.days) if alert.days else ""
    match alert.code, alert.figures:
        case Trouble.BELOW_COST, (price, cost):
            return f"brings in {units.money(price)} and costs {units.money(cost)}, {days}"
        case Trouble.STANDING_ORDER_SHORT, (short,):
            return f"{short:,} short, {days}"
        case Trouble.LARGEST_ORDER, (limit, lost, takings):
            return f"{limit:,} a day loses about {count(lost)} sales, worth {units.money(takings)}"
        case Trouble.FAR_ABOVE_PAST, (ordered, best):
            return f"{ordered:,} ordered, against {best:,.0f}"
        case Trouble.TARGET_LOSES_MONEY, (target, loss):
            return f"serving {percent(target)} loses {units.money(loss)}"
    return days
