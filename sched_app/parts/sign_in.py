"""The sign-in, and the cookies that let a visitor come back."""

import hmac
import time
from threading import Lock

import streamlit as st

from sched_app.state.server import server
from sched_app.state.visitor import SIGNED_IN_COOKIE, VISITOR_COOKIE, read_cookie, visitor_token

COOKIE_SECONDS = 400 * 86_400  # The most that browsers allow.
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
    if hosting.is_shared or hosting.password:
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
