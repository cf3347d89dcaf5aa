"""Have the browser keep what a class needs to outlast a reload and a restart. `browser/keeper.js` is the other half."""

import re

from epiexp.core.errors import InputError
from epiexp.ui.classroom.classes import MAX_HOURS, find_class, has_ended, restore_class
from epiexp.ui.classroom.copies import read_copy
from epiexp.ui.classroom.keys import CODE_FORMAT, KEY_FORMAT
from epiexp.ui.classroom.member import CLASS, Member, membership
from epiexp.ui.classroom.votes_route import PATH
from epiexp.ui.controls.settings import Settings, note_control


def keeper_data(member: Member | None) -> dict[str, object]:
    """Tell the browser which class its page is in, and what the session lacks."""
    held = membership()
    leads = member.classroom if member and member.is_teacher else None
    return {
        "path": PATH,
        "hours": MAX_HOURS,
        "code": held.code if held.is_inside else None,
        "is_away": held.is_inside and not member,
        "has_heard": held.has_heard,
        "forgotten": held.forgotten,
        # A new place changes the data, at which the browser fetches its copy at once.
        "teacher": leads
        and {"key": leads.key, "instance": leads.instance, "at": [*leads.teacher_at, leads.teacher_screen]},
    }


def take_kept(settings: Settings, kept: object) -> None:
    """Take in a browser's last class. If it is the teacher's, it comes with the key, and with a copy to restore."""
    note_control()
    held = membership()
    match kept:
        case {"code": str(code), "key": str(key), "copy": str(copy)} if re.fullmatch(CODE_FORMAT, code):
            if held.is_inside and code != held.code:
                return  # The page has moved on to another class since it asked.
        case _:
            held.has_heard = True
            return
    if not held.is_inside:
        held.code, held.key = code, ""
    held.has_heard = True
    if (classroom := find_class(code)) and classroom.has_key(key):
        held.key = key
    try:
        if copy and re.fullmatch(KEY_FORMAT, key) and (restored := restore_class(read_copy(code, key, copy))):
            held.code, held.key = restored.code, restored.key
    except InputError as error:
        if held.is_inside and not classroom:
            settings.report_problem(str(error))
    if held.code != code:
        held.forgotten = code
        settings.change(**{CLASS: held.code if held.is_inside else None})
        settings.report_problem(
            f"Another class took the code {code} while the server was down. Yours goes on as {held.code} with its "
            "tallies, and your students must scan the new code."
        )
    elif has_ended(code) and not held.is_inside:
        held.forget(code)
