"""The top of a page: its title and question, with Share and Download always in the same place."""

from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from perish_ui.exports.document import Document, file_name
from perish_ui.exports.qr import qr_svg
from perish_ui.exports.report import report_html
from perish_ui.exports.sheets import XLSX, workbook

_FOCUS_PANEL = f"<script>{Path(__file__).with_name('focus_panel.js').read_text(encoding='utf-8')}</script>"


def page_header(title: str, subline: str) -> DeltaGenerator:
    """Returns the place for the page's tools."""
    with st.container(horizontal=True, vertical_alignment="top", key="header"):
        with st.container(gap=None, key="titles"):
            st.title(title, anchor=False)
            st.markdown(subline)
        return st.container(horizontal=True, width="content", key="tools")


def tool(label: str, icon: str, content: Callable[[], None]) -> bool:
    """A button with a panel, which is built only while it is open. Returns whether it is."""
    panel = st.popover(label, icon=f":material/{icon}:", key=f"tool-{label.lower()}", on_change="rerun")
    if panel.open:
        with panel:
            st.html(_FOCUS_PANEL, unsafe_allow_javascript=True)
            content()
    return bool(panel.open)


def share_tool(link: str, caution: str = "") -> None:
    def content() -> None:
        if caution:
            st.warning(caution, icon=":material/visibility:")
        st.caption("Copy this link with the button on its right. It holds everything on this page.")
        st.code(link, language=None)
        if code := qr_svg(link):
            st.image(code, width=340, alt="QR code of the link")
            st.caption("For a class: project this, and every phone opens the same page.")
        else:
            st.caption("This link is too long for a QR code.")
        if urlsplit(link).hostname in ("127.0.0.1", "localhost"):
            st.caption("It opens only where Perish itself is running. For other devices, start it with `--host`.")

    tool("Share", "share", content)


def download_buttons(name: str, document: Callable[[], Document]) -> None:
    """`document` is called on a click, outside the session."""
    download("Printable report (HTML)", lambda: report_html(document()), file_name(name, "html"), "text/html")
    download("Workbook (Excel)", lambda: workbook(document().tabulated()), file_name(name, "xlsx"), XLSX)


def download(label: str, content: Callable[[], str | bytes], name: str, mime: str) -> None:
    st.download_button(label, content, name, mime, on_click="ignore", width="stretch")
