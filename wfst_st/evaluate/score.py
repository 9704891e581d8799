"""Scores of a system's output against references."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from wfst_st.errors import InputError
from wfst_st.evaluate.bootstrap import Difference, paired_bootstrap
from wfst_st.evaluate.metrics import BLEU, PER, WER
from wfst_st.formats.normalize import split_words
from wfst_st.formats.source import PathLike
from wfst_st.formats.transcripts import read_matching


@dataclass(frozen=True)
class Scores:
    """Percentages. `compare` has the difference from a second system, by measure."""

    bleu: float
    wer: float
    per: float
    signature: str
    segments: int
    precisions: tuple[float, ...]
    length_ratio: float
    compare: dict[str, Difference] | None = None


def reference_paths(references: PathLike | Sequence[PathLike]) -> list[PathLike]:
    paths = [references] if isinstance(references, str | os.PathLike) else list(references)
    if not paths:
        raise InputError("at least one reference file is needed (--ref)")
    return paths


def as_scored(texts: Sequence[str], normalize: bool) -> list[str]:
    return [" ".join(split_words(text, normalize)) for text in texts]


def score_texts(
    hypotheses: Sequence[str],
    references: Sequence[Sequence[str]],
    *,
    compare: Sequence[str] | None = None,
    normalize: bool = True,
    seed: int = 0,
) -> Scores:
    """`references` holds one list for each reference translation, as long as `hypotheses`."""
    from sacrebleu.metrics.bleu import BLEU as SacreBleu

    others = [*references, *([] if compare is None else [compare])]
    if not references or any(isinstance(o, str) or len(o) != len(hypotheses) for o in others):
        raise InputError(
            f"there are {len(hypotheses)} hypotheses, so each set of references needs as many; "
            f"found sets of {sorted({len(other) for other in others})}"
        )
    if not hypotheses:
        raise InputError("there is nothing to score: the files are empty")
    texts = as_scored(hypotheses, normalize)
    streams = [as_scored(stream, normalize) for stream in references]
    if not any(any(stream) for stream in streams):
        raise InputError("the references have no words")
    by_segment = list(zip(*streams, strict=True))
    statistics = {metric: metric.by_segment(texts, by_segment) for metric in (BLEU, WER, PER)}
    differences = None
    if compare is not None:
        rival = as_scored(compare, normalize)
        differences = {
            metric.name: paired_bootstrap(metric, ours, metric.by_segment(rival, by_segment), seed)
            for metric, ours in statistics.items()
        }
    scorer = SacreBleu(tokenize="none", lowercase=normalize, force=True)
    bleu = scorer.corpus_score(texts, streams)
    return Scores(
        bleu.score,
        float(WER.value(statistics[WER].sum(axis=0))),
        float(PER.value(statistics[PER].sum(axis=0))),
        f"{scorer.get_signature().format()}|norm:{'words' if normalize else 'none'}",
        len(texts),
        tuple(bleu.precisions),
        bleu.ratio,
        differences,
    )


def score_files(
    hypotheses: PathLike,
    references: PathLike | Sequence[PathLike],
    *,
    compare: PathLike | None = None,
    normalize: bool = True,
    keyed: bool | None = None,
    seed: int = 0,
) -> Scores:
    """BLEU, WER and PER; with `compare`, a paired bootstrap against that system's output."""
    paths = [hypotheses, *reference_paths(references), *([] if compare is None else [compare])]
    _, (texts, *others) = read_matching(paths, keyed)
    rival = None if compare is None else others.pop()
    return score_texts(texts, others, compare=rival, normalize=normalize, seed=seed)
