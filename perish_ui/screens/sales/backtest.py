"""Would it have worked? The last weeks of the file, ordered again from only what was known then."""

import streamlit as st

from perish_core.planning.replay.whole_shop import USUAL_WEEKS, backtest, first_replayed_day
from perish_core.sales import SalesHistory
from perish_ui.exports.backtest_report import BacktestReport
from perish_ui.exports.document import file_name
from perish_ui.exports.sheets import XLSX, workbook
from perish_ui.runtime import session
from perish_ui.screens.sales.shop_form import show_shop_form
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import plain
from perish_ui.widgets.answer import show_sentence
from perish_ui.widgets.exhibits import quiet_download, show_exhibit

_WEEKS = (4, USUAL_WEEKS, 13, 26, 52)


def show_backtest(upload: Upload, history: SalesHistory) -> None:
    weeks, widget = session.choice("backtest-weeks", _WEEKS, USUAL_WEEKS)
    try:
        first_replayed_day(history, weeks)
    except ValueError as error:
        st.info(plain(str(error)))
        return
    if (whole := show_shop_form(upload, history, "perish backtest")) is None:
        return
    st.segmented_control("Weeks to order again, from only what was known then", _WEEKS, required=True, **widget)
    found = upload.replays.done(
        lambda bench: backtest(history, whole.shop, weeks, bench=bench), "Replay those weeks", "Replaying each product…"
    )
    if found is None:
        return
    report = BacktestReport(found)
    show_sentence(report.subject, report.headline)
    if report.compared:
        st.markdown("\n\n".join(map(plain, report.findings)))
        show_exhibit("backtest-totals", report.totals(), report.units)
        st.markdown("\n".join(f"- {plain(note)}" for note in report.limits))
        show_exhibit("backtest-chart", report.chart(), report.units)
        show_exhibit("backtest-products", report.by_product(), report.units)
        name = file_name("backtest", "xlsx")
        quiet_download("backtest-workbook", "Download every figure", lambda: workbook(report.document()), name, XLSX)
    if report.passed_over:
        st.markdown("**Not replayed**\n\n" + "\n".join(f"- {plain(note)}" for note in report.passed_over))
