"""Read descriptions from the source, which spares the product from loading them."""

import ast
import inspect
from functools import cache
from importlib import import_module
from itertools import zip_longest


class Undescribed(Exception):
    """Something that the reference must list has no description."""


def required(text, what):
    if not text:
        raise Undescribed(f"{what} has no description: write one beside its definition.")
    return text


@cache
def module_tree(name):
    return ast.parse(inspect.getsource(import_module(name)))


def definitions(node):
    """Each name that a module or a class defines, with its statement and its docstring."""
    found = {}
    for statement, following in zip_longest(node.body, node.body[1:]):
        match statement:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                found[name] = statement, ast.get_docstring(statement) or ""
            case ast.AnnAssign(target=ast.Name(id=name)) | ast.Assign(targets=[ast.Name(id=name)]):
                is_described = isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant)
                found[name] = statement, inspect.cleandoc(following.value.value) if is_described else ""
    return found


def members(kind):
    statement, _ = definitions(module_tree(kind.__module__))[kind.__name__]
    return definitions(statement)
