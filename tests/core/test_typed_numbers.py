from dataclasses import replace

import pytest

from perish_core import MODELS
from perish_core.product import Product
from perish_core.quantity import SMALLEST, InputError, Quantity
from perish_core.typed_numbers import TwoReadingsError, as_typed, read_typed
from perish_core.units import MONEY, SHARE

PRICE = Quantity("Price", MONEY, low=SMALLEST)
CHANGE = Quantity("Change", SHARE, low=-1, high=19)
STICKER = Quantity("Deepest sticker", SHARE, high=0.9)
COUNT = Quantity("On the shelf", kind="whole")
STICKERS = Quantity("Stickers (% off)", low=1, high=95, kind="numbers", max_length=4, optional=True)
PRICES = Quantity("Prices", MONEY, kind="numbers", max_length=4)


@pytest.mark.parametrize(
    ("quantity", "texts", "value"),
    [
        (PRICE, ["2,50", "2.5", "€2.50", "2,50 €", " $ 2.50 ", "２．５", "2,50 kr", "CHF 2.50"], 2.5),
        (PRICE, ["1 200", "1\u202f200", "1'200", "1,200.00", "1.200,00", "$1,200", "1200,-", "1.2e3"], 1200),
        (PRICE, ["0,125", ".125", ",125"], 0.125),
        (STICKER, ["25", "25%", "25 %", "25,0"], 0.25),
        (STICKER, ["1,200"], 0.012),
        (CHANGE, ["-20", "−20%"], -0.2),
        (CHANGE, ["+50%"], 0.5),
        (COUNT, ["1,000", "1.000", "1 000", "1000,0", "1000 pcs"], 1000),
        (COUNT, ["", "  "], None),
        (STICKERS, ["25%, 50%", "25%,50%", "25 50", "25; 50", "25 % 50 %", "25 %, 50 %,", "[25, 50]"], (25, 50)),
        (STICKERS, ["25,50,75", "25, 50 75", "25,50,75,"], (25, 50, 75)),
        (STICKERS, ["", "none"], None),
        (replace(STICKER, kind="numbers", max_length=4), ["25%, 50%", "25, 50"], (0.25, 0.5)),
        (PRICES, ["1,20; 2,50", "1,20 2,50", "1,20, 2,50", "1.2,2.5", "€1.20, €2.50", "1,20 € 2,50 €"], (1.2, 2.5)),
        (PRICES, ["1 000, 1 200", "1 000 1200", "1000; 1 200"], (1000, 1200)),
        (PRICES, ["1.125, 2"], (1.125, 2)),
    ],
)
def test_what_people_type_is_read_as_they_mean_it(quantity, texts, value):
    assert [read_typed(quantity, text) for text in texts] == [value] * len(texts)


@pytest.mark.parametrize(
    ("quantity", "text", "values"),
    [
        (PRICE, "1,200", {1200, 1.2}),
        (PRICE, "€1.125", {1125, 1.125}),
        (STICKERS, "25,50", {(25, 50), (25.5,)}),
    ],
)
def test_two_readings_are_asked_about_and_each_answer_is_unmistakable(quantity, text, values):
    with pytest.raises(TwoReadingsError) as doubt:
        read_typed(quantity, text)
    assert {read_typed(quantity, spelling) for spelling in doubt.value.spellings.values()} == values


def test_a_known_decimal_mark_settles_only_what_is_in_doubt():
    assert [read_typed(PRICE, text, "point") for text in ("1,200", "1.200", "2,50")] == [1200, 1.2, 2.5]


@pytest.mark.parametrize(
    ("quantity", "text", "message"),
    [
        (STICKER, "95", "“Deepest sticker” must be from 0% to 90%, not 95%."),
        (STICKER, "€1", "“Deepest sticker” must be a percentage, not an amount of money."),
        (PRICE, "0", "“Price” must be above 0, not 0."),
        (PRICE, "25%", "“Price” must be an amount, not a percentage."),
        (PRICE, "2,5o", "“Price” must be a number, not “2,5o”."),
        (PRICE, "2 50", "“Price” must be a number, not “2 50”."),
        (PRICE, "1e999", "“Price” must be a number, not “1e999”."),
        (PRICE, "nan", "“Price” must be a number, not “nan”."),
        (PRICE, "4006381333931", "“Price” must be at most 1,000,000,000,000, not 4006381333931."),
        (COUNT, "-3", "“On the shelf” must be at least 0, not -3."),
        (COUNT, "2,5", "“On the shelf” must be a whole number, not 2.5."),
        (STICKERS, "25, 99", "“Stickers (% off)” must be from 1 to 95, not 99."),
        (STICKERS, "1 2 3 4 5", "“Stickers (% off)” takes at most 4 numbers."),
        (PRICES, "1,200; 3", "Is “1,200” 1200 or 1.20? Write it as one of those."),
    ],
)
def test_a_refusal_speaks_in_the_words_and_unit_of_the_box(quantity, text, message):
    with pytest.raises(InputError) as refusal:
        read_typed(quantity, text)
    assert str(refusal.value) == message


@pytest.mark.parametrize("declared", [*MODELS.values(), Product])
def test_every_default_reads_back_from_its_box(declared):
    for name, value in declared.defaults().items():
        quantity = declared.parameters[name]
        if quantity.is_scalar or quantity.kind == "numbers":
            assert read_typed(quantity, as_typed(quantity, value), "point") == pytest.approx(value)


def test_an_error_has_words_for_a_page_beside_those_for_a_program():
    with pytest.raises(InputError, match=r"\(share\) must be .* not 0.95") as alone:
        STICKER.parse("share", 0.95)
    assert alone.value.on_page == "“Deepest sticker” must be from 0% to 90%, not 95%."
    with pytest.raises(InputError, match="min_cycle = 9") as together:
        MODELS["markdown_timing"](min_cycle=9)
    assert together.value.on_page == "The shortest gap between deliveries (9) must not be above the shelf life (7)."


@pytest.mark.parametrize(
    ("quantity", "value", "allowed"),
    [
        (PRICE, "-5", "above 0"),
        (PRICE, "cheap", "above 0"),
        (PRICE, "1e13", "from a billionth up to a trillion"),
        (PRICE, "1e-12", "from a billionth up to a trillion"),
        (Quantity("Cost"), -1, "from 0 up"),
        (Quantity("Days", high=365), -1, "from 0 up to 365"),
    ],
)
def test_a_link_names_a_far_limit_only_to_someone_who_has_passed_it(quantity, value, allowed):
    with pytest.raises(InputError, match=f"must be a number {allowed}, not"):
        quantity.parse("x", value)
