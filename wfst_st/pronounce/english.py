"""What is known of English sounds: the bundled dictionary, and the model that is learnt from it."""

from __future__ import annotations

import contextlib
import functools
import re
import zlib

from wfst_st.base.errors import InputError
from wfst_st.pronounce.letter_to_sound import FirstPronunciations, LetterToSound
from wfst_st.speech.acoustic.sphinx import bundled_folder
from wfst_st.store.cache import cache_root

_FIRST_ENTRY = re.compile(r"^(\S*[^\s)]) (.*)", re.MULTILINE)  # not a variant, such as read(2)
_TRAINING_VERSION = 1  # to be raised whenever the same dictionary would give another model


def english_dictionary_text(extra: str) -> str:
    return (bundled_folder(extra) / "cmudict-en-us.dict").read_text(encoding="utf-8")


def english_pronunciations(extra: str) -> FirstPronunciations:
    """`extra` is the one to ask for if the dictionary is not installed.

    Its form is known, so it can be read several times as fast as a user's lexicon.
    """
    return dict(_FIRST_ENTRY.findall(english_dictionary_text(extra)))


@functools.cache
def english_letter_to_sound(extra: str) -> LetterToSound:
    """Trained on first use, and then kept, if there is somewhere to keep it."""
    checksum = zlib.crc32(english_dictionary_text(extra).encode())
    folder = cache_root() / f"letter-to-sound-{_TRAINING_VERSION}-{checksum:08x}"
    with contextlib.suppress(InputError, OSError):
        return LetterToSound.load(folder)
    trained = LetterToSound.train(english_pronunciations(extra))
    with contextlib.suppress(InputError, OSError):
        trained.save(folder)
    return trained
