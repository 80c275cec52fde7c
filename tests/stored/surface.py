"""What a program can rely on: Python names, commands, flags and routes, and the shape and figures of results.

`python -m tests.stored.surface FOLDER` records them for a release, from the scenarios in `FOLDER/spread.jsonl`.
"""

import inspect
import json
import sys
from pathlib import Path

import typer

import lockdownlab


def python_names():
    """Each public name with its parameters, or with its attributes if it is a class."""
    names = {}
    for name in lockdownlab.__all__:
        thing = getattr(lockdownlab, name)
        if inspect.isfunction(thing):
            names[name] = [f"{it.name}:{it.kind.name}" for it in inspect.signature(thing).parameters.values()]
        elif inspect.isclass(thing):
            members = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())} - set(dir(thing.__base__))
            names[name] = sorted(member for member in members if not member.startswith(("_", "model_")))
        else:
            names[name] = []
    return names


def commands():
    from lockdownlab.cli import app

    def walk(words, command):
        yield " ".join(words), sorted(flag for it in command.params for flag in (*it.opts, *it.secondary_opts))
        for name, below in getattr(command, "commands", {}).items():
            yield from walk([*words, name], below)

    return dict(walk(["lockdownlab"], typer.main.get_command(app)))


def routes():
    from app import server

    found = {}
    for rule in server.url_map.iter_rules():
        if not rule.rule.startswith(("/_", "/static", "/plotly.")):
            found.setdefault(rule.rule, []).extend(sorted(rule.methods - {"HEAD", "OPTIONS"}))
    return found


def fields(data, path=""):
    """Every key in JSON data as a dotted path. `[]` stands for the items of a list."""
    if isinstance(data, dict):
        return {found for key, value in data.items() for found in (f"{path}{key}", *fields(value, f"{path}{key}."))}
    return fields(data[0], f"{path}[].") if isinstance(data, list) and data else set()


def record_of(scenario):
    result = lockdownlab.run(scenario, cache=False).to_dict()
    return {"scenario": result["scenario"], "summary": result["summary"], "fields": sorted(fields(result))}


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    surface = {"python": python_names(), "commands": commands(), "routes": routes()}
    (folder / "surface.json").write_text(json.dumps(surface, indent=1) + "\n")
    spread = map(json.loads, (folder / "spread.jsonl").read_text().splitlines())
    (folder / "results.jsonl").write_text("".join(json.dumps(record_of(scenario)) + "\n" for scenario in spread))
