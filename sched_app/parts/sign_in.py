"""The sign-in, and the cookies that let a visitor come back."""

import hmac
import re
import time
from threading import Lock

import streamlit as st

from sched_app.state.navigation import link, put_in_url
from sched_app.state.server import server
from sched_app.state.visitor import (
    SIGNED_IN_COOKIE,
    VISITOR_COOKIE,
    browser_key,
    read_cookie,
    visitor_token,
)

COOKIE_SECONDS = 400 * 86_400  # The most that browsers allow.
PRIVATE_LINK = "visitor"
_GUESSING = Lock()


def _pass() -> str:
    """It tells nothing of the password, and ends when the server does."""
    return hmac.new(server().secret, visitor_token().encode(), "sha256").hexdigest()


def admit() -> bool:
    """Show the sign-in unless it has been passed, or none is set."""
    hosting, state = server().hosting, st.session_state
    if hosting.password and "pass" not in state:
        shown = read_cookie(SIGNED_IN_COOKIE)
        if not (shown and hmac.compare_digest(shown, _pass())):
            _show_sign_in(hosting.password)
            return False
        state["pass"] = shown
    if hosting.is_shared and not _follow_private_link():
        return False
    cookies = {VISITOR_COOKIE: visitor_token(), SIGNED_IN_COOKIE: state.get("pass")}
    lines = [
        f"document.cookie = '{name}={value}; max-age={COOKIE_SECONDS}; path=/; samesite=lax'"
        " + (location.protocol === 'https:' ? '; secure' : '');"
        for name, value in cookies.items()
        if value
    ]
    script = f"<script>{''.join(lines)}</script>"
    st.container(key="cookies").html(script, unsafe_allow_javascript=True)
    return True


def _show_sign_in(password: str) -> None:
    with st.container(horizontal_alignment="center"), st.form("sign_in", width=380):
        st.subheader("Sign in to greensched", anchor=False)
        given = st.text_input("Password", type="password")
        if st.form_submit_button("Sign in", type="primary"):
            with _GUESSING:  # One wrong guess a second, however many visits try.
                is_right = hmac.compare_digest(given.encode(), password.encode())
                time.sleep(0 if is_right else 1)
            if is_right:
                st.session_state["pass"] = _pass()
                st.rerun()
            st.error("That is not the password. Ask whoever sent you the link.")


def _follow_private_link() -> bool:
    """Become the visitor that the link names. One who has a list already is asked first."""
    token, state = st.query_params.get(PRIVATE_LINK, ""), st.session_state
    if re.fullmatch("[0-9a-f]{64}", token) and token != visitor_token():
        if server().holdings.used_bytes(browser_key()) and not state.get("switch_list"):
            if not state.get("keep_list"):
                _show_choice_of_list()
                return False
        else:
            was_signed_in = "pass" in state
            state.clear()
            state.token = token
            if was_signed_in:
                state["pass"] = _pass()
    put_in_url(**{PRIVATE_LINK: None})
    return True


def _show_choice_of_list() -> None:
    st.markdown("**This private link opens another list of runs than this browser has.**")
    st.caption(
        "Open it only if the link is yours. To come back to the present list later, keep this:"
    )
    st.code(private_link(), None, wrap_lines=True)
    with st.container(horizontal=True):
        st.button("Open the link's list", "switch_list")
        st.button("Keep the present list", "keep_list", type="primary")


def private_link() -> str:
    return link("saved", **{PRIVATE_LINK: visitor_token()})
