import base64
from xml.etree import ElementTree

import pytest

from perish_core.quantity import Quantity
from perish_core.registry import STORIES
from perish_core.story import Chart, Series
from perish_ui.charts.thumbnail import thumbnail_svg
from tests.ui.apps import open_page, ran

JOBS = {
    "Try new prices": "My prices",
    "Get advice for my product": "My product",
    "Choose tonight's sticker": "Closing time",
    "Plan the week's orders": "My sales",
}


def outlines(*series, stacked=False):
    svg = ElementTree.fromstring(thumbnail_svg(Chart("", "", Quantity("x"), Quantity("y"), series, stacked=stacked)))
    return [
        [tuple(map(float, point.split(","))) for point in polygon.get("points").split()]
        for polygon in svg.findall("{*}polygon")
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("action", "title"), JOBS.items())
def test_the_page_leads_with_four_jobs_and_each_opens_its_page(action, title):
    app = open_page("home")
    assert [button.label for button in app.button] == list(JOBS)
    assert ran(app.button[list(JOBS).index(action)].click()).title[0].value == title


def test_every_question_and_classroom_page_has_a_card():
    pages = [link.proto.page for link in open_page("home").get("page_link")]
    assert pages == [*STORIES, "game", "lessons", "published"]


def test_every_question_has_a_picture_of_its_own():
    urls = [each.proto.imgs[0].url for each in open_page("home").get("image")]
    pictures = {base64.b64decode(url.partition(",")[2]) for url in urls}
    assert len(pictures) == len(STORIES)
    assert all(ElementTree.fromstring(svg).findall("{*}polygon") and b"nan" not in svg for svg in pictures)


def test_stacked_areas_stand_on_each_other_and_fill_the_picture():
    low, high = outlines(Series("a", [0, 4], [1, 0], "area"), Series("b", [0, 4], [1, 1], "area"), stacked=True)
    assert low == [(0, 50), (300, 97), (300, 97), (0, 97)]
    assert high == [(0, 3), (300, 50), (300, 97), (0, 50)]


def test_bars_stand_apart_at_their_heights():
    (bars,) = outlines(Series("a", [1, 2], [2, 1], "bar"))
    assert [(round(x), y) for x, y in bars if y < 97] == [(0, 3), (129, 3), (171, 50), (300, 50)]
