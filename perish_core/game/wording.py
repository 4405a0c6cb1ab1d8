"""The game in sentences: the briefing, each turn and the review. All of it is plain text."""

from collections.abc import Iterator, Mapping

from perish_core.game.chasing import Chasing
from perish_core.game.play import Kind, Playthrough, Turn
from perish_core.game.review import EXACT_RULE, HALF_A_CENT, Mistake, Score
from perish_core.game.setting import DAYS, Setting
from perish_core.simulation.week import WEEK, WEEKDAYS, days_in_words
from perish_core.units import count, number, percent


def weekday_of(day: int) -> str:
    return WEEKDAYS[day % WEEK]


def date_of(day: int) -> str:
    return f"{weekday_of(day)}, week {day // WEEK + 1}"


def score_name(setting: Setting) -> str:
    return "Cost" if setting.counts_costs else "Profit"


def as_score(setting: Setting, profit: float) -> float:
    """The amount that goes by `score_name`."""
    return -profit if setting.counts_costs else profit


def subject(setting: Setting, player: str = "") -> str:
    return " · ".join(filter(None, [player, setting.name, f"game\u00a0{setting.seed}"]))


def briefing(setting: Setting) -> list[tuple[str, str]]:
    """All that the rules know about the shop, under short headings."""
    parts = {"Goods": _goods, "Orders": _orders, "Shoppers": _shoppers, "Stickers": _stickers, "Aim": _aim}
    return [(heading, text) for heading, part in parts.items() if (text := " ".join(part(setting)))]


def _goods(setting: Setting) -> Iterator[str]:
    costs, life, money = setting.shop.costs, setting.model.shelf_life, setting.units.money
    yield f"A unit costs {money(costs.unit_cost)}" + (f" and sells for {money(costs.price)}." if costs.price else ".")
    yield "It keeps for " + ("one day." if life == 1 else f"{life} days, counting the day it arrives.")
    if costs.disposal_cost > 0:
        yield f"Throwing one away costs a further {money(costs.disposal_cost)}."
    elif costs.disposal_cost:
        yield f"An expired one brings back {money(-costs.disposal_cost)}."
    if costs.holding_cost:
        yield f"Keeping one overnight costs {money(costs.holding_cost)}."


def _orders(setting: Setting) -> Iterator[str]:
    supply, cost = setting.shop.supply, setting.shop.costs.order_cost
    days = "every day" if len(supply.delivery_days) == WEEK else f"on {days_in_words(supply.delivery_days)}"
    ahead = {0: "the same morning", 1: "the morning before"}.get(supply.lead_time, f"{supply.lead_time} days ahead")
    yield f"Deliveries come {days}, and you order {ahead}."
    if supply.case_size > 1:
        yield f"A case holds {supply.case_size}."
    if cost:
        yield f"Each delivery costs {setting.units.money(cost)}."
    if supply.shelf_space is not None:
        yield f"The shop has room for {supply.shelf_space}."


def _shoppers(setting: Setting) -> Iterator[str]:
    trade, cost = setting.shop.trade, setting.shop.costs.shortage_cost
    spread = count((trade.mean * trade.dispersion) ** 0.5)
    if len(set(trade.week)) == 1:
        yield f"About {count(trade.mean)} come each day, give or take {spread}."
    else:
        yield f"On average {_usual_shoppers(setting, range(WEEK))}, give or take about {spread}."
    yield "One day says nothing about the next."
    if setting.model.shelf_life > 1:
        shares = {0.0: "All take the oldest unit.", 1.0: "All take the freshest unit."}
        yield shares.get(trade.fresh_share, f"{percent(trade.fresh_share)} dig for the freshest unit.")
    if cost:
        yield f"Each one who finds the shelf empty costs you {setting.units.money(cost)}."


def _stickers(setting: Setting) -> Iterator[str]:
    shop, trade = setting.shop, setting.shop.trade
    if not shop.markdowns:
        return
    when = "At opening" if trade.sticker_window == 1 else f"With {percent(trade.sticker_window)} of the trade to come"
    yield f"{when}, you may mark down the units on their last day."
    if max(setting.last_piles) > 1:
        yield "Before a closed day, that includes those that would expire during it."
    ends = sorted({shop.markdowns[(len(shop.markdowns) - 1) // 2], shop.markdowns[-1]})
    if trade.hunters(ends[-1]):
        crowds = " and ".join(f"{count(trade.hunters(each))} at {percent(each)} off" for each in ends)
        yield f"That brings bargain hunters: on average {crowds}."
    yield "Regulars who take a stickered unit pay less too."
    if shop.costs.sticker_cost:
        yield f"A sticker costs {setting.units.money(shop.costs.sticker_cost)}."


def _aim(setting: Setting) -> Iterator[str]:
    yield f"The {'lowest cost' if setting.counts_costs else 'highest profit'} over {DAYS} days."
    if setting.model.shelf_life > 1:
        yield "Any stock still in date at the end counts at what it cost."


def _usual_shoppers(setting: Setting, days: range) -> str:
    means = setting.shop.trade.daily_means.tolist()
    each = (f"{weekday_of(day)[:3]} {count(means[day % WEEK]) if means[day % WEEK] else 'closed'}" for day in days)
    return ", ".join(each)


def question(setting: Setting, turn: Turn) -> tuple[str, str]:
    """What the turn asks, and a line to help with it."""
    supply, trade = setting.shop.supply, setting.shop.trade
    if turn.kind == "sticker":
        to_come = count(trade.daily_means[turn.weekday] * trade.sticker_window)
        verb = "expires" if turn.stock[0] == 1 else "expire"
        when = "tonight" if setting.last_piles[turn.weekday] == 1 else "before you reopen"
        return f"{turn.stock[0]} {verb} {when}. How much off?", f"Regulars still to come, on average: {to_come}."
    arrival = turn.day + supply.lead_time
    covered = range(turn.day, arrival + supply.days_to_last(turn.weekday))
    usual = f"Shoppers on average: {_usual_shoppers(setting, covered)}"
    if len(covered) == 1:
        usual = f"A {weekday_of(arrival)} brings {count(trade.daily_means[turn.weekday])} shoppers on average"
    return f"How many for {weekday_of(arrival) if supply.lead_time else 'today'}?", f"{usual}."


def news(setting: Setting, played: Playthrough) -> str:
    """What happened since the last decision, as far as the shop can tell."""
    since = played.decisions[-1][0].day if played.decisions else 0
    lines = []
    for day, seen in enumerate(played.seen[since:], since):
        is_open = setting.shop.trade.week[day % WEEK] > 0
        sold = f"sold {seen.sold}" + f" ({seen.sold_marked_down} marked down)" * bool(seen.sold_marked_down)
        ending = f", threw away {seen.wasted}" if seen.wasted else ", shelf empty" * (seen.sold_out and is_open)
        lines.append(f"{weekday_of(day)}: {sold if is_open else 'closed'}{ending}.")
    if played.turn and played.turn.kind == "sticker" and setting.shop.trade.sticker_window < 1:
        lines.append(f"Today so far: sold {played.turn.sold_today}.")
    return " ".join(lines) or ("Your order is placed." if played.decisions else "The shop is about to open.")


def headline(setting: Setting, mine: Score, rules: Mapping[str, Score]) -> str:
    money, lead = setting.units.money, mine.profit - rules[EXACT_RULE].profit
    total = money(as_score(setting, mine.profit))
    side = "more" if as_score(setting, lead) > 0 else "less"
    gap = "the same as" if abs(lead) < HALF_A_CENT else f"{money(abs(lead))} {side} than"
    opening = f"Your costs came to {total}" if setting.counts_costs else f"You made {total}"
    return f"{opening}. That is {gap} the exact rule on the same days."


def luck_and_judgement(setting: Setting, mine: Score, rules: Mapping[str, Score]) -> str:
    money = setting.units.money
    luck = round(mine.profit - rules[EXACT_RULE].profit, 2) + round(mine.expected_cost, 2)  # so that the cents add up
    if mine.expected_cost < HALF_A_CENT:
        judgement = "Every decision of yours was as good as the exact rule's."
    else:
        judgement = f"On average days, your decisions would cost {money(mine.expected_cost)} against the exact rule's."
    if abs(luck) < HALF_A_CENT:
        return judgement
    return f"{judgement} The rest is luck, which {'gave you' if luck > 0 else 'cost you'} {money(abs(luck))}."


def mistake_in_words(setting: Setting, mistake: Mistake) -> tuple[str, str]:
    """When it was and what it cost, and then what was done."""
    turn = mistake.turn
    last_day, fresher, coming = turn.stock[0], sum(turn.stock[1:]), sum(turn.on_order)
    if turn.kind == "sticker":
        shelf = f"{last_day} on the last day" + f" and {fresher} fresher" * bool(fresher)
    elif last_day or fresher:
        shelf = f"{last_day + fresher} in stock ({last_day or 'none'} on the last day)"
    else:
        shelf = "an empty shelf"
    shelf += f", and {coming} on the way" * bool(coming)
    chosen, best = (_choice(turn.kind, amount) for amount in (mistake.chosen, mistake.best))
    return (
        f"{date_of(turn.day)}: {setting.units.money(mistake.cost)}",
        f"With {shelf}, you {'ordered' if turn.kind == 'order' else 'chose'} {chosen}. The best was {best}.",
    )


def _choice(kind: Kind, amount: int) -> str:
    if kind == "order":
        return str(amount)
    return f"{amount}% off" if amount else "no sticker"


def chasing_in_words(chasing: Chasing) -> str:
    if chasing.slope is None:
        return "This game has too few orders, or too steady a demand, to tell."
    if chasing.chased:
        return (
            f"Yes. For each extra shopper on the day before, you ordered {number(chasing.slope, 2)} units more than "
            "your stock called for. A busy day says nothing about the next one here."
        )
    return "No clear sign of it. Your orders did not rise after busy days by more than your stock or chance explains."
