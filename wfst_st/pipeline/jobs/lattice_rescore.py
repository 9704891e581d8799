"""Rescoring many lattices with a language model."""

from __future__ import annotations

import math
import zlib
from collections import Counter

from wfst_st.base.errors import InputError
from wfst_st.batch.model_task import StoredTask
from wfst_st.batch.run import ONE_THREAD, BatchOptions, BatchReport
from wfst_st.batch.task import Item, ItemTask
from wfst_st.formats.corpora.sentences import UNKNOWN
from wfst_st.formats.lattices.reader import Inputs
from wfst_st.formats.lattices.slf import with_acoustic_costs
from wfst_st.formats.lattices.writer import LatticeWriter
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import Lattice, data_of
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.ngram.rescore import PASSED_OVER, model_ids, rescore
from wfst_st.pipeline.jobs.lattice_convert import Rewrite, WriteOptions, write_lattices

_ENOUGH_WORDS = 5  # to tell that the model is for another language
_MAX_WORD_PENALTY = 1e6


class _Rescore(StoredTask[LanguageModel], ItemTask):
    """Rescores each lattice, and hands it on to be pruned and written."""

    def __init__(self, lm: PathLike, rewrite: Rewrite, word_penalty: float) -> None:
        self._rewrite = rewrite
        self._word_penalty = word_penalty
        super().__init__(lm)

    def open(self, path: PathLike) -> LanguageModel:
        return LanguageModel.from_arpa(path)

    def fingerprint_of(self, engine: LanguageModel) -> str:
        digest = zlib.crc32(ascii(engine.words).encode())
        for array in (engine.ngrams.word, engine.ngrams.log_prob, engine.ngrams.backoff):
            digest = zlib.crc32(array.tobytes(), digest)
        return f"{digest:08x}"

    def files(self) -> list[str]:
        return [self.path]

    def identity(self) -> dict[str, str]:
        return {"model": self.fingerprint, "options": ascii((self._rewrite, self._word_penalty))}

    def process_one(self, item: Item, totals: Counter[str]) -> bytes:
        lattice = with_acoustic_costs(item.lattice)
        beam = self._rewrite.beam
        rescored = rescore(
            lattice,
            self.engine,
            beam=math.inf if beam is None else beam,
            scales=self._rewrite.writer.scales.of(lattice),
            word_penalty=self._word_penalty,
        )
        self._count_for_remark(lattice, totals)
        written = self._rewrite.process_one(item._replace(content=rescored), totals)
        # That counted the rescored lattice's arcs as the ones read.
        totals["arcs_read"] += lattice.num_arcs - rescored.num_arcs
        return written

    def _count_for_remark(self, lattice: Lattice, totals: Counter[str]) -> None:
        data = data_of(lattice)
        ids = model_ids(data.words, self.engine)
        graph_costs = data.costs[:, 0]
        acoustic_costs = data.costs[:, 1]
        totals.update(
            words=len(ids) - ids.count(PASSED_OVER),
            unknown=ids.count(UNKNOWN),
            with_acoustic=int(acoustic_costs.any()),
            with_graph=int(graph_costs.any()),
        )

    def remark(self, totals: Counter[str]) -> str | None:
        words = totals["words"]
        unknown = totals["unknown"]
        if words >= _ENOUGH_WORDS and unknown * 2 > words:
            return (
                f"{100 * unknown / words:.0f}% of the lattices' words are not in {self.path}, and "
                "score as <unk>. Is it a model of their language?"
            )
        if totals["with_graph"] and not totals["with_acoustic"]:
            return "the lattices have no acoustic costs, so only the new model's scores are left"
        return None


def rescore_lattices(
    inputs: Inputs,
    lm: PathLike,
    output: PathLike | None = None,
    *,
    word_penalty: float = 0.0,
    to: str | None = None,
    beam: float | None = None,
    density: float | None = None,
    scales: Scales = OWN_SCALES,
    nbest: int = 10,
    write_words: PathLike | None = None,
    batch: BatchOptions = ONE_THREAD,
) -> BatchReport:
    """Make the cost under the ARPA model `lm`, plus `word_penalty` a word, the graph cost.

    The other options are those of `convert_lattices`. Pruning goes by the new costs.
    """
    if not abs(word_penalty) < _MAX_WORD_PENALTY:  # also refuses NaN
        raise InputError(f"the word penalty is {word_penalty}, not a number of usable size")

    def make_task(writer: LatticeWriter) -> _Rescore:
        return _Rescore(lm, Rewrite(writer, beam, density), word_penalty)

    options = WriteOptions(
        output=output, format=to, scales=scales, nbest=nbest, write_words=write_words
    )
    return write_lattices(make_task, inputs, options, batch=batch)
