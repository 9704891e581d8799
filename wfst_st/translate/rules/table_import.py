"""From another decoder's phrase or rule table to a model."""

from __future__ import annotations

import os
from array import array

import numpy as np

from wfst_st.base.arrays import Floats, Rows, row_count
from wfst_st.base.errors import InputError, counted, log
from wfst_st.formats.corpora.sentences import RESERVED_WORDS
from wfst_st.formats.models.rule_tables import (
    MOSES_SCORES,
    TABLE_FORMATS,
    Side,
    TableRule,
    read_rule_table,
)
from wfst_st.io.source import PathLike
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.store.folder import check_destination
from wfst_st.text.moses import unescaped
from wfst_st.text.normalize import split_words
from wfst_st.translate.model import SPARSE, TargetModel
from wfst_st.translate.rules.features import gap_features, word_counts
from wfst_st.translate.rules.model import RuleModel
from wfst_st.translate.rules.table import IMPORTED_PREFIX, RuleTable
from wfst_st.translate.rules.weights import COUNT_FEATURES, RULE_WEIGHTS, imported_weights
from wfst_st.translate.search.settings import HIERO, PHRASE, SearchSettings

_MAX_FEATURES = 64
_RULE_FEATURES = {*MOSES_SCORES, *COUNT_FEATURES, "segmentation"}
# The search has features of its own by these names, so a table's must go by others.
_TAKEN_NAMES = {*RULE_WEIGHTS, SPARSE} - _RULE_FEATURES


class _SideBuilder:
    """Gathers one side of each rule, and numbers its words."""

    def __init__(self, reserved_words: tuple[str, ...]) -> None:
        self.word_ids = {word: word_id for word_id, word in enumerate(reserved_words)}
        self._symbols = array("i")
        self._starts = array("q", [0])

    def add(self, side: Side) -> None:
        """Gap n, which `side` has as a number, becomes -1 - n."""
        ids = self.word_ids
        for item in side:
            symbol = -1 - item if isinstance(item, int) else ids.setdefault(item, len(ids))
            self._symbols.append(symbol)
        self._starts.append(len(self._symbols))

    def rows(self) -> Rows:
        return np.array(self._symbols, np.int32), np.array(self._starts, np.int64)


class _TableBuilder:
    """Gathers rules. One that lacks a feature of the others has 0 for it."""

    def __init__(self, path: PathLike) -> None:
        self.source = _SideBuilder(reserved_words=("",))
        self.target = _SideBuilder(reserved_words=RESERVED_WORDS)
        self.rule_count = 0
        self._path = path
        self._columns: dict[str, array[float]] = {}

    def add(self, rule: TableRule) -> None:
        self.source.add(rule.source)
        self.target.add(rule.target)
        columns = self._columns
        for name in rule.features:
            if name not in columns:
                columns[name] = array("f", [0]) * self.rule_count
        if len(columns) > _MAX_FEATURES:
            raise InputError(
                f"{os.fspath(self._path)} has over {_MAX_FEATURES} features, such as "
                f"{list(columns)[-1]!r}. Take the sparse ones out; `tune` learns its own."
            )
        for name, values in columns.items():
            values.append(rule.features.get(name, 0))
        self.rule_count += 1

    def columns(self) -> dict[str, Floats]:
        columns = {}
        for name, values in self._columns.items():
            free_name = IMPORTED_PREFIX + name if name in _TAKEN_NAMES else name
            columns[free_name] = np.array(values, np.float32)
        return columns


def _read_table(path: PathLike, table_format: str | None) -> _TableBuilder:
    """A word that is in the table but has no rule of its own gets one, which passes it through."""
    builder = _TableBuilder(path)
    has_own_rule: set[str | int] = {""}
    for rule in read_rule_table(path, table_format):
        builder.add(rule)
        if len(rule.source) == 1:
            has_own_rule.add(rule.source[0])
    for word in list(builder.source.word_ids):
        if word not in has_own_rule:
            builder.add(TableRule([word], [word], {"unknown": 1}))
    if not builder.rule_count:
        raise InputError(f"{os.fspath(path)} has no rules")
    return builder


def _language_model(path: PathLike) -> LanguageModel:
    """Its words are escaped as the table's are."""
    model = LanguageModel.from_arpa(path, open_vocabulary=True)
    listed = set(model.words)
    words = [word if unescaped(word) in listed else unescaped(word) for word in model.words]
    return LanguageModel(words, model.ngrams)


def _has_gaps(source: Rows) -> bool:
    symbols, _ = source
    return bool((symbols < 0).any())


def _derived_features(source: Rows, target: Rows) -> dict[str, Floats]:
    """The features that can be told from the rules themselves."""
    rule_count = row_count(source)
    source_words = word_counts(source)
    target_words = word_counts(target)
    features = {
        "source_words": source_words,
        "target_words": target_words,
        "phrases": np.ones(rule_count),
        "null_words": np.where(target_words == 0, source_words, 0),
        "unknown": np.zeros(rule_count),
    }
    if _has_gaps(source):
        features.update(gap_features(source, target, counts=np.ones(rule_count, np.int64)))
    return {name: np.asarray(values, np.float32) for name, values in features.items()}


def import_table(
    table: PathLike,
    output: PathLike,
    *,
    lm: PathLike,
    source_lm: PathLike | None = None,
    format: str | None = None,
    reorder: str = "none",
    window: int | None = None,
) -> None:
    """Make a model from a Moses, cdec or Joshua table and the ARPA target model `lm`.

    It is a hiero model if any rule has a gap, and otherwise a phrase model.
    """
    if format not in (None, *TABLE_FORMATS):
        raise InputError(f"a table's format is one of {', '.join(TABLE_FORMATS)}, not {format!r}")
    check_destination(output)
    target_lm = _language_model(lm)
    builder = _read_table(table, format)
    source = builder.source.rows()
    target = builder.target.rows()
    source_words = list(builder.source.word_ids)
    target_words = list(builder.target.word_ids)
    columns = builder.columns()
    for name, values in _derived_features(source, target).items():
        columns.setdefault(name, values)

    target_model = TargetModel.of(target_lm, target_words)
    target_symbols, _ = target
    target_model.warn_if_foreign(target_symbols[target_symbols >= 0], lm)
    rule_table, _ = RuleTable.build(source, target, columns)
    system = HIERO if _has_gaps(source) else PHRASE
    model = RuleModel(
        source_words=source_words,
        target_words=target_words,
        table=rule_table,
        lm=target_model,
        source_lm=_language_model(source_lm) if source_lm else None,
        normalize=all(split_words(word, normalize=True) == [word] for word in source_words if word),
        search=SearchSettings.default(system).overridden(reorder=reorder, window=window),
    )
    weights = imported_weights(model.feature_names(), columns)
    model.save(output, weights, training={"imported": True})
    rules = counted(len(rule_table) - 1, "rule")  # rule 0 is not from the file
    log.info("wrote %s: a %s model with %s", os.fspath(output), system, rules)
