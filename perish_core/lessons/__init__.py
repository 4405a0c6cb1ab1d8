"""One short lesson per model, with every number in its answers computed when asked for."""

from importlib import import_module
from importlib.util import find_spec

from perish_core.lessons.lesson import Lesson


def lesson_for(model_name: str) -> Lesson | None:
    """The `LESSON` of the module that is named after the model, if there is one."""
    module = f"{__name__}.{model_name}"
    return import_module(module).LESSON if find_spec(module) else None
