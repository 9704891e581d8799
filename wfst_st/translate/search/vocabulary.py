"""Turns a recogniser's words into a model's words."""

import functools
import itertools
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.formats.corpora.sentences import UNKNOWN
from wfst_st.formats.utterance import require_words
from wfst_st.lattice.fillers import is_noise, is_silence, is_spoken, without_variant
from wfst_st.lattice.lattice import (
    EPSILON,
    EPSILON_ID,
    GRAPH_COLUMN,
    Lattice,
    data_of,
    respell,
    with_data,
)
from wfst_st.store.weights import check_cost_names
from wfst_st.text.moses import detokenized, unescaped
from wfst_st.text.normalize import (
    split_at_words,
    with_apostrophes,
    without_accents,
    without_entities,
)
from wfst_st.text.numbers import CLASSES, NUMBER, class_of, split_keeping_numbers
from wfst_st.text.segment import lacks_spaces, segmented
from wfst_st.translate.joint.tuples import source_of_tuple_word
from wfst_st.translate.model import SOURCE_LM, TranslationModel
from wfst_st.translate.search.spelling import Speller, cognate_kind, stem_kinds

_UNKNOWN_SOURCE_ID = 0  # a model's source word 0 stands for all unknown ones
_FIRST_PASSED_ID = -2  # the nth distinct word that passes through has this id less n
_CACHED_WORDS = 100_000
_LONGEST_WORD = 6  # of a script with no spaces, where training had them
_CUT_BY_MOSES = re.compile("&apos;|@[.,]@")
_TYPED_NUMBER = re.compile(r"#[1-9]\d*|[\[{<][\d.,:%-]+[\]}>]")  # in a lattice, these are no speech
_LAST_LATIN_LETTER = "\u024f"  # none up to here is changed by composing
_LEAST_WORDS_TO_JUDGE = 5
_LEAST_OVERLAP = 0.4
# Why most unknown words might be unknown, by the name of the count that would show it.
_CAUSES = {
    "numbers": "They are numbers: name them with --words words.txt.",
    "other case": "They differ in case, and the model was trained with --no-normalize.",
    "target words": "They are in the model's target language: were SOURCE and TARGET swapped?",
}


class _Reading(NamedTuple):
    """What becomes of a word that is not among the model's own."""

    source_id: int  # of the word that it is read as; _UNKNOWN_SOURCE_ID passes it through
    target_id: int  # that the language model takes it for
    spelling: str = ""  # how it is written, where the search gives `target_id` for it
    guess: str = ""  # the word of either language that it is taken for


@dataclass(slots=True)
class PreparedLattice:
    """A lattice whose labels are the model's words."""

    lattice: Lattice
    given: Lattice  # as it came
    words: list[str]  # by label
    ids: list[int]  # by label: a source word, EPSILON_ID, or below that a word to pass through
    # By word to pass through: the target word that it is taken for, or UNKNOWN.
    unknown_as_target: list[int] = field(default_factory=list)
    # By label, or else empty: the target word that stands for it or -1, and how that is written.
    carried: list[int] = field(default_factory=list)
    spellings: list[str] = field(default_factory=list)
    guessed: dict[str, str] = field(default_factory=dict)  # what each word was taken for
    copied: set[str] = field(default_factory=set)  # unknown words that are written as they are

    def read_as(self, readings: Mapping[int, _Reading]) -> None:
        """By label."""
        passed: dict[tuple[str, str], int] = {}
        for label, reading in readings.items():
            word = self.words[label]
            self.ids[label] = reading.source_id
            if reading.source_id == _UNKNOWN_SOURCE_ID:
                if (word, reading.spelling) not in passed:
                    passed[word, reading.spelling] = _FIRST_PASSED_ID - len(passed)
                    self.unknown_as_target.append(reading.target_id)
                self.ids[label] = passed[word, reading.spelling]
            if reading.spelling:
                self.carried = self.carried or [-1] * len(self.ids)
                self.spellings = self.spellings or [""] * len(self.ids)
                self.carried[label], self.spellings[label] = reading.target_id, reading.spelling
            elif reading.guess:
                self.guessed[word] = reading.guess
            else:
                self.copied.add(word)

    def as_read(self, source: str) -> str:
        if not self.guessed:
            return source
        return " ".join([self.guessed.get(word, word) for word in source.split()])

    def capitalised(self) -> dict[str, str]:
        """The words that were given with capitals, by their lower case."""
        given = data_of(self.given).words
        if "".join(given).islower():
            return {}
        words = (word for token in given if not token.islower() for word in split_at_words(token))
        return {word.lower(): word for word in words if word != word.lower()}


def _lacks_language_model(lattice: Lattice) -> bool:
    """It has paths to choose from, and no graph costs to choose by."""
    data = data_of(lattice)
    if data.costs[:, GRAPH_COLUMN].any() or SOURCE_LM in lattice.cost_names:
        return False
    final_costs = data.finals[data.is_final, GRAPH_COLUMN]
    # On a single path, each state has one way on: an arc, or the end.
    has_choices = lattice.num_arcs + len(final_costs) > lattice.num_states
    return has_choices and not final_costs.any()


def _has_tuple_words(lattice: Lattice) -> bool:
    """A recogniser made it, with a lang directory that was exported from a joint model."""
    data = data_of(lattice)
    spoken = (word for word in data.words if word and is_spoken(word))
    return all(word.count("|") == 1 for word in spoken) and bool(data.costs.any())


class Vocabulary:
    """Prepares lattices for one model, and remembers what it made of each word."""

    def __init__(self, model: TranslationModel, features: Collection[str]) -> None:
        """`features` are the names that a lattice's own costs must not have."""
        self._model = model
        self._source_ids = {word: word_id for word_id, word in enumerate(model.source_words)}
        self._source_ids[EPSILON] = EPSILON_ID
        self._class_ids = {n: self._source_ids.pop(n) for n in CLASSES if n in self._source_ids}
        if model.wording:  # then a number is never an ordinary word
            for word in [word for word in self._source_ids if not word.isalpha()]:
                if class_of(word):
                    del self._source_ids[word]
        self._target_ids = {word: word_id for word_id, word in enumerate(model.target_words)}
        self._features = set(features) - {SOURCE_LM}
        self._speller = Speller(model.source_words, model.target_words)
        cached = functools.lru_cache(_CACHED_WORDS)
        self._spell = cached(self._spell_anew)
        self._read = cached(self._read_anew)

    def _segmented(self, word: str) -> tuple[str, ...]:
        wording = self._model.wording
        if word in self._source_ids or not self._model.normalize or word.isascii():
            return (word,)
        if (wording and wording.is_segmented[0]) or (
            len(word) > _LONGEST_WORD and lacks_spaces([word])
        ):
            return segmented(word)
        return (word,)

    def _spell_anew(self, word: str, *, is_typed: bool = False) -> tuple[str, ...]:
        """A recogniser's word as the training text would have it: no word, one or several.

        Silence goes, and so do noise tokens that training never showed how to translate.
        """
        known = self._source_ids
        normalize = self._model.normalize
        if word in known:
            return (word,) if word else ()
        if (word := unescaped(word)) in known:
            return (word,)
        if not (is_typed and _TYPED_NUMBER.fullmatch(word)):
            word = without_variant(word)
            if is_silence(word):
                return ()
            if is_noise(word):
                token = word.lower() if normalize else word
                return (token,) if token in known else ()
        pieces = self._pieces(without_entities(word)) if normalize else word.split()
        spoken = (piece for piece in pieces if piece in known or not is_noise(piece))
        return tuple(part for piece in spoken for part in self._segmented(piece))

    def _knows_joined(self, words: Sequence[str]) -> bool:
        return any("'" in word and word in self._source_ids for word in words)

    def _pieces(self, word: str) -> list[str]:
        """An accent is read as an apostrophe only if that makes a known word."""
        if (mended := with_apostrophes(word)) != word:
            joined = split_keeping_numbers(mended, True)
            if self._knows_joined(joined):
                return joined
        return split_keeping_numbers(word, True)

    @staticmethod
    def _is_plain(word: str) -> bool:
        """Whether it is surely spelt as it stands. Most unknown words are, and this is quick."""
        is_lower_case = word.isalpha() and word.islower()
        is_latin = word.isascii() or max(word) <= _LAST_LATIN_LETTER
        return is_lower_case and is_latin and not is_noise(word)

    def words_of(self, text: str) -> list[str]:
        return [word for token in text.split() for word in self._spell(token, is_typed=True)]

    def _is_trusted(self, kinds: Sequence[str]) -> bool:
        """A model that has not measured its guesses makes them all."""
        wording = self._model.wording
        if wording is None:
            return True
        return next((wording.guesses[k] for k in reversed(kinds) if k in wording.guesses), False)

    def _as_class(self, name: str, spelling: str) -> _Reading:
        name = name if name in self._class_ids else NUMBER
        source_id = self._class_ids.get(name, _UNKNOWN_SOURCE_ID)
        return _Reading(source_id, self._target_ids.get(name, UNKNOWN), spelling)

    def _read_anew(self, word: str, is_capitalised: bool, is_first: bool) -> _Reading:
        """A word that the target language has, or that has a capital, is most likely a name."""
        model = self._model
        if model.normalize and (name := class_of(word)):
            return self._as_class(name, word)
        copy = _Reading(_UNKNOWN_SOURCE_ID, self._target_ids.get(word, UNKNOWN))
        if not model.guesses_words or word in self._target_ids or (is_capitalised and not is_first):
            return copy
        if (like := self._speller.source_word(word)) is not None:
            known = model.source_words[like]
            is_the_same = without_accents(known) == without_accents(word)
            if is_the_same or self._is_trusted(stem_kinds(word, known)):
                return _Reading(like, UNKNOWN, guess=known)
        may_be_cognate = not is_capitalised and self._is_trusted([cognate_kind(word, word)])
        if may_be_cognate and (cognate := self._speller.target_word(word)) is not None:
            known = model.target_words[cognate]
            if self._is_trusted([cognate_kind(word, known)]):
                return _Reading(_UNKNOWN_SOURCE_ID, cognate, guess=known)
        return copy

    def _detokenized(self, path: Lattice) -> Lattice:
        """Unless training, with alignments that were given, had to keep the parts apart."""
        text = " ".join(arc.word for arc in path.arcs())
        whole = detokenized(text)
        if "&apos;" in text and not self._knows_joined(split_keeping_numbers(whole, True)):
            return path
        return Lattice.from_words(whole)

    def _respelt(self, lattice: Lattice) -> Lattice:
        data = data_of(lattice)
        unknown = itertools.filterfalse(self._source_ids.__contains__, data.words)
        if all(map(self._is_plain, unknown)):
            return lattice
        if _has_tuple_words(lattice):
            lattice = respell(lattice, lambda word: [source_of_tuple_word(word)])
        is_typed = lattice.num_arcs < lattice.num_states
        if is_typed and self._model.normalize and _CUT_BY_MOSES.search(" ".join(data.words)):
            lattice = self._detokenized(lattice)
        return respell(
            lattice, functools.partial(self._spell, is_typed=True) if is_typed else self._spell
        )

    def _readings(self, prepared: PreparedLattice) -> dict[int, _Reading]:
        """Of the labels that are no words of the model."""
        unknown = [label for label, number in enumerate(prepared.ids) if not number]
        capitalised = prepared.capitalised()
        readings = {}
        for label in unknown:
            word = prepared.words[label]
            is_name = word in capitalised and not capitalised[word].isupper()
            is_first = is_name and _starts_with(prepared.lattice, word)
            readings[label] = self._read(word, is_name, is_first)
        return readings

    def _labelled(
        self, lattice: Lattice, given: Lattice, forced: Mapping[int, _Reading]
    ) -> PreparedLattice:
        """`forced` settles the readings of some labels."""
        words = list(data_of(lattice).words)
        ids = list(map(self._source_ids.get, words, itertools.repeat(_UNKNOWN_SOURCE_ID)))
        prepared = PreparedLattice(lattice, given, words, ids)
        if _UNKNOWN_SOURCE_ID in ids or forced:
            prepared.read_as({**self._readings(prepared), **forced})
        return prepared

    def _count_unknown(self, word: str, counts: Counter[str]) -> None:
        known = self._source_ids
        counts["unknown"] += 1
        if word.isdigit():
            counts["numbers"] += 1
        elif word in self._target_ids:
            counts["target words"] += 1
        if word.lower() in known or word.upper() in known:
            counts["other case"] += 1

    def prepare(self, given: Lattice, counts: Counter[str]) -> PreparedLattice:
        """`counts` gathers what `overlap_warning` needs."""
        require_words(given)
        check_cost_names(given, self._features)
        lattice = self._respelt(given)
        source_lm = self._model.source_lm
        if source_lm is not None and _lacks_language_model(lattice):
            from wfst_st.ngram.rescore import rescore

            lattice = rescore(lattice, source_lm, cost=SOURCE_LM)
        prepared = self._labelled(lattice, given, {})
        counts["words"] += len(set(prepared.words) - {EPSILON})
        for word in (*prepared.copied, *set(filter(str.isdigit, prepared.spellings))):
            self._count_unknown(word, counts)
        return prepared

    def one_path(
        self,
        first: PreparedLattice,
        words: Sequence[str],
        costs: Doubles,
        spans: Mapping[tuple[int, int], str],
    ) -> PreparedLattice:
        """The path of `first` with these words and costs. Each of `spans` gives only its text."""
        labels: list[str] = []
        readings, position = {}, 0
        for (start, end), text in sorted(spans.items()):
            labels += words[position:start]
            first_word = text.split()[0]
            if name := class_of(first_word):
                readings[len(labels)] = self._as_class(name, text)
            else:
                target_id = self._target_ids.get(first_word, UNKNOWN)
                readings[len(labels)] = _Reading(_UNKNOWN_SOURCE_ID, target_id, text)
            labels.append(" ".join(words[start:end]))
            position = end
        path = Lattice.from_words([*labels, *words[position:]])
        finals = np.full((path.num_states, len(costs)), np.inf)
        finals[-1] = costs
        no_costs = np.zeros((path.num_arcs, len(costs)))
        names, scales = first.lattice.cost_names, data_of(first.lattice).scales
        path = with_data(path, cost_names=names, scales=scales, costs=no_costs, finals=finals)
        return self._labelled(path, first.given, readings)


def _starts_with(lattice: Lattice, word: str) -> bool:
    data = data_of(lattice)
    return word in [data.words[label] for label in data.labels[data.sources == 0].tolist()]


def _likely_cause(counts: Counter[str]) -> str:
    for kind, cause in _CAUSES.items():
        if counts[kind] * 2 > counts["unknown"]:
            return cause
    return "Is the input in the model's source language, and is --words the right table?"


def overlap_warning(counts: Counter[str]) -> str | None:
    """What to tell the user, if the model knows hardly any of the input's words."""
    words = counts["words"]
    unknown = counts["unknown"]
    if words < _LEAST_WORDS_TO_JUDGE or words - unknown >= _LEAST_OVERLAP * words:
        return None
    cause = _likely_cause(counts)
    return (
        "the input's vocabulary hardly overlaps the model's: "
        f"{100 * unknown / words:.0f}% of its words are unknown, and pass through. {cause}"
    )
