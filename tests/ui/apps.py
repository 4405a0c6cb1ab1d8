"""Opening the dashboard's pages in Streamlit's AppTest."""

import json

from streamlit.testing.v1 import AppTest

from perish_ui.runtime.locations import APP


def open_page(page, query=None, state=None):
    app = AppTest.from_file(str(APP), default_timeout=120).run()
    app.switch_page(f"pages/{page}.py")
    app.query_params.update(query or {})
    for key, value in (state or {}).items():
        app.session_state[key] = value
    return ran(app)


def ran(element):
    app = element.run()
    assert not app.exception, app.exception[0].stack_trace
    return app


def words(app):
    """All the text in the page's body, without Markdown's escapes."""
    kinds = ("markdown", "caption", "info", "warning", "error", "success")
    texts = [element.value for kind in kinds for element in getattr(app.main, kind)]
    return "\n".join(texts).replace("\\", "").replace("\u2060", "")


def address(app):
    return {key: value[-1] if isinstance(value, list) else value for key, value in app.query_params.items()}


def components(app):
    return [json.loads(each.proto.json) for each in app.get("bidi_component")]


def figures(app):
    return [json.loads(data["figure"]) for data in components(app) if "figure" in data]


class NumberBox:
    """A number's text box, which takes a number or any text."""

    def __init__(self, widget):
        self.widget, self.key, self.label, self.text = widget, widget.key, widget.label, widget.value

    @property
    def value(self):
        return float(self.text) if self.text else None

    def set_value(self, value):
        return self.widget.set_value("" if value is None else str(value))


def number_boxes(app):
    return [NumberBox(box) for box in app.text_input if box.proto.autocomplete.endswith("amount")]


def number_box(app, name):
    return next(box for box in number_boxes(app) if box.key.partition("--")[0] == name)
