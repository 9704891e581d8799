"""Warnings of parallel text whose sides do not belong together as they stand."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Doubles, Ints, Longs, row_of_item
from wfst_st.base.errors import counted, log
from wfst_st.formats.corpora.parallel import ParallelText
from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.io.source import PathLike
from wfst_st.text.normalize import split_words

_OFFSETS = (1, -1, 2, -2, 3, -3, 4, -4, 5, -5)  # lines by which the target may have slipped
_MOST_PAIRS = 500_000
_MARGIN = 0.25  # by which another line must fit better, on average, in standard deviations
_LEAST_EVIDENCE = 12.0  # the sum of that over a stretch
_USUAL_LEAD = 0.2  # by which a line fits its own better than a distant one, at the least
_LEAST_UNRELATED_EVIDENCE = 20.0  # twice the most that five sound corpora showed
_LEAST_LINKS = 4  # between a word and its usual translation
_SWAPPED_LOG_ODDS = 6.0  # on each side


class _Stretch(NamedTuple):
    evidence: float
    first: int
    last: int
    offset: int


def _best_stretch(gains: Doubles, offset: int) -> _Stretch:
    sums = np.append(0, np.cumsum(gains - _MARGIN))
    rises = sums - np.minimum.accumulate(sums)
    end = int(rises.argmax())
    return _Stretch(float(rises[end]), int(sums[: end + 1].argmin()), end - 1, offset)


def _standard_lengths(side: Sentences) -> Doubles:
    letters = np.array([len(word) + 1 for word in side.vocabulary])[side.ids]
    logs = np.log1p(np.bincount(row_of_item(side.starts), letters, len(side)))
    return np.asarray((logs - logs.mean()) / max(logs.std(), 0.1))


class _Fit:
    """How well each source line goes with a target line, by its length and by its common words."""

    def __init__(self, text: ParallelText, links: Ints) -> None:
        source, target = text.source, text.target
        self._count, self._size = len(source), len(target.vocabulary)
        self._lengths = _standard_lengths(source), _standard_lengths(target)
        sentence = links[:, 0]
        linked = source.ids[source.starts[sentence] + links[:, 1]].astype(np.int64) * self._size
        pairs, counts = np.unique(
            linked + target.ids[target.starts[sentence] + links[:, 2]], return_counts=True
        )
        usual = np.full(len(source.vocabulary), -1, np.int64)
        rarest_first = pairs[np.argsort(counts, kind="stable")][np.sort(counts) >= _LEAST_LINKS]
        usual[rarest_first // self._size] = rarest_first % self._size
        has_usual = usual[source.ids] >= 0
        self._lines: Longs = row_of_item(source.starts)[has_usual].astype(np.int64)
        self._expected = self._lines * self._size + usual[source.ids[has_usual]]
        self._present = np.sort(
            row_of_item(target.starts).astype(np.int64) * self._size + target.ids
        )

    def by_length(self, offset: int) -> Doubles:
        return -np.minimum(np.abs(self._lengths[0] - np.roll(self._lengths[1], -offset)), 1.5)

    def by_words(self, offset: int) -> Doubles:
        wanted = (self._expected + offset * self._size) % (self._count * self._size)
        found = self._present.take(np.searchsorted(self._present, wanted), mode="clip") == wanted
        totals = np.bincount(self._lines, minlength=self._count)
        return np.asarray(np.bincount(self._lines, found, self._count) / np.sqrt(totals + 1))


def _unrelated_stretch(fit: _Fit, count: int) -> _Stretch:
    """The lines that go no better with their own than with a distant one, by either measure."""
    far = count // 2
    gains = fit.by_length(far) - fit.by_length(0) + fit.by_words(far) - fit.by_words(0)
    return _best_stretch(np.clip(gains, -1.5, 1.5) + _MARGIN + _USUAL_LEAD, far)


def _slipped_stretch(fit: _Fit) -> _Stretch:
    """The lines that most clearly go with other lines than their own."""
    stretches = []
    for measure in (fit.by_length, fit.by_words):
        own = measure(0)
        stretches += [_best_stretch(np.clip(measure(n) - own, -1.5, 1.5), n) for n in _OFFSETS]
    return max(stretches)


def _foreignness(side: Sentences, other: Sentences) -> Doubles:
    """By sentence: the log odds that it is in the other side's language."""
    counts = np.bincount(other.ids, minlength=len(other.vocabulary))
    there = dict(zip(other.vocabulary, counts.tolist(), strict=True))
    elsewhere = np.array([there.get(word, 0) for word in side.vocabulary])
    here = np.bincount(side.ids, minlength=len(side.vocabulary))
    odds = np.clip(np.log((elsewhere + 1) / np.maximum(here, 1)), -3, 3)
    return np.asarray(np.bincount(row_of_item(side.starts), odds[side.ids], len(side)))


def warn_of_mismatch(text: ParallelText, links: Ints) -> None:
    """Only the given pairs are looked at, and not those that training has added after them."""
    count = min(len(text.numbers), _MOST_PAIRS)
    kept = np.arange(count)
    source, target = text.source.select(kept), text.target.select(kept)
    if not len(source.ids) or not len(target.ids):
        return
    fit = _Fit(replace(text, source=source, target=target), links[links[:, 0] < count])
    stretch, unrelated = _slipped_stretch(fit), _unrelated_stretch(fit, count)
    if stretch.evidence >= _LEAST_EVIDENCE:
        log.warning(
            "%s: the sides seem to be out of step from about line %d to line %d, where each "
            "translation stands %s too %s. Is a line missing there, or split in two?",
            text.name,
            text.numbers[stretch.first],
            text.numbers[stretch.last],
            counted(abs(stretch.offset), "line"),
            "late" if stretch.offset > 0 else "early",
        )
    elif unrelated.evidence >= _LEAST_UNRELATED_EVIDENCE:
        log.warning(
            "%s: from about line %d to line %d, the sides seem to be no translations of each "
            "other. Are lines missing, or was one side sorted?",
            text.name,
            text.numbers[unrelated.first],
            text.numbers[unrelated.last],
        )
    if count > 1 and text.lines[0] == text.lines[1]:
        log.warning("%s: the source and the target are the same text", text.name)
    least = np.minimum(_foreignness(source, target), _foreignness(target, source))
    if len(swapped := np.flatnonzero(least >= _SWAPPED_LOG_ODDS)):
        log.warning(
            "%s: the languages seem to be swapped in %s, such as at line %d",
            text.name,
            counted(len(swapped), "pair"),
            text.numbers[swapped[0]],
        )


def warn_if_source_language(
    path: PathLike, references: Sequence[str], source: Collection[str], target: Collection[str]
) -> None:
    """`source` and `target` are a model's words."""
    only_source, only_target = set(source) - set(target), set(target) - set(source)
    words = [word for text in references[:1000] for word in split_words(text, True)]
    if (
        sum(word in only_source for word in words)
        > 2 * sum(word in only_target for word in words) + 2
    ):
        log.warning(
            "%s seems to be in the model's source language. Are the input and the references "
            "swapped, or were SOURCE and TARGET at `train`?",
            os.fspath(path),
        )
