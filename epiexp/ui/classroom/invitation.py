"""What a teacher projects so that students can join, and the teacher's own controls of the class."""

from collections.abc import Callable
from urllib.parse import urlsplit

import streamlit as st

from epiexp.ui.classroom.classes import MAX_CLASSES, MAX_HOURS, MAX_VOTERS, Classroom
from epiexp.ui.classroom.member import CLASS, TEACHER
from epiexp.ui.controls.embedding import page_address
from epiexp.ui.frame import display, sharing

LIMITS = (
    f"A class lasts {MAX_HOURS} hours and takes {MAX_VOTERS} voters, and this server takes {MAX_CLASSES} classes. "
    "No name is asked for."
)
OWN_BROWSER = (
    "**This browser is the teacher's.** It keeps the class's key and its tallies, and brings the class back after a "
    "reload, a closed tab or a restart of the server. To see what students see, use a phone or a private window."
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


def warn_if_nothing_is_stored() -> None:
    """Draw a warning that `browser/keeper.js` reveals."""
    st.container(key="no-storage").warning(
        "This browser stores nothing, so after a reload it would join as a student. Save the address under "
        "**Teach from another device**."
    )


def teachers_address(classroom: Classroom) -> None:
    """Offer the address with the key. It takes two clicks, since this page is on a projector."""
    with st.popover("Teach from another device", type="tertiary"):
        st.markdown("Whoever has this address can show and reset the votes, so **turn the projector off first**.")
        with st.expander("Show the teacher's address"):
            link = f"{class_link(classroom)}&{TEACHER}={classroom.key}"
            st.code(link, language=None, wrap_lines=True)
            if qr_svg := sharing.qr_code(link):
                st.image(qr_svg, width=200, alt="The teacher's address, to scan")


def tallies_button(classroom: Classroom) -> None:
    display.csv_button(f"votes-{classroom.code}", classroom.tallies, "Download the tallies")


def end_button(end: Callable[[], None]) -> None:
    with st.popover("End the class", type="tertiary"):
        st.markdown("This deletes all votes. Download the tallies first if you want them.")
        st.button("End it now", on_click=end)
