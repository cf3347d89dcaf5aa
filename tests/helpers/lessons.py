"""A teacher's small lesson, and ways to open one as a visitor's."""

from epiexp.lessons.links import pack
from epiexp.lessons.visitors import name_of, visitors_lesson
from epiexp.ui.controls.browser_storage import KeptText

OWN = """
title = "Mine"
aim = "Try it."
[[steps]]
title = "One"
model = "investors"
controls = ["beta"]
predict = "Does it spread?"
choices = ["Yes", "No"]
answer = "Yes"
task = "Move β."
explain = "R₀ is {start.r0:.2f}."
claims = ["start.r0 > 1"]
"""


def link_to(text):
    return {"lesson": name_of(visitors_lesson(text)), "text": pack(text)}


def with_draft(text=""):
    """The session's state once a browser has reported its draft."""
    return {"kept text draft": KeptText(text)}


def draft_of(app):
    return app.session_state["kept text draft"].text
