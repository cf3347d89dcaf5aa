"""What a teacher projects so that students can join, and the teacher's own controls of the class."""

from collections.abc import Callable
from urllib.parse import urlsplit

import streamlit as st

from epiexp.ui.classroom.classes import MAX_CLASSES, MAX_HOURS, MAX_VOTERS, Classroom
from epiexp.ui.classroom.member import CLASS
from epiexp.ui.controls.embedding import page_address
from epiexp.ui.frame import display, sharing

LIMITS = (
    f"The class is kept only in this server's memory: for {MAX_HOURS} hours, or until the server restarts. It takes "
    f"{MAX_VOTERS} voters, and the server {MAX_CLASSES} classes. No name is asked for."
)
OWN_ADDRESS = (
    "**The address of this page is yours alone.** Whoever has it can show and reset the votes, so hide the address "
    "bar on a projector (F11). Reload it or bookmark it to come back."
)


def class_link(classroom: Classroom) -> str:
    return f"{page_address()}?{CLASS}={classroom.code}"


def invitation(classroom: Classroom, size: int) -> None:
    """Show the class's QR code, `size` pixels wide, and its link for those who would rather type it."""
    link = class_link(classroom)
    if qr_svg := sharing.qr_code(link):
        st.image(qr_svg, width=size, alt="A QR code of the class's link")
    st.text(link.partition("://")[2] or link)


def warn_if_unreachable(classroom: Classroom) -> None:
    if urlsplit(class_link(classroom)).hostname in ("localhost", "127.0.0.1", "::1"):
        st.warning(
            "Phones cannot reach this address. Start with `epiexp --server.address 0.0.0.0`, and open the address "
            "that it prints."
        )


def tallies_button(classroom: Classroom) -> None:
    display.csv_button(f"votes-{classroom.code}", classroom.tallies, "Download the tallies")


def end_button(end: Callable[[], None]) -> None:
    with st.popover("End the class", type="tertiary"):
        st.markdown("This deletes all votes. Download the tallies first if you want them.")
        st.button("End it now", on_click=end)
