"""Describe the interface of whichever ``wearout`` is imported.

Run against a release, ``python tests/package/interface.py`` prints what tests/cases keeps of it.
"""

import contextlib
import inspect
import io
import json

import wearout as wo
from wearout._cli import main
from wearout._cli.arguments import make_parser

TIMES = [0.31, 0.77, 1.19, 1.43, 2.03, 2.57, 2.89, 3.71, 4.27, 5.93, 7.01, 9.67]
EVENTS = [1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 1, 1]
COMMANDS = [
    "assess --example lung --json",
    "assess --example gbsg2 --group hormone --resamples 199 --json",
    "test --example lung --against nbue --against idmrl --resamples 99 --json",
    "compare --example aircon --group plane --resamples 99 --json",
]


def public_objects():
    for module in (wo, wo.statistics, wo.distributions, wo.datasets):
        prefix = module.__name__.removeprefix("wearout").lstrip(".")
        for name in module.__all__:
            yield f"{prefix}.{name}".lstrip("."), getattr(module, name)


def parameters(function):
    """Each parameter's name, kind and default."""
    return [
        [p.name, p.kind.name, *([] if p.default is p.empty else [repr(p.default)])]
        for p in inspect.signature(function).parameters.values()
    ]


def has_own_signature(thing):
    """Users call the functions, the statistics and the designs; results are made for them."""
    built_by_users = (wo.statistics.Statistic, wo.FixedEnd, wo.RandomCensoring, wo.TypeII)
    return inspect.isfunction(thing) or (
        inspect.isclass(thing) and issubclass(thing, built_by_users)
    )


def attributes(kind):
    names = {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}
    return sorted(name for name in names if not name.startswith("_"))


def flags():
    """Each command's options, with their choices."""
    (commands,) = make_parser()._subparsers._group_actions
    return {
        name: {
            flag: sorted(action.choices or ())
            for action in command._actions
            for flag in action.option_strings
        }
        for name, command in commands.choices.items()
    }


def keys(value, path=""):
    """The path of every key in some JSON."""
    if isinstance(value, list):
        return {found for item in value for found in keys(item, f"{path}[]")}
    if isinstance(value, dict):
        return {
            k
            for key, item in value.items()
            for k in {f"{path}.{key}"} | keys(item, f"{path}.{key}")
        }
    return set()


def json_keys(command):
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        main(command.split())
    return sorted(keys(json.loads(out.getvalue())))


def results():
    """Results by name, from calls that pass every released data keyword."""
    data = {"entry": [t / 9 for t in TIMES], "weights": [1] * 12, "nan_policy": "omit"}
    data |= {"event_value": 1, "resolution": None, "rounding": None}
    seeded = {"n_resamples": 999, "rng": 3}
    found = {
        f"{s}, {sample}": getattr(wo, f"{s.ageing_class}_test")(
            *args, statistic=s, **seeded, **more
        )
        for s in wo.statistics.catalogue()
        for sample, args, more in [
            ("complete", [TIMES], {}),
            ("censored", [TIMES, EVENTS], {}),
            ("late entry", [TIMES, EVENTS], data),
        ]
    }
    found["two samples"] = wo.more_hnbue_test(TIMES, TIMES[3:], EVENTS, None, 2.0, **seeded)
    found["assess"] = wo.assess(TIMES, EVENTS, **seeded, **data)
    found["ttt"] = wo.ttt_curve(TIMES, EVENTS, **seeded, **data)
    found["residual life"] = wo.mean_residual_life(TIMES, EVENTS, **data)
    found["exponential"] = wo.exponential_fit(TIMES, EVENTS, **data)
    costs = {"failure_cost": 5, "planned_cost": 1}
    found["replacement"] = wo.replacement_age(TIMES, EVENTS, **costs, **seeded, **data)
    return found


def figures(result):
    names = "statistic", "z", "pvalue", "verdict", "distance", "standard_error", "mean", "saving"
    values = {name: getattr(result, name) for name in names if hasattr(result, name)}
    return {k: v if isinstance(v, str) else float(f"{v:.12g}") for k, v in values.items()}


def frames(found):
    """The columns of each kind of result's frame."""
    planes = wo.datasets.load("aircon")
    groups = wo.assess_groups(planes, time="time", event=None, group="plane", n_resamples=199)
    tables = {type(result).__name__: result.to_frame() for result in found.values()}
    tables |= {"evidence": found["assess"].evidence, "groups": groups}
    return {name: list(table.columns) for name, table in tables.items()}


if __name__ == "__main__":
    objects, found = dict(public_objects()), results()
    sections = {
        "names": {"all": list(objects)},
        "parameters": {k: parameters(v) for k, v in objects.items() if has_own_signature(v)},
        "attributes": {
            k: attributes(v) for k, v in objects.items() if inspect.isclass(v) and "." not in k
        },
        "flags": flags(),
        "json": {command: json_keys(command) for command in COMMANDS},
        "frames": frames(found),
        "values": {name: figures(result) for name, result in found.items()},
    }
    lines = {
        title: ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in section.items())
        for title, section in sections.items()
    }
    print(
        "{\n" + ",\n".join(f' "{title}": {{\n{text}\n }}' for title, text in lines.items()) + "\n}"
    )
