"""Prepares training text, so that every rule which reads a number also writes it.

A number that both sides of a pair have becomes a class, such as <time>, and is linked to its
twin alone. The search then writes the very number that was read in the class's place.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Ints
from wfst_st.formats.corpora.parallel import ParallelText, corpus_words
from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.text.numbers import CLASSES, NUMBER, class_of, essence, find_numbers
from wfst_st.text.segment import lacks_spaces, segmented

_ON_PURPOSE = 0.03  # if more pairs have digits for the source's words, the corpus means them to
_MOST_HEARD = 300  # plain numbers that stay words too, so that a compiled graph can hear them
_Span = tuple[int, int]


class _Side(NamedTuple):
    """A sentence with classes in place of some numbers."""

    words: list[str]
    places: dict[_Span, int]  # of each class among the words, by its number's span in the line
    moved: list[int]  # for each word of the line as it was, its place now


def _masked(line: str, classes: dict[_Span, str], *, segments: bool) -> _Side:
    side = _Side([], {}, [])

    def add(text: str) -> None:
        for word in corpus_words(text, normalize=True):
            side.moved.append(len(side.words))
            side.words.extend(segmented(word) if segments else [word])

    position = 0
    for (start, end), name in sorted(classes.items()):
        add(line[position:start])
        side.places[start, end] = len(side.words)
        side.moved.extend([len(side.words)] * len(corpus_words(line[start:end], normalize=True)))
        side.words.append(name)
        position = end
    add(line[position:])
    return side


def _twins(source: str, target: str) -> tuple[dict[_Span, _Span], bool]:
    """The target's span for each number of the source that it has; and whether it has others."""
    spare = list(find_numbers(target))
    twins = {}
    for start, end in find_numbers(source) if spare else ():
        wanted = essence(source[start:end])
        if twin := next((span for span in spare if essence(target[slice(*span)]) == wanted), None):
            twins[start, end] = twin
            spare.remove(twin)
    return twins, bool(spare)


class _Pair(NamedTuple):
    source: _Side
    target: _Side
    links: list[tuple[int, int]]  # of the classes, in the source's order

    def swaps_alike(self) -> bool:
        """Within a rule, numbers of one class are taken to keep their order."""
        last: dict[str, int] = {}
        for source, target in self.links:
            if last.get(self.source.words[source], -1) > target:
                return True
            last[self.source.words[source]] = target
        return False

    def settled(self, links: list[list[int]], *, is_monotone: bool) -> list[tuple[int, int]]:
        """None if the pair cannot be used: in a monotone tuple, a number must not wait."""
        sources, targets = ({link[side] for link in self.links} for side in (0, 1))
        kept = [(s, t) for s, t in links if s not in sources and t not in targets] + self.links
        waits = any(s > source and t < target for source, target in self.links for s, t in kept)
        return [] if self.swaps_alike() or (is_monotone and waits) else sorted(kept)


@dataclass(frozen=True)
class ClassedText:
    """`text` has the original lines, and words with classes. Further pairs may follow those."""

    text: ParallelText
    is_segmented: tuple[bool, bool]  # the source and the target
    _changed: dict[int, _Pair]  # by sentence
    _inventing: frozenset[int]  # the sentences whose target has a number from nowhere

    @classmethod
    def of(cls, text: ParallelText) -> ClassedText:
        is_segmented = (lacks_spaces(text.lines[0]), lacks_spaces(text.lines[1]))
        changed, inventing = {}, set()
        plain = Counter[str]()
        for number, (source, target) in enumerate(zip(*text.lines, strict=True)):
            twins, invents = _twins(source, target)
            if invents:
                inventing.add(number)
            if twins or any(is_segmented):
                changed[number] = _classed_pair(source, target, twins, is_segmented)
                plain.update(filter(str.isdecimal, (source[slice(*span)] for span in twins)))
        if len(inventing) > _ON_PURPOSE * len(text.source):
            inventing = set()
        if not changed:
            return cls(text, is_segmented, {}, frozenset(inventing))

        used = {pair.source.words[place] for pair in changed.values() for place, _ in pair.links}
        alone = [name for name in CLASSES if name in used or (used and name == NUMBER)]
        alone += [word for word, _ in plain.most_common(_MOST_HEARD)]
        for number, word in enumerate(alone, len(text.source)):
            changed[number] = _Pair(_Side([word], {}, []), _Side([word], {}, []), [(0, 0)])
        sides = [list(side.words()) + [[]] * len(alone) for side in (text.source, text.target)]
        for number, pair in changed.items():
            sides[0][number], sides[1][number] = pair.source.words, pair.target.words
        source_side, target_side = map(Sentences.from_words, sides)
        classed = replace(text, source=source_side, target=target_side)
        return cls(classed, is_segmented, changed, frozenset(inventing))

    def moved(self, links: Ints) -> Ints:
        """Links between the words of the original text, as links between these."""
        moved = links.copy()
        for row in np.flatnonzero(np.isin(links[:, 0], list(self._changed))).tolist():
            number, *places = links[row].tolist()
            for column, (side, place) in enumerate(
                zip(self._changed[number][:2], places, strict=True), 1
            ):
                moved[row, column] = side.moved[min(place, len(side.moved) - 1)]
        return np.unique(moved, axis=0)

    def settled(self, links: Ints, *, is_monotone: bool) -> Ints:
        """With each class linked to its twin alone, and no links in pairs that would mislead."""
        with_classes = {number: pair for number, pair in self._changed.items() if pair.links}
        if not (with_classes or self._inventing):
            return links
        is_redone = np.isin(links[:, 0], list(with_classes))
        given: dict[int, list[list[int]]] = {number: [] for number in with_classes}
        for number, *link in links[is_redone].tolist():
            given[number].append(link)
        redone = [
            (number, *link)
            for number, pair in with_classes.items()
            for link in pair.settled(given[number], is_monotone=is_monotone)
        ]
        links = np.vstack([links[~is_redone], np.array(redone, np.int32).reshape(-1, 3)])
        links = links[~np.isin(links[:, 0], list(self._inventing))]
        return links[np.argsort(links[:, 0], kind="stable")]


def _classed_pair(
    source: str, target: str, twins: dict[_Span, _Span], is_segmented: Sequence[bool]
) -> _Pair:
    classes = {span: class_of(source[slice(*span)]) or NUMBER for span in twins}
    left = _masked(source, classes, segments=is_segmented[0])
    right = _masked(
        target, {twins[span]: classes[span] for span in twins}, segments=is_segmented[1]
    )
    return _Pair(left, right, [(left.places[span], right.places[twins[span]]) for span in twins])
