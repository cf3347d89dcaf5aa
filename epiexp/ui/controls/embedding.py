"""What a page knows about being shown in another site's frame. `browser/page.js` reports it."""

from typing import TypedDict
from urllib.parse import urlsplit

import streamlit as st


class EmbeddingReport(TypedDict):
    """The app's base URL and whether cookies work. A browser sends it only from a frame, or if they do not."""

    base: str
    """The address of the app's home page."""
    cookies: bool


def note_embedding(embedding: EmbeddingReport | None) -> None:
    if embedding and urlsplit(embedding["base"]).scheme in ("http", "https"):
        st.session_state["embedding"] = embedding


def page_address() -> str:
    """The address of the open page. In a frame of the same origin, `st.context.url` is that of the outer page."""
    page = st.session_state["page"]
    if embedding := st.session_state.get("embedding"):
        return str(embedding["base"] if page == "home" else embedding["base"] + page)
    return (st.context.url or f"/{page}").partition("?")[0]


def address_to_embed(link: str) -> str:
    """The address for a frame that shows a link. Community Cloud serves a frame only if the address asks it to."""
    parts = urlsplit(link)
    if (parts.hostname or "").endswith(".streamlit.app"):
        return f"{link}{'&' if parts.query else '?'}embed=true"
    return link


def uploads_are_blocked() -> bool:
    """Streamlit guards uploads against forged requests with a cookie."""
    embedding = st.session_state.get("embedding")
    return bool(embedding and not embedding["cookies"] and st.get_option("server.enableXsrfProtection"))
