"""Translating whole files, as a batch task."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace

from wfst_st.base.errors import InputError
from wfst_st.batch.model_task import SearchTask
from wfst_st.batch.run import ONE_THREAD, BatchOptions, BatchReport, run_batch
from wfst_st.batch.task import Item, json_line, keyed_line
from wfst_st.formats.corpora.subtitles import SUBTITLE_FORMATS, Cue, format_cue
from wfst_st.formats.lattices.nbest import moses_line
from wfst_st.formats.lattices.reader import Inputs, as_input
from wfst_st.io.destination import Destination
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import data_of
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.translate.engine import TranslateOptions, Translation, TranslationEngine
from wfst_st.translate.search.decision import Feature
from wfst_st.translate.search.nbest import NBest
from wfst_st.translate.search.vocabulary import overlap_warning


class _Translate(SearchTask[TranslationEngine]):
    def __init__(
        self,
        model: PathLike,
        options: TranslateOptions,
        nbest: int | None,
        *,
        as_json: bool,
        readable: bool,
        suffix: str,
    ) -> None:
        self._suffix = suffix  # of the output's name
        self._options, self._as_json = options, as_json
        self._readable = readable
        super().__init__(model, nbest)
        if readable:
            self.engine.require_readable()
        if options.glossary is not None:  # a worker may be in another folder
            self._options = replace(options, glossary=os.path.abspath(options.glossary))

    def files(self) -> list[str]:
        glossary = self._options.glossary
        return super().files() + ([] if glossary is None else [os.fspath(glossary)])

    def open(self, path: PathLike) -> TranslationEngine:
        return TranslationEngine(path, self._options)

    def identity(self) -> dict[str, str]:
        options = self._options
        recorded: dict[str, object] = {
            "beam": options.beam,
            "reorder": options.reorder,
            "window": options.window,
            "scales": options.scales,
            "weights": options.weights,
        }
        # Later options count only when given, so that an earlier release's run can be resumed.
        if options.decision:
            recorded["decision"] = options.decision
        if options.features:
            recorded["features"] = sorted(options.features)  # their addresses differ between runs
        if self.engine.glossary:
            recorded["glossary"] = self.engine.glossary.fingerprint
        if self._readable:
            recorded["readable"] = True
        return self.journal_identity(
            "translate.translator.Translator", options=recorded, as_json=self._as_json
        )

    def process(self, items: Sequence[Item], totals: Counter[str]) -> list[bytes | InputError]:
        if self._as_json or self.count > 1 or not self._readable:
            return super().process(items, totals)
        lists = self.engine.search_all([item.lattice for item in items], 1, totals)
        texts = iter(self.engine.readable([found for found in lists if isinstance(found, NBest)]))
        return [
            found if isinstance(found, InputError) else self._text(item, next(texts))
            for item, found in zip(items, lists, strict=True)
        ]

    def _text(self, item: Item, text: str) -> bytes:
        """Subtitles stay subtitles, and other timed text can become them."""
        span = data_of(item.lattice).span
        named = self._suffix if self._suffix in (*SUBTITLE_FORMATS, "txt") else None
        if span is None or (format := named or span.format) not in SUBTITLE_FORMATS:
            return keyed_line(item.key, text)
        return format_cue(Cue(span.start, span.end, text), item.position + 1, format).encode()

    def result(self, item: Item, found: NBest) -> bytes:
        if not self._as_json and self.count == 1:
            return self._text(item, found.texts[0] if found.texts else "")
        ranked = enumerate(self.engine.translations(found), 1)
        return b"".join(self._line(item, translation, rank=rank) for rank, translation in ranked)

    def _line(self, item: Item, translation: Translation, **more: object) -> bytes:
        if self._as_json:
            fields = {"key": item.key, **asdict(translation), "index": item.position, **more}
            if span := data_of(item.lattice).span:
                fields.update(start=span.start, end=span.end)
            return json_line(fields)
        return moses_line(
            item.key or str(item.position),
            (self._readable and translation.readable) or translation.text,
            translation.features,
            translation.score,
        ).encode()

    def placeholder(self, item: Item, error: str) -> bytes:
        if not self._as_json and self.count == 1:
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
    decision: str | None = None,
    scales: Scales = OWN_SCALES,
    weights: Mapping[str, float] | None = None,
    features: Mapping[str, Feature] | None = None,
    batch: BatchOptions = ONE_THREAD,
    readable: bool = False,
    glossary: PathLike | None = None,
) -> BatchReport:
    """Translate every utterance to `output`, by default standard output.

    With `nbest` above 1, each gets that many lines: JSON, or else in Moses's N-best form.
    """
    options = TranslateOptions(
        beam=beam,
        reorder=reorder,
        window=window,
        decision=decision,
        scales=scales,
        weights=dict(weights or {}),
        features=dict(features or {}),
        glossary=glossary,
    )
    suffix = os.fspath(output or "").lower().rpartition(".")[2]
    task = _Translate(model, options, nbest, as_json=as_json, readable=readable, suffix=suffix)
    return run_batch(task, as_input(inputs), Destination.of(output), batch)
