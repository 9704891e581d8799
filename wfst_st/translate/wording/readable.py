"""Gives a plain translation its capitals and punctuation, by a search through a `Style`."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import row_starts
from wfst_st.formats.corpora.sentences import RESERVED_WORDS, UNKNOWN
from wfst_st.lattice.lattice import Lattice, core_arrays
from wfst_st.ngram.estimate import estimate_ngrams
from wfst_st.text.normalize import split_at_words
from wfst_st.text.numbers import NUMBER, class_of
from wfst_st.translate.model import Pruning, weights_of
from wfst_st.translate.wording.questions import asks
from wfst_st.translate.wording.style import (
    MARK,
    QUESTION,
    STATEMENT,
    Style,
    as_text,
    as_token,
    end_token,
    kind_of,
    start_token,
)

_GAP = MARK  # the input between two words
_PRUNING = Pruning(width=4.0, stack_size=3, lattice_beam=math.inf, translations=16)
_SEPARATOR_BONUS = 0.4  # in nats; each separator is one more token to pay for
_CUT_REACH = 3  # words either side of where a sentence of the source would put the cut
_CUT_DISTANCE_COST = 0.7
_LONGEST_ABBREVIATION = 4  # with its point


class Plain(NamedTuple):
    """A translation that is to be made readable."""

    text: str
    source: str  # its words, as the model read them
    typed: Sequence[str]  # the same as they were given, if they were one sentence of text
    cased: Mapping[str, str]  # words whose case is settled, such as copied names
    terms: Mapping[str, str]  # phrases, each as a glossary writes it


class _Sentence(NamedTuple):
    words: list[str]
    kind: str


def _ending_kind(token: str) -> str | None:
    return None if token[-1:].isalnum() else kind_of(token[-3:].lstrip("0123456789"))


def _breaks(typed: Sequence[str]) -> list[tuple[int, str]]:
    """Where sentences end within the text, as a count of its tokens, and of what kind each is."""
    breaks = []
    for place, token in enumerate(typed[:-1], 1):
        following = "".join(typed[place : place + 2])  # a speaker's dash may stand alone
        kind = _ending_kind(token)
        may_be_short = kind == STATEMENT and len(token) <= _LONGEST_ABBREVIATION
        if kind and not may_be_short and following.lstrip('-–—¿¡"“«')[:1].isupper():
            breaks.append((place, kind))
    return breaks


class Typesetter:
    """A joint transducer: a word may become any of its cased forms, and a gap any separator."""

    def __init__(self, style: Style) -> None:
        self._style = style
        outputs: dict[str, list[list[int]]] = {_GAP: [[]]}
        separators = set(map(as_token, style.separators))
        for number, token in enumerate(style.lm.words[len(RESERVED_WORDS) :], len(RESERVED_WORDS)):
            outputs.setdefault(_GAP if token in separators else token.lower(), []).append([number])
        self._ids = {word: number for number, word in enumerate(outputs, 1)}
        tuples = [[], [], [], *itertools.chain.from_iterable(outputs.values())]
        first = row_starts([len(RESERVED_WORDS), *map(len, outputs.values())]).astype(np.int32)
        features = np.zeros((len(tuples), 1), np.float32)
        features[first[1] + 1 : first[2]] = _SEPARATOR_BONUS
        nothing = np.zeros(0, np.int32)
        self._core = _native.JointDecoder(
            tr=estimate_ngrams(nothing, np.zeros(2, np.int64), len(tuples), order=1).native,
            lm=style.lm.ngrams.native,
            lm_words=np.arange(len(style.lm.words), dtype=np.int32),
            tuples=(
                first,
                row_starts(list(map(len, tuples))).astype(np.int32),
                np.fromiter(itertools.chain.from_iterable(tuples), np.int32),
            ),
            features=features,
            target_words=style.lm.words,
            weights=weights_of(_native.PATH_FEATURES, {"lm": 1.0}),
            tuple_weights=[1.0],
            pruning=_PRUNING,
            reordering=None,
        )

    def _cut_cost(self, before: str, after: str, kind: str) -> float:
        lm = self._style.lm
        ending, start = (
            lm.ids_of(pair).tolist()
            for pair in ([before, end_token(kind)], [start_token(STATEMENT), after])
        )
        log_probs = lm.ngrams.log_probs
        alone = log_probs([ending[0], start[1]], from_start=False)[1]
        return alone - log_probs(ending, from_start=False)[1] - log_probs(start)[1]

    def _sentences(self, plain: Plain) -> list[_Sentence]:
        """As many as the source has, each cut near where the source's is."""
        words = plain.text.split()
        sentences, start = [], 0
        for place, kind in _breaks(plain.typed):
            guess = place * len(words) / len(plain.typed)
            costs = {
                cut: self._cut_cost(words[cut - 1], words[cut], kind)
                + _CUT_DISTANCE_COST * abs(cut - guess)
                for cut in range(start + 1, len(words))
                if abs(cut - guess) <= _CUT_REACH
            }
            if costs:
                cut = min(costs, key=costs.__getitem__)
                sentences.append(_Sentence(words[start:cut], kind))
                start = cut
        last_kind = _ending_kind(plain.typed[-1]) if plain.typed else None
        if last_kind is None:
            is_question = asks(self._style.question_weights, plain.source.split(), words)
            last_kind = QUESTION if is_question else STATEMENT
        return [*sentences, _Sentence(words[start:], last_kind)]

    def _request(self, sentence: _Sentence) -> _native.Request:
        tokens = [_GAP] * (2 * len(sentence.words) + 1)
        tokens[1::2] = sentence.words
        tokens[0], tokens[-1] = start_token(sentence.kind), end_token(sentence.kind)
        ids = [self._ids.get(token, 0) for token in tokens]
        as_target: list[int] = []
        spellings: list[str] = []
        if 0 in ids:
            spellings = [""] * len(tokens)
            for place in [place for place, number in enumerate(ids) if not number]:
                ids[place] = -2 - len(as_target)
                spellings[place], stand_in = self._unknown(tokens[place])
                as_target.append(stand_in)
        arrays = core_arrays(Lattice.from_words(tokens), (0, 0), ids)
        return arrays, tokens, as_target, (), spellings

    def _unknown(self, word: str) -> tuple[str, int]:
        """How it is written, and what the language model takes it for."""
        known = self._style.lm.word_ids
        if name := class_of(word):
            return word, known.get(name, known.get(NUMBER, UNKNOWN))
        return word.capitalize() if self._style.capitalises_rare_words else word, UNKNOWN

    def _joined(self, tokens: list[str], kind: str, cased: Mapping[str, str]) -> str:
        style = self._style
        pieces: list[str] = []
        separator = ""
        is_first = True
        for token in tokens:
            if token[0] == MARK:
                separator = as_text(token)
                continue
            token = cased.get(token.lower(), token) if cased else token
            if is_first and style.starts_with_capital and token.islower() and not class_of(token):
                token = token[0].upper() + token[1:]
            elif (
                pieces and separator != style.space and _is_number(token) and _is_number(pieces[-1])
            ):
                separator = separator if separator.endswith(" ") else " "  # or they would be one
            elif pieces and not separator and token.isascii() and pieces[-1].isascii():
                separator = " "
            pieces += (separator, token)
            separator, is_first = style.space, False
        opening, closing = style.edges[kind]
        return "".join([opening, *pieces, closing])

    def readable(self, plains: Sequence[Plain]) -> list[str]:
        by_plain = [self._sentences(plain) if plain.text else [] for plain in plains]
        requests = [self._request(sentence) for sentences in by_plain for sentence in sentences]
        found = (
            texts[0].split()[1:-1] for texts, *_ in self._core.decode(requests, 1, False, False)
        )
        readable = []
        for plain, sentences in zip(plains, by_plain, strict=True):
            joined = [self._joined(next(found), one.kind, plain.cased) for one in sentences]
            readable.append(_with_terms(self._style.space.join(joined), plain.terms))
        return readable


def _with_terms(text: str, terms: Mapping[str, str]) -> str:
    """A term in lower case keeps a capital that it got."""
    for plain, written in sorted(terms.items(), key=lambda term: len(term[0])):
        pattern = r"\W*".join(map(re.escape, plain.split()))
        ends = "".join(split_at_words(written)[-1:])

        def as_written(match: re.Match[str], written: str = written) -> str:
            return (
                match[0][0] + written[1:] if written.islower() and written[0].isalpha() else written
            )

        text = re.sub(
            rf"(?<!\w){pattern}(?:{re.escape(ends)})?(?!\w)", as_written, text, flags=re.I
        )
    return text


def _is_number(word: str) -> bool:
    return class_of(word) is not None
