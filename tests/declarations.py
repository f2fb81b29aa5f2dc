"""``make lint``: writes the script's declarations of the messages from the server's own types."""

from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from arraydash.workbench import messages

PATH = Path(__file__).parent / "script" / "messages.d.ts"
_SCALARS = {str: "string", int: "number", float: "number", bool: "boolean", NoneType: "null"}


def declarations():
    lines = ["// Written by `make lint` from arraydash/workbench/messages.py. Edit that.", ""]
    for name, kind in vars(messages).items():
        if is_typeddict(kind):
            members = [
                f"  {key}{'' if key in kind.__required_keys__ else '?'}: {_type(hint)};"
                for key, hint in get_type_hints(kind).items()
            ]
            lines += [f"export interface {name} {{", *members, "}", ""]
        elif get_origin(kind) and name[0] != "_":
            lines += [f"export type {name} = {_type(kind)};", ""]
    return "\n".join(lines)


def _type(hint):
    origin, inner = get_origin(hint), get_args(hint)
    if origin is Literal:
        return " | ".join(f'"{value}"' for value in inner)
    inner = [_type(each) for each in inner]
    if origin in (Union, UnionType):
        return " | ".join(inner)
    if origin:
        forms = {list: "Array<{}>", dict: "Record<{}>", tuple: "[{}]"}
        return forms[origin].format(", ".join(inner))
    return "any" if hint is Any else _SCALARS.get(hint) or hint.__name__


if __name__ == "__main__":
    PATH.write_text(declarations(), encoding="utf-8")
