"""Learns which kinds of guess at an unknown word are mostly right.

The words that training saw once are held out, and guessed from the others.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from wfst_st.base.arrays import Indices, row_of_item, unpack_pairs
from wfst_st.text.normalize import without_accents
from wfst_st.translate.align.aligned import Aligned
from wfst_st.translate.lexicon import FORWARD, Lexicon
from wfst_st.translate.search.spelling import Speller, cognate_kind, stem_kinds

_MOST_TRIALS = 4000
_STEM = 4  # letters that two forms of a translation share
_PRIOR_TRIALS = 2  # that a wider kind's record counts for


def _without_singletons(words: Sequence[str], ids: Indices) -> list[str]:
    counts = np.bincount(ids, minlength=len(words)).tolist()
    return [word if count > 1 else "" for word, count in zip(words, counts, strict=True)]


def _trials(aligned: Aligned, lexicon: Lexicon) -> Iterator[tuple[Sequence[str], bool]]:
    """The kinds of each guess, the widest first, and whether the pair's target bears it out."""
    sources, ids, targets = aligned.source_words(), aligned.source_word_ids(), aligned.target
    kept_targets = _without_singletons(targets.vocabulary, targets.ids)
    speller = Speller(_without_singletons(sources, ids), kept_targets)
    as_they_stand = set(kept_targets)
    linked = unpack_pairs(lexicon.pairs[np.argsort(lexicon.probabilities[FORWARD], kind="stable")])
    likeliest = dict(zip(*(side.tolist() for side in linked), strict=True))
    tokens = np.flatnonzero(np.bincount(ids)[ids] == 1)
    tokens = tokens[:: len(tokens) // _MOST_TRIALS + 1]
    for token, sentence in zip(tokens, row_of_item(aligned.source.starts)[tokens], strict=True):
        word = sources[ids[token]]
        if word in as_they_stand:
            continue
        said = targets.ids[targets.starts[sentence] : targets.starts[sentence + 1]].tolist()
        said_words = [without_accents(targets.vocabulary[number]) for number in said]
        if (like := speller.source_word(word)) is not None:
            translation = without_accents(targets.vocabulary[likeliest.get(like, 0)])
            is_right = any(other[:_STEM] == translation[:_STEM] for other in said_words)
            yield stem_kinds(word, sources[like]), is_right
        if (cognate := speller.target_word(word)) is not None:
            stem = without_accents(kept_targets[cognate])[:-1]
            is_right = word not in said_words and any(w.startswith(stem) for w in said_words)
            yield [cognate_kind(word, kept_targets[cognate])], is_right


def learn_guesses(aligned: Aligned, lexicon: Lexicon) -> dict[str, bool]:
    """Whether each kind is trusted. One is listed if it differs from its wider kind, or from no."""
    tried, right = Counter[str](), Counter[str]()
    wider: dict[str, str] = {}
    for kinds, is_right in _trials(aligned, lexicon):
        tried.update(kinds)
        right.update(kinds if is_right else ())
        wider.update(zip(kinds[1:], kinds, strict=False))

    def precision(kind: str) -> float:
        prior = precision(wider[kind]) if kind in wider else 0.25
        return (right[kind] + _PRIOR_TRIALS * prior) / (tried[kind] + _PRIOR_TRIALS)

    trusted = {kind: precision(kind) > 0.5 for kind in sorted(tried)}
    return {
        kind: is_good
        for kind, is_good in trusted.items()
        if is_good != trusted.get(wider.get(kind, ""), False)
    }
