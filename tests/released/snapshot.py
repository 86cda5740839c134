"""Print the public interface of the checkout in the current folder. A release keeps this as COMMIT.json."""

import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import click

_MADE_ONLY_BY_US = {"Run", "Solution", "Replay"}


def parameters(function):
    """Return each parameter as it would be written in a definition, without its annotation."""
    signature = inspect.signature(function)
    bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    return [("*," if p.kind is p.KEYWORD_ONLY else "") + str(p) for p in bare]


def own_members(kind):
    """What a class inherits from Mesa or from Python is theirs to keep."""
    return {name for base in kind.__mro__ if base.__module__.startswith("nashload") for name in vars(base)}


def interface(reference):
    """Map each public name, member and command to its parameters or flags. A mere attribute has none."""
    found, words = {}, set(re.findall(r"[`.](\w+)", reference))
    for package, section in re.findall(r"^## `([\w.]+)`\n(.*?)(?=^## )", reference, re.MULTILINE | re.DOTALL):
        for name in re.findall(r"^\| `(\w+)", section, re.MULTILINE):
            value = getattr(import_module(package), name)
            has_signature = name not in _MADE_ONLY_BY_US and name != "NashloadError"
            found[f"{package}.{name}"] = parameters(value) if has_signature else []
            for member in sorted(words & own_members(value)) if inspect.isclass(value) else ():
                held = getattr(value, member)
                found[f"{package}.{name}.{member}"] = parameters(held) if callable(held) else []
    group = next(
        value for value in vars(import_module("nashload.cli.app")).values() if isinstance(value, click.Group)
    )
    context = click.Context(group)
    for name in group.list_commands(context):
        options = [each for each in group.get_command(context, name).params if isinstance(each, click.Option)]
        found[f"nashload {name}"] = sorted(
            flag for each in options for flag in each.opts + each.secondary_opts
        )
    return found


if __name__ == "__main__":
    entries = interface(Path("docs/reference.md").read_text(encoding="utf-8")).items()
    print("{\n" + ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in entries) + "\n}")
