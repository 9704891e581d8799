"""From aligned text to a phrase or hierarchical model."""

from collections.abc import Mapping

import numpy as np

from wfst_st.base.arrays import (
    Doubles,
    Ints,
    Longs,
    Rows,
    dense_numbers,
    number_rows,
    row_count,
    row_starts,
)
from wfst_st.formats.corpora.sentences import RESERVED_WORDS, UNKNOWN
from wfst_st.ngram.classes import class_model
from wfst_st.ngram.estimate import estimate_ngrams
from wfst_st.translate.align.aligned import Aligned
from wfst_st.translate.lexicon import Lexicon
from wfst_st.translate.model import SharedFields, TargetModel
from wfst_st.translate.rules.extraction import extract_rules, tokens_at
from wfst_st.translate.rules.features import gap_features, role_log_probabilities, rule_features
from wfst_st.translate.rules.model import RuleModel, TupleModel
from wfst_st.translate.rules.table import GAP, RuleTable, with_first_row
from wfst_st.translate.search.settings import HIERO

_KEPT_PER_SOURCE = 40
_BACKWARD_WEIGHT = 0.3  # against 1 for the forward probability, in choosing the rules to keep


def _tuples(aligned: Aligned) -> Ints:
    """Number each source token by its word together with the words that it is linked to.

    Unlike the joint system's, these tuples leave out unlinked target words, so that they do not
    depend on where a phrase ends.
    """
    source_ends, target_ends = aligned.linked_tokens()
    by_source_token = np.lexsort((target_ends, source_ends))
    linked_words = aligned.target.ids[target_ends[by_source_token]]
    starts = row_starts(np.bincount(source_ends, minlength=len(aligned.source.ids)))
    numbers = number_rows(aligned.source.ids, linked_words, starts)
    return (dense_numbers(numbers) + len(RESERVED_WORDS)).astype(np.int32)


def _most_promising(source: Rows, features: Mapping[str, Doubles]) -> Longs:
    """The best few rules for each source side, in their present order."""
    symbols, starts = source
    side = number_rows(np.zeros(row_count(source), np.int64), np.maximum(symbols, GAP), starts)
    promise = features["phrase_forward"] + _BACKWARD_WEIGHT * features["phrase_backward"]
    order = np.lexsort((-promise, side))
    first_of_side = np.searchsorted(side[order], side[order])
    rank = np.arange(len(order)) - first_of_side
    return np.sort(order[rank < _KEPT_PER_SOURCE])


def rule_model(
    aligned: Aligned, lexicon: Lexicon, *, shared: SharedFields, order: int
) -> RuleModel:
    """`order` is that of the n-gram model over tuples."""
    is_hiero = shared["search"].system == HIERO
    tuples = _tuples(aligned)
    rules = extract_rules(aligned, tuples, with_gaps=is_hiero)
    features = rule_features(rules, aligned, lexicon)
    if is_hiero:
        features.update(gap_features(rules.source, rules.target, rules.counts.seen))

    source_ids = aligned.source_word_ids()
    kept = _most_promising(tokens_at(rules.source, source_ids), features)
    rules = rules.take(kept)
    table, table_order = RuleTable.build(
        source=tokens_at(rules.source, source_ids),
        target=tokens_at(rules.target, aligned.target.ids),
        columns={name: values[kept].astype(np.float32) for name, values in features.items()},
    )
    rules = rules.take(table_order)

    class_lm, word_classes = class_model(aligned.target)
    tuple_ngrams = estimate_ngrams(
        tuples, aligned.source.starts, vocabulary_size=int(tuples.max()) + 1, order=order
    )
    rule_tuples, rule_starts = with_first_row(tokens_at(rules.source, tuples), UNKNOWN)
    return RuleModel(
        table=table,
        class_lm=TargetModel(class_lm, word_classes),
        tr=TupleModel(tuple_ngrams, rule_tuples, rule_starts),
        roles=None if is_hiero else role_log_probabilities(rules, aligned),
        **shared,
    )
