"""My sales: from a till export to each product's price sensitivity, and a plan for the whole range."""

import streamlit as st

from perish_core.sales import MAX_FILE_BYTES
from perish_core.sales.sample import SAMPLE_NAME, sample_file
from perish_ui.screens.sales.one_product import show_one_product
from perish_ui.screens.sales.reading import show_reading
from perish_ui.screens.sales.upload import Upload
from perish_ui.screens.sales.whole_range import show_range
from perish_ui.shell import enter_page
from perish_ui.widgets.toolbar import page_header

_UPLOAD = "upload"


def show_sales() -> None:
    enter_page()
    tools = page_header("My sales", "How does price move your sales, and what should you order across the range?")
    upload = st.session_state.get(_UPLOAD)
    if upload is None:
        _ask_for_a_file()
        return
    tools.button("Use another file", icon=":material/close:", on_click=lambda: st.session_state.pop(_UPLOAD, None))
    show_reading(upload)
    if upload.history:
        sections = {"One product": show_one_product, "The whole range": show_range}
        for tab, show in zip(
            st.tabs(list(sections), key="tabs-sales", on_change="rerun"), sections.values(), strict=True
        ):
            if tab.open:
                with tab:
                    show(upload, upload.history)


def _ask_for_a_file() -> None:
    def keep_file() -> None:
        if files := [(file.name, file.getvalue()) for file in st.session_state["sales-file"]]:
            st.session_state[_UPLOAD] = Upload(*files[0], more_files=files[1:])

    def keep_sample() -> None:
        st.session_state[_UPLOAD] = Upload(SAMPLE_NAME, sample_file())

    st.file_uploader(
        "Till lines, or daily or weekly totals: CSV, TSV, xlsx, xls or ods, zipped or not. "
        "Several exports of one till can be chosen together.",
        accept_multiple_files=True,
        key="sales-file",
        on_change=keep_file,
        max_upload_size=MAX_FILE_BYTES // 10**6,
    )
    st.caption("The file stays in memory for your visit only. Nobody else sees it, and it never enters a link.")
    st.button("Try a synthetic sample", type="primary", on_click=keep_sample)
