"""Measures of an output's quality, as plug-ins."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import FatalInputError, InputError
from wfst_st.evaluate.metrics import BLEU, WER, Metric, sentence_bleu
from wfst_st.evaluate.retrieval import SearchEngine, ndcg, relevance
from wfst_st.evaluate.score import as_scored
from wfst_st.evaluate.slots import SLOT_ERROR
from wfst_st.formats.corpora.labelled import Labelled
from wfst_st.formats.corpora.parse_files import read_parses
from wfst_st.formats.corpora.parses import Parse
from wfst_st.formats.corpora.transcripts import read_transcripts
from wfst_st.io.source import PathLike

# Takes the source words and the outputs of a list's entries, and the utterance's references.
QualityFunction: TypeAlias = Callable[[list[str], list[str], list[str]], Sequence[float]]
Pronunciations: TypeAlias = Mapping[str, Sequence[tuple[int, ...]]]  # phone numbers, by word
NAMES = ("bleu", "words", "phones", "slots", "ndcg")


class Output(NamedTuple):
    """What one hypothesis leads to."""

    source: str  # the words that were heard or read
    text: str  # the final output, such as their translation
    parse: Parse | None = None  # with a grammar


class Quality(ABC):
    """Higher is better. `report` may be a more usual measure, such as an error rate."""

    title: str  # of what `report` gives; also a part of the checkpoints' identity
    report_sign: ClassVar[int] = 1  # -1 if a lower `report` is better

    def read(self, path: PathLike, keyed: bool | None, keys: list[str | None]) -> Labelled[Any]:
        """One file of references, for an input with these keys."""
        return read_transcripts(path, keyed, keys)

    def prepared(self, references: list[Any]) -> list[Any]:
        """One file's, checked and in the form that `each` takes."""
        return references

    @abstractmethod
    def each(self, outputs: Sequence[Output], references: Sequence[Any]) -> Doubles:
        """The quality of each output of one utterance, given that utterance's references."""

    def report(self, outputs: Sequence[Output], references: Sequence[Sequence[Any]]) -> float:
        """The score of a whole set, from one output for each utterance."""
        qualities = [
            self.each([output], its_references)[0]
            for output, its_references in zip(outputs, references, strict=True)
        ]
        return float(np.mean(qualities))


class _MetricQuality(Quality):
    """A quality made from a metric's counts. `of_source` judges the words heard, not the text."""

    metric: ClassVar[Metric[Any]]

    def __init__(self, normalize: bool, of_source: bool = False) -> None:
        self.title = self.metric.title
        self._normalize = normalize
        self._of_source = of_source

    def prepared(self, references: list[Any]) -> list[Any]:
        return as_scored(references, self._normalize)

    def _hypotheses(self, outputs: Sequence[Output]) -> list[Any]:
        """The part of each output that is judged, in the same form as the references."""
        texts = [output.source if self._of_source else output.text for output in outputs]
        return self.prepared(texts)

    def each(self, outputs: Sequence[Output], references: Sequence[Any]) -> Doubles:
        """The raw accuracy count: the reference's length, less the errors."""
        errors, lengths = self.metric.statistics(self._hypotheses(outputs), references).T
        return np.asarray(lengths.max() - errors, np.float64)

    def report(self, outputs: Sequence[Output], references: Sequence[Sequence[Any]]) -> float:
        return self.metric.overall(self.metric.by_segment(self._hypotheses(outputs), references))


class Bleu(_MetricQuality):
    metric = BLEU

    def each(self, outputs: Sequence[Output], references: Sequence[Any]) -> Doubles:
        """Sentence BLEU, times the references' length, as a sentence weighs in a corpus's."""
        length = np.mean([len(reference.split()) for reference in references])
        statistics = BLEU.statistics([output.text for output in outputs], references)
        return np.asarray(length * sentence_bleu(statistics))


class WordAccuracy(_MetricQuality):
    metric = WER
    report_sign = -1


class PhoneAccuracy(WordAccuracy):
    """By each word's first pronunciation. A word that has none counts as one phone."""

    def __init__(self, pronunciations: Pronunciations) -> None:
        super().__init__(normalize=True, of_source=True)
        self.title = "phone error rate"
        self._phones = {
            word.lower(): " ".join(map(str, variants[0]))
            for word, variants in pronunciations.items()
        }

    def prepared(self, references: list[Any]) -> list[Any]:
        texts = super().prepared(references)
        return [" ".join(self._phones.get(word, word) for word in text.split()) for text in texts]


class SlotAccuracy(_MetricQuality):
    metric = SLOT_ERROR
    report_sign = -1

    def read(self, path: PathLike, keyed: bool | None, keys: list[str | None]) -> Labelled[Any]:
        try:
            return read_parses(path)
        except InputError as error:
            raise InputError(f"{error}. For transcripts, give --quality words.") from None

    def prepared(self, references: list[Any]) -> list[Any]:
        return references

    def _hypotheses(self, outputs: Sequence[Output]) -> list[Any]:
        return [output.parse for output in outputs]

    def each(self, outputs: Sequence[Output], references: Sequence[Any]) -> Doubles:
        """The intent counts as one more slot."""
        intent = references[0].intent
        right_intents = [int(parse.intent == intent) for parse in self._hypotheses(outputs)]
        return np.asarray(super().each(outputs, references) + right_intents)


class Ndcg(Quality):
    """The output is a query, and the references name the documents that it should find."""

    title = "NDCG"

    def __init__(self, documents: PathLike) -> None:
        self._engine = SearchEngine(documents)

    def read(self, path: PathLike, keyed: bool | None, keys: list[str | None]) -> Labelled[Any]:
        """Documents' ids look like keys, so the input decides."""
        return read_transcripts(path, keyed=None not in keys)

    def prepared(self, references: list[Any]) -> list[Any]:
        return [relevance(self._engine, line) for line in references]

    def each(self, outputs: Sequence[Output], references: Sequence[Any]) -> Doubles:
        gains = references[0]
        return np.array([ndcg(self._engine.search(output.text), gains) for output in outputs])


class UsersQuality(Quality):
    title = "quality"

    def __init__(self, function: QualityFunction) -> None:
        self._function = function

    def each(self, outputs: Sequence[Output], references: Sequence[Any]) -> Doubles:
        sources = [output.source for output in outputs]
        texts = [output.text for output in outputs]
        returned = self._function(sources, texts, list(references))
        try:
            values = np.array(list(returned), np.float64)
        except (TypeError, ValueError):
            values = np.zeros(0)  # refused below
        if values.shape != (len(outputs),) or not np.isfinite(values).all():
            raise FatalInputError("the quality function must give a finite number for each output")
        return values


def quality_named(
    name: str | QualityFunction,
    documents: PathLike | None,
    *,
    normalize: bool,
    pronunciations: Pronunciations | None = None,
    has_grammar: bool = False,
) -> Quality:
    """`pronunciations` are a graph's. With a graph, "words" judges those that were heard."""
    if (name == "ndcg") != (documents is not None):
        raise InputError("--quality ndcg and --documents FILE, the texts to search, go together")
    if documents is not None:
        return Ndcg(documents)
    if not isinstance(name, str):
        return UsersQuality(name)
    if name == "bleu":
        return Bleu(normalize)
    if name == "words":
        return WordAccuracy(normalize, of_source=pronunciations is not None)
    if name == "phones":
        if not pronunciations:
            raise InputError("--quality phones needs a graph with a lexicon")
        return PhoneAccuracy(pronunciations)
    if name == "slots":
        if not has_grammar:
            raise InputError("--quality slots needs the graph of a grammar")
        return SlotAccuracy(normalize)
    raise InputError(f"the quality is one of {', '.join(NAMES)}, or a function; not {name!r}")
