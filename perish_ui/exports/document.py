"""What a report or a workbook is made of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from perish_core.story import Chart, DataTable
from perish_core.units import Units
from perish_ui.charts.style import Figure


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
    exhibits: Sequence[DataTable | Chart | Picture]
    units: Units
    link: str


def file_name(name: str, extension: str) -> str:
    words = re.findall(r"[^\W_]+", name.lower())
    return f"{'-'.join(['perish', *words])[:60]}.{extension}"
