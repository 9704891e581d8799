"""English pronunciations for words that the dictionary lacks, so that they can be heard."""

from __future__ import annotations

import itertools
import re

from wfst_st.formats.models.lexicon import Pronunciations
from wfst_st.pronounce.english import english_letter_to_sound
from wfst_st.text.normalize import without_accents
from wfst_st.text.spoken_forms import SIGN_NAMES, spoken_forms

Phones = tuple[str, ...]
Phrase = tuple[Phones, ...]  # the phones of each word that is said
_MOST_GUESSES = 6  # for one word
_BY_LETTERS = 3  # of those, from letter-to-sound
_LONGEST_WORD = 60
_LONGEST_ACRONYM = 4
_SHORTEST_PART = 3  # of a compound
# Latin letters that are no accented form of an English one.
_AS_ENGLISH = str.maketrans(
    {"’": "'", "ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "th", "þ": "th"}
    | {"\N{LATIN SMALL LETTER DOTLESS I}": "i"}
)
_PARTS = re.compile(r"[0-9]+|[a-z']*[a-z][a-z']*|[%°&+]")


class Guesser:
    def __init__(self, dictionary: Pronunciations) -> None:
        self._dictionary = dictionary

    def _in_turn(self, words: list[str]) -> list[Phrase]:
        """The likeliest few ways to say these words one after another."""
        ways = itertools.product(*map(self.phrases, words))
        return [sum(way, ()) for way in itertools.islice(ways, _MOST_GUESSES)]

    def _letter_names(self, word: str) -> Phrase:
        names = (self._dictionary.get(f"{letter}.") or self._dictionary[letter] for letter in word)
        return tuple(name[0] for name in names)

    def _compounds(self, word: str) -> list[Phrase]:
        """Names such as EcoBee are two known words."""
        cuts = range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1)
        halves = [(word[:cut], word[cut:]) for cut in cuts]
        return [
            tuple(self._dictionary[half][0] for half in pair)
            for pair in halves
            if all(half in self._dictionary for half in pair)
        ]

    def _of_letters(self, word: str) -> list[Phrase]:
        letters = word.replace("'", "")
        if not re.search("[aeiouy]", word):
            return [self._letter_names(letters)]
        guesses = english_letter_to_sound("speech").alternatives(word, _BY_LETTERS)
        phrases: list[Phrase] = [(phones,) for phones in guesses if phones]
        if len(letters) <= _LONGEST_ACRONYM:
            phrases.append(self._letter_names(letters))
        return phrases + self._compounds(word)

    def phrases(self, written: str) -> list[Phrase]:
        """The likeliest first. There are none for a word in another script."""
        word = without_accents(written.lower()).translate(_AS_ENGLISH)
        if word in self._dictionary:
            return [(phones,) for phones in self._dictionary[word]]
        if len(word) > _LONGEST_WORD or any(c.isalpha() and not c.isascii() for c in word):
            return []
        if forms := spoken_forms(word, "en") or SIGN_NAMES.get(word, ())[:1]:
            by_form = [self._in_turn(form.split()) for form in forms]
            # Every form's first pronunciation comes before any form's second.
            phrases = [p for rank in itertools.zip_longest(*by_form) for p in rank if p]
        elif (parts := _PARTS.findall(word)) == [word]:
            phrases = self._of_letters(word)
        else:
            phrases = self._in_turn(parts) if parts else []
        return list(dict.fromkeys(phrases))[:_MOST_GUESSES]
