"""Lessons: questions for a class, each with a link that sets it up and an answer to reveal."""

from typing import Any

import streamlit as st

from perish_core.lessons import lesson_for
from perish_core.lessons.daily_shelf import EXACT_RULE_LESSON
from perish_core.lessons.lesson import Question
from perish_core.lessons.prices import LESSON as PRICES_LESSON
from perish_core.registry import STORIES
from perish_ui.runtime import cache
from perish_ui.screens.classroom.chooser import choose_model, open_link
from perish_ui.shell import enter_page
from perish_ui.text import plain
from perish_ui.widgets.toolbar import page_header


def show_lessons() -> None:
    enter_page()
    tools = page_header("Lessons", "Put each question to the class, try it live, then reveal the answer.")
    lessons = {name: lesson for name in STORIES if (lesson := lesson_for(name))}
    titles = {name: STORIES[name].title for name in lessons}
    lessons["prices"], titles["prices"] = PRICES_LESSON, "Prices and offers"
    lessons["exact_rule"], titles["exact_rule"] = EXACT_RULE_LESSON, "The exact rule"
    name = choose_model(titles, "Lesson", tools)
    st.subheader(plain(lessons[name].title), anchor=False)
    for number, question in enumerate(lessons[name].questions, 1):
        with st.container(border=True, key=f"question-{number}"):
            st.markdown(f"**Question {number}.** {plain(question.text)}")
            st.markdown(open_link(question.scenario, "Open this scenario in a new tab"))
            reveal = st.expander("Reveal the answer", key=f"answer-{name}-{number}", on_change="rerun")
            if reveal.open:
                with reveal, st.spinner("Working it out…"):
                    st.markdown(plain(_answer(question)))


@cache.remembered(32)
def _answer(question: Question[Any]) -> str:
    return question.answer(question.scenario)
