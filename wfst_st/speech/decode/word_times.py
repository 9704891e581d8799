"""Finds each word's frames. A network's labels drift from their words, so the lexicon is used."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wfst_st.base.arrays import Ints
from wfst_st.speech.acoustic.model import Transitions

_BEAM = 20  # in phones that are skipped

_Pronunciations = Sequence[tuple[int, ...]]  # of one word
# By the phone before which a word ends: where the word before it ends, and where it starts itself.
_BackPointers = dict[int, tuple[int, int]]


def _phones_of(inputs: Ints, transitions: Transitions) -> tuple[list[int], list[int]]:
    """The phones of a path, and the frame at which each starts, with the end as one more."""
    exit_frames = np.flatnonzero(transitions.loop[inputs] != inputs)
    ends_phone = transitions.ends_phone[inputs[exit_frames]]
    starts_phone = np.append(True, ends_phone)[:-1]
    starts = exit_frames[starts_phone]
    phones = transitions.phone[inputs[starts]]
    return phones.tolist(), [*starts.tolist(), len(inputs)]


def _spelt(phones: Sequence[int], letters: Sequence[str]) -> tuple[int, ...]:
    """What has no letters, such as a pause, stands for itself."""
    texts = ((phone, letters[(phone - 1) % len(letters)]) for phone in phones)
    return tuple(code for phone, text in texts for code in [*map(ord, text)] or [-phone])


def _next_match(
    phones: Sequence[int], pronunciations: _Pronunciations, earliest: int
) -> tuple[int, list[int]]:
    """Where the word first starts, from `earliest` on, and the places where it may then end.

    The path may stop within the word or before it, so there is always a match.
    """
    start = earliest
    while True:
        ends = []
        for pronunciation in pronunciations:
            heard = tuple(phones[start : start + len(pronunciation)])
            if heard == pronunciation[: len(heard)]:
                ends.append(start + len(heard))
        if ends:
            return start, ends
        start += 1


def _advance(
    phones: Sequence[int], pronunciations: _Pronunciations, skipped_by_end: dict[int, int]
) -> tuple[dict[int, int], _BackPointers]:
    """Extends each alignment by one word, and keeps those within the beam."""
    extended: dict[int, int] = {}
    back_pointers: _BackPointers = {}
    for previous_end, skipped_before in skipped_by_end.items():
        start, ends = _next_match(phones, pronunciations, previous_end)
        skipped = skipped_before + start - previous_end
        for end in ends:
            if end not in extended or skipped < extended[end]:
                extended[end] = skipped
                back_pointers[end] = (previous_end, start)
    limit = min(extended.values()) + _BEAM
    return {end: skipped for end, skipped in extended.items() if skipped <= limit}, back_pointers


def word_frames(
    inputs: Ints,
    transitions: Transitions,
    words: Sequence[_Pronunciations],
    letters: Sequence[str] = (),
) -> list[tuple[int, int]] | None:
    """Each word's first frame and the one after its last, or None if one has no pronunciation.

    `inputs` has a transition id for each frame, and `words` the pronunciations of each word.
    Phones between words are pauses. The last words of a partial path may be unfinished.
    A model of word pieces has the `letters` of each token, since it may cut a word in any way.
    """
    phones, start_frames = _phones_of(inputs, transitions)
    if letters:
        spelt = [_spelt([phone], letters) for phone in phones]
        starts = [start for start, own in zip(start_frames, spelt, strict=False) for _ in own]
        phones, start_frames = [code for own in spelt for code in own], [*starts, len(inputs)]
        words = [[_spelt(spelling, letters) for spelling in word] for word in words]
    if not all(words):
        return None
    skipped_by_end = {0: 0}  # where the words so far may end, and how many phones that skips
    trellis = []
    for pronunciations in words:
        skipped_by_end, back_pointers = _advance(phones, pronunciations, skipped_by_end)
        trellis.append(back_pointers)

    # The best alignment has the most phones within words.
    end = max(skipped_by_end, key=lambda end: end - skipped_by_end[end])
    spans = []
    for back_pointers in reversed(trellis):
        previous_end, start = back_pointers[end]
        spans.append((start_frames[start], start_frames[end]))
        end = previous_end
    return spans[::-1]
