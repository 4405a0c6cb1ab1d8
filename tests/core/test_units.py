import numpy as np
import pytest

from perish_core.units import MONEY_PER_TIME, SHARE, TIME, Units, count, number, percent, precise, rounded_alike


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (number(1234.5678), "1,235"),
        (number(0.020357), "0.0204"),
        (number(-2.5), "−2.5"),
        (precise(58105.74223), "58,105.74"),
        (precise(4.111105), "4.111"),
        (count(47.6), "48"),
        (count(1e-9), "0"),
        (percent(0.3), "30%"),
        (percent(0.996), "99.6%"),
        (Units().money(3.4), "$3.40"),
        (Units().money(-0.004), "−$0.004"),
        (Units("₩").money(4500.4), "₩4,500"),
        (Units("CHF").money(12), "CHF 12.00"),
        (Units().every(1), "every day"),
        (Units().every(11), "every 11 days"),
        (Units("€", "week").show(12, MONEY_PER_TIME), "€12.00 per week"),
        (Units().show(1, TIME), "1 day"),
        (Units().show(0.25, SHARE), "25%"),
    ],
)
def test_numbers_read_as_a_person_would_write_them(text, expected):
    assert text == expected


def test_estimates_that_stand_together_are_rounded_alike():
    assert [*map(Units().signed_money, rounded_alike(2.84, -91.2, -0.3))] == ["+$3", "−$91", "$0"]
    assert [*map(Units().signed_money, rounded_alike(*np.array([2.84, -0.3])))] == ["+$2.84", "−$0.30"]
