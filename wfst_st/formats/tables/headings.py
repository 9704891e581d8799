"""What people and programs call a table's columns."""

from __future__ import annotations

import re

# The sides that a column may be for.
SOURCE, TARGET, HYPOTHESIS, REFERENCE = "source", "target", "hypothesis", "reference"
_LANGUAGES = (
    "en|es|de|fr|it|pt|nl|ru|ja|zh|pl|tr|sv|ar|ko|hi|ca|cs|da|fi|el|he|hu|ro|uk|vi|fa|th|cy|eu"
    "|eng|spa|deu|ger|fra|fre|ita|por|nld|rus|jpn|cmn|zho"
    "|english|spanish|german|french|italian|portuguese|dutch|russian|japanese|chinese|polish"
    "|turkish|swedish|arabic|korean|hindi|catalan|czech|danish|finnish|greek|ukrainian|vietnamese"
    "|español|inglés|deutsch|englisch|spanisch|français|anglais|italiano|português"
)
_WORDS = "text|sentence|utterance|phrase|term|words?|transcript(ion)?|segment|string|query|example"
_SIDES = {
    SOURCE: "source|src|original|input|from",
    TARGET: "target|tgt|trg|translation|translated|output|to",
    HYPOTHESIS: "hypothesis|hyp|pred|prediction|predicted|asr|recogni[sz]ed",
    REFERENCE: "ref|reference|gold|truth",
}
_OTHER_TEXT = "ground|normali[sz]ed|raw|caption|content|spoken"
_TEXT_PART = re.compile("|".join([_LANGUAGES, _WORDS, *_SIDES.values(), _OTHER_TEXT]))
# In the order in which they are tried as a table's key.
_KEYS = (
    "key|utt|utt id|uttid|utterance id",
    "id",
    "(audio |wav |clip )?(path|file|file ?name|file ?path)|audio|wav|clip",
    r"\w+ id",
)
_METADATA = re.compile(
    r"(.* )?(id|ids|votes|frames|samples|duration|length|size|lang|language|locale|speaker|spk|path"
    r"|file ?name|file ?path|date|score|confidence|url|licen[cs]e|attribution|domain|start|end)"
    r"|key|utt|uttid|file|audio|wav|clip|age|gender|sex|accents?|variant|split|offset|index|channel"
    r"|notes?|comments?|status|intent|label|slots|entities|tags|category|author|begin|rank"
    r"|unnamed \d+"
)


def plain_name(heading: str) -> str:
    """`SrcText`, `src_text` and `Src text` are one name."""
    return " ".join(re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading).lower()))


def is_metadata(heading: str) -> bool:
    return bool(_METADATA.fullmatch(plain_name(heading)))


def names_text(heading: str) -> bool:
    """Such as `src_text`, `English sentence`, `pt-BR` or `ref2`."""
    if re.fullmatch(rf"({_LANGUAGES})[-_]\w\w", heading.lower()):
        return True
    parts = re.sub(r" ?\d+$", "", plain_name(heading)).split()
    is_text = 0 < len(parts) <= 3 and all(map(_TEXT_PART.fullmatch, parts))
    return is_text and not is_metadata(heading)


def side_of(heading: str) -> str | None:
    parts = plain_name(heading).split()
    sides = (side for side, names in _SIDES.items() if any(re.fullmatch(names, p) for p in parts))
    return next(sides, None)


def key_rank(heading: str) -> int | None:
    """Lower is likelier to be the key."""
    ranks = (rank for rank, names in enumerate(_KEYS) if re.fullmatch(names, plain_name(heading)))
    return next(ranks, None)
