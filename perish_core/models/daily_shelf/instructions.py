"""A shop rule in the words and tables that staff work from."""

from collections.abc import Iterator
from itertools import groupby
from statistics import median_low
from typing import NamedTuple

from perish_core.models.daily_shelf import sticker_words
from perish_core.models.daily_shelf.rules import ShopRule
from perish_core.quantity import Quantity
from perish_core.simulation.shop_rule.rule import QUARTERS, age_bands
from perish_core.simulation.week import WEEK, WEEKDAYS, days_in_words
from perish_core.story import DataTable
from perish_core.units import count

_COUNT_AS = ("leave out {}", "count {} as a quarter", "count {} as half", "count {} as three quarters")
_MOST_SIZES_IN_A_SENTENCE = 3
_NEARLY = 0.93  # of the usual orders: where less is bought, staff who skip the count buy plainly too much
_MOSTLY = 0.65  # of the usual orders: where fewer are placed, they say little about a week


class OrderDay(NamedTuple):
    """One row of the week."""

    weekday: int  # on which the rule's order is due
    counted_on: int  # the same, or the last open day before it if the order goes in after closing
    in_the_evening: bool
    arrives: int
    usual: int  # units
    correction: str  # empty where no count can change the order
    by_date: tuple[tuple[int, int], ...]  # (days from the count to a pack's last day, its weight in quarters)

    @property
    def when(self) -> str:
        return WEEKDAYS[self.counted_on] + " evening" * self.in_the_evening


class Instructions(NamedTuple):
    """`at_closing` is for goods with no lead time that are ordered the evening before. `made` is for goods made."""

    rule: ShopRule
    at_closing: bool = False
    made: bool = False
    sticker_time: str = ""  # such as "At 5 pm"; if empty, it follows from the share of the trade

    @property
    def verb(self) -> str:
        return "make" if self.made else "order"

    @property
    def order_days(self) -> list[OrderDay]:
        """In the order of their deliveries."""
        days = [self._order_day(day) for day, ordering in enumerate(self.rule.settings.days) if ordering.most]
        return sorted(days, key=lambda day: day.arrives)

    def _order_day(self, weekday: int) -> OrderDay:
        shop, settings = self.rule.shop, self.rule.settings
        supply, case, (level, most, weights) = shop.supply, shop.supply.case_size, settings.days[weekday]
        earlier = next(days for days in range(self.at_closing, WEEK + 1) if shop.trade.week[(weekday - days) % WEEK])
        bands, ordering = age_bands(shop)[weekday], [day.most > 0 for day in settings.days]
        quarters = {
            left: (*weights, QUARTERS)[sum(left > edge for edge in bands)]
            for left in supply.days_left_on(weekday)
            if ordering[(weekday + left - supply.cycle) % WEEK]
        }
        if supply.shelf_space is not None and {*quarters.values()} <= {0, QUARTERS}:
            # An order is rounded to the nearest case, but never up beyond the room.
            sure = sum(supply.sure_sales[(weekday + wait) % WEEK] for wait in range(supply.lead_time))
            level = min(level, supply.shelf_space + sure - case // 2)
        smallest = min(max(settings.least, case), most)
        usual = self.rule.result.decision["usual_orders"][weekday] or smallest
        correction = _correction(level, most, smallest, usual, case) if any(quarters.values()) else ""
        # What runs out over closed days is still in date on the evening of the count, but is no use.
        by_date = [
            (days, 0)
            for days in range(1, earlier)
            if (weekday - earlier + days + 1 - supply.shelf_life) % WEEK in supply.delivery_days
        ]
        by_date += [(left - 1 + earlier, weight) for left, weight in quarters.items()]
        arrives = (weekday + supply.lead_time) % WEEK
        return OrderDay(weekday, (weekday - earlier) % WEEK, earlier > 0, arrives, usual, correction, tuple(by_date))

    @property
    def headline(self) -> str:
        usual, days = self.rule.result.decision["usual_orders"], self.order_days
        bought = self.rule.result.metrics["order_quantity"]
        if 0 < WEEK * bought < _MOSTLY * sum(day.usual for day in days):
            size, case = median_low(day.usual for day in days), self.rule.shop.supply.case_size
            amount = f"one case of {case:,}" if size == case > 1 else in_cases(size, case)
            return f"{self.verb.capitalize()} {amount} about every {max(round(size / bought), 2)} days, by the count."
        said = self._usual_orders_in_words()
        if any(not usual[day.weekday] for day in days):
            return f"{said} Skip an order while you have enough."
        is_overstated = WEEK * bought < _NEARLY * sum(day.usual for day in days)
        return f"{said} The count will often make it less." if is_overstated else said

    def _usual_orders_in_words(self) -> str:
        days, verb = self.order_days, self.verb.capitalize()
        if not days:
            return f"{verb} nothing: it would not pay."
        about = "about " * self.needs_a_count
        sizes = {
            size: [day.arrives for day in days if day.usual == size]
            for size in dict.fromkeys(day.usual for day in days)
        }
        everyday = max(sizes, key=lambda size: len(sizes[size]))
        if len(sizes) > _MOST_SIZES_IN_A_SENTENCE:
            busiest = days_in_words(sizes[max(sizes)])
            return f"{verb} {min(sizes):,} to {max(sizes):,} at a time, with the most for {busiest}."
        is_daily = len(days) == sum(map(bool, self.rule.shop.trade.week)) and len(sizes[everyday]) > 2
        parts = [f"{everyday:,} a day"] * is_daily
        parts += [
            f"{size:,} for {days_in_words(each)}" for size, each in sizes.items() if not (is_daily and size == everyday)
        ]
        return f"{verb} {about}{', and '.join(filter(None, [', '.join(parts[:-1]), parts[-1]]))}."

    @property
    def order_table(self) -> DataTable:
        days, case = self.order_days, self.rule.shop.supply.case_size
        columns = {"Day" if self.made else "Order on": [day.when for day in days]}
        if not self.made:
            columns["For"] = [WEEKDAYS[day.arrives][:3] for day in days]
        if self.made and self.rule.shop.supply.shelf_life == 1:
            columns["Usual demand"] = [count(self.rule.shop.trade.daily_means[day.arrives]) for day in days]
        columns["Make" if self.made else "Usual order"] = [in_cases(day.usual, case) for day in days]
        if self.needs_a_count:
            apart = self._weights_by_days_ahead() is None
            columns["By what is left"] = [self._check(day, apart) for day in days]
        rows = list(zip(*columns.values(), strict=True))
        first = 1 if self.made else 2
        if (
            len(rows) == WEEK
            and len({(day.in_the_evening, *row[first:]) for day, row in zip(days, rows, strict=True)}) == 1
        ):
            wait = self.rule.shop.supply.lead_time + days[0].in_the_evening
            later = ("Same day", "Next day")[wait] if wait < 2 else f"{wait} days later"
            rows = [("Every evening" if days[0].in_the_evening else "Every day", later)[:first] + rows[0][first:]]
        return DataTable("", "", [Quantity(title) for title in columns], rows)

    def _check(self, day: OrderDay, with_weights: bool) -> str:
        if not day.correction:
            return "No need"
        weights = _weights_in_words(dict(day.by_date), day.counted_on) if with_weights else ""
        return day.correction + f" ({weights})" * bool(weights)

    def _weights_by_days_ahead(self) -> dict[int, int] | None:
        """One way to count for all days, if there is one."""
        pairs = {pair for day in self.order_days if day.correction for pair in day.by_date}
        return dict(pairs) if len(dict(pairs)) == len(pairs) else None

    @property
    def needs_a_count(self) -> bool:
        return any(day.correction for day in self.order_days)

    @property
    def how_to_correct(self) -> str:
        """Empty where every delivery day has an order that never changes."""
        days = [day for day in self.order_days if day.correction]
        unused = sorted({*self.rule.shop.supply.delivery_days} - {day.arrives for day in self.order_days})
        said = [*self._correcting(days)] if days else []
        if unused and self.order_days:
            said.insert(0, f"{self.verb.capitalize()} nothing for {days_in_words(unused)}.")
        return " ".join(said)

    def _correcting(self, days: list[OrderDay]) -> Iterator[str]:
        supply, least = self.rule.shop.supply, self.rule.settings.least
        evenings = {day.in_the_evening for day in days}
        counting = "Count the shelf " + (
            "when you order" if len(evenings) > 1 else "at closing" if True in evenings else "before you open"
        )
        if supply.lead_time > 1 or (supply.lead_time and True in evenings):
            counting += ", and add what is on its way"
        elif supply.lead_time and any(day.weekday in supply.delivery_days for day in days):
            counting += ", with that day's delivery"
        weights = _weights_in_words(self._weights_by_days_ahead() or {})
        in_parts = any(0 < weight < QUARTERS for day in days for _, weight in day.by_date)
        yield counting + f"; {weights}" * bool(weights) + ". Round up" * in_parts + "."
        yield from self._beyond_the_table(days)
        if least > supply.case_size:
            yield f"Skip any order under {least:,}."
        if supply.shelf_space is not None:
            yield f"Cut any order to what will fit your room for {supply.shelf_space:,}{self._sure_sales_in_words()}."

    def _sure_sales_in_words(self) -> str:
        shop = self.rule.shop
        if not shop.supply.lead_time:
            return ""
        sure = {WEEKDAYS[day][:3]: units for day, units in enumerate(shop.supply.sure_sales) if shop.trade.week[day]}
        if len({*sure.values()}) > 1:
            by_day = ", ".join(f"{day} {units:,}" for day, units in sure.items())
            return f" if only this many sell until it comes: {by_day}"
        daily = max(sure.values())
        return f" if only {daily:,} a day sell until it comes" if daily else " if none sell until it comes"

    def _beyond_the_table(self, days: list[OrderDay]) -> Iterator[str]:
        case, orders = self.rule.shop.supply.case_size, self.rule.settings.days
        has_fewer = not all(day.correction.endswith("none") for day in days)
        has_more = any(day.usual + case * (case > 1) < orders[day.weekday].most for day in days)
        if case == 1 and has_more:
            yield f"If you count more than expected, {self.verb} that many fewer; if fewer, that many more."
        elif case == 1 and has_fewer:
            yield f"{self.verb.capitalize()} one fewer for each pack that you count beyond what the table allows."
        elif has_fewer or has_more:
            more = f", and each {case:,} fewer a case more" * has_more
            yield f"Beyond the table, each further {case:,} left is a case less{more}."

    @property
    def sticker_days(self) -> list[int]:
        """The open days on which anything can be on its last day."""
        shop, life = self.rule.shop, self.rule.shop.supply.shelf_life
        arrivals = {day.arrives for day in self.order_days}
        return [day for day in range(WEEK) if shop.trade.week[day] and (day + 1 - life) % WEEK in arrivals]

    @property
    def sticker_sentence(self) -> str:
        return sticker_words.sentence(self.rule, self.sticker_days, self.sticker_time)

    @property
    def sticker_table(self) -> DataTable | None:
        """None where the sentence says it all."""
        return sticker_words.table(self.rule, self.sticker_days)


def _correction(level: int, most: int, smallest: int, usual: int, case: int) -> str:
    """The counts around the usual one, each with its order. Single units have the count to expect instead."""
    if case == 1 and smallest < most:
        if usual == most:
            return f"Less for any over {level - usual:,}" if level > usual else "Less for any left"
        return f"Expect {level - usual:,}" + (f"; never over {most:,}" if most < level else "")
    bands = []
    for size in range(min(usual + case, most), max(usual - case, smallest) - 1, -case):
        highest = level - size + case // 2
        lowest = 0 if size == most else max(highest - case + 1, 0)
        if lowest <= highest:
            bands.append(f"{lowest:,}{f'–{highest:,}' * (lowest < highest)} left: {size:,}")
    if usual + case < most < (level + case // 2) // case * case:
        bands.insert(0, f"Never over {most:,}")
    return " · ".join([*bands, "more: none"] if usual - case <= smallest else bands)


def in_cases(units: int, case_size: int) -> str:
    """ "24 (6 cases)", or "24" where there are no cases."""
    cases = units // case_size
    return f"{units:,}" + f" ({cases:,} case{'s' * (cases != 1)})" * (case_size > 1)


def _weights_in_words(weights: dict[int, int], counted_on: int | None = None) -> str:
    """By weekday if the day of the count is given, else from today."""

    def date(days: int) -> str:
        if counted_on is not None and days < WEEK:
            return WEEKDAYS[(counted_on + days) % WEEK][:3]
        return ("today", "tomorrow")[days] if days < 2 else f"{days} days ahead"

    parts: list[str] = []
    for quarters, run in groupby(sorted(weights.items()), key=lambda pair: pair[1]):
        days = [ahead for ahead, _ in run]
        if quarters < QUARTERS:
            dates = " or ".join(map(date, days)) if len(days) < 3 else f"{date(days[0])} to {date(days[-1])}"
            parts.append(_COUNT_AS[quarters].format(f"{'those' if parts else 'packs'} dated {dates}"))
    return ", and ".join(parts)
