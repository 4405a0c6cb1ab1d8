"""My sales: from a till export to next week's orders, with proof on the shop's own history."""

from contextlib import suppress

import streamlit as st

from perish_core.planning.shop.reading import is_shop_file, read_shop_file
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.sales import MAX_FILE_BYTES
from perish_core.sales.sample import SAMPLE_NAME, sample_file
from perish_ui.screens.sales.backtest import show_backtest
from perish_ui.screens.sales.one_product import show_one_product
from perish_ui.screens.sales.orders import show_orders
from perish_ui.screens.sales.reading import show_reading
from perish_ui.screens.sales.upload import Upload
from perish_ui.shell import enter_page
from perish_ui.text import plain
from perish_ui.widgets.toolbar import page_header

_UPLOAD, _WAITING_SHOP, _SHOP_FAULT, _TABS = "upload", "waiting-shop", "shop-fault", "tabs-sales"
_ORDERS = "Order sheet"
_SECTIONS = {"One product": show_one_product, _ORDERS: show_orders, "Would it have worked?": show_backtest}


def show_sales() -> None:
    enter_page()
    tools = page_header("My sales", "What should you order next week, and would it have worked on your own sales?")
    with st.container():
        if fault := st.session_state.get(_SHOP_FAULT):
            st.error(plain(fault), title="The shop file could not be opened", icon=":material/error:")
    upload = st.session_state.get(_UPLOAD)
    if upload is None:
        _ask_for_a_file()
        return
    tools.button("Use another file", icon=":material/close:", on_click=_put_away, args=(upload,))
    show_reading(upload)
    _ask_for_a_shop_file(upload)
    if upload.history:
        for tab, show in zip(st.tabs(list(_SECTIONS), key=_TABS, on_change="rerun"), _SECTIONS.values(), strict=True):
            if tab.open:
                with tab:
                    show(upload, upload.history)


def _put_away(upload: Upload) -> None:
    """What was typed waits for the next export."""
    if not upload.typed.is_empty:
        with suppress(ValueError):
            st.session_state[_WAITING_SHOP] = "what you typed", upload.typed.shop(upload.choices)
    for key in (_UPLOAD, _SHOP_FAULT, "order-lines"):
        st.session_state.pop(key, None)


def _read_shop(name: str, content: bytes) -> ShopFile | None:
    st.session_state.pop(_SHOP_FAULT, None)
    try:
        return read_shop_file(content, name)
    except ValueError as error:
        st.session_state[_SHOP_FAULT] = str(error)
        return None


def _open_shop(upload: Upload, name: str, shop: ShopFile) -> None:
    upload.open_shop(name, shop)
    st.session_state[_TABS] = _ORDERS


def _ask_for_a_file() -> None:
    def keep_files() -> None:
        exports = []
        for file in st.session_state["sales-file"]:
            if not is_shop_file(content := file.getvalue()):
                exports.append((file.name, content))
            elif shop := _read_shop(file.name, content):
                st.session_state[_WAITING_SHOP] = file.name, shop
        if exports:
            upload = Upload(*exports[0], more_files=exports[1:])
            if waiting := st.session_state.pop(_WAITING_SHOP, None):
                _open_shop(upload, *waiting)
            st.session_state[_UPLOAD] = upload

    def keep_sample() -> None:
        st.session_state[_UPLOAD] = Upload(SAMPLE_NAME, sample_file())

    st.file_uploader(
        "Till lines, or daily or weekly totals: CSV, TSV, xlsx, xls or ods, zipped or not. "
        "Several exports of one till can be chosen together. Been here before? Add your shop file too.",
        accept_multiple_files=True,
        key="sales-file",
        on_change=keep_files,
        max_upload_size=MAX_FILE_BYTES // 10**6,
    )
    if waiting := st.session_state.get(_WAITING_SHOP):
        st.success(plain(f"Your shop's settings are ready, from {waiting[0]}. Now add the export of your sales."))
        st.button("Start without them", on_click=lambda: st.session_state.pop(_WAITING_SHOP, None))
    st.caption("The files stay in memory for your visit only. Nobody else sees them, and they never enter a link.")
    st.button("Try a synthetic sample", type="primary", on_click=keep_sample)


def _ask_for_a_shop_file(upload: Upload) -> None:
    def keep_file() -> None:
        st.session_state.pop(_SHOP_FAULT, None)
        if (file := st.session_state["shop-file"]) and (shop := _read_shop(file.name, file.getvalue())):
            _open_shop(upload, file.name, shop)

    with st.expander("Open a shop file", key="open-shop"):
        st.file_uploader(
            "The workbook that you saved last time, or a table with the columns product, unit_cost, shelf_life, …",
            key="shop-file",
            on_change=keep_file,
        )
        if upload.typed.opened_name:
            st.caption(plain(f"The settings come from {upload.typed.opened_name}."))
