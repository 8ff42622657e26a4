"""The manual's reference is made from the docstrings, so each public name needs a full one."""

import inspect
import re

import pytest

import wearout as wo
from tests.package import interface

OBJECTS = {
    name: thing
    for name, thing in interface.public_objects()
    if inspect.isfunction(thing) or inspect.isclass(thing)
} | {name: getattr(wo.Lifetimes, name) for name in dir(wo.Lifetimes) if name.startswith("from_")}
RESULTS = {
    name: thing
    for name, thing in OBJECTS.items()
    if inspect.isclass(thing) and hasattr(thing, "to_frame") and thing is not wo.Lifetimes
}


def undescribed(names, thing):
    """The names that head no entry of the docstring."""
    doc = inspect.getdoc(thing)
    return [n for n in names if n[0] != "_" and not re.search(rf"(?m)^(\w+, )*\**{n}\b", doc)]


@pytest.mark.parametrize("name", [name for name in OBJECTS if name not in RESULTS])
def test_what_users_call_has_its_parameters_and_an_example(name):
    thing = OBJECTS[name]
    assert ">>> " in thing.__doc__
    if thing is not wo.WearoutWarning:
        assert undescribed(inspect.signature(thing).parameters, thing) == []


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_has_its_attributes(name):
    assert "Attributes\n" in RESULTS[name].__doc__
    assert undescribed(inspect.signature(RESULTS[name]).parameters, RESULTS[name]) == []
