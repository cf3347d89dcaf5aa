"""A picture's cache key follows from its fields."""

import gc
import weakref
from dataclasses import fields, replace

import epiexp
from epiexp import Contagion, Investors
from epiexp.lessons import load_lessons
from epiexp.lessons.screen import LessonScreen
from epiexp.models.school import animations
from epiexp.pictures.spec import PictureSpec
from epiexp.pictures.views import KindsView, View
from epiexp.series.influenza import INFLUENZA
from epiexp.series.overlay import overlay_of

SPEC = PictureSpec(Investors(), 20, 1)


def test_every_field_of_a_spec_and_of_its_view_tells_pictures_apart():
    of_spec = {
        "scenario": Contagion(),
        "runs": 19,
        "seed": 2,
        "shown_run": 1,
        "options": {"ages": True},
        "view": KindsView(),
        "pinned": Investors(),
    }
    of_view = {
        "panels": "network",
        "animator": (animations.classroom, 0),
        "bands": False,
        "data": overlay_of(INFLUENZA, {}),
    }
    assert [*of_spec] == [each.name for each in fields(PictureSpec)] and [*of_view] == [
        each.name for each in fields(View)
    ]
    others = [replace(SPEC, **{name: value}) for name, value in of_spec.items()]
    others += [replace(SPEC, view=View(**{name: value})) for name, value in of_view.items()]
    others += [
        replace(SPEC, view=View(animator=(animations.classroom, 1))),
        replace(SPEC, scenario=Investors(beta=0.1)),
    ]
    assert len({each.key() for each in (SPEC, *others)}) == len(others) + 1
    assert PictureSpec(Investors(beta=0.13), 20, 1).key() == SPEC.key()


def test_an_edit_to_a_lessons_step_gives_another_key():
    spec = LessonScreen(load_lessons()[0]["threshold"], 2).spec()
    assert replace(spec, view=replace(spec.view, step=replace(spec.view.step, axis_top=0.123))).key() != spec.key()


def test_networks_of_one_size_have_keys_of_their_own_which_keep_none_alive():
    first, second = (epiexp.read_network(each) for each in (b"ann bo", b"cy di"))
    keys = [PictureSpec(Investors(), 1, 1, pinned=Investors(network=each)).key() for each in (first, second)]
    left = weakref.ref(first)
    del first
    gc.collect()
    assert keys[0] != keys[1] and left() is None
