import numpy as np
import pandas as pd
import pytest

from perish_core.sales import AmbiguityError
from perish_core.sales.reading.values.numbers import read_numbers


def read(*texts, mark=None):
    return read_numbers(pd.Series(texts, name="Price"), mark).tolist()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.50", 1234.5),
        ("1.234,50 €", 1234.5),
        ("1\u00a0234,5", 1234.5),
        ("1'234.50", 1234.5),
        ("1,23,456.00", 123456),
        ("-$7.00", -7),
        ("$-7.00", -7),
        ("($7.00)", -7),
        ("7,00-", -7),
        ("−7", -7),
        ("3,-", 3),
        ("EUR 3,5", 3.5),
        ("₩3,500", 3500),
        ("12.5元", 12.5),
        ("0,125 kg", 0.125),
        ("１２．５", 12.5),
        ("1.5E+03", 1500),
        (".5", 0.5),
    ],
)
def test_spellings(text, value):
    assert read(text) == [value]


@pytest.mark.parametrize("text", ["", "n/a", "#DIV/0!", "inf", "1e999", "about 3", "1.2.3", "3 4", "500 g", "(3", "-"])
def test_what_is_not_a_number(text):
    assert np.isnan(read(text)[0])


def test_a_doubtful_number_follows_its_column_before_the_file():
    assert read("1,234", "0,5", mark="point") == [1.234, 0.5]
    assert read("1,234", "12", mark="point") == [1234, 12]


def test_a_doubtful_number_with_nothing_to_follow_asks():
    with pytest.raises(AmbiguityError, match=r"1\.234") as raised:
        read("1.234", "12")
    assert (raised.value.choice, raised.value.options) == ("decimal", ("point", "comma"))
