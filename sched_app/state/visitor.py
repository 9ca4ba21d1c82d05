"""Who is visiting: a cookie tells visitors of a shared server apart."""

import hashlib
import re
import secrets

import streamlit as st

from sched_app.state.server import server

VISITOR_COOKIE, SIGNED_IN_COOKIE = "greensched_visitor", "greensched_signed_in"


def read_cookie(name: str) -> str | None:
    value = st.context.cookies.get(name)
    return value if isinstance(value, str) and re.fullmatch("[0-9a-f]{64}", value) else None


def visitor_token() -> str:
    """The browser's cookie, or on a first visit a new secret that `sign_in.py` sets as one."""
    return str(
        st.session_state.setdefault("token", read_cookie(VISITOR_COOKIE) or secrets.token_hex(32))
    )


def key_of_token(token: str) -> str:
    """The store sees only a hash of the cookie."""
    return hashlib.sha256(token.encode()).hexdigest()


def browser_key() -> str:
    return key_of_token(visitor_token())


def owner() -> str | None:
    """Whose runs and uploads these are: on a shared server, the browser's.

    None is the one user of a private copy, who may see and change everything, and whose work is
    stored under the owner "".
    """
    return browser_key() if server().hosting.is_shared else None


def may_change(owned_by: str) -> bool:
    return owner() in (None, owned_by)
