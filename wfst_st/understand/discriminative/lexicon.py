"""What is known of words and phrases as slot values."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from wfst_st.formats.corpora.parses import Parse

_OUTSIDE = ""  # as a type: in no slot


@dataclass
class Lexicon:
    """The fields are stored under their names."""

    words: dict[str, dict[str, int]]  # how often each word was in each type of slot, or in none
    phrases: dict[str, dict[str, int]]  # how often each phrase was a whole value of each type
    classes: dict[str, str]  # for a word of the library, the smallest rule that has it

    @classmethod
    def of(cls, data: Sequence[Parse], types: Mapping[str, str]) -> Lexicon:
        """The counts in labelled sentences, given each slot's type. It has no classes yet."""
        words: dict[str, Counter[str]] = defaultdict(Counter)
        phrases: dict[str, Counter[str]] = defaultdict(Counter)
        for parse in data:
            sentence = parse.text.split()
            word_types = [_OUTSIDE] * len(sentence)
            for slot in parse.slots:
                slot_type = types[slot.name]
                phrases[slot.value][slot_type] += 1
                word_types[slot.start : slot.end] = [slot_type] * (slot.end - slot.start)
            for word, word_type in zip(sentence, word_types, strict=True):
                words[word][word_type] += 1
        return cls(dict(words), dict(phrases), classes={})

    def rarest_count(self, words: Sequence[str]) -> int:
        """How often the rarest of these words was seen at all."""
        return min(sum(self.words.get(word, {}).values()) for word in words)
