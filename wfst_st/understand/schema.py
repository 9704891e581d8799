"""Tasks and their typed slots: read from XML, or derived from labelled sentences."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from wfst_st.errors import InputError, shown
from wfst_st.formats.parses import Parse
from wfst_st.formats.source import PathLike
from wfst_st.formats.xml import read_xml

_ROLE = re.compile(
    r"^(?:.*\.|(?:from|to|via|start|end|source|target|origin|destination|depart(?:ure)?|"
    r"arriv(?:e|al)|return)[-_])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Schema:
    """A slot's name has one type, whichever tasks have it."""

    tasks: dict[str, list[str]]
    types: dict[str, str]
    is_derived: bool = False

    def check(self, data: Sequence[Parse], name: str) -> None:
        for number, parse in enumerate(data, 1):
            where = f"{name}, sentence {number}"
            if parse.intent is not None and parse.intent not in self.tasks:
                raise InputError(f"{where}: the schema has no task {shown(parse.intent)}")
            for slot in parse.slots:
                if slot.name not in self.tasks.get(parse.intent or "", ()):
                    raise InputError(
                        f"{where}: in the schema, {parse.intent} has no slot {shown(slot.name)}"
                    )


def read_schema(path: PathLike) -> Schema:
    elements = read_xml(path)
    if len(elements) == 1 and elements[0].name.split()[-1] != "task":
        elements = elements[0].elements
    schema = Schema({}, {})
    for task in elements:
        if task.name.split()[-1] != "task":
            raise task.error(f'found <{task.name}>, expected <task name="...">')
        if (name := task.required("name")) in schema.tasks:
            raise task.error(f"the task {shown(name)} is declared twice")
        slots = schema.tasks[name] = []
        for slot in task.elements:
            if slot.name.split()[-1] != "slot":
                raise slot.error(f'found <{slot.name}>, expected <slot type="..." name="..."/>')
            slot_name, kind = slot.required("name"), slot.required("type")
            if slot_name in slots:
                raise slot.error(f"the slot {shown(slot_name)} is declared twice")
            if schema.types.setdefault(slot_name, kind) != kind:
                raise slot.error(
                    f"{shown(slot_name)} has the type {schema.types[slot_name]} elsewhere"
                )
            slots.append(slot_name)
    return schema


def _mostly_among(values: Counter[str], others: Counter[str]) -> bool:
    return sum(count for value, count in values.items() if value in others) > 0.6 * values.total()


def derive_schema(data: Sequence[Parse]) -> Schema:
    """Slots share a type if their names differ only by a role, or if they share their values."""
    tasks: dict[str, set[str]] = defaultdict(set)
    values: dict[str, Counter[str]] = defaultdict(Counter)
    types = {}
    for parse in data:
        tasks[parse.intent or ""].update(slot.name for slot in parse.slots)
        for slot in parse.slots:
            types[slot.name] = _ROLE.sub("", slot.name) or slot.name
            values[types[slot.name]][slot.value] += 1
    merged: dict[str, str] = {}
    for kind in sorted(values, key=lambda kind: (-values[kind].total(), kind)):
        alike = (
            other
            for other in dict.fromkeys(merged.values())
            if _mostly_among(values[kind], values[other])
            and _mostly_among(values[other], values[kind])
        )
        merged[kind] = next(alike, kind)
    return Schema(
        {task: sorted(slots) for task, slots in sorted(tasks.items())},
        {slot: merged[kind] for slot, kind in sorted(types.items())},
        is_derived=True,
    )
