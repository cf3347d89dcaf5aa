"""The editor's frame: the draft's title and steps, its text, and the ways to hand it out or to begin again."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from epiexp import browser
from epiexp.core.errors import InputError
from epiexp.lessons import Lesson
from epiexp.lessons.draft import Draft
from epiexp.lessons.links import MAX_BYTES
from epiexp.lessons.visitors import MAX_AIM, MAX_TITLE
from epiexp.models.catalogue import MODELS
from epiexp.ui.controls.binding import bind_widget, controls_are_drawn
from epiexp.ui.controls.settings import Settings, note_control
from epiexp.ui.frame.layout import showing_errors
from epiexp.ui.frame.navigation import PAGES
from epiexp.ui.frame.share_content import share_content
from epiexp.ui.model_page.to_lesson import NEW_STEP
from epiexp.ui.pages.editor import store
from epiexp.ui.pages.editor.hand_out import hand_out
from epiexp.ui.pages.editor.step_form import TO_INSERT, step_form
from epiexp.ui.pages.lessons.notices import show_mistakes
from epiexp.ui.pages.lessons.own import checked_lesson
from epiexp.ui.pages.lessons.position import LessonPosition
from epiexp.ui.pages.lessons.uploader import lesson_uploader

STEPS, AS_TEXT, HAND_OUT = "Steps", "As text", "Hand it out"
_PART = "editor part"
HOW_TO_ADD = (
    "1. Open a model, and set up the state *before* your question.\n"
    "2. Press **Pin**, and then change what you want to ask about.\n"
    "3. Press **Add to a lesson**. That brings you back here, to type the question."
)


def editor_page(settings: Settings, lessons: Mapping[str, Lesson]) -> None:
    st.html(f"<style>{browser.read('editor.css')}</style>")
    share_content().caveat = "Your draft is not in this link. Its own link is under **Hand it out**."
    if NEW_STEP in st.session_state:
        st.session_state[_PART] = STEPS
    with st.container(), showing_errors():
        store.take_new_step(settings)
    store.keep_in_browser()
    st.components.v2.component("epiexp_editor", js=browser.script("editor.js"))(
        key="editor-script", data=st.session_state.pop(TO_INSERT, None)
    )
    if (text := store.draft_text().text) is None:
        st.caption("Looking for your draft…")
        return
    try:
        draft = Draft(text)
    except InputError:
        draft, st.session_state[_PART] = None, AS_TEXT
    part = st.session_state.get(_PART, STEPS)
    with st.container(horizontal=True, vertical_alignment="center", key="editor-bar"):
        st.title("Write a lesson", anchor=False, width="content")
        choose = bind_widget(settings, "editor-part", part, partial(st.session_state.__setitem__, _PART))
        parts = [STEPS, AS_TEXT, HAND_OUT]
        st.segmented_control("Part", parts, default=part, required=True, label_visibility="collapsed", **choose)
        _begin_from(settings, lessons)
        st.button("All lessons", type="tertiary", on_click=partial(settings.change, write=False, step=1))
    with st.container():
        _remarks()
    with st.container(key=f"editor-{parts.index(part)}"):
        if not draft or part == AS_TEXT:
            _as_text(settings, text)
        elif part == HAND_OUT:
            hand_out(settings, draft, text)
        else:
            _steps(settings, draft)
    controls_are_drawn()


def _remarks() -> None:
    if store.draft_text().is_blocked:
        st.warning("This browser does not let the page keep your draft. Download it under **Hand it out** as you go.")
    if NEW_STEP in st.session_state:
        st.info("Your new step is added as soon as the text below can be read.")
    if store.can_undo():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("What was here before is also kept under **Begin from…**", width="content")
            st.button("Undo", icon=":material/undo:", size="small", on_click=store.undo)


def _begin_from(settings: Settings, lessons: Mapping[str, Lesson]) -> None:
    def begin(text: str) -> None:
        is_a_copy = any(store.draft_text().text == each.text for each in lessons.values() if not each.by_visitor)
        store.replace_text(text, undoable=not is_a_copy)
        st.session_state[_PART], st.session_state["begin-from"] = STEPS, False
        settings.change(step=1)

    def copy() -> None:
        if name := st.session_state.pop("copy-of", None):
            begin(lessons[name].text)

    def restore() -> None:
        if text := st.session_state.pop("earlier", None):
            begin(text)

    menu = st.popover("Begin from…", type="tertiary", key="begin-from", on_change=note_control)
    if menu.open:
        with menu:
            titles = {name: f"{number}. {each.title}" for number, (name, each) in enumerate(lessons.items(), 1)}
            st.selectbox("A copy of a lesson", list(titles), None, titles.__getitem__, key="copy-of", on_change=copy)
            if drafts := store.earlier_drafts():
                labels = {text: f"{at}. {_in_few_words(text)}" for at, text in enumerate(drafts, 1)}
                st.selectbox("An earlier draft", drafts, None, labels.__getitem__, key="earlier", on_change=restore)
            lesson_uploader(settings, begin)
            st.button("An empty lesson", on_click=partial(begin, ""))


def _in_few_words(text: str) -> str:
    try:
        draft = Draft(text)
    except InputError:
        return "A text that cannot be read"
    return f"{draft.data['title']}, with {len(draft.steps)} step{'s' * (len(draft.steps) != 1)}"


def _as_text(settings: Settings, text: str) -> None:
    field, beside = st.columns([5, 2])
    typed = bind_widget(settings, "editor-text", text, store.replace_text)
    field.text_area("The lesson as text", text, 600, max(MAX_BYTES, len(text)), label_visibility="collapsed", **typed)
    with beside, showing_errors():
        st.caption("This is the lesson's file. The manual's page “Writing a lesson” lists every key.")
        if text.strip() and not show_mistakes(checked_lesson(text)):
            st.success("The lesson can be read.")


def _steps(settings: Settings, draft: Draft) -> None:
    def rename(key: str, words: str) -> None:
        with store.editing() as edited:
            edited.data[key] = words

    fields = {"title": ("The lesson's title", MAX_TITLE), "aim": ("Its aim, in a line", MAX_AIM)}
    for column, (key, (label, longest)) in zip(st.columns([2, 3]), fields.items(), strict=True):
        shown = str(draft.data[key])
        column.text_input(label, shown, longest, **bind_widget(settings, f"editor-{key}", shown, partial(rename, key)))
    if not draft.steps:
        st.markdown(f"**A step begins on a model's page.**\n\n{HOW_TO_ADD}")
        _links_to_models()
        return
    number = min(max(settings.of(LessonPosition).step, min(draft.steps)), max(draft.steps))
    _step_bar(settings, draft, number)
    step_form(settings, draft, number)


def _links_to_models() -> None:
    with st.container(horizontal=True):
        for name, model in MODELS.items():
            st.page_link(PAGES[name], label=model.label, icon=":material/arrow_forward:")


def _step_bar(settings: Settings, draft: Draft, number: int) -> None:
    """Draw the choice of step, and the buttons that move, delete and add one."""

    def move(to: int) -> None:
        with store.editing() as edited:
            if {number, to} <= edited.steps.keys():
                edited.move(number, to)
        settings.change(step=to)

    def delete() -> None:
        note_control()
        with store.editing(undoable=True) as edited:
            edited.delete(number)

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        labels = {at: f"Step {at}" if at else "Warm-up" for at in draft.steps}
        chosen = bind_widget(settings, "editor-step", number, lambda at: settings.change(step=at))
        st.pills(
            "Step",
            list(labels),
            format_func=labels.__getitem__,
            default=number,
            required=True,
            label_visibility="collapsed",
            **chosen,
        )
        adding = st.popover("Add a step", icon=":material/add:", size="small", key="add-step", on_change=note_control)
        if adding.open:
            with adding:
                st.markdown(HOW_TO_ADD)
                _links_to_models()
        for label, to in (("Move earlier", number - 1), ("Move later", number + 1)):
            st.button(label, type="tertiary", disabled=to not in labels, on_click=partial(move, to))
        # With a key for each length of the lesson, a double click deletes one step.
        st.button("Delete", type="tertiary", icon=":material/delete:", key=f"delete-{len(labels)}", on_click=delete)
