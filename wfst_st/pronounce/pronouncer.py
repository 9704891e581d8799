"""From written words to syllables of phones."""

from __future__ import annotations

import functools
import itertools
import re
from collections import Counter
from collections.abc import Collection, Sequence

from wfst_st.base.errors import InputError
from wfst_st.formats.models.lexicon import read_lexicon
from wfst_st.io.source import PathLike
from wfst_st.pronounce.english import english_letter_to_sound, english_pronunciations
from wfst_st.pronounce.letter_to_sound import FirstPronunciations, LetterToSound
from wfst_st.text.english.spoken import readings
from wfst_st.text.normalize import without_accents

Syllables = tuple[tuple[str, ...], ...]
_VOWEL_LETTERS = frozenset("aeiouæøœɐɑɒɔəɘɚɛɜɝɞɤɨɪɯɵʉʊʌʏ@аеиоуыэюяαεηιουω")
_LEAST_ONSET_SHARE = 2e-4  # of words that begin so; fewer are foreign names
_LONGEST_ONSET = 4  # phones
_DEFAULT_ONSETS = frozenset(itertools.product("bdfgkpt", "lr"))  # where there is no lexicon
_LONGEST_WORD = 60  # letters; the rest of a longer one is not said
_LONGEST_ACRONYM = 5  # letters
# What follows a phone's name: stress, as in AH0, and Kaldi's place in the word, as in AH_B.
_PHONE_MARKS = re.compile(r"(?<=\D)\d?(_[BEIS])?$")
# A number, with its currency or its ending; or a run of letters.
_PART_OF_WORD = re.compile(r"[$£€]?\d(?:[\d,.:]*\d)?(?:st|nd|rd|th|%)?|[^\d\s.,:_<>\[\]-]+")
# Applied in this order, they leave a letter for each phone. Capitals are phones with no letter.
_SPANISH_RULES = (
    ("ch", "C"),
    ("ll|y(?=[aeiou])", "Y"),
    ("y", "i"),
    ("qu", "k"),
    ("c(?=[ei])|z", "s"),
    ("c", "k"),
    ("g(?=[ei])", "j"),
    ("gu(?=[ei])", "g"),
    ("h", ""),
    ("v", "b"),
    ("x", "ks"),
    ("rr", "R"),
)


def _read_user_lexicon(path: PathLike) -> FirstPronunciations:
    """With words in lower case, and phones without their marks."""
    lexicon: FirstPronunciations = {}
    for word, (phones, *_) in read_lexicon(path).items():
        lexicon.setdefault(word.lower(), " ".join(_PHONE_MARKS.sub("", phone) for phone in phones))
    if lexicon and all(map(str.isdigit, lexicon.values())):  # like the ids in a symbol table
        raise InputError(f"{path} has numbers for phones. Is it words.txt, not lexicon.txt?")
    return lexicon


class Pronouncer:
    """English has PocketSphinx's dictionary, unless `lexicon` replaces it.

    Another language with no lexicon is said as it is spelt. Without `vowels`, a vowel is a phone
    whose name starts with a vowel letter.
    """

    def __init__(
        self, language: str, lexicon: PathLike | None, vowels: Collection[str] = ()
    ) -> None:
        self.is_english = language == "en"
        self._is_spanish = language == "es"
        self._vowels = frozenset(vowels)
        self._user_lexicon = {} if lexicon is None else _read_user_lexicon(lexicon)
        # Wrapped here and not by a decorator, so that the caches go when the pronouncer does.
        self.syllables = functools.cache(self._syllables)
        self.is_vowel = functools.cache(self._is_vowel)

    @functools.cached_property
    def _lexicon(self) -> FirstPronunciations:
        if self._user_lexicon or not self.is_english:
            return self._user_lexicon
        return english_pronunciations("analysis")

    @functools.cached_property
    def _letter_to_sound(self) -> LetterToSound:
        if self._user_lexicon:
            return LetterToSound.train(self._user_lexicon)
        return english_letter_to_sound("analysis")

    @functools.cached_property
    def _onsets(self) -> Collection[tuple[str, ...]]:
        """The runs of consonants that words commonly begin with."""
        if not self._lexicon:
            return _DEFAULT_ONSETS
        entries = " \n".join(self._lexicon.values()) + " "
        consonants = "|".join(
            re.escape(phone) for phone in set(entries.split()) if not self.is_vowel(phone)
        )
        onset = rf"^(?:(?:{consonants}) ){{0,{_LONGEST_ONSET}}}"
        onsets = Counter(re.findall(onset, entries, re.MULTILINE))
        least_count = _LEAST_ONSET_SHARE * len(self._lexicon)
        return {tuple(onset.split()) for onset, count in onsets.items() if count >= least_count}

    def _is_vowel(self, phone: str) -> bool:
        if self._vowels:
            return phone in self._vowels
        return without_accents(phone.lower())[:1] in _VOWEL_LETTERS

    def _letter_names(self, word: str) -> list[str]:
        """The phones of a word that is spelt out. The dictionary has a letter's name as "a."."""
        phones: list[str] = []
        for letter in word:
            phones += (self._lexicon.get(f"{letter}.") or self._lexicon.get(letter, letter)).split()
        return phones

    def _as_it_is_spelt(self, word: str) -> str:
        """A letter for each phone."""
        letters = without_accents(word.replace("ñ", "N"))
        if self._is_spanish:
            for pattern, phones in _SPANISH_RULES:
                letters = re.sub(pattern, phones, letters)
        return letters

    def _phones(self, word: str, is_acronym: bool) -> Sequence[str]:
        """Where nothing better is known, the word's letters stand for its phones."""
        if listed := self._lexicon.get(word) or self._lexicon.get(without_accents(word)):
            return listed.split()
        if not self._lexicon:
            return self._as_it_is_spelt(word)
        if self.is_english:
            unaccented = without_accents(word)
            if not unaccented.isascii():  # another script
                return word
            word = unaccented
            if len(word) <= _LONGEST_ACRONYM and (is_acronym or not re.search("[aeiouy]", word)):
                return self._letter_names(word)
        return self._letter_to_sound.phones(word) or word

    def _syllable_start(self, phones: Sequence[str], previous_vowel: int, vowel: int) -> int:
        """A syllable takes the longest onset that words begin with. One consonant always does."""
        start = previous_vowel + 1
        while vowel - start > 1 and tuple(phones[start:vowel]) not in self._onsets:
            start += 1
        return start

    def _syllabified(self, phones: Sequence[str]) -> Syllables:
        vowels = [position for position, phone in enumerate(phones) if self.is_vowel(phone)]
        starts = [
            self._syllable_start(phones, previous_vowel, vowel)
            for previous_vowel, vowel in itertools.pairwise(vowels)
        ]
        bounds = itertools.pairwise([0, *starts, len(phones)])
        return tuple(tuple(phones[start:end]) for start, end in bounds)

    def _syllables_of_reading(self, reading: str) -> Syllables:
        syllables: Syllables = ()
        for word in reading.split():
            syllables += self._syllabified(self._phones(word, is_acronym=False))
        return syllables

    def _syllables(
        self, word: str, is_acronym: bool = False, heard: frozenset[str] = frozenset()
    ) -> Syllables:
        """Of a number's readings, the one with most words among those `heard` is taken."""
        word = word.lower()[:_LONGEST_WORD]
        if self.is_english and word not in self._user_lexicon:
            candidates = readings(word)
            if candidates:
                best = max(candidates, key=lambda reading: len(heard.intersection(reading.split())))
                return self._syllables_of_reading(best)

        parts = _PART_OF_WORD.findall(word)
        if word in self._lexicon or not parts or parts == [word]:
            return self._syllabified(self._phones(word, is_acronym))
        syllables: Syllables = ()
        for part in parts:
            syllables += self.syllables(part, is_acronym, heard)
        return syllables
