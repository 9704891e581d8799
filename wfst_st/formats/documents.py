"""YAML and JSON files, read safely, with the line of each string."""

from __future__ import annotations

import builtins
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wfst_st.base.errors import InputError, shown
from wfst_st.io.encodings import read_lines

_MOST_VALUES = 2_000_000  # with every alias spelt out
_CONSTANTS = {"true": True, "false": False, "null": None, "~": None, "": None}
_MERGE = "<<"


class _Placed(str):
    line: int


def _scalar(node: Any) -> Any:
    """`on`, `off` and `no` are words here, and so is 007."""
    text = node.value
    if not node.style:
        if text.lower() in _CONSTANTS:
            return _CONSTANTS[text.lower()]
        if re.fullmatch(r"-?(0|[1-9]\d{0,17})(\.\d+)?", text):
            return json.loads(text)
    placed = _Placed(text)
    placed.line = node.start_mark.line + 1
    return placed


class _Constructor:
    """Makes nothing but maps, lists and scalars, whatever a node's tag says."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._made: dict[int, tuple[Any, int]] = {}

    def value_and_size(self, node: Any) -> tuple[Any, int]:
        if isinstance(node.value, str):
            return _scalar(node), 1
        if id(node) not in self._made:
            self._made[id(node)] = None, _MOST_VALUES  # should it hold itself
            self._made[id(node)] = self._collection(node)
        return self._made[id(node)]

    def _collection(self, node: Any) -> tuple[Any, int]:
        place = f"{self._path}, line {node.start_mark.line + 1}"
        is_map = node.id == "mapping"
        made = [self.value_and_size(child[1] if is_map else child) for child in node.value]
        size = 1 + sum(size for _, size in made)
        if size > _MOST_VALUES:
            raise InputError(f"{place}: its aliases would make over {_MOST_VALUES:,} values")
        if not is_map:
            return [value for value, _ in made], size
        table: dict[Any, Any] = {}
        for (key, _), (value, _) in zip(node.value, made, strict=True):
            if not isinstance(key.value, str):
                raise InputError(f"{place}: expected a name as a key; put a template in quotes")
            if key.value == _MERGE and isinstance(value, dict):
                table = value | table
            else:
                key.style = key.style or "'"  # a name is never a number
                table[_scalar(key)] = value
        return table, size


def _from_yaml(text: str, path: Path) -> Any:
    import yaml

    try:
        node = yaml.compose(text, yaml.SafeLoader)
        return node and _Constructor(path).value_and_size(node)[0]
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or error
        raise InputError(
            f"{path}, line {mark.line + 1 if mark else 1}: not valid YAML: {problem}"
        ) from None


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._text = "\n".join(read_lines(path))
        try:
            self.top = self._read()
        except RecursionError:
            raise InputError(f"{path} is nested too deeply") from None

    def _read(self) -> Any:
        try:
            return json.loads(self._text)
        except json.JSONDecodeError as error:
            if self.path.suffix.lower() == ".json":
                raise InputError(
                    f"{self.path}, line {error.lineno}: not valid JSON: {error.msg}"
                ) from None
        return _from_yaml(self._text, self.path)

    def line(self, value: Any) -> int:
        """Of a string, or of the first one within. In JSON, it is where the same text first is."""
        while isinstance(value, dict | list) and value:
            value = next(iter(value))
        if isinstance(value, _Placed):
            return value.line
        at = self._text.find(json.dumps(value, ensure_ascii=False))
        if at < 0:
            at = self._text.find(json.dumps(value))
        return 1 + self._text.count("\n", 0, max(at, 0))

    def place(self, value: Any) -> str:
        return f"{self.path}, line {self.line(value)}"

    def _part(self, parent: Mapping[str, Any], key: str, kind: type, expected: str) -> Any:
        value = parent.get(key)
        if not isinstance(value, kind | None):
            place = self.place(next(name for name in parent if name == key))
            raise InputError(f"{place}: found {shown(str(value))} in `{key}`, expected {expected}")
        return value or kind()

    def map(self, parent: Mapping[str, Any], key: str) -> dict[str, Any]:
        """Empty if it is left out."""
        return dict(self._part(parent, key, dict, "names, each with a value"))

    def list(self, parent: Mapping[str, Any], key: str) -> builtins.list[Any]:
        return list(self._part(parent, key, list, "a list"))
