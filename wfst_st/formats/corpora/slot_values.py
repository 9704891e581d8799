"""Slots that are given by their words alone, and names that seem misspelt."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from wfst_st.base.errors import InputError, log, shown
from wfst_st.text.normalize import fold_words

Place = tuple[int, int]  # a slot's first word, and the one after its last
_RARER_BY = 2  # times, than the name that it seems to be meant for
_MOST_WARNINGS = 10


def _occurrences(value: str, words: Sequence[str]) -> list[Place]:
    """Case and punctuation do not count."""
    parts = [(part, number) for number, word in enumerate(words) for part in fold_words(word)]
    folded, wanted = [part for part, _ in parts], fold_words(value)
    starts = (at for at in range(len(parts)) if wanted and folded[at : at + len(wanted)] == wanted)
    return [(parts[at][1], parts[at + len(wanted) - 1][1] + 1) for at in starts]


def places_of(
    values: Sequence[str], words: Sequence[str], taken: Iterable[Place] = ()
) -> list[Place]:
    """Longer values are placed first, and then equals from left to right."""
    placed: dict[int, Place] = {}
    used = list(taken)
    for index in sorted(range(len(values)), key=lambda index: -len(fold_words(values[index]))):
        found = _occurrences(values[index], words)
        free = [(a, b) for a, b in found if all(end <= a or b <= start for start, end in used)]
        if not free:
            problem = "is taken by another slot in" if found else "is not in"
            raise InputError(f"{shown(values[index])} {problem} {shown(' '.join(words), 80)}")
        # Slots are usually listed in the order in which they are said.
        _, earliest = placed.get(index - 1, (0, 0))
        placed[index] = next((place for place in free if place[0] >= earliest), free[0])
        used.append(placed[index])
    return [placed[index] for index in range(len(values))]


def _is_slip(name: str, other: str) -> bool:
    from rapidfuzz.distance import OSA

    ours, theirs = (re.sub(r"[\W_]", "", one.lower()) for one in (name, other))
    if re.sub(r"\d", "", ours) == re.sub(r"\d", "", theirs):  # slot1 and slot2 are two
        return ours == theirs
    return max(len(ours), len(theirs)) > 3 and OSA.distance(ours, theirs, score_cutoff=1) <= 1


def warn_of_misspelt(kind: str, uses: Sequence[tuple[str, str]], known: Iterable[str] = ()) -> None:
    """`uses` are names with their places. Those that are `known` are right, however rare."""
    counts, right = Counter(name for name, _ in uses), set(known)
    first_places = dict(reversed(uses))
    warnings = 0
    for name in [name for name in counts if name not in right]:
        commoner = [other for other in counts if counts[other] >= _RARER_BY * counts[name]]
        meant = next(
            (other for other in [*commoner, *sorted(right)] if _is_slip(name, other)), None
        )
        if meant and warnings < _MOST_WARNINGS:
            warnings += 1
            log.warning(
                "%s: is the %s %s meant to be %s?",
                first_places[name],
                kind,
                shown(name),
                shown(meant),
            )
