"""The dashboard's entry: `streamlit run app.py`, or the `perish` command."""

from perish_ui.shell import run_dashboard

run_dashboard()
