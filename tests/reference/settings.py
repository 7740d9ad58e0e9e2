"""The page of settings, from their schema."""

import json
import re
from typing import get_args, get_origin

from pydantic import BaseModel

from bathtub.settings.plant import PlantSettings
from tests.reference.markdown import page, table
from tests.reference.schema import DURATION, owner, plant_schema

INTRODUCTION = """Every key of `plant.toml`. [The guide](../settings.md) says how to write ages and durations,
and where each table is explained. The keys of this first table must come before any table in the file."""
TYPES = {"string": "text", "number": "number", "integer": "whole number", "boolean": "`true` or `false`"}
BOUNDS = {"minimum": "from", "exclusiveMinimum": "above", "maximum": "up to", "exclusiveMaximum": "below"}
# Bounds beyond these only guard the arithmetic.
LEAST_SHOWN, MOST_SHOWN = 1e-3, 1e8


def settings_page():
    return page("Settings", INTRODUCTION, *sections(PlantSettings, plant_schema(), "", "", {}))


def sections(model, schema, path, heading, listed_under):
    """A table's keys, and then its tables. Keys that an earlier table has too are not described again."""
    rows, repeated, inner = [], {}, []
    own_first = sorted(model.model_fields, key=lambda name: model.__mro__.index(owner(model, name)))
    for name in own_first:
        field = model.model_fields[name]
        key = field.alias or name
        entry = schema["properties"][key]
        first = listed_under.setdefault((owner(model, name), name), heading)
        if inner_model := model_in(field.annotation):
            inner.append((inner_model, get_origin(field.annotation), key, entry["description"]))
        elif first != heading:
            repeated.setdefault(first, []).append(f"`{key}`")
        else:
            usual = literal(entry["default"]) if "default" in entry else ""
            usual = "required" if field.is_required() else usual
            rows.append((f"`{key}`", value_words(entry), usual, entry["description"]))
    for first, keys in repeated.items():
        link = f"[`{first}`](#{re.sub(r'[].[]', '', first).lower()})"
        yield (
            f"It takes these keys of {link}: {', '.join(keys)}." if rows else f"It takes the keys of {link}."
        )
    if rows:
        yield table(("Key", "Value", "Default", "Meaning"), rows)
    for inner_model, container, key, description in inner:
        inner_path = f"{path}{key}.NAME" if container is dict else path + key
        inner_heading = f"[[{inner_path}]]" if container is tuple else f"[{inner_path}]"
        yield from (f"## `{inner_heading}`", description)
        inner_schema = plant_schema()["definitions"][inner_model.__name__]
        yield from sections(inner_model, inner_schema, f"{inner_path}.", inner_heading, listed_under)


def model_in(annotation):
    kinds = (annotation, *get_args(annotation))
    return next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)), None)


def literal(value):
    return f"`{json.dumps(int(value) if isinstance(value, float) and value.is_integer() else value)}`"


def value_words(entry):
    if DURATION in entry.get("anyOf", ()):
        most = entry.get("maximum", MOST_SHOWN)
        return f"duration, up to {most:,.0f} h" if most < MOST_SHOWN else "duration"
    if choices := entry.get("anyOf"):
        if choices[0].get("format") == "date":
            return "date or time"
        if choices[1].get("items") == choices[0]:
            return f"{value_words(choices[0])}, or a list" + " or a table" * (len(choices) > 2)
        return " or ".join(map(value_words, choices))
    if "enum" in entry:
        return ", ".join(map(literal, entry["enum"]))
    match entry["type"]:
        case "array":
            return f"list of {value_words(entry['items'])}" if "enum" in entry["items"] else "list"
        case "object":
            keys = ", ".join(f"`{key}`" for key in entry.get("propertyNames", {}).get("enum", ()))
            return (
                f"table with keys from {keys}"
                if keys
                else f"table, each: {value_words(entry['additionalProperties'])}"
            )
        case [*_]:
            return "text"
    bounds = [
        f"{word} {entry[bound]:,.10g}"
        for bound, word in BOUNDS.items()
        if bound in entry and (entry[bound] == 0 or LEAST_SHOWN <= entry[bound] < MOST_SHOWN)
    ]
    return ", ".join([entry.get("format") or TYPES[entry["type"]], *bounds])
