"""What a report or a workbook is made of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from perish_core.story import Chart, Exhibit, HeatMap
from perish_core.units import Units
from perish_ui.charts.heat_map import heat_map_figure
from perish_ui.charts.series import chart_figure
from perish_ui.charts.style import Figure
from perish_ui.tables import heat_map_table


@dataclass(frozen=True)
class Picture:
    """A figure that is more than a `Chart` can say."""

    title: str
    caption: str
    figure: Figure


@dataclass(frozen=True)
class Document:
    title: str
    subject: str
    answer: str
    notes: Sequence[str]
    exhibits: Sequence[Exhibit | Picture]
    units: Units
    link: str

    def tabulated(self) -> "Document":
        """The same with each heat map as a table, for a workbook."""
        exhibits = [heat_map_table(each) if isinstance(each, HeatMap) else each for each in self.exhibits]
        return replace(self, exhibits=exhibits)


def figure_of(exhibit: Chart | HeatMap | Picture, units: Units) -> Figure:
    if isinstance(exhibit, Picture):
        return exhibit.figure
    return heat_map_figure(exhibit, units) if isinstance(exhibit, HeatMap) else chart_figure(exhibit, units)


def file_name(name: str, extension: str) -> str:
    words = re.findall(r"[^\W_]+", name.lower())
    return f"{'-'.join(['perish', *words])[:60]}.{extension}"
