"""Units, and numbers rounded for people. A unit is a template over the scenario's currency and time unit."""

import math
from dataclasses import dataclass

NUMBER = ""
SHARE = "%"  # stored as a fraction, shown as a percentage
UNITS = "units"
UNITS_PER_TIME = "units per {time}"
TIME = "{time}s"
PER_TIME = "per {time}"
MONEY = "{money}"
MONEY_PER_TIME = "{money} per {time}"
MONEY_PER_UNIT = "{money} per unit"
MONEY_PER_UNIT_TIME = "{money} per unit per {time}"

TIME_UNITS = ("hour", "day", "week", "month", "year", "period")
_WHOLE_MONEY = 9.995  # an estimate of this much has no cents
_WITHOUT_CENTS = ("¥", "₩")


def number(value: float, digits: int = 3) -> str:
    """Rounded to `digits` significant figures, but never inside its whole part: 0.0204, 4.11, 58,106."""
    size = abs(value)
    if size == 0:
        return "0"
    if not 1e-6 <= size < 1e15:
        return f"{value:.{digits}g}".replace("-", "−")
    text = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(size)))}f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")


def precise(value: float) -> str:
    """Enough figures to check against a paper: 0.02036, 4.111, 855.17, 58,105.74."""
    size = abs(value)
    return number(value, max(4, math.floor(math.log10(size)) + 3) if 1 <= size < 1e9 else 4)


def count(value: float) -> str:
    """A number of units: 0.4, 7.5, 48."""
    return number(round(value, 2), 2)


def percent(share: float) -> str:
    return f"{number(round(100 * share, 1), 3 if abs(share) < 0.1 or 0.9 < share < 1 else 2)}%"


def listed(parts: list[str]) -> str:
    """a, b and c"""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


@dataclass(frozen=True)
class Units:
    """What money and time are called. They are names only: nothing is converted."""

    currency: str = "$"
    time_unit: str = "day"

    def text(self, template: str) -> str:
        return template.replace("{time}", self.time_unit).replace("{money}", self.currency)

    def money(self, value: float, small_digits: int = 0) -> str:
        """In cents; an amount below 1 that is no whole number of cents gets `small_digits` figures, if given."""
        size = abs(value)
        if size < 1e-9:
            size = value = 0.0
        whole = size >= 1e6 or (self.currency in _WITHOUT_CENTS and size >= 10)
        digits = number(size, 2) if whole or 0 < size < 0.01 else f"{size:,.2f}"
        if small_digits and size < 1 and round(size, 2) != size:
            digits = number(size, small_digits)
        gap = " " if self.currency[-1:].isalpha() else ""
        return f"{'−' if value < 0 else ''}{self.currency}{gap}{digits}"

    def round_money(self, value: float) -> str:
        """For an estimate, whose cents mean nothing unless it is small."""
        return self.money(round(value) if abs(value) >= _WHOLE_MONEY else round(value, 2)).removesuffix(".00")

    def signed_money(self, value: float) -> str:
        """An estimate of a change."""
        return ("+" if value >= 0.005 else "") + self.round_money(value)

    def duration(self, value: float) -> str:
        text = number(value, 2 if self.time_unit == "day" else 3)
        return f"{text} {self.time_unit}{'' if text == '1' else 's'}"

    def every(self, value: float) -> str:
        return f"every {self.duration(value).removeprefix('1 ')}"

    def amount(self, value: float, unit: str) -> str:
        """The value with its sign of money or per cent, for places where a label gives the rest of the unit."""
        if unit == SHARE:
            return percent(value)
        if unit.startswith(MONEY):
            return self.money(value)
        return count(value) if unit.startswith(UNITS) else number(value)

    def show(self, value: float, unit: str) -> str:
        """The value with its whole unit: "$3.40 per unit", "2.5 days", "30%"."""
        if unit == TIME:
            return self.duration(value)
        rest = "" if unit == SHARE else self.text(unit.removeprefix(MONEY)).strip()
        return f"{self.amount(value, unit)} {rest}".rstrip()

    def title(self, label: str, unit: str) -> str:
        """A label with its unit, for an input, an axis or a column."""
        return self.text(f"{label} ({unit})" if unit else label)


def rounded_alike(*amounts: float) -> list[float]:
    """Estimates that stand together: none keeps its cents if the largest loses them."""
    return [round(each, 0 if max(map(abs, amounts)) >= _WHOLE_MONEY else 2) for each in amounts]
