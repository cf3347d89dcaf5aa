"""Adapt a page to being embedded in another site's frame, from what `browser/page.js` reports."""

from typing import TypedDict
from urllib.parse import urlsplit

import streamlit as st


class EmbeddingReport(TypedDict):
    """The app's base URL and whether cookies work. A browser reports this only from a frame, or if cookies fail."""

    base: str
    """The address of the app's home page."""
    cookies: bool


def note_embedding(embedding: EmbeddingReport | None) -> None:
    if embedding and urlsplit(embedding["base"]).scheme in ("http", "https"):
        st.session_state["embedding"] = embedding


def page_address() -> str:
    """Return the open page's URL. In a frame of the same origin, `st.context.url` would give the outer page's."""
    page = st.session_state["page"]
    if embedding := st.session_state.get("embedding"):
        return str(embedding["base"] if page == "home" else embedding["base"] + page)
    return (st.context.url or f"/{page}").partition("?")[0]


def address_to_embed(link: str) -> str:
    """Return the URL with which a frame can show `link`. Community Cloud serves a frame only with `embed=true`."""
    parts = urlsplit(link)
    if (parts.hostname or "").endswith(".streamlit.app"):
        return f"{link}{'&' if parts.query else '?'}embed=true"
    return link


def uploads_are_blocked() -> bool:
    """Whether uploads would fail because the browser blocks the cookie that guards them against forged requests."""
    embedding = st.session_state.get("embedding")
    return bool(embedding and not embedding["cookies"] and st.get_option("server.enableXsrfProtection"))
