"""The public interface as plain data. A release's folder holds what `describe` returned at that release."""

import argparse
import dataclasses
import inspect

import nx_fairim as fim
from nx_fairim.cli._parser import build_parser


def describe():
    calls, members = {}, {}
    for module in (fim, fim.drawing, fim.loaders, fim.testing):
        for name in module.__all__:
            item, path = getattr(module, name), f"{module.__name__}.{name}"
            if callable(item):
                calls[path] = parameters(item)
            if inspect.isclass(item):
                members[path] = members_of(item)
                methods = inspect.getmembers(item, inspect.isfunction)
                calls |= {f"{path}.{name}": parameters(method) for name, method in methods if name[0] != "_"}
    return {"calls": calls, "members": members, "flags": flags()}


def parameters(function):
    """Name, kind and default of each parameter, in order."""
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def members_of(kind):
    names = {*dir(kind), *((dataclasses.is_dataclass(kind) and kind.__dataclass_fields__) or ())}
    protocols = {"__iter__", "__len__", "__getitem__", "__contains__", "_repr_html_"}
    return sorted(name for name in names if name[0] != "_" or name in protocols)


def flags():
    """For each command's flags: how many values it takes, whether it is required, and its default."""
    (commands,) = (action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction))
    return {
        f"{command} {flag}": [action.nargs, action.required, repr(action.default)]
        for command, parser in commands.choices.items()
        for action in parser._actions
        for flag in action.option_strings
    }
