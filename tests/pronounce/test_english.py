"""The quick ways to the bundled dictionary and its model give what the slow ones do."""

import pytest

from wfst_st.pronounce.english import english_letter_to_sound, english_pronunciations
from wfst_st.pronounce.letter_to_sound import LetterToSound
from wfst_st.speech.acoustic.sphinx import english_dictionary

WORDS = "sonos", "kubernetes", "ecobee"


def test_the_dictionary_is_read_as_any_lexicon_would_be():
    expected = {word: " ".join(ways[0]) for word, ways in english_dictionary().items()}
    assert english_pronunciations("speech") == expected


def guesses():
    model = english_letter_to_sound.__wrapped__("speech")
    return [model.alternatives(word, 3) for word in WORDS]


def test_the_model_is_kept_and_a_cache_that_fails_does_no_harm(tmp_path, monkeypatch):
    monkeypatch.setenv("WFST_ST_CACHE", str(tmp_path))
    trained = guesses()
    with monkeypatch.context() as patch:
        patch.setattr(LetterToSound, "train", lambda *_: pytest.fail("it was trained again"))
        assert guesses() == trained
    [damaged] = tmp_path.glob("*/tr.log_prob.npy")
    damaged.write_bytes(damaged.read_bytes()[:-9])
    assert guesses() == trained
    monkeypatch.setenv("WFST_ST_CACHE", str(damaged / "no folder"))
    assert guesses() == trained
