"""Two pictures of the what-ifs: what each lever is worth, and profit over price and stock."""

import numpy as np
import streamlit as st

from perish_core.planning.advice import Advice, advise
from perish_core.planning.advice.levers import Landscape, Lever, landscape, levers
from perish_core.product import Product
from perish_core.progress import Progress, no_progress
from perish_core.quantity import Quantity
from perish_core.units import MONEY, UNITS
from perish_ui.charts.bars import ranked_figure
from perish_ui.charts.plot import webgl_works
from perish_ui.charts.surfaces import Marker, Scales, contour_figure, surface_figure
from perish_ui.exports.document import Picture
from perish_ui.runtime import cache, session, workers
from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.product.what_if_words import lever_name
from perish_ui.screens.product.wording import as_shown
from perish_ui.widgets.exhibits import show_exhibit

_VIEWS = ("3D", "Contour")
_SCALES = Scales(Quantity("Price", MONEY), Quantity("Stock", UNITS), Quantity("Profit", "{money} a week"), False)


def _explore(product: Product, progress: Progress) -> tuple[list[Lever], Landscape]:
    return levers(product, progress), landscape(advise(product))


@cache.remembered(64)
def _explored(product: Product, *, progress: Progress = no_progress) -> tuple[list[Lever], Landscape]:
    return workers.run(_explore, product, progress=progress)


def pictures(advice: Advice, in_3d: bool = False, progress: Progress = no_progress) -> tuple[Picture, Picture]:
    """For advice that orders something."""
    product, units = advice.product, advice.product.units
    found, (surface, stock, todays_stock) = _explored(product, progress=progress)
    names = [lever_name(product, lever) for lever in found]
    worths = [as_shown(advice.plan.profit, advice.plan.profit + lever.worth) for lever in found]
    markers = [Marker("Best plan now", product.price, stock, advice.plan.profit)]
    if todays_stock:  # on the surface, which would hide it at today's own profit
        height = np.interp(todays_stock, surface.y, surface.profit[:, len(surface.x) // 2])
        markers.append(Marker("Today", product.price, todays_stock, float(height)))
    return (
        Picture(
            "What each lever is worth",
            "Each on its own, against the best plan now. What a price brings rests on the sales that we assume it "
            "loses, and leaves out the rest of a lost shopper's basket.",
            ranked_figure(names, worths, _SCALES.profit, units),
        ),
        Picture(
            "Profit by price and stock",
            "The plan's rule with more or less stock, which is the level that an order tops up to. Today stands "
            "where that rule buys as much as you do.",
            (surface_figure if in_3d else contour_figure)(_SCALES, surface, markers, units),
        ),
    )


def show_pictures(advice: Advice) -> None:
    view, widget = session.choice("surface-view", _VIEWS, _VIEWS[0])
    in_3d = view == "3D" and webgl_works()
    with progress_bar("Trying each lever…") as progress:
        ranked, surface = pictures(advice, in_3d, progress)
    left, right = st.columns(2, gap="medium")
    with left:
        show_exhibit("levers", ranked, advice.product.units)
    with right:
        show_exhibit(f"surface-{in_3d}", surface, advice.product.units)
        if webgl_works():
            st.segmented_control("View", _VIEWS, required=True, label_visibility="collapsed", **widget)
