"""sclite's markup of references: `{ grey / gray }`, `@` for no word, and `(uh)`, which may go."""

from __future__ import annotations

import re
from collections.abc import Sequence

from wfst_st.base.errors import InputError, shown
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import Scales, oracle_path
from wfst_st.text.normalize import split_words

_MARKUP = re.compile(r"\{([^{}]*/[^{}]*)\}|(?<!\S)\(([^\s()]+)\)(?!\S)")
_LATER_COST = 1e-3  # of equals, the first alternative is taken


class Marked(str):
    """As text, it has the first of each set of `choices`."""

    choices: list[list[str]]

    def chosen(self, picks: Sequence[int]) -> list[str]:
        return [texts[pick] for texts, pick in zip(self.choices, picks, strict=True)]


def _joined(texts: Sequence[str]) -> str:
    return " ".join(filter(None, texts))


def marked(text: str, place: str) -> str:
    """The text itself if it has no markup."""
    parts = _MARKUP.split(text)
    if len(parts) == 1:
        return text
    choices = [[parts[0].strip()]]
    for alternatives, optional, plain in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        texts = alternatives.split("/") if optional is None else [optional, ""]
        choices.append([" ".join(word for word in one.split() if word != "@") for one in texts])
        choices.append([plain.strip()])
    if any({"{", "}"} & set(plain.split()) for plain in parts[::3]):
        raise InputError(f"{place}: the braces in {shown(text)} are nested, or one is left open")
    result = Marked(_joined([texts[0] for texts in choices]))
    result.choices = choices
    return result


def _closest_picks(reference: Marked, words: Sequence[str]) -> list[int]:
    """An alternative's first arc has its number as a cost that counts for nothing."""
    arcs, free_state = [], len(reference.choices) + 1
    for place, texts in enumerate(reference.choices):
        for pick, text in enumerate(texts):
            arcs.append((place, free_state, "", (_LATER_COST * pick, pick + 1.0)))
            for word in split_words(text, True):
                arcs.append((free_state, free_state + 1, word, (0.0, 0.0)))
                free_state += 1
            arcs.append((free_state, place + 1, "", (0.0, 0.0)))
            free_state += 1
    lattice = Lattice.from_arcs(arcs, {len(reference.choices): ()})
    path, _ = oracle_path(lattice, words, Scales(1, 0))
    costs = [arc.costs[1] for arc in lattice.arcs()]
    return [round(costs[arc]) - 1 for arc in path.arcs if costs[arc]]


def _in_other_words(hypothesis: str, own: Sequence[str], shared: Sequence[str]) -> str:
    """Where it has an alternative of its `own` right, it gets the `shared` one in its place."""
    from rapidfuzz.distance import Levenshtein

    words, parts = split_words(hypothesis, True), [split_words(text, True) for text in own]
    reference = [word for part in parts for word in part]
    blocks = Levenshtein.opcodes(reference, words).as_list()
    end = len(reference)
    for part, text in zip(reversed(parts), reversed(shared), strict=True):
        start = end - len(part)
        holding = (
            b for b in blocks if b[1] <= start and end <= b[2] and (b[0] == "equal" or not part)
        )
        if block := next(holding, None):
            at = min(block[3] + start - block[1], block[4])
            words[at : at + len(part)] = split_words(text, True)
        end = start
    return " ".join(words)


def settled(reference: str, hypotheses: Sequence[str]) -> tuple[str, list[str]]:
    """The reference as it is closest to the first hypothesis.

    The others are reworded to match, so that none loses by an alternative that it has right.
    """
    if not isinstance(reference, Marked):
        return reference, list(hypotheses)
    shared, *others = (
        reference.chosen(_closest_picks(reference, split_words(text, True))) for text in hypotheses
    )
    reworded = [
        text if own == shared else _in_other_words(text, own, shared)
        for text, own in zip(hypotheses[1:], others, strict=True)
    ]
    return _joined(shared), [hypotheses[0], *reworded]
