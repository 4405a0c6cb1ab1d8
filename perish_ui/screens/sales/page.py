"""My sales: from a till export to how the shop is doing, what its offers earned, and next week's orders."""

import streamlit as st

from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.sales import tabs
from perish_ui.screens.sales.backtest import show_backtest
from perish_ui.screens.sales.files import ask_for_an_export, show_file_tools, show_settings_source, show_shop_fault
from perish_ui.screens.sales.new_event import add_if_asked
from perish_ui.screens.sales.one_product import show_one_product
from perish_ui.screens.sales.orders import show_orders
from perish_ui.screens.sales.overview import show_overview
from perish_ui.screens.sales.payoffs import show_payoffs
from perish_ui.screens.sales.reading import show_reading
from perish_ui.screens.sales.shops import open_upload, remember_shops, visitors_shops
from perish_ui.screens.sales.upload import Upload
from perish_ui.shell import enter_page
from perish_ui.widgets.toolbar import page_header

_SECTIONS = {
    tabs.OVERVIEW: show_overview,
    tabs.PAYOFFS: show_payoffs,
    tabs.ONE_PRODUCT: show_one_product,
    tabs.ORDERS: show_orders,
    tabs.BACKTEST: show_backtest,
}


def show_sales() -> None:
    enter_page()
    tools = page_header("My sales", "How is your shop doing, did your offers pay, and what should you order?")
    upload = open_upload()
    with tools:
        show_file_tools(upload)
    show_shop_fault()
    if upload is None:
        ask_for_an_export()
        remember_shops()
    else:
        _show_upload(upload)


def _show_upload(upload: Upload) -> None:
    with progress_bar("Reading the file…") as progress:
        visitors_shops().recognise(upload, progress)
    add_if_asked(upload.typed)
    # Before the tabs, whose work can take minutes: every edit has come in through a callback by now.
    with st.container(horizontal=True, vertical_alignment="center", key="settings-source"):
        show_settings_source(upload)
        remember_shops()
    if upload.history is None:
        show_reading(upload)
    else:
        for tab, show in zip(
            st.tabs(list(_SECTIONS), key=tabs.KEY, on_change="rerun"), _SECTIONS.values(), strict=True
        ):
            if tab.open:
                with tab:
                    show(upload, upload.history)
