"""Scores of a system's output against references."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from wfst_st.base.errors import InputError
from wfst_st.evaluate.bootstrap import Difference, differences_from
from wfst_st.evaluate.metrics import BLEU, PER, WER
from wfst_st.formats.corpora.recut import recut
from wfst_st.formats.corpora.transcripts import in_one_order, read_together, settle_markup
from wfst_st.formats.tables.headings import HYPOTHESIS, REFERENCE
from wfst_st.io.source import PathLike
from wfst_st.text.normalize import split_words
from wfst_st.text.segment import lacks_spaces, segmented_anew


@dataclass(frozen=True)
class Scores:
    """Percentages. `compare` has the difference from a second system, by measure."""

    bleu: float
    wer: float
    per: float  # the position-independent error rate
    signature: str  # sacreBLEU's, and how the text was normalised
    segments: int
    precisions: tuple[float, ...]  # of the n-grams of each order from 1 to 4
    length_ratio: float  # of the hypotheses to the references; not a percentage
    compare: dict[str, Difference] | None = None


def reference_paths(references: PathLike | Iterable[PathLike]) -> list[PathLike]:
    """One path or several as a list, which is never empty."""
    paths = [references] if isinstance(references, str | os.PathLike) else list(references)
    if not paths:
        raise InputError("at least one reference file is needed (--ref)")
    return paths


def as_scored(texts: Sequence[str], normalize: bool, *, segments: bool = False) -> list[str]:
    """Each text as the metrics take it: its words, with one space between them."""
    scored = [" ".join(split_words(text, normalize)) for text in texts]
    return list(map(segmented_anew, scored)) if segments else scored


def _sentences(given: Iterable[str], name: str) -> list[str]:
    """A string can be iterated too, but here it means that a level of nesting was left out."""
    if isinstance(given, str):
        raise InputError(f"{name} needs as many sentences as there are hypotheses, not one string")
    sentences = list(given)
    for number, sentence in enumerate(sentences):
        if not isinstance(sentence, str):
            raise InputError(f"in {name}, item {number} is {sentence!r:.40}, and not a string")
    return sentences


def _check_sizes(
    hypotheses: Sequence[str], references: Sequence[Sequence[str]], rival: Sequence[str] | None
) -> None:
    others = list(references)
    if rival is not None:
        others.append(rival)
    if not references or any(len(other) != len(hypotheses) for other in others):
        raise InputError(
            f"there are {len(hypotheses)} hypotheses, so each set of references needs as many; "
            f"found sets of {sorted({len(other) for other in others})}"
        )
    if not hypotheses:
        raise InputError("there is nothing to score: the files are empty")


def score_texts(
    hypotheses: Iterable[str],
    references: Iterable[Iterable[str]],
    *,
    compare: Iterable[str] | None = None,
    normalize: bool = True,
    seed: int = 0,
) -> Scores:
    """`references` holds one list for each reference translation, as long as `hypotheses`."""
    from sacrebleu.metrics.bleu import BLEU as SacreBleu

    hypotheses = _sentences(hypotheses, "the hypotheses")
    references = [_sentences(one, "each set of references") for one in references]
    compare = None if compare is None else _sentences(compare, "`compare`")
    _check_sizes(hypotheses, references, compare)
    segments = any(map(lacks_spaces, (hypotheses, *references)))
    texts = as_scored(hypotheses, normalize, segments=segments)
    reference_sets = [as_scored(one, normalize, segments=segments) for one in references]
    if not any(any(reference_set) for reference_set in reference_sets):
        raise InputError("the references have no words")
    segment_references = list(zip(*reference_sets, strict=True))
    statistics = {
        metric: metric.by_segment(texts, segment_references) for metric in (BLEU, WER, PER)
    }
    differences = None
    if compare is not None:
        rival = as_scored(compare, normalize, segments=segments)
        differences = differences_from(rival, statistics, segment_references, seed=seed)

    scorer = SacreBleu(tokenize="none", lowercase=normalize, force=True)
    bleu = scorer.corpus_score(texts, reference_sets)
    normalization = "words" if normalize else "none"
    if segments:
        normalization += "|segment:icu"
    return Scores(
        bleu=bleu.score,
        wer=WER.overall(statistics[WER]),
        per=PER.overall(statistics[PER]),
        signature=f"{scorer.get_signature().format()}|norm:{normalization}",
        segments=len(texts),
        precisions=tuple(bleu.precisions),
        length_ratio=bleu.ratio,
        compare=differences,
    )


def score_files(
    hypotheses: PathLike,
    references: PathLike | Iterable[PathLike],
    *,
    compare: PathLike | None = None,
    normalize: bool = True,
    keyed: bool | None = None,
    seed: int = 0,
) -> Scores:
    """BLEU, WER and PER; with `compare`, a paired bootstrap against that system's output."""
    given = reference_paths(references)
    rivals = [] if compare is None else [compare]
    sides = [HYPOTHESIS, *[REFERENCE] * len(given), HYPOTHESIS]
    files = read_together([hypotheses, *given, *rivals], keyed, sides=sides)
    _, texts = in_one_order([recut(file, files[1]) for file in files])
    systems, reference_sets = [texts[0], *texts[1 + len(given) :]], texts[1 : 1 + len(given)]
    for reference_set in reference_sets:
        settle_markup(reference_set, systems)
    rival = systems[1] if rivals else None
    return score_texts(systems[0], reference_sets, compare=rival, normalize=normalize, seed=seed)
