"""The Share button of every page: a link, a QR code, the page's figure, and the code that makes it again."""

from collections.abc import Callable
from functools import partial
from html import escape
from urllib.parse import urlencode, urlsplit

import segno
import streamlit as st

from epiexp.core.scenario import RunOptions
from epiexp.pictures.options import OnScreen
from epiexp.ui.controls.embedding import address_to_embed, page_address
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.frame.display import file_name
from epiexp.ui.frame.figure_export import figure_export
from epiexp.ui.frame.on_screen import as_settings, from_link
from epiexp.ui.frame.share_content import ShareContent

_OPEN, ON_SCREEN = "sharing", "on screen"


def share_button(settings: Settings) -> None:
    """Draw the Share button. A link with `view=share` arrives with the dialog open."""
    if settings.arriving:
        close()
    if settings.values().get("view") == "share":
        settings.limit_to("view", ())
        _open()
    if st.button("Share", icon=":material/share:", key="share", on_click=note_control):
        _open()


def is_open() -> bool:
    return _OPEN in st.session_state


def _open() -> None:
    st.session_state[_OPEN] = True


def close() -> None:
    for key in (_OPEN, ON_SCREEN):
        st.session_state.pop(key, None)


def share_tabs(settings: Settings, content: ShareContent) -> None:
    on_screen = st.session_state.get(ON_SCREEN) or from_link(settings) or OnScreen()
    # The step and the lines go into the link only on pages that declare `OnScreenOptions`.
    query = urlencode(settings.with_values(as_settings(on_screen)).query_to_share(), safe=",:")
    address = f"{page_address()}?{query}" if query else page_address()
    file = file_name(settings.page, settings.of(RunOptions).seed) if "seed" in settings.parameters else settings.page

    def link() -> None:
        show_address(address)
        if qr_svg := qr_code(address):
            with st.container(key="qr-code"):
                st.image(qr_svg, width="stretch", alt="A QR code of the link above")

    def embed() -> None:
        st.caption("Paste this into a course site's HTML. If the site is served over https, epiexp must be too.")
        source = escape(address_to_embed(address))
        attributes = f'src="{source}" title="epiexp" width="100%" height="760" allow="clipboard-write"'
        st.code(f'<iframe {attributes} style="border: 0"></iframe>', "html", wrap_lines=True)

    def code() -> None:
        assert content.recipe
        recipe = content.recipe(on_screen)
        st.caption("The same in Python:")
        st.code(recipe.python(), "python", wrap_lines=True)
        if command := recipe.command():
            st.caption(f"On the command line{', with the usual lines' if on_screen.lines else ''}:")
            st.code(f"{command} --csv {file}.csv --html {file}.html", language=None, wrap_lines=True)

    tabs: dict[str, Callable[[], None]] = {"Link": link, "Embed": embed}
    if content.figures:
        tabs["Figure"] = partial(figure_export, settings.page, file, content.figures, on_screen)
    tabs |= {name: partial(draw, on_screen) for name, draw in content.tabs.items()}
    if content.recipe:
        tabs["Code"] = code
    if content.caveat:
        st.caption(content.caveat)
    for tab, draw in zip(st.tabs(list(tabs), key="share-tabs", on_change="rerun"), tabs.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def show_address(link: str) -> None:
    st.code(link, language=None, wrap_lines=True)
    if urlsplit(link).hostname in ("localhost", "127.0.0.1", "::1"):
        st.caption(
            "This address works only on this machine. For a class, start with `--server.address 0.0.0.0`, and open "
            "this page by the address that it prints."
        )


def qr_code(link: str) -> str | None:
    try:
        code = segno.make_qr(link, error="l").svg_inline(omitsize=True, light="#fff", border=3)
    except segno.DataOverflowError:
        st.caption("This link is too long for a QR code.")
        return None
    return code.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ')
