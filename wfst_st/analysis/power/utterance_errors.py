"""One hypothesis against its reference."""

from __future__ import annotations

import functools
import itertools
import re
from dataclasses import dataclass

from wfst_st.analysis.power.alignment import power_alignment
from wfst_st.analysis.power.equivalence import normalized
from wfst_st.analysis.power.pairs import Pair, word_alignment
from wfst_st.evaluate.metrics import edit_errors
from wfst_st.pronounce.pronouncer import Pronouncer
from wfst_st.text.moses import detokenized
from wfst_st.text.normalize import split_words

_NUMBER_IN_PUNCTUATION = re.compile(r"\W*?(-?[$£€]?\d+(?:[,.:]\d+)*%?)\W*")
_ACRONYM = re.compile(r"\b[A-Z]{2,}\b")


@dataclass(frozen=True)
class UtteranceErrors:
    wer: list[Pair]  # aligned word by word, split as for scoring
    power: list[Pair]  # aligned by phones, with compounds and numbers whole
    normalized: str  # the hypothesis, written as the reference is wherever the two agree
    typed_errors: int  # word errors between the two texts as they were typed
    normalized_errors: int  # word errors of `normalized`

    @classmethod
    def of(
        cls, reference: str, hypothesis: str, pronouncer: Pronouncer, *, normalize: bool
    ) -> UtteranceErrors:
        if normalize:
            reference, hypothesis = detokenized(reference), detokenized(hypothesis)
        ref_scored = split_words(reference, normalize)
        hyp_scored = split_words(hypothesis, normalize)
        wer = word_alignment(ref_scored, hyp_scored)

        ref_tokens = reference.split()
        hyp_tokens = hypothesis.split()
        words_by_token = [_written_words(token, normalize) for token in ref_tokens]
        ref_written = list(itertools.chain.from_iterable(words_by_token))
        hyp_written = [word for token in hyp_tokens for word in _written_words(token, normalize)]
        if ref_written == ref_scored and hyp_written == hyp_scored:
            written = wer
        else:
            written = word_alignment(ref_written, hyp_written)
        power = power_alignment(written, pronouncer, _acronyms(reference) | _acronyms(hypothesis))

        typed_forms = _typed_forms(ref_tokens, words_by_token)
        rewritten = _as_the_reference(normalized(power, pronouncer.is_english), typed_forms)
        rewritten_scored = split_words(rewritten, normalize)
        return cls(
            wer=wer,
            power=power,
            normalized=rewritten,
            typed_errors=edit_errors(hyp_tokens, ref_tokens),
            normalized_errors=edit_errors(rewritten_scored, ref_scored),
        )


@functools.lru_cache(1 << 16)
def _written_words(token: str, normalize: bool) -> list[str]:
    """As `split_words`, but "face-to-face", "$3.50" and "7:30" stay whole, as they are said."""
    words = split_words(token, normalize)
    if not normalize or token.isalnum():
        return words
    if number := _NUMBER_IN_PUNCTUATION.fullmatch(token):
        return [number[1]]
    compound = "-".join(words)
    if len(words) > 1 and compound in token.lower():
        return [compound]
    return words


def _acronyms(text: str) -> set[str]:
    """In lower case. In a text that is all in capitals, none can be told."""
    if text.isupper():
        return set()
    return {word.lower() for word in _ACRONYM.findall(text)}


def _typed_forms(tokens: list[str], words_by_token: list[list[str]]) -> list[str]:
    """Each word with its case and punctuation, unless it shares its token with other words."""
    forms: list[str] = []
    for token, words in zip(tokens, words_by_token, strict=True):
        if len(words) == 1:
            forms.append(token)
        elif words:
            forms += words
        elif forms:  # punctuation that stands alone goes with the word before it
            forms[-1] += f" {token}"
    return forms


def _as_the_reference(pairs: list[Pair], typed_forms: list[str]) -> str:
    """The hypothesis, in which a right word has the form that it has in the reference."""
    words: list[str] = []
    position = 0
    for pair in pairs:
        if pair.ref != pair.hyp:
            words += pair.hyp
        else:
            words.append(typed_forms[position])
        position += len(pair.ref)
    return " ".join(words)
