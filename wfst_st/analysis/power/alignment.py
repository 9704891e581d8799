"""Corrects a word alignment by aligning the phones of its errors (Ruiz and Federico 2015)."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from wfst_st._core import _native
from wfst_st.analysis.power.pairs import Pair, hypothesis_words, reference_words
from wfst_st.pronounce.pronouncer import Pronouncer

_WORD_BOUNDARY = "|"
_SYLLABLE_BOUNDARY = "#"
# The kinds of token. The core substitutes a vowel for a vowel, or a consonant for a consonant.
_BOUNDARY, _VOWEL, _CONSONANT = range(3)
_KIND_BITS = 2  # the core finds a token's kind in the low bits of its code
_GAP = -1  # the core's position for a side that has no token there
_MAX_SPAN = 100  # pairs of words. A longer run of errors is aligned in parts.


@dataclass
class _Word:
    """A word, and how much of it is aligned with phones of the other side."""

    text: str
    syllables: int = 0
    aligned_vowels: int = 0
    aligned_phones: int = 0


@dataclass
class _Side:
    """The phones and boundaries of some words of the reference, or of the hypothesis."""

    tokens: list[str] = field(default_factory=lambda: [_WORD_BOUNDARY])
    kinds: list[int] = field(default_factory=lambda: [_BOUNDARY])
    # A word boundary is owned by the word that it ends, so the first has no owner.
    owners: list[_Word | None] = field(default_factory=lambda: [None])

    def add(self, token: str, kind: int, word: _Word) -> None:
        self.tokens.append(token)
        self.kinds.append(kind)
        self.owners.append(word)


@dataclass
class _Group:
    """The words that one side has begun since a word last ended on both sides."""

    side: _Side
    words: list[_Word] = field(default_factory=list)
    is_in_word: bool = False

    def take(self, position: int, has_partner: bool) -> None:
        """Go past one token. With `has_partner`, it is aligned with a token and not a gap."""
        word = self.side.owners[position]
        if word is None:
            return
        if not self.is_in_word:
            self.words.append(word)
        kind = self.side.kinds[position]
        self.is_in_word = kind != _BOUNDARY or self.side.tokens[position] != _WORD_BOUNDARY
        if has_partner and kind != _BOUNDARY:
            word.aligned_phones += 1
            if kind == _VOWEL:
                word.aligned_vowels += 1


def _side(
    words: Sequence[str], other_words: Sequence[str], pronouncer: Pronouncer, acronyms: set[str]
) -> _Side:
    side = _Side()
    for text in words:
        # A number can be read in several ways, and the other side's words choose among them.
        has_digit = any(map(str.isdigit, text))
        heard = frozenset(other_words) if has_digit else frozenset()
        syllables = pronouncer.syllables(text, text in acronyms, heard)
        word = _Word(text, len(syllables))
        for syllable in syllables:
            side.add(_SYLLABLE_BOUNDARY, _BOUNDARY, word)
            for phone in syllable:
                side.add(phone, _VOWEL if pronouncer.is_vowel(phone) else _CONSONANT, word)
        side.add(_WORD_BOUNDARY, _BOUNDARY, word)
    return side


def _aligned(reference: _Side, hypothesis: _Side) -> list[list[int]]:
    """Rows of a position in the reference and one in the hypothesis. Either may be `_GAP`."""
    ids: dict[tuple[str, int], int] = {}

    def codes(side: _Side) -> list[int]:
        return [
            (ids.setdefault((token, kind), len(ids)) << _KIND_BITS) + kind
            for token, kind in zip(side.tokens, side.kinds, strict=True)
        ]

    rows: list[list[int]] = _native.align_phones(codes(reference), codes(hypothesis)).tolist()
    return rows


def _is_extra(word: _Word, side: list[_Word], other_side: list[_Word]) -> bool:
    """Whether nothing answers to the word, or it is a syllable more than the other side has."""
    if len(side) == len(other_side) == 1:  # a plain substitution stays one
        return False
    if not word.aligned_phones:
        return True
    if word.aligned_vowels or len(side) == 1:
        return False
    return sum(each.syllables for each in side) > sum(each.syllables for each in other_side)


def _pop_extras(reference: list[_Word], hypothesis: list[_Word], end: int) -> list[Pair]:
    """Take extra words off one end (0 or -1) of a span, as deletions and insertions."""
    pairs = []
    while reference and _is_extra(reference[end], reference, hypothesis):
        pairs.append(Pair((reference.pop(end).text,), ()))
    while hypothesis and _is_extra(hypothesis[end], hypothesis, reference):
        pairs.append(Pair((), (hypothesis.pop(end).text,)))
    return pairs


def _pairs_of_span(reference: list[_Word], hypothesis: list[_Word]) -> Iterator[Pair]:
    """One pair for the span, and one for each extra word at its ends."""
    leading = _pop_extras(reference, hypothesis, end=0)
    trailing = _pop_extras(reference, hypothesis, end=-1)
    yield from leading
    if reference and hypothesis:
        yield Pair(tuple(word.text for word in reference), tuple(word.text for word in hypothesis))
    else:
        yield from (Pair((word.text,), ()) for word in reference)
        yield from (Pair((), (word.text,)) for word in hypothesis)
    yield from reversed(trailing)


def _regrouped(pairs: Sequence[Pair], pronouncer: Pronouncer, acronyms: set[str]) -> Iterator[Pair]:
    """Words belong together up to where a word ends on both sides."""
    ref_words = reference_words(pairs)
    hyp_words = hypothesis_words(pairs)
    reference = _Group(_side(ref_words, hyp_words, pronouncer=pronouncer, acronyms=acronyms))
    hypothesis = _Group(_side(hyp_words, ref_words, pronouncer=pronouncer, acronyms=acronyms))
    for ref_position, hyp_position in _aligned(reference.side, hypothesis.side):
        if ref_position != _GAP:
            reference.take(ref_position, has_partner=hyp_position != _GAP)
        if hyp_position != _GAP:
            hypothesis.take(hyp_position, has_partner=ref_position != _GAP)
        if not reference.is_in_word and not hypothesis.is_in_word:
            yield from _pairs_of_span(reference.words, hypothesis.words)
            reference.words = []
            hypothesis.words = []


def power_alignment(
    pairs: Sequence[Pair], pronouncer: Pronouncer, acronyms: set[str]
) -> list[Pair]:
    """Align anew each run of errors that has a substitution and more.

    `acronyms` are the words, in lower case, that are spelt out if the lexicon lacks them.
    """
    result: list[Pair] = []
    for is_right, run in itertools.groupby(pairs, key=lambda pair: pair.ref == pair.hyp):
        if is_right:
            result += run
            continue
        errors = list(run)
        for start in range(0, len(errors), _MAX_SPAN):
            part = errors[start : start + _MAX_SPAN]
            has_substitution = any(pair.ref and pair.hyp for pair in part)
            if has_substitution and len(part) > 1:
                result += _regrouped(part, pronouncer, acronyms)
            else:
                result += part
    return result
