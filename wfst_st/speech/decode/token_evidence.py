"""Evidence from tokens: the grammar's sentence against what Whisper writes when left to itself."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np
import regex
from rapidfuzz.distance import Levenshtein

from wfst_st.lattice.fillers import is_hesitation
from wfst_st.speech.decode.evidence import (
    CONTRADICTED,
    EMBEDDED,
    LONGER,
    MISFIT,
    UNCLEAR,
    UNEVEN,
    UNEXPLAINED,
    Evidence,
)
from wfst_st.speech.tokens.scorer import TokenScorer, text_costs
from wfst_st.text.normalize import fold_words
from wfst_st.text.spoken_forms import spoken_forms

_HESITATIONS = ("um", "uh")
_HESITATION_MARGIN = 7.5  # nats by which one may be less likely than the word that Whisper wrote
_LEAST_REPEAT = 3  # words that show a text to be starting again
_TELLING_LETTERS = 8  # of extra words; more say no more
_LETTERS_ADDED, _NATS_ADDED = 5, 4.0  # to divisors, so that no ratio is extreme
_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
_WORD_OR_CHARACTER = regex.compile(rf"[{_UNSPACED}]|[^{_UNSPACED}]+")


class CostedWord(NamedTuple):
    text: str
    cost: float


class Transcript(NamedTuple):
    text: str
    cost: float  # in nats
    words: Sequence[CostedWord] = ()  # as Whisper wrote them

    @classmethod
    def of(cls, tokens: Sequence[bytes], costs: Sequence[float], ending_cost: float) -> Transcript:
        starts = [at for at, token in enumerate(tokens) if at == 0 or token.startswith(b" ")]
        words = [
            CostedWord(b"".join(tokens[start:end]).decode(errors="ignore"), sum(costs[start:end]))
            for start, end in itertools.pairwise([*starts, len(tokens)])
        ]
        return cls("".join(word.text for word in words), sum(costs) + ending_cost, words)


class Rivalry(NamedTuple):
    """Of one window of speech."""

    own: Transcript  # the best that the grammar allows
    free: Transcript

    @classmethod
    def of(cls, own: Transcript, free: Transcript, scorer: TokenScorer) -> Rivalry:
        words = _said_once(free, own)
        if len(words) > len(fold_words(own.text)) > 0:
            words = _with_hesitations(words, scorer)
        return cls(own, free._replace(text=" ".join(words)))


def _said_once(free: Transcript, own: Transcript) -> list[str]:
    """Whisper tends to start again in a trimmed window."""
    words, allowed = fold_words(free.text), fold_words(own.text)
    for length in range(1, len(words)):
        again = words[length:]
        if again == words[: len(again)] and len(again) >= min(length, _LEAST_REPEAT):
            return words if words == allowed else words[:length]
    return words


def _with_hesitations(words: list[str], scorer: TokenScorer) -> list[str]:
    """Whisper seldom writes "um", and may put a word that sounds like it at either end."""
    first, *middle, last = words
    but_first, but_last = " ".join([*middle, last]), " ".join([first, *middle]).capitalize()
    texts = [f" {but_last} {last}"]
    texts += [f" {sound.capitalize()}, {but_first}" for sound in _HESITATIONS]
    texts += [f" {but_last}, {sound}" for sound in _HESITATIONS]
    as_heard, *costs = text_costs(scorer, texts)
    at_start, at_end = np.reshape(costs, (2, -1)).min(axis=1) - as_heard
    if at_start < _HESITATION_MARGIN:
        first = _HESITATIONS[0]
    if at_end < _HESITATION_MARGIN:
        last = _HESITATIONS[0]
    return [first, *middle, last]


def _as_spoken(words: Sequence[str], language: str) -> list[str]:
    spoken = []
    for word in words:
        if not is_hesitation(word):
            for part in next(iter(spoken_forms(word, language)), word).split():
                spoken += _WORD_OR_CHARACTER.findall(part)
    return spoken


def _without_extra_words(heard: Sequence[str], letters: str) -> str:
    """The letters of what was heard, less the words that have next to no match in `letters`."""
    kept = list(heard)
    distance = Levenshtein.distance(letters, "".join(kept))
    for place, word in enumerate(heard):
        kept[place] = ""
        without = Levenshtein.distance(letters, "".join(kept))
        if distance - without >= (len(word) if len(word) <= 2 else len(word) - 1):
            distance = without
        else:
            kept[place] = word
    return "".join(kept)


def _spoken_with_costs(transcript: Transcript, language: str) -> tuple[list[str], list[float]]:
    spoken: list[str] = []
    costs: list[float] = []
    for word in transcript.words:
        parts = _as_spoken(fold_words(word.text), language)
        spoken += parts
        costs += [word.cost / len(parts) for _ in parts]
    return spoken, costs


def _contradiction(rivalry: Rivalry, language: str) -> float:
    """The nats by which other words beat some of the grammar's, times their own probability.

    In noise Whisper also prefers other words, but then it is not sure of them.
    """
    own, own_costs = _spoken_with_costs(rivalry.own, language)
    free, free_costs = _spoken_with_costs(rivalry.free, language)
    worst = 0.0
    for kind, *bounds in SequenceMatcher(None, own, free, autojunk=False).get_opcodes():
        ours, theirs = slice(*bounds[:2]), slice(*bounds[2:])
        if kind == "replace" and "".join(own[ours]) != "".join(free[theirs]):
            free_cost = sum(free_costs[theirs])
            worst = max(worst, (sum(own_costs[ours]) - free_cost) * math.exp(-free_cost))
    return worst


def token_evidence(rivalries: Sequence[Rivalry], words: Sequence[str], language: str) -> Evidence:
    """`words` are the grammar's, which may be nearer to the free text than Whisper's spelling."""
    as_written = [word for _, free in rivalries for word in free.text.split()]
    heard = _as_spoken(as_written, language)
    heard_letters = "".join(heard)
    spelt = [word for own, _ in rivalries for word in fold_words(own.text)]
    forms = ("".join(_as_spoken(form, language)) for form in (spelt, words))
    letters = min(forms, key=lambda form: Levenshtein.distance(form, heard_letters))
    rest = _without_extra_words(heard, letters)
    extra = len(heard_letters) - len(rest)
    likeness = Levenshtein.normalized_similarity(letters, rest)
    cost = sum(own.cost for own, _ in rivalries)
    free_cost = sum(free.cost for _, free in rivalries)
    gap = 0.0 if letters == heard_letters else max(cost - free_cost, 0.0)
    contradiction = max(_contradiction(rivalry, language) for rivalry in rivalries)
    doubts = {
        MISFIT: math.log1p(gap / (free_cost + _NATS_ADDED)),  # it means less if Whisper is lost
        UNEVEN: math.log1p(Levenshtein.distance(letters, heard_letters)),
        CONTRADICTED: 0.0 if letters == heard_letters else contradiction,
        UNCLEAR: math.log1p(10 * cost / (len(letters) + _LETTERS_ADDED)),
        # Noise brings extra words too, but then it spoils the others as well.
        UNEXPLAINED: math.log1p(min(extra, _TELLING_LETTERS)) * likeness**3,
        EMBEDDED: float(extra > 0 and rest == letters),
        LONGER: math.log1p(max(len(heard_letters) - len(letters) - 1, 0)),
    }
    return Evidence(doubts, " ".join(as_written))
