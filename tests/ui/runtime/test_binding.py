from streamlit.testing.v1 import AppTest

from tests.ui.apps import ran


def two_boxes():
    from functools import partial

    import streamlit as st

    from perish_ui.runtime import binding

    def change(name, value):
        if st.session_state.pop("stop_next_report", False):
            st.stop()
        st.session_state["values"][name] = value

    st.session_state.update(page="boxes", previous_page="boxes")
    binding.start_run()
    for name, value in st.session_state.setdefault("values", {"a": 1, "b": 2}).items():
        st.number_input(name, **binding.bound_afresh(name, value, partial(change, name)))
    binding.finish_run()


def test_edits_whose_run_was_stopped_while_passing_them_on_count_in_the_next():
    app = ran(AppTest.from_function(two_boxes, default_timeout=60))
    app.session_state["stop_next_report"] = True
    app.number_input(key="a").set_value(10)
    ran(app.number_input(key="b").set_value(20))
    assert app.session_state["values"] == {"a": 1, "b": 2}
    assert ran(app).session_state["values"] == {"a": 10, "b": 20}


def test_a_renewed_widget_leaves_nothing_behind_in_the_session():
    app = ran(AppTest.from_function(two_boxes, default_timeout=60))
    for value in (3, 4, 5):
        app.session_state["values"]["a"] = value
        ran(app)
    assert app.number_input(key="a--3").value == 5
    assert [key for key in ("a", "a--1", "a--2") if key in app.session_state] == []
