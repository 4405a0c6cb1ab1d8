from perish_core.lessons.closing_time import LESSON

BELOW_COST, FEW_LEFT, COMING_BACK, FRESHER_STOCK = LESSON.questions


def answer(question):
    return question.answer(question.scenario)


def test_the_best_sticker_sells_below_cost():
    assert answer(BELOW_COST).startswith(
        "Yes. The best sticker is 45% off, which is $3.30 against a cost price of $4.00"
    )


def test_with_few_left_a_sticker_wastes_less_and_earns_less():
    best, stickered = FEW_LEFT.scenario.solve(), FEW_LEFT.scenario.build().evaluate(markdown=0.3)
    assert best.decision["markdown"] == 0
    assert stickered.metrics["units_wasted"] < best.metrics["units_wasted"]
    assert "for $21.34" in answer(FEW_LEFT)


def test_later_rounds_make_the_first_sticker_smaller():
    assert answer(COMING_BACK).startswith("Smaller: 40% instead of 45%.")


def test_fresher_stock_makes_the_sticker_deeper_and_the_packs_worth_less():
    assert answer(FRESHER_STOCK).startswith("Deeper: 50% instead of 45%.")
    assert answer(FRESHER_STOCK).endswith("$30.09 instead of $39.00.")
