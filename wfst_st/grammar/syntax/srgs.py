"""The XML form of the W3C's Speech Recognition Grammar Specification, 1.0."""

from __future__ import annotations

import math
import re
from pathlib import Path

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.xml import Element, read_xml
from wfst_st.grammar.syntax.builder import MAX_WEIGHT, SPECIAL_RULES, GrammarBuilder
from wfst_st.grammar.syntax.notation import Notation, Setting
from wfst_st.grammar.syntax.tags import Tag, TagReader
from wfst_st.grammar.tree import Choice, Expansion, Grammar, Reference, Repeat, Rule, Words

NAMESPACE = "http://www.w3.org/2001/06/grammar"
_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
# By media type: the suffixes of files that are of the other form.
_OTHER_SUFFIXES = {
    "application/srgs+xml": (".gram", ".jsgf"),
    "application/srgs": (".grxml", ".xml"),
}
_HEADER_ELEMENTS = ("meta", "metadata", "lexicon", "tag")
_REPEAT = re.compile(r"\s*(?P<least>[0-9]{1,9})(?P<range>-(?P<most>[0-9]{1,9})?)?\s*")
_ABSOLUTE_URI = re.compile(r"[a-z][\w+.-]+:|/")


def _kind(element: Element) -> str | None:
    """The element's name, or None if it is from some other vocabulary."""
    namespace, _, name = element.name.rpartition(" ")
    return name if namespace == NAMESPACE else None


def _number(element: Element, attribute: str, *, default: float, most: float) -> float:
    try:
        value = float(element.attributes.get(attribute, default))
    except ValueError:
        value = math.nan
    if not 0 <= value <= most:
        written = shown(element.attributes[attribute])
        raise element.error(f"found {attribute}={written}, expected a number from 0 to {most:g}")
    return value


def repeat_counts(written: str) -> tuple[int, int | None] | None:
    """The least and the most, which is None for no limit. None if these are no counts."""
    counts = _REPEAT.fullmatch(written)
    if counts is None:
        return None
    least = int(counts["least"])
    if not counts["most"]:
        return least, None if counts["range"] else least
    return (least, int(counts["most"])) if int(counts["most"]) >= least else None


def reference_to(location: str, media_type: str | None, base: str, place: str) -> Reference:
    uri, _, rule = location.partition("#")
    if not (uri or rule):
        raise InputError(f"{place}: found {shown(location)}, expected a file or a #rule")
    if media_type not in (None, *_OTHER_SUFFIXES):
        raise InputError(f"{place}: found the type {shown(media_type or '')}, expected SRGS's")
    if media_type and uri.endswith(_OTHER_SUFFIXES[media_type]):
        raise InputError(f"{place}: {shown(uri)} is declared as {media_type}, but is not named so")
    if uri and not _ABSOLUTE_URI.match(uri):
        uri = base[: base.rfind("/") + 1] + uri
    return Reference(place, rule or None, uri=uri or None)


def _check_top(top: Element) -> None:
    if _kind(top) != "grammar":
        raise top.error(f'expected <grammar xmlns="{NAMESPACE}" ...>')
    if top.required("version") != "1.0":
        raise top.error('expected version="1.0"')
    if top.attributes.get("mode", "voice") != "voice":
        raise top.error('expected mode="voice"; DTMF grammars are not read')
    if not top.attributes.get(f"{_XML_NAMESPACE} lang"):
        raise top.error('expected a language in <grammar>, such as xml:lang="en-US"')
    if top.text.strip():
        raise top.error(f"found {shown(top.text.strip())} outside any <rule>")


def _base_uri(top: Element) -> str:
    """From xml:base, or else from a <meta> element."""
    base = top.attributes.get(f"{_XML_NAMESPACE} base")
    if base is not None:
        return base
    for element in top.elements:
        if _kind(element) == "meta" and element.attributes.get("name") == "base":
            return element.attributes.get("content", "")
    return ""


class _Reader:
    def __init__(self, path: Path, top: Element) -> None:
        self._top = top
        grammar = Grammar(path, root=top.attributes.get("root"))
        self._builder = GrammarBuilder(grammar, reserved=SPECIAL_RULES)
        grammar.language = top.attributes[f"{_XML_NAMESPACE} lang"]
        self._base = _base_uri(top)
        self._tags = TagReader(top.attributes.get("tag-format", ""))

    def grammar(self) -> Grammar:
        for element in self._top.elements:
            kind = _kind(element)
            if kind == "rule":
                self._builder.define(self._rule(element))
            elif kind is not None and kind not in _HEADER_ELEMENTS:
                raise element.error(f"found <{kind}>, expected <rule>")
        grammar = self._builder.grammar
        if grammar.root is not None and grammar.root not in grammar.rules:
            raise self._top.error(f"the root rule {shown(grammar.root)} is not defined")
        self._tags.finish(grammar)
        return grammar

    def _rule(self, element: Element) -> Rule:
        name = self._tags.rule = element.required("id")
        scope = element.attributes.get("scope", "private")
        if scope not in ("public", "private"):
            raise element.error(f"found scope={shown(scope)}, expected public or private")
        only_examples = all(_kind(child) == "example" for child in element.elements)
        if only_examples and not element.text.strip():
            raise element.error(f"the rule <{name}> is empty; expected words or an <item/>")
        return Rule(name, self._content(element), element.place, is_public=scope == "public")

    def _content(self, parent: Element) -> Expansion:
        items: list[Expansion | Tag] = []
        for child in parent.children:
            if isinstance(child, str):
                if child.strip():
                    items.append(Words(child))
            elif _kind(child) == "tag":
                items.append(Tag(child.text, child.place))
            elif _kind(child) != "example":
                items.append(self._expansion(child))
        return self._tags.series(items)

    def _expansion(self, element: Element) -> Expansion:
        match _kind(element):
            case "item":
                return self._item(element)
            case "token":
                return Words(element.text)
            case "ruleref":
                return self._reference(element)
            case "one-of":
                return self._one_of(element)
            case None:  # an extension that we do not know, so its words may or may not be said
                return Repeat(self._content(element), least=0, most=1)
            case other:
                raise element.error(
                    f"found <{other}>, expected item, one-of, ruleref, token or tag"
                )

    def _one_of(self, element: Element) -> Choice:
        items = element.elements
        if not items or element.text.strip() or any(_kind(item) != "item" for item in items):
            raise element.error("expected one or more <item> in <one-of>, and nothing else")
        weights = tuple(_number(item, "weight", default=1, most=MAX_WEIGHT) for item in items)
        return Choice(tuple(map(self._item, items)), weights)

    def _item(self, element: Element) -> Expansion:
        content = self._content(element)
        if "repeat" not in element.attributes:
            return content
        written = element.attributes["repeat"]
        if (counts := repeat_counts(written)) is None:
            raise element.error(f"found repeat={shown(written)}, expected counts like 2, 0-1 or 1-")
        least, most = counts
        again = _number(element, "repeat-prob", default=0.5, most=1)
        return Repeat(content, least=least, most=most, again=again)

    def _reference(self, element: Element) -> Expansion:
        attributes = element.attributes
        if "special" in attributes:
            if attributes["special"] not in SPECIAL_RULES or "uri" in attributes:
                raise element.error("expected either uri, or special as NULL, VOID or GARBAGE")
            return SPECIAL_RULES[attributes["special"]]
        location, media_type = element.required("uri"), attributes.get("type")
        return self._builder.refer(reference_to(location, media_type, self._base, element.place))


def _into_namespace(element: Element) -> None:
    """A grammar that was cut from a VoiceXML page has none of its own."""
    waiting = [element]
    while waiting:
        element = waiting.pop()
        if " " not in element.name:
            element.name = f"{NAMESPACE} {element.name}"
        waiting += element.elements


def read_srgs(path: Path, setting: Setting) -> Grammar:
    top, *others = read_xml(path)
    if others:
        raise others[0].error("expected nothing after </grammar>")
    names_a_schema = any(name.endswith("chemaLocation") for name in top.attributes)
    if top.name == "grammar" and not names_a_schema:
        _into_namespace(top)
    _check_top(top)
    return _Reader(path, top).grammar()


NOTATION = Notation(
    suffixes=(".grxml", ".xml"),
    signature=re.compile(rb"\A<(\?xml|!|(\w+:)?grammar\s)"),
    read=read_srgs,
)
