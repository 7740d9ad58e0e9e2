"""The page of commands, from their help."""

from enum import Enum
from typing import Literal, get_args, get_origin

import typer.main

from bathtub.cli.app import build_app
from tests.reference.markdown import page, table
from tests.reference.source import required

INTRODUCTION = """Every command and option, as `bathtub COMMAND --help` gives them. [The
guide](../commands.md) has the exit statuses, and says where each command is explained."""
HEADERS = ("Argument or option", "Default", "Meaning")


def commands_page():
    program = typer.main.get_command(build_app())
    parts = [table(HEADERS, [row("bathtub", each) for each in program.params])]
    for name, command in sorted(program.commands.items()):
        prose, _, examples = required(command.help, f"The command {name}").partition("\b\n")
        parts += [f"## {name}", prose.strip(), examples and f"```sh\n{examples}\n```"]
        parts.append(table(HEADERS, [row(name, each) for each in command.params]))
    return page("Commands", INTRODUCTION, *parts)


def row(command, parameter):
    kind = parameter.type_descriptor.annotation
    value = "|".join(choices(kind)) or parameter.metavar
    if not parameter.opts[0].startswith("-"):
        usage = value or parameter.name.upper()
    else:
        value = "" if parameter.is_flag else value or ("N" if kind in (int, float) else "TEXT")
        usage = f"{', '.join(parameter.opts)} {value}".strip()
    meaning = required(parameter.help, f"{usage} of {command}")
    if parameter.multiple and "repeated" not in meaning:
        meaning += " May be repeated."
    usual = parameter.default
    shown = "" if usual is None or usual is False or usual == "" else f"`{usual}`"
    return f"`{usage}`", "required" if parameter.required else shown, meaning


def choices(kind):
    if get_origin(kind) is Literal:
        return get_args(kind)
    return [member.value for member in kind] if isinstance(kind, type) and issubclass(kind, Enum) else []
