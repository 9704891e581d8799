"""The words that a graph can hear, and their pronunciations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from wfst_st.base.errors import InputError, counted, log
from wfst_st.formats.models.lexicon import Pronunciations
from wfst_st.lattice.fillers import is_spoken
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.pronounce.english import english_dictionary_text
from wfst_st.pronounce.guesses import Guesser
from wfst_st.speech.acoustic.ctc import CtcModel
from wfst_st.speech.acoustic.model import AcousticModel
from wfst_st.speech.acoustic.sphinx import english_dictionary
from wfst_st.text.normalize import fold_word, without_accents
from wfst_st.text.spoken_forms import spoken_forms
from wfst_st.translate.model import TranslationModel
from wfst_st.understand.export.writers import spoken_words
from wfst_st.understand.model import SemanticModel

Model = TranslationModel | SemanticModel | LanguageModel
_WORDS_SHOWN = 200
_FEW_WORDS = 5
_ENGLISH_SHARE = 0.75  # of a model's words; names and loans give other languages up to half


def model_words(model: Model) -> list[str]:
    if isinstance(model, SemanticModel):
        return spoken_words(model)
    words = model.source_words[1:] if isinstance(model, TranslationModel) else model.words
    return list(filter(is_spoken, words))


def is_english(words: Sequence[str]) -> bool:
    """Whether nearly all of these words are in the English dictionary."""
    text = english_dictionary_text("speech")
    english = {line.partition(" ")[0] for line in text.splitlines()}
    alphabetic = [word.lower() for word in words if word.isalpha()]
    return sum(word in english for word in alphabetic) >= _ENGLISH_SHARE * len(alphabetic)


def _caseless_forms(word: str) -> list[str]:
    return [word.lower(), fold_word(word) or word]


def looser_forms(word: str) -> list[str]:
    """The spellings under which a lexicon may have this word, the closest first."""
    return [word, *_caseless_forms(word), without_accents(word.lower())]


def _look_up(words: Sequence[str], lexicon: Pronunciations) -> Pronunciations:
    """The pronunciations of these words, in whatever case the lexicon has them."""
    by_form: Pronunciations = {}
    for word, pronunciations in lexicon.items():
        for form in _caseless_forms(word):
            by_form.setdefault(form, pronunciations)
    by_form |= lexicon
    found = {}
    for word in words:
        for form in looser_forms(word):
            if by_form.get(form):
                found[word] = by_form[form]
                break
    return found


def _listed(words: Sequence[str], file: str) -> str:
    more = f" and more, all in the graph's {file}" if len(words) > _WORDS_SHOWN else ""
    return " ".join(words[:_WORDS_SHOWN]) + more


def _warn_of_missing(missing: Sequence[str]) -> None:
    has_digits = any(word[0].isdigit() for word in missing)
    log.warning(
        "no pronunciation for %s, which cannot be heard; %s--lexicon adds some: %s",
        counted(len(missing), "word"),
        "spell numbers out, and " if has_digits else "",
        _listed(missing, "missing.txt"),
    )


def _guess(words: Sequence[str], acoustic: AcousticModel) -> tuple[Pronunciations, list[str]]:
    """In the model's own phones; and as lines for --lexicon, but for numbers, which are sure."""
    guesser = Guesser(english_dictionary())
    lexicon: Pronunciations = {}
    lines = []
    for word in words:
        for phrase in guesser.phrases(word):
            phones = [phone for part in phrase for phone in part]
            if acoustic.base_phones.issuperset(phones):
                lexicon.setdefault(word, []).append(sum(map(acoustic.in_word, phrase), ()))
                if any(map(str.isalpha, word)):
                    lines.append(" ".join([word, *phones]))
    if guessed := list(dict.fromkeys(line.split()[0] for line in lines)):
        log.info(
            "note: guessed how to say %s; `graph --lexicon` corrects a guess: %s",
            counted(len(guessed), "word"),
            _listed(guessed, "guessed.txt"),
        )
    return lexicon, lines


def _warn_if_foreign(unknown: Sequence[str], known: int) -> None:
    if sum(map(str.isalpha, unknown)) > max(known, _FEW_WORDS):
        log.warning(
            "most words are not in the English dictionary. If they are of another language, use "
            "Whisper or an acoustic model for that language."
        )


def _spelt_out(words: Sequence[str], acoustic: CtcModel) -> Pronunciations:
    """Numbers as they are said in English, for a model whose tokens have no digits."""
    lexicon = {}
    for word in words:
        by_form = acoustic.dictionary(spoken_forms(word.lower(), "en"))
        if spellings := [spelling for own in by_form.values() for spelling in own]:
            lexicon[word] = list(dict.fromkeys(spellings))
    return lexicon


@dataclass(frozen=True)
class Vocabulary:
    lexicon: Pronunciations  # of the model's words and the extra ones
    extra: list[str]  # words that the model lacks, which pass through it
    missing: list[str]  # words with no pronunciation
    guessed: list[str]  # lines of a lexicon, for the words that letter-to-sound gave one

    @classmethod
    def of(
        cls,
        words: Sequence[str],
        lexicon: Pronunciations,
        offered: Sequence[str],
        acoustic: AcousticModel | None = None,
    ) -> Vocabulary:
        """Of the words `offered`, those that the model lacks are extra.

        What the lexicon lacks is guessed, as far as the `acoustic` model allows.
        """
        known = {form for word in words for form in looser_forms(word)}
        extra = [word for word in dict.fromkeys(offered) if known.isdisjoint(looser_forms(word))]
        wanted = [*words, *extra]
        found = _look_up(wanted, lexicon)
        guessed: list[str] = []
        unknown = sorted(set(wanted) - found.keys())
        if unknown and acoustic and acoustic.has_english_dictionary:
            _warn_if_foreign(unknown, len(found))
            guesses, guessed = _guess(unknown, acoustic)
            found |= guesses
        elif unknown and isinstance(acoustic, CtcModel) and is_english(words):
            found |= _spelt_out(unknown, acoustic)
        if not found:
            raise InputError(
                "the lexicon has none of the model's words, such as "
                f"{' '.join(wanted[:5])}. Is the acoustic model for the source language?"
            )
        if missing := sorted(set(wanted) - found.keys()):
            _warn_of_missing(missing)
        return cls(found, [word for word in extra if word in found], missing, guessed)
