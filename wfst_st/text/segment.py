"""Words in the scripts that have no spaces, by ICU's dictionaries."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Iterable

from wfst_st.base.errors import import_optional

# Thai, Lao, Myanmar, Khmer, kana and Chinese characters.
_SCRIPTS = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff"
# Not compiled here, since that is slow, and most runs never need them.
_RUN = f"[{_SCRIPTS}]+"
_CHARACTER = f"[{_SCRIPTS}][\u0e31\u0e34-\u0e3a\u0e47-\u0e4e]*"  # with Thai's marks
_SPACE_WITHIN = f"(?<=[{_SCRIPTS}]) +(?=[{_SCRIPTS}])"
_LINES_SAMPLED = 500
_LONGEST_MEAN_WORD = {False: 3.2, True: 7.0}  # in characters; words are longer in an alphabet
_FIRST_KANA = "\u3005"


def has_unspaced_script(text: str) -> bool:
    may_have_one = not text.isascii() and max(text) >= _SCRIPTS[0]
    return may_have_one and re.search(_RUN, text) is not None


def spaced_by_character(text: str) -> str:
    """With a space on each side of each character of such a script."""
    return text if text.isascii() else re.sub(_CHARACTER, r" \g<0> ", text)


def _is_too_long(runs: list[str]) -> bool:
    return sum(len(run) - _LONGEST_MEAN_WORD[run[0] < _FIRST_KANA] for run in runs) > 0


def lacks_spaces(lines: Iterable[str]) -> bool:
    """Whether this is mostly such a script, in stretches too long to be words."""
    sample = " ".join(itertools.islice(filter(None, lines), _LINES_SAMPLED))
    runs = re.findall(_RUN, sample) if has_unspaced_script(sample) else []
    return 3 * sum(map(len, runs)) > len(sample) and _is_too_long(runs)


@functools.lru_cache(100_000)
def segmented(word: str) -> tuple[str, ...]:
    if not has_unspaced_script(word):
        return (word,)
    advice = (
        "Chinese, Japanese and Thai need it to be split into words. Put spaces between the words, "
        'or in the wfst-st folder, run `pip install ".[segment]"`.'
    )
    return tuple(import_optional("icu4py.breakers", advice).WordBreaker(word, "und")) or (word,)


def segmented_anew(text: str) -> str:
    """With no regard to the spaces that it had, so that two texts are split alike."""
    words = re.sub(_SPACE_WITHIN, "", text).split()
    return " ".join(piece for word in words for piece in segmented(word))
