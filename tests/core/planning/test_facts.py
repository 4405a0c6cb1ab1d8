import datetime as dt

import pytest

from perish_core.planning.events import Occasion, Offer, occasion_dates
from perish_core.planning.facts import Facts
from perish_core.planning.standing_orders import standing_text

JULY = [dt.date(2026, 7, day) for day in range(1, 32)]


@pytest.mark.parametrize(
    ("typed", "units"),
    [
        (20, (20,)),
        ("20.0", (20,)),
        ("0,0,0,0,5,10,0", (0, 0, 0, 0, 5, 10, 0)),
        ("mon 20, fri 30", (20, 0, 0, 0, 30, 0, 0)),
        ("Monday to Friday: 6; Sat=12", (6, 6, 6, 6, 6, 12, 0)),
        ("sat-mon 4 tue,thu 2", (4, 2, 0, 2, 0, 4, 4)),
        ([0] * 7, (0,) * 7),
    ],
)
def test_a_standing_order_is_read_as_people_type_it_and_written_back(typed, units):
    facts = Facts(standing_order=typed)
    assert facts.standing_order == units
    assert Facts(standing_order=standing_text(facts.standing_order)) == facts


@pytest.mark.parametrize("typed", [-1, 2.5, "1,2,3", "mon", "mon 20 and lots", True, float("nan"), "mon -3", "inf"])
def test_a_standing_order_that_could_mean_several_things_is_refused(typed):
    with pytest.raises(ValueError, match="mon 20, fri 30"):
        Facts(standing_order=typed)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"price": None}, "either a price or a discount"),
        ({"discount": 0.2}, "either a price or a discount"),
        ({"end": JULY[0]}, "before it starts"),
        ({"products": ()}, "name of its product"),
        ({"funding": -1}, "funding"),
    ],
)
def test_an_impossible_offer_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        Offer(**{"products": ("Rye",), "start": JULY[1], "end": JULY[3], "price": 2} | changes)


def test_three_for_two_is_a_third_off_the_usual_price():
    assert Offer(("Rye",), JULY[0], JULY[1], discount=1 / 3).price_from(3) == pytest.approx(2)


def test_runs_of_one_occasion_are_gathered_under_one_name():
    runs = [Occasion("Fair", JULY[0], JULY[1]), Occasion(" fair", JULY[9], JULY[9])]
    assert occasion_dates(runs) == {"Fair": [JULY[0], JULY[1], JULY[9]]}
