from perish_core.lessons.freshness_tiers import LESSON

AGAINST_AVERAGE, OLD_STOCK, ABOVE_THE_PRICE, LONG_LIFE = LESSON.questions


def answer(question):
    return question.answer(question.scenario)


def order(model):
    return model.solve().decision["order_quantity"]


def test_the_best_order_is_far_above_average_demand_less_stock():
    model = AGAINST_AVERAGE.scenario.build()
    assert (model.fresh_mean + model.flexible_mean, sum(model.stock)) == (50, 25)
    assert model.prices[-2] > model.unit_cost
    assert answer(AGAINST_AVERAGE).startswith("Order 55, not 25")


def test_old_stock_replaces_little_of_the_order():
    usual, model = AGAINST_AVERAGE.scenario.build(), OLD_STOCK.scenario.build()
    assert model.stock == (usual.stock[0] + 60, usual.stock[1])
    assert 0 < order(usual) - order(model) < 30 < order(model)
    assert "With 60 more in stock, the order falls by only 19" in answer(OLD_STOCK)


def test_goodwill_makes_it_right_to_buy_above_the_price():
    model = ABOVE_THE_PRICE.scenario.build()
    assert (model.unit_cost, model.prices[-1]) == (11, 10)
    assert model.evaluate(order_quantity=0).profit < model.solve().profit < 0
    assert order(model.replace(unit_cost=12.99)) > 0 == order(model.replace(unit_cost=13))
    assert "reaches $13.00" in answer(ABOVE_THE_PRICE)


def test_a_long_life_buys_for_all_of_it():
    model = LONG_LIFE.scenario.build()
    assert 0.9 < order(model) / (model.fresh_mean + 7 * model.flexible_mean) < 1.1
    assert "It orders 224, though today's demand is about 50" in answer(LONG_LIFE)
