"""The files that come and go: the export, and the shop file."""

import streamlit as st

from perish_core.planning.shop.grids import LARGEST_FILE
from perish_core.planning.shop.reading import is_shop_file, read_shop_file
from perish_core.planning.shop.writing import shop_workbook
from perish_core.sales import MAX_FILE_BYTES
from perish_core.sales.reading.files.archives import NamedFile
from perish_core.sales.sample import OFFERS_NAME, SAMPLE_NAME, offers_file, sample_file
from perish_ui.exports.sheets import XLSX
from perish_ui.runtime.binding import current_key, renew
from perish_ui.runtime.uploads import file_input
from perish_ui.screens.sales import tabs
from perish_ui.screens.sales.shops import REMEMBERED, UPLOAD, open_upload, visitors_shops
from perish_ui.screens.sales.typed import Typed
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import plain

_SHOP_FAULT, _PANEL = "shop-fault", "open-shop"


def ask_for_an_export() -> None:
    shops = visitors_shops()
    if shops.waiting:
        st.success(
            plain(f"Your shop's settings are ready, from {shops.waiting.source}. Now add the export of your sales.")
        )
    elif shops.kept:
        st.success("Your shop's settings are ready. Add the export of your sales, and carry on where you stopped.")
    file_input(
        "sales-file",
        "Till lines, or daily or weekly totals: CSV, TSV, xlsx, xls or ods, zipped or not. "
        "Several exports of one till can be chosen together, and your shop file with them.",
        _open_files,
        accept_multiple_files=True,
        max_upload_size=MAX_FILE_BYTES // 10**6,
    )
    st.caption(
        "The server holds your files in memory, never on disk or in a link, and shows them to nobody else. "
        "“Use another file” clears them at once. If you just leave, the next visit after two minutes does."
    )
    with st.container(horizontal=True):
        st.button(
            "Try a synthetic sample", type="primary", on_click=lambda: _open_files([(SAMPLE_NAME, sample_file())])
        )
        st.button("Try one with offers", on_click=lambda: _open_files([(OFFERS_NAME, offers_file())]))


def _open_files(files: list[NamedFile]) -> None:
    exports = []
    for name, content in files:
        if is_shop_file(content):
            _open_shop([(name, content)])
        else:
            exports.append((name, content))
    if exports:
        st.session_state[UPLOAD] = Upload(*exports[0], more_files=exports[1:])
        tabs.open_tab(tabs.ORDERS if visitors_shops().waiting else tabs.OVERVIEW)


def _open_shop(files: list[NamedFile]) -> None:
    [(name, content)] = files
    st.session_state.pop(_SHOP_FAULT, None)
    try:
        shop = read_shop_file(content, name, keep_unfinished=True)
    except ValueError as error:
        st.session_state[_SHOP_FAULT] = str(error)
    else:
        visitors_shops().open_file(open_upload(), name, shop)


def show_shop_fault() -> None:
    with st.container():
        if fault := st.session_state.get(_SHOP_FAULT):
            st.error(plain(fault), title="The shop file could not be opened", icon=":material/error:")


def _ask_for_a_shop_file() -> None:
    def open_it(files: list[NamedFile]) -> None:
        _open_shop(files)
        tabs.open_tab(tabs.ORDERS)
        renew(_PANEL)  # which closes it

    with st.popover("Open a shop file", icon=":material/folder_open:", key=current_key(_PANEL)):
        label = "The workbook that you saved last time, or a table with the columns product, unit_cost, shelf_life, …"
        file_input("shop-file", label, open_it, max_upload_size=LARGEST_FILE // 10**6)


def show_file_tools(upload: Upload | None) -> None:
    """Saving is always possible, however unfinished the work."""
    shops = visitors_shops()
    if typed := upload.typed if upload else next(iter(shops.kept), None):
        st.download_button(
            "Save the shop file",
            lambda: shop_workbook(typed.shop()),
            "perish-shop.xlsx",
            XLSX,
            key="save-shop",
            help="All that you typed, counts included, as a workbook. It opens on any computer.",
            on_click="ignore",
            icon=":material/save:",
        )
    if upload:
        _ask_for_a_shop_file()
        st.button("Use another file", icon=":material/close:", on_click=_put_away)


def _put_away() -> None:
    """What was typed stays, for this shop's next export."""
    if upload := st.session_state.pop(UPLOAD, None):
        upload.close()
    visitors_shops().replaced = None
    for key in (_SHOP_FAULT, "order-lines"):
        st.session_state.pop(key, None)


def show_settings_source(upload: Upload) -> None:
    """Whose settings are in use, with a way out."""
    shops, typed = visitors_shops(), upload.typed
    others = [each for each in shops.kept if each is not typed]

    def line(text: str, button: str, key: str, chosen: Typed | None, instead_of: Typed | None = None) -> None:
        def choose() -> None:
            shops.replaced = None
            if chosen:
                chosen.source = REMEMBERED
                shops.use(upload, chosen, instead_of)
            else:
                upload.pass_over()

        st.caption(plain(text), width="content")
        st.button(button, key=key, type="tertiary", on_click=choose)

    if shops.replaced and typed.source:
        line(
            f"The settings come from {typed.source}.",
            "Go back to what you had typed",
            "undo-shop",
            shops.replaced,
            typed,
        )
    elif typed.source:
        line(f"The settings come from {typed.source}.", "This is another shop", "other-shop", None)
    elif upload.history and others and typed.is_empty and upload.name not in (SAMPLE_NAME, OFFERS_NAME):
        line("These are other products than last time.", "Use last time's settings", "same-shop", others[0])
