"""The batch task that gathers a translation model's statistics."""

from __future__ import annotations

import functools
import threading
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wfst_st.base.arrays import Longs
from wfst_st.base.errors import InputError
from wfst_st.batch.task import Item, Task
from wfst_st.store.folder import Folder
from wfst_st.translate.engine import TranslationEngine, load_model
from wfst_st.translate.model import TranslationModel
from wfst_st.translate.search.nbest import NBest, Search
from wfst_st.translate.search.vocabulary import Vocabulary
from wfst_st.tuning.ebw.objective import expectation, packed
from wfst_st.tuning.ebw.quality import Output
from wfst_st.tuning.ebw.refiner import Setup
from wfst_st.tuning.ebw.translation.fold_rows import ABSENT, moved_alike, shared_rows
from wfst_st.tuning.ebw.translation.jackknife import fold_of, fold_path
from wfst_st.tuning.ebw.translation.parameters import list_statistics

_DECODERS_KEPT = 2  # folds come in order, so threads straddle one boundary at most


@dataclass(frozen=True)
class _Decoder:
    model: TranslationModel
    search: Search
    vocabulary: Vocabulary
    rows_in_whole: Longs | None  # for a fold's model, its `shared_rows`


class Gather(Task):
    """Gives each utterance's statistics, `packed`. With 0 `folds`, the checkpoint decodes all."""

    def __init__(self, setup: Setup, checkpoint: Path, folds: int) -> None:
        self._quality = setup.quality
        self._references = setup.training.references
        self._sharpness = setup.sharpness
        self._nbest = setup.nbest
        self._start = Path(setup.model).absolute()
        self._checkpoint = checkpoint.absolute()
        self._folds = folds
        self._fingerprint = Folder(checkpoint).fingerprint()

    def identity(self) -> dict[str, str]:
        return {"model": f"{self._checkpoint} {self._fingerprint}"}

    def __getstate__(self) -> dict[str, Any]:
        made_by_load = ("_translator", "_loading", "_cached_decoder")
        return {name: value for name, value in vars(self).items() if name not in made_by_load}

    def load(self) -> None:
        self._translator = TranslationEngine(self._checkpoint)
        self._loading = threading.Lock()
        self._cached_decoder = functools.lru_cache(_DECODERS_KEPT)(self._new_decoder)

    def _new_decoder(self, fold: int | None) -> _Decoder:
        translator = self._translator
        model = translator.model
        rows_in_whole = None
        if fold is not None:
            part = load_model(Folder(fold_path(self._checkpoint.parent, fold)))
            rows_in_whole = shared_rows(part, model)
            start = load_model(Folder(self._start))
            model = moved_alike(part, rows_in_whole, start=start, now=model)
        settings = replace(translator.settings, decision="best")
        return _Decoder(
            model=model,
            search=Search(model, translator.weights, settings),
            vocabulary=Vocabulary(model, model.feature_names()),
            rows_in_whole=rows_in_whole,
        )

    def _decoder_for(self, position: int) -> _Decoder:
        fold = None
        if self._folds:
            fold = fold_of(position, len(self._references), self._folds)
        with self._loading:
            return self._cached_decoder(fold)

    def process(self, items: Sequence[Item], totals: Counter[str]) -> list[bytes | InputError]:
        return [self._gathered(item) for item in items]

    def placeholder(self, item: Item, error: str) -> bytes:
        return b""

    def _gathered(self, item: Item) -> bytes | InputError:
        decoder = self._decoder_for(item.position)
        try:
            prepared = decoder.vocabulary.prepare(item.lattice, Counter())
        except InputError as error:
            return error
        [result] = decoder.search.run([prepared], self._nbest, by_source=True)
        if isinstance(result, InputError):
            return result
        if not result.texts:
            return b""
        return self._statistics(decoder, result, self._references[item.position])

    def _statistics(self, decoder: _Decoder, nbest: NBest, references: Sequence[Any]) -> bytes:
        outputs = list(map(Output, nbest.sources, nbest.texts))
        model_scores = nbest.numbers[:, 0]
        log_posteriors = model_scores * self._sharpness / decoder.search.scale  # unnormalised
        quality, derivatives = expectation(log_posteriors, self._quality.each(outputs, references))
        rows, values = list_statistics(decoder.model, nbest.rules, derivatives)
        if decoder.rows_in_whole is not None:
            rows = decoder.rows_in_whole[rows]
            is_shared = rows != ABSENT
            rows = rows[is_shared]
            values = values[is_shared]
        return packed(quality, rows, values)
