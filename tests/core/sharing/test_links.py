import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from perish_core import MODELS, MarkdownTiming, Product
from perish_core.scenario import LABELS, Scenario
from perish_core.sharing.links import (
    comparison_query,
    product_query,
    read_comparison,
    read_link,
    read_product,
    scenario_link,
    scenario_query,
)
from perish_core.sharing.query import MAX_LINK_LENGTH, Reading, split_link, to_link
from perish_core.units import Units


def valid_values(quantity):
    numbers = st.floats(quantity.low, quantity.high, exclude_min=quantity.above_low, exclude_max=quantity.below_high)
    values = {
        "number": lambda: numbers,
        "whole": lambda: st.integers(int(quantity.low) + quantity.above_low, int(quantity.high) - quantity.below_high),
        "numbers": lambda: st.lists(numbers, min_size=quantity.optional, max_size=min(quantity.max_length, 5)).map(
            tuple
        ),
        "choice": lambda: st.sampled_from(list(quantity.choices)),
        "choices": lambda: st.sets(st.sampled_from(list(quantity.choices))).map(lambda some: quantity.parse("", some)),
        "text": lambda: st.text(
            st.characters(exclude_categories=["Cc", "Cs"]), min_size=1, max_size=quantity.max_length
        ),
        "flag": st.booleans,
    }[quantity.kind]()
    return values | st.none() if quantity.optional else values


def all_of(quantities):
    return st.fixed_dictionaries({name: valid_values(quantity) for name, quantity in quantities.items()})


@st.composite
def scenarios(draw):
    model = draw(st.sampled_from(list(MODELS.values())))
    held, plan = (
        {
            name: value
            for name, value in draw(all_of(model.decisions)).items()
            if value is not None and draw(st.booleans())
        }
        for _ in range(2)
    )
    labels = draw(all_of(LABELS))
    units = Units(labels["currency"], labels["time_unit"])
    return Scenario(model, draw(all_of(model.parameters)), held, plan, units, labels["name"])


@given(scenarios())
def test_any_scenario_survives_the_trip_to_a_link_and_back(scenario):
    assert read_link(scenario_link(scenario, "https://shop.example/perish/")) == Reading(scenario)


@given(all_of(Product.parameters))
def test_any_product_survives_the_trip(values):
    assert read_product(split_link(to_link("product", product_query(values)))[1]) == Reading(values)


KEYS = sorted({key for model in MODELS.values() for key in (*model.parameters, *model.decisions, "v", "preset")})
NEAR_LINKS = st.builds(
    lambda model, pairs: f"/{model}?" + "&".join(f"{key}={value}" for key, value in pairs),
    st.sampled_from(list(MODELS)),
    st.lists(st.tuples(st.sampled_from(KEYS) | st.text(), st.text() | st.floats() | st.integers()), max_size=6),
)


@given(st.text() | NEAR_LINKS | st.sampled_from(["http://[", "//[::1/x?%", "/season_plan?name=\ud800"]))
def test_any_string_gives_a_scenario_or_a_message(text):
    try:
        outcome = read_link(text).content
        with contextlib.suppress(ValueError):
            outcome.build()
    except ValueError as error:
        outcome = str(error)
    assert isinstance(outcome, Scenario) or outcome.endswith((".", "?"))


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_link_lists_everything(model):
    assert scenario_query(Scenario.opening(model)).keys() == {"v", *model.parameters, *LABELS}


def test_a_hand_written_link_starts_from_a_preset_or_the_defaults():
    scenario = read_link("/markdown_timing?preset=paper-1&unit_cost=150&price=799").content
    assert scenario.solve() == MarkdownTiming.preset("paper-1", unit_cost=150).solve(price=799)
    assert scenario.title == "Paper's Example 1, edited"
    assert read_link("markdown_timing?unit_cost=0.8").content.build() == MarkdownTiming(unit_cost=0.8)


@pytest.mark.parametrize(
    ("fault", "named"),
    [
        ("decay=-1", "(decay) must be"),
        ("decay=nan", "(decay) must be"),
        ("colour=red", "'colour'"),
        ("v=2", "v='2'"),
        ("preset=none-such", "(preset) must be one of"),
        ("hold.price=dear", "(hold.price) must be"),
        ("time_unit=aeon", "(time_unit) must be"),
        ("unit_cost=5", "'unit_cost' more than once"),
    ],
)
def test_a_fault_is_named_and_the_rest_still_loads(fault, named):
    reading = read_link(f"/markdown_timing?{fault}&unit_cost=0.8")
    assert len(reading.problems) == 1
    assert named in reading.problems[0]
    assert reading.content.build() == MarkdownTiming(unit_cost=0.8)


def test_an_impossible_combination_keeps_its_values():
    scenario = read_link("/markdown_timing?min_cycle=9&max_cycle=3").content
    assert (scenario.parameters["min_cycle"], scenario.parameters["max_cycle"]) == (9, 3)
    with pytest.raises(ValueError, match=r"min_cycle = 9.*max_cycle = 3"):
        scenario.build()


def test_an_overlong_link_is_refused():
    with pytest.raises(ValueError, match="the limit is 60,000"):
        read_link("/markdown_timing?name=" + "x" * MAX_LINK_LENGTH)


def test_a_comparison_is_a_link_of_at_most_four():
    pins = tuple(
        Scenario.of(MarkdownTiming(unit_cost=cost), name=f"At {cost} & more") for cost in (1, 1.1, 1.2, 1.3, 1.4)
    )
    assert read_comparison(comparison_query(pins[:4]).items()) == Reading(pins[:4])
    reading = read_comparison(comparison_query(pins).items())
    assert reading.content == pins[:4]
    assert "scenarios 1 to 4" in reading.problems[0]
