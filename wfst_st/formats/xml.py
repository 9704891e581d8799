"""A small XML tree with line numbers. Entities are refused, and nothing is ever fetched."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from xml.parsers import expat

from wfst_st.base.errors import InputError, shown
from wfst_st.io.encodings import read_declared_text
from wfst_st.io.source import PathLike

_MAX_DEPTH = 150
_DECLARATION = re.compile(r"\s*<\?xml\s.*?\?>", re.DOTALL)
_DECLARED_ENCODING = rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)"""


@dataclass
class Element:
    """Names in a namespace are `URI local`. Text stands among the children."""

    name: str
    attributes: dict[str, str]
    place: str  # `FILE, line N`, for messages
    children: list[Element | str] = field(default_factory=list)

    @property
    def local_name(self) -> str:
        return self.name.split()[-1]

    @property
    def line(self) -> int:
        return int(self.place.rpartition(" ")[2])

    @property
    def elements(self) -> list[Element]:
        return [child for child in self.children if isinstance(child, Element)]

    @property
    def text(self) -> str:
        return "".join(child for child in self.children if isinstance(child, str))

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def required(self, attribute: str) -> str:
        """The value of an attribute that must be there and not be blank."""
        value = self.attributes.get(attribute, "").strip()
        if not value:
            raise self.error(f'expected {attribute}="..." in <{self.local_name}>')
        return value


class _TreeBuilder:
    """Gathers expat's events into Elements."""

    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        self._document = Element("", {}, file_name)
        self._open = [self._document]  # the elements not yet closed, outermost first
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._refuse_entity
        self._parser.SkippedEntityHandler = self._refuse_entity

    def parse(self, text: str) -> Element:
        """An element that holds the outermost ones of `text`."""
        if "<!DOCTYPE" in text:  # which cannot stand inside an element
            self._parse(text, outer_levels=1)
            return self._document
        # XML allows only one outermost element, so several need one around them.
        self._parse(f"<file>{text}</file>", outer_levels=2)
        return self._document.elements[0]

    def _parse(self, text: str, outer_levels: int) -> None:
        """The first `outer_levels` open elements are ours, and no message names them."""
        try:
            self._parser.Parse(text, True)
        except expat.ExpatError as error:
            problem = expat.ErrorString(error.code)
            if len(self._open) > outer_levels:
                unclosed = self._open[-1]
                problem += (
                    f"; expected </{unclosed.local_name}> for line {unclosed.line} at some point"
                )
            raise InputError(
                f"{self._file_name}, line {error.lineno}: not well-formed XML: {problem}"
            ) from None

    def _place(self) -> str:
        return f"{self._file_name}, line {self._parser.CurrentLineNumber}"

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) > _MAX_DEPTH:
            raise InputError(f"{self._place()}: elements are nested more than {_MAX_DEPTH} deep")
        element = Element(tag, attributes, self._place())
        self._open[-1].children.append(element)
        self._open.append(element)

    def _end(self, _tag: str) -> None:
        self._open.pop()

    def _characters(self, text: str) -> None:
        children = self._open[-1].children
        if children and isinstance(children[-1], str):
            children[-1] += text
        else:
            children.append(text)

    def _refuse_entity(self, entity: str, *_: object) -> None:
        raise InputError(
            f"{self._place()}: XML entities are not expanded; write {shown(entity)} out"
        )


def _without_declaration(text: str) -> str:
    """The text is decoded already. The declaration's line ends stay, to keep line numbers true."""
    declaration = _DECLARATION.match(text)
    if declaration is None:
        return text
    return "\n" * declaration[0].count("\n") + text[declaration.end() :]


def read_xml(path: PathLike) -> list[Element]:
    return parse_xml(read_declared_text(path, _DECLARED_ENCODING), os.fspath(path))


def parse_xml(text: str, name: str) -> list[Element]:
    """The outermost elements. There may be several, as in a list of annotations."""
    top = _TreeBuilder(name).parse(_without_declaration(text))
    stray_text = top.text.strip()
    if stray_text or not top.elements:
        raise InputError(f"{name}: expected XML elements, found {shown(stray_text)}")
    return top.elements
