import io
import json
from dataclasses import replace

import numpy as np
import openpyxl

from perish_core.quantity import Quantity
from perish_core.story import HeatMap
from perish_core.units import SHARE, Units
from perish_ui.charts.heat_map import heat_map_figure
from perish_ui.exports.document import Document
from perish_ui.exports.report import report_html
from perish_ui.exports.sheets import workbook

AXES = Quantity("Hours"), Quantity("Left"), Quantity("Off", SHARE)
RULE = HeatMap("Rule", "", *AXES, [2, 1], [1, 2, 3], [[0, 0], [0, 0.5], [0.25, np.nan]], True, ("Now", 1, 1))


def test_a_discrete_map_has_one_flat_colour_and_a_label_for_each_value():
    figure = heat_map_figure(RULE, Units())
    colours, labels = figure["data"]
    assert colours["z"] == [[0, 0], [0, 2], [1, None]]
    assert colours["colorbar"]["ticktext"] == ["0", "25", "50"]
    assert len({colour for _, colour in colours["colorscale"]}) == 3
    assert {(2, 3, "25%"), (1, 2, "50%")} <= set(zip(labels["x"], labels["y"], labels["text"], strict=True))
    assert figure["layout"]["xaxis"]["range"] == [2.5, 0.5]
    assert [(mark["x"], mark["y"]) for mark in figure["layout"]["annotations"]] == [(1, 1)]
    assert (1, 1) not in zip(labels["x"], labels["y"], strict=True)  # the mark stands there


def test_a_continuous_map_may_have_names_on_an_axis():
    figure = heat_map_figure(replace(RULE, discrete=False, x_values=["Mon", "<b>"], mark=("Now", "Mon", 1)), Units())
    (colours,) = json.loads(json.dumps(figure, allow_nan=False))["data"]
    assert (colours["x"], colours["z"]) == (["Mon", "&lt;b&gt;"], [[0, 0], [0, 50], [25, None]])


def test_a_map_is_drawn_in_the_report_and_listed_in_the_workbook():
    document = Document("Title", "", "", [], [RULE], Units(), "link")
    assert '"type": "heatmap"' in report_html(document).partition("<script>")[0]
    rows = list(openpyxl.load_workbook(io.BytesIO(workbook(document.tabulated())))["Rule"].values)
    assert rows[:4] == [("Hours", "Left", "Off (%)"), (2, 1, 0), (2, 2, 0), (2, 3, 25)]
    assert rows[-1] == (1, 3, None)
