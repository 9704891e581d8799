"""Tells what was said from what a recogniser adds: silence, noise and pronunciation marks."""

import re

_SILENCE = re.compile(
    r"</?s>|<(eps|sil|sp|pause|blank|blk|pad|ctc_blank)>|!(sil|null|enter|exit|sent_start|sent_end)"
    r"|\*eps\*|#\d+",
    re.IGNORECASE,
)
_NOISE = re.compile(r"<[^<>\s]+>|\[[^\[\]\s]+\]|\+\+\S+\+\+|\{[^{}\s]+\}|(?i:sil|sp|spn|nsn)")
_HESITATION = re.compile(r"u+h+m*|u+m+|e+r+m+|er|e+h+m*|a+h+|ä+h+m*|euh|h+m+|mmm+")
_VARIANT = re.compile(r"(?<=\S)\(\d+\)$")


def is_silence(word: str) -> bool:
    """Silence, an end of the sentence, or a symbol of the decoding graph."""
    return _SILENCE.fullmatch(word) is not None


def is_noise(word: str) -> bool:
    """A token such as <unk>, [noise], ++COUGH++ or SPN."""
    return _NOISE.fullmatch(word) is not None


def is_hesitation(word: str) -> bool:
    """A filled pause in lower case, such as uh or hmm."""
    return _HESITATION.fullmatch(word) is not None


def is_spoken(word: str) -> bool:
    """Neither epsilon, silence nor noise."""
    word = without_variant(word)
    return bool(word) and not is_silence(word) and not is_noise(word)


def without_variant(word: str) -> str:
    """`read(2)` is `read`, in its second pronunciation."""
    return _VARIANT.sub("", word)
