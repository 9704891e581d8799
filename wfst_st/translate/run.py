"""Translating whole files, as a batch task."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from wfst_st.batch.run import ONE_THREAD, BatchOptions, BatchReport, run_batch
from wfst_st.batch.task import Item, Task, keyed_line
from wfst_st.errors import FatalInputError, InputError
from wfst_st.formats.destination import Destination
from wfst_st.formats.nbest import moses_line
from wfst_st.formats.reader import Inputs, as_input
from wfst_st.formats.source import PathLike
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.translate.search import NBest
from wfst_st.translate.translator import Translation, Translator, check_nbest
from wfst_st.translate.vocabulary import overlap_warning


class _Translate(Task):
    def __init__(
        self, model: PathLike, options: dict[str, Any], nbest: int | None, as_json: bool
    ) -> None:
        self._translator = Translator(model, **options)
        self._path, self._options = os.path.abspath(model), options
        self._fingerprint = self._translator._folder.fingerprint()
        self._nbest, self._as_json = nbest, as_json

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_translator"}

    def load(self) -> None:
        if hasattr(self, "_translator"):
            return
        try:
            translator = Translator(self._path, **self._options)
        except InputError as error:
            raise FatalInputError(f"on a worker, which needs the model too: {error}") from None
        if translator._folder.fingerprint() != self._fingerprint:
            raise FatalInputError(f"a worker found a different model at {self._path}")
        self._translator = translator

    def files(self) -> list[str]:
        return self._translator._folder.files()

    def identity(self) -> dict[str, str]:
        options = ascii((self._options, self._nbest, self._as_json))
        return {"model": self._fingerprint, "options": options}

    def process(self, items: Sequence[Item], totals: Counter[str]) -> list[bytes | InputError]:
        lattices = [item.lattice for item in items]
        lists = self._translator._search_all(lattices, self._nbest or 1, totals)
        return [
            found if isinstance(found, InputError) else self._result(item, found)
            for item, found in zip(items, lists, strict=True)
        ]

    def _result(self, item: Item, found: NBest) -> bytes:
        if not self._as_json and self._nbest is None:
            return keyed_line(item.key, found.texts[0] if found.texts else "")
        ranked = enumerate(self._translator._translations(found), 1)
        return b"".join(self._line(item, translation, rank=rank) for rank, translation in ranked)

    def _line(self, item: Item, translation: Translation, **more: object) -> bytes:
        if self._as_json:
            fields = {"key": item.key, **asdict(translation), "index": item.position, **more}
            return json.dumps(fields, ensure_ascii=False).encode() + b"\n"
        return moses_line(
            item.key or str(item.position),
            translation.text,
            translation.features,
            translation.score,
        ).encode()

    def placeholder(self, item: Item, error: str) -> bytes:
        if not self._as_json and self._nbest is None:
            return keyed_line(item.key, "")
        return self._line(item, Translation("", "", 0.0, {}), rank=1, error=error)

    def remark(self, totals: Counter[str]) -> str | None:
        return overlap_warning(totals)


def translate_file(
    model: PathLike,
    inputs: Inputs,
    output: PathLike | None = None,
    *,
    nbest: int | None = None,
    as_json: bool = False,
    beam: float | None = None,
    reorder: str | None = None,
    window: int | None = None,
    scales: Scales = OWN_SCALES,
    weights: Mapping[str, float] | None = None,
    batch: BatchOptions = ONE_THREAD,
) -> BatchReport:
    """Translate every utterance to `output`, by default standard output.

    With `nbest` above 1, each gets that many lines: JSON, or else in Moses's N-best form.
    """
    check_nbest(1 if nbest is None else nbest)
    options = {"beam": beam, "reorder": reorder, "window": window, "scales": scales}
    task = _Translate(
        model, {**options, "weights": dict(weights or {})}, None if nbest == 1 else nbest, as_json
    )
    return run_batch(task, as_input(inputs), Destination.of(output), batch)
