"""Pin the names, flags and URLs that users rely on. `public_surface.txt` may gain lines, and must never lose one."""

import dataclasses
import inspect
from pathlib import Path

import click

import epiexp
from benchmarks.harness import ROOT
from epiexp.cli import command
from epiexp.core.scenario import Scenario
from epiexp.lessons import Step, load_lessons
from epiexp.models.catalogue import MODELS
from tests.helpers.pages import declared
from tests.helpers.public import MEMBERS, made

PINNED = Path(__file__).with_name("public_surface.txt")


def signature_lines(name, function):
    yield name
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        position = f" at {place}" if each.kind is each.POSITIONAL_OR_KEYWORD else ""
        default = "" if each.default is each.empty else f" = {each.default!r}"
        yield f"{name} takes {each.name}{position}{default}"


def member_lines(name, thing):
    for member in MEMBERS[name].split():
        value = getattr(thing, member)
        yield from signature_lines(f"{name} has {member}", value) if callable(value) else [f"{name} has {member}"]


def python_lines():
    for name in epiexp.__all__:
        thing = getattr(epiexp, name)
        made_by_users = inspect.isfunction(thing) or issubclass(thing, Scenario)
        yield from signature_lines(name, thing) if made_by_users else [name]
    for name, thing in made().items():
        yield from member_lines(name, thing)
        kind = name.removesuffix(" result")
        if "table" in MEMBERS[name]:
            yield from (f"{kind} table has {column}" for column in thing.table())
        if "summary" in MEMBERS[name] and kind not in ("sweep", "comparison"):
            yield from (f"{kind} summary has {key}" for key in thing.summary())
    for name, model in ((name, each.scenario) for name, each in MODELS.items()):
        yield from (
            f"{name} plot takes {option} = {each.default!r}" for option, each in model.plot_parameters().items()
        )
        yield from (f"{name} preset {preset}: {values}" for preset, values in model.presets.items())


def flag_lines(group, path):
    for name, each in group.commands.items():
        if isinstance(each, click.Group):
            yield from flag_lines(each, f"{path} {name}")
        yield from (f"{path} {name} {parameter.opts[0]}" for parameter in each.params)


def url_lines():
    for page in ["", *sorted(path.stem for path in ROOT.glob("pages/*.py"))]:
        for name, each in declared(page).items():
            yield f"/{page}?{name} = {each.default!r}"
            yield from (f"/{page}?{name}={option}" for option in getattr(each, "options", ()))
    for name, lesson in load_lessons()[0].items():
        yield from (f"/lessons?lesson={name}&step={number}" for number in lesson.numbered)
    yield from (f"a lesson's step has {field.name}" for field in dataclasses.fields(Step) if field.name != "networks")


def surface():
    return [*python_lines(), *flag_lines(command, "epiexp"), *url_lines()]


def test_nothing_public_is_lost_changed_or_added_by_accident():
    pinned, now = set(PINNED.read_text("utf-8").splitlines()), set(surface())
    assert not pinned - now, "users' programs or links would break"
    assert not now - pinned, f"if these are meant to be public for good, add them to {PINNED.name}"
