"""How the target language is written: its capitals, punctuation and spacing, learnt from raw text.

An n-gram model reads words in their own case, and the separators between them as further tokens.
A sentence starts with a token for its kind, so that the first words can tell of the last mark.
"""

from __future__ import annotations

import functools
import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.ngram.model import NgramModel
from wfst_st.store.folder import Folder, Part
from wfst_st.text.normalize import split_at_words
from wfst_st.text.numbers import NUMBER, class_of, find_numbers
from wfst_st.text.segment import segmented
from wfst_st.translate.wording.questions import cues, learn_questions

STATEMENT, QUESTION, EXCLAMATION = ".", "?", "!"
MARK = "¦"  # begins a token that is no word
_SPACE = "▁"
_KIND_OF_MARK = {
    **dict.fromkeys(".。।", STATEMENT),
    **dict.fromkeys("?？؟", QUESTION),
    **dict.fromkeys("!！", EXCLAMATION),
}
_PAIRED = re.compile("[\"“”„«»‘’‚'()\\[\\]{}「」『』¿¡]")  # an n-gram cannot close what it opens
_ORDER = 3
_MOST_SEPARATORS = 8
_LEAST_SEPARATOR_SHARE = 0.0002


@functools.lru_cache(1000)
def kind_of(ending: str) -> str | None:
    """Of a sentence with this text after its last word. None if that has no mark."""
    kinds = {_KIND_OF_MARK.get(character) for character in ending}
    return next((kind for kind in (QUESTION, EXCLAMATION, STATEMENT) if kind in kinds), None)


def as_token(separator: str) -> str:
    return MARK + separator.replace(" ", _SPACE)


def as_text(token: str) -> str:
    return token.removeprefix(MARK).replace(_SPACE, " ")


def start_token(kind: str) -> str:
    return f"{MARK}start{kind}"


def end_token(kind: str) -> str:
    return f"{MARK}end{kind}"


class _Line(NamedTuple):
    words: list[str]  # as written, with classes for numbers
    separators: list[str]  # before each word, and after the last

    @classmethod
    def of(cls, text: str, *, segments: bool) -> _Line:
        text = " ".join(unicodedata.normalize("NFC", text).split())
        for start, end in reversed(list(find_numbers(text))):
            text = f"{text[:start]}{class_of(text[start:end]) or NUMBER}{text[end:]}"
        pieces = split_at_words(text)
        if not segments:
            return cls(pieces[1::2], pieces[::2])
        line = cls([], pieces[:1])
        for word, separator in zip(pieces[1::2], pieces[2::2], strict=True):
            parts = segmented(word)
            line.words.extend(parts)
            line.separators.extend([""] * (len(parts) - 1) + [separator])
        return line

    @property
    def kind(self) -> str:
        return kind_of(self.separators[-1]) or STATEMENT


def _commonest(items: Iterable[str], default: str = "") -> str:
    return next((item for item, _ in Counter(items).most_common(1)), default)


def _unpaired(separator: str) -> str:
    return re.sub(" +", " ", _PAIRED.sub("", separator))


def _edges(lines: Sequence[_Line], kind: str) -> tuple[str, str]:
    """What usually comes before and after a sentence of this kind."""
    alike = [line.separators for line in lines if line.kind == kind]
    opening = _commonest("".join(re.findall("[¿¡]", "".join(row))[:1]) for row in alike)
    return opening, _commonest((_unpaired(row[-1]) for row in alike), kind)


def _within_sentences(lines: Sequence[_Line]) -> Counter[str]:
    """Words that are not capitalised just for where they stand."""
    counts = Counter[str]()
    for line in lines:
        pairs = zip(line.words[1:], line.separators[1:], strict=False)
        counts.update([word for word, before in pairs if before in (" ", ", ", "")])
    return counts


@dataclass(frozen=True)
class Style:
    lm: LanguageModel
    space: str  # the usual separator, which has no token
    separators: list[str]  # the others
    edges: dict[str, tuple[str, str]]  # by kind of sentence: what opens it, and what closes it
    starts_with_capital: bool
    capitalises_rare_words: bool  # as German does, whose rare words are mostly nouns
    question_weights: dict[str, float]

    @classmethod
    def learnt(
        cls, sources: Iterable[list[str]], targets: Sequence[str], *, segments: bool
    ) -> Style:
        """From the words of each source, and the line of its target."""
        pairs = [
            (source, _Line.of(target, segments=segments))
            for source, target in zip(sources, targets, strict=False)
        ]
        pairs = [(source, line) for source, line in pairs if line.words]
        lines = [line for _, line in pairs]
        edges = {kind: _edges(lines, kind) for kind in (STATEMENT, QUESTION, EXCLAMATION)}
        counts = Counter[str]()
        for separator, count in Counter(s for line in lines for s in line.separators[1:-1]).items():
            counts[_unpaired(separator)] += count
        space, *others = [separator for separator, _ in counts.most_common()] or [" "]
        separators = [
            separator
            for separator in others[:_MOST_SEPARATORS]
            if counts[separator] > _LEAST_SEPARATOR_SHARE * counts.total()
            and not edges.get(kind_of(separator) or "", ("", ""))[0]  # or it would need opening
        ]
        within = _within_sentences(lines)
        rare = [word for word, count in within.items() if count == 1]
        questions = [
            (
                cues(source, [w.lower() for w in line.words]),
                line.kind == QUESTION,
            )
            for source, line in pairs
        ]
        return cls(
            lm=LanguageModel.estimate(
                Sentences.from_words(_tokens(lines, separators, within)), _ORDER
            ),
            space=space,
            separators=separators,
            edges=edges,
            starts_with_capital=2 * sum(line.words[0][0].isupper() for line in lines) > len(lines),
            capitalises_rare_words=2 * sum(word[0].isupper() for word in rare) > len(rare),
            question_weights=learn_questions(questions),
        )

    def parts(self) -> dict[str, Part]:
        rest = {name: value for name, value in vars(self).items() if name != "lm"}
        return {
            **self.lm.ngrams.parts("style"),
            "style.words": list(self.lm.words),
            "style": [json.dumps(rest)],
        }

    @classmethod
    def from_folder(cls, folder: Folder) -> Style:
        lm = LanguageModel(folder.words("style.words"), NgramModel.from_folder(folder, "style"))
        return cls(lm=lm, **json.loads(folder.words("style")[0]))


def _tokens(
    lines: Sequence[_Line], separators: Sequence[str], within: Counter[str]
) -> Iterator[list[str]]:
    known: dict[str, str | None] = {}
    for line in lines:
        first = line.words[0]
        if first[1:] == first[1:].lower() and within[first] <= within[first.lower()]:
            first = first.lower()
        tokens = [start_token(line.kind), first]
        for separator, word in zip(line.separators[1:], line.words[1:], strict=False):
            if separator not in known:
                bare = _unpaired(separator)
                known[separator] = as_token(bare) if bare in separators else None
            if token := known[separator]:
                tokens.append(token)
            tokens.append(word)
        yield [token for token in tokens if token not in ("<s>", "</s>")] + [end_token(line.kind)]
