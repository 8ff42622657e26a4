"""A program written against the release at commit 41fb8a9 keeps working."""

import inspect
import typing

import pytest

from tests.package import interface
from tests.support import case, close

RELEASED = case("released-interface")
OBJECTS = dict(interface.public_objects())


def each(section):
    return pytest.mark.parametrize(
        ("name", "then"), RELEASED[section].items(), ids=list(RELEASED[section])
    )


@pytest.fixture(scope="module")
def results():
    return interface.results()


def test_names():
    assert set(RELEASED["names"]["all"]) <= set(OBJECTS)


@each("parameters")
def test_parameters_keep_their_places_and_defaults(name, then):
    now = interface.parameters(OBJECTS[name])
    shared = set()
    for parameter in inspect.signature(OBJECTS[name]).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD and typing.get_args(parameter.annotation):
            shared = set(typing.get_type_hints(typing.get_args(parameter.annotation)[0]))
    for place, parameter in enumerate(then):
        if parameter[0] == "n_resamples" and name != "ttt_curve":
            # The release showed 9999 for a default that did not mean that number.
            parameter = [*parameter[:2], "None"]
        if parameter[1] == "POSITIONAL_OR_KEYWORD":
            assert now[place][: len(parameter)] == parameter
        elif parameter[0] not in shared:
            assert parameter in [each[: len(parameter)] for each in now]
    added = [each for each in now if each[0] not in {old[0] for old in then}]
    assert [each for each in added if len(each) < 3 and each[1] != "VAR_KEYWORD"] == []


@each("attributes")
def test_attributes(name, then):
    assert set(then) <= set(interface.attributes(OBJECTS[name]))


@each("flags")
def test_flags_and_their_choices(name, then):
    now = interface.flags()[name]
    assert [flag for flag in then if flag not in now or not set(then[flag]) <= set(now[flag])] == []


@each("json")
def test_json_keys(name, then):
    assert then
    assert set(then) <= set(interface.json_keys(name))


def test_the_columns_of_frames_keep_their_places(results):
    now = interface.frames(results)
    assert {name: now[name][: len(then)] for name, then in RELEASED["frames"].items()} == RELEASED[
        "frames"
    ]


@each("values")
def test_values(name, then, results):
    now = interface.figures(results[name])
    assert {key: now[key] for key in then} == {
        key: value if isinstance(value, str) else close(value) for key, value in then.items()
    }
