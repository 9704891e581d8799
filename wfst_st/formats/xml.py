"""A small XML tree with line numbers. Entities are refused, and nothing is ever fetched."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from xml.parsers import expat

from wfst_st.errors import InputError, shown
from wfst_st.formats.source import PathLike
from wfst_st.formats.text import read_declared_text

_MAX_DEPTH = 150
_DECLARATION = re.compile(r"\s*<\?xml\s.*?\?>", re.DOTALL)


@dataclass
class Element:
    """Names in a namespace are `URI local`. Text stands among the children."""

    name: str
    attributes: dict[str, str]
    place: str
    children: list[Element | str] = field(default_factory=list)

    @property
    def elements(self) -> list[Element]:
        return [child for child in self.children if isinstance(child, Element)]

    @property
    def text(self) -> str:
        return "".join(child for child in self.children if isinstance(child, str))

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def required(self, attribute: str) -> str:
        if not self.attributes.get(attribute, "").strip():
            raise self.error(f'expected {attribute}="..." in <{self.name.split()[-1]}>')
        return self.attributes[attribute].strip()


def read_xml(path: PathLike) -> list[Element]:
    """The outermost elements. There may be several, as in a list of annotations."""
    name = os.fspath(path)
    text = read_declared_text(path, rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    path_down = [Element("", {}, name)]

    def place() -> str:
        return f"{name}, line {parser.CurrentLineNumber}"

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(path_down) > _MAX_DEPTH:
            raise InputError(f"{place()}: elements are nested more than {_MAX_DEPTH} deep")
        path_down.append(Element(tag, attributes, place()))
        path_down[-2].children.append(path_down[-1])

    def characters(data: str) -> None:
        children = path_down[-1].children
        before = children.pop() if children and isinstance(children[-1], str) else ""
        children.append(f"{before}{data}")

    def refuse_entity(entity: str, *_: object) -> None:
        raise InputError(f"{place()}: XML entities are not expanded; write {shown(entity)} out")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: path_down.pop()
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    wrapped = "<!DOCTYPE" not in text
    try:
        parser.Parse(f"<file>{text}</file>" if wrapped else text, True)
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        if len(path_down) > 1 + wrapped:
            element = path_down[-1]
            line = element.place.rpartition(" ")[2]
            problem += f"; expected </{element.name.split()[-1]}> for line {line} at some point"
        raise InputError(f"{name}, line {error.lineno}: not well-formed XML: {problem}") from None
    top = path_down[0].elements[0] if wrapped else path_down[0]
    if top.text.strip() or not top.elements:
        raise InputError(f"{name}: expected XML elements, found {shown(top.text.strip())}")
    return top.elements
