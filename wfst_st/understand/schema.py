"""Tasks and their typed slots: read from XML, or derived from labelled sentences."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.corpora.parses import Parse
from wfst_st.formats.xml import Element, read_xml
from wfst_st.io.source import PathLike

_SHARED_VALUES = 0.6  # of each type's values, that the other must have for the two to be one
# What starts a slot's name without changing its type, as in fromloc.city or to_city.
_ROLE = re.compile(
    r"^(?:.*\.|(?:from|to|via|start|end|source|target|origin|destination|depart(?:ure)?|"
    r"arriv(?:e|al)|return)[-_])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Schema:
    """A slot's name has one type, whichever tasks have it."""

    tasks: dict[str, list[str]]  # each intent's slots
    types: dict[str, str]  # each slot's type
    is_derived: bool = False  # guessed from the data, and not the user's own

    def check(self, data: Sequence[Parse], places: Sequence[str]) -> None:
        """Refuse an intent or a slot that the schema lacks."""
        for parse, place in zip(data, places, strict=True):
            if parse.intent is not None and parse.intent not in self.tasks:
                raise InputError(f"{place}: the schema has no task {shown(parse.intent)}")
            for slot in parse.slots:
                if slot.name not in self.tasks.get(parse.intent or "", ()):
                    raise InputError(
                        f"{place}: in the schema, {parse.intent} has no slot {shown(slot.name)}"
                    )


def read_schema(path: PathLike) -> Schema:
    """The <task> elements may stand alone, or within one element of any name."""
    elements = read_xml(path)
    if len(elements) == 1 and elements[0].local_name != "task":
        elements = elements[0].elements
    tasks: dict[str, list[str]] = {}
    types: dict[str, str] = {}
    for task in elements:
        if task.local_name != "task":
            raise task.error(f'found <{task.name}>, expected <task name="...">')
        name = task.required("name")
        if name in tasks:
            raise task.error(f"the task {shown(name)} is declared twice")
        tasks[name] = _read_slots(task, types)
    return Schema(tasks, types)


def _read_slots(task: Element, types: dict[str, str]) -> list[str]:
    """Gives the task's slots, and adds their types to `types`."""
    names = []
    for slot in task.elements:
        if slot.local_name != "slot":
            raise slot.error(f'found <{slot.name}>, expected <slot type="..." name="..."/>')
        name = slot.required("name")
        slot_type = slot.required("type")
        if name in names:
            raise slot.error(f"the slot {shown(name)} is declared twice")
        if types.setdefault(name, slot_type) != slot_type:
            raise slot.error(f"{shown(name)} has the type {types[name]} elsewhere")
        names.append(name)
    return names


def _mostly_among(values: Counter[str], others: Counter[str]) -> bool:
    shared = sum(count for value, count in values.items() if value in others)
    return shared > _SHARED_VALUES * values.total()


def _merged_types(values: Mapping[str, Counter[str]]) -> dict[str, str]:
    """For each type, the commonest that has much the same values, which may be itself."""
    merged = {}
    kept: list[str] = []
    for slot_type in sorted(values, key=lambda name: (-values[name].total(), name)):
        ours = values[slot_type]
        for other in kept:
            if _mostly_among(ours, values[other]) and _mostly_among(values[other], ours):
                merged[slot_type] = other
                break
        else:
            merged[slot_type] = slot_type
            kept.append(slot_type)
    return merged


def derive_schema(data: Sequence[Parse]) -> Schema:
    """Slots share a type if their names differ only by a role, or if they share their values."""
    tasks: dict[str, set[str]] = defaultdict(set)
    types = {}
    values: dict[str, Counter[str]] = defaultdict(Counter)  # by type
    for parse in data:
        tasks[parse.intent or ""].update(slot.name for slot in parse.slots)
        for slot in parse.slots:
            slot_type = _ROLE.sub("", slot.name) or slot.name
            types[slot.name] = slot_type
            values[slot_type][slot.value] += 1
    merged = _merged_types(values)
    return Schema(
        tasks={task: sorted(slots) for task, slots in sorted(tasks.items())},
        types={slot: merged[slot_type] for slot, slot_type in sorted(types.items())},
        is_derived=True,
    )
