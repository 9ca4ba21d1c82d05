"""A reader's doubt as a card, with its answers as buttons."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.widgets import without_flags
from sched_core.files.cells.doubts import Answer, Doubt, Impact


@contextmanager
def doubt_card(
    doubt: Doubt, key: str, version: object, give: Callable[[Answer], None]
) -> Iterator[None]:
    """The block adds to the card. With a new `version`, a late click answers no other doubt."""
    is_question = doubt.impact is Impact.NO_PLAN
    badge = ":red-badge[Question]" if is_question else ":orange-badge[Doubt]"
    with st.container(border=True, gap="xsmall", key=key):
        st.markdown(f"{badge} {plain(without_flags(doubt.text))}")
        with st.container(horizontal=True, gap="xsmall"):
            for number, answer in enumerate(doubt.answers):
                st.button(
                    plain(answer.label),
                    key=f"answer.{key}.{version}.{number}",
                    on_click=give,
                    args=(answer,),
                    wrap=True,
                )
        yield
