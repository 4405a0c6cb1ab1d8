from perish_core.lessons.prices import LESSON
from perish_core.pricing.appraisal import appraise
from perish_core.pricing.outlook import Outlook

PASSING_ON, ALONE, OFFER = LESSON.questions


def test_a_twelve_per_cent_cost_needs_a_third_of_that_on_prices_and_is_not_all_won_back():
    outlook = Outlook.of(PASSING_ON.scenario.listing, PASSING_ON.scenario.trial)
    assert 0.03 < outlook.mean_change("price") < 0.05
    assert outlook.tried.doing_nothing < outlook.tried.profit < outlook.tried.today
    assert "Keeping margins in per cent takes 12%" in PASSING_ON.answer(PASSING_ON.scenario)


def test_the_bun_loses_twice_as_much_alone():
    assert "loses 12% of its sales, against 5.6%" in ALONE.answer(ALONE.scenario)


def test_the_offer_doubles_sales_above_cost_and_loses_money():
    found = appraise(OFFER.scenario.listing, OFFER.scenario.offer)
    assert 2 <= found.total("units") / found.total("normal_units") < 2.1
    assert found.gain[1] < 0 < found.bridge["extra_sales"]
    assert OFFER.answer(OFFER.scenario).startswith(f"No: it loses ${-found.gain[1]:.0f}.")
