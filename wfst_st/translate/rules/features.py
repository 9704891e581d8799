"""The values of the features of phrase pairs and hierarchical rules."""

import numpy as np

from wfst_st.base.arrays import (
    Bools,
    Doubles,
    Floats,
    Indices,
    Longs,
    Rows,
    dense_numbers,
    number_rows,
    pack_pairs,
    row_count,
    row_of_item,
    row_starts,
    sums_by,
)
from wfst_st.formats.corpora.sentences import UNKNOWN, Sentences
from wfst_st.translate.align.aligned import Aligned
from wfst_st.translate.lexicon import Lexicon
from wfst_st.translate.rules.extraction import ExtractedRules, tokens_at
from wfst_st.translate.smoothing import absolute_discount, add_one, toward_prior


def _count_by_rule(side: Rows, is_counted: Bools) -> Doubles:
    """`is_counted` has an entry for each item of `side`."""
    _, starts = side
    return sums_by(row_of_item(starts), is_counted, row_count(side))


def word_counts(side: Rows) -> Doubles:
    """By rule. A gap is no word."""
    items, _ = side
    return _count_by_rule(side, items >= 0)


def _unlinked_counts(side: Rows, text: Sentences, link_ends: Longs) -> Doubles:
    """By rule: how many of its words on this side have no link."""
    positions, _ = side
    is_unlinked = np.bincount(link_ends, minlength=len(text.ids)) == 0
    return _count_by_rule(side, (positions >= 0) & is_unlinked[positions])


def rule_features(rules: ExtractedRules, aligned: Aligned, lexicon: Lexicon) -> dict[str, Doubles]:
    """The features that both systems have, by rule."""
    lex_forward, lex_backward = lexicon.weights(
        tokens_at(rules.source, aligned.source_word_ids()),
        tokens_at(rules.target, aligned.target.ids),
    )
    # Absolute discounting, which leaves the freed mass to the word-by-word estimate.
    counts = rules.counts
    discount = absolute_discount(counts.seen)
    discounted = counts.seen - discount
    forward = discounted + discount * counts.source_rules * np.exp(lex_forward)
    backward = discounted + discount * counts.target_rules * np.exp(lex_backward)
    source_ends, target_ends = aligned.linked_tokens()
    return {
        "phrase_forward": np.log(forward / counts.source_seen),
        "phrase_backward": np.log(backward / counts.target_seen),
        "lex_forward": lex_forward,
        "lex_backward": lex_backward,
        "source_words": word_counts(rules.source),
        "target_words": word_counts(rules.target),
        "phrases": np.ones(len(rules)),
        "null_words": _unlinked_counts(rules.source, aligned.source, source_ends),
        "added_words": _unlinked_counts(rules.target, aligned.target, target_ends),
        "singleton": (counts.seen == 1).astype(float),
        "unknown": np.zeros(len(rules)),
    }


def _shape_numbers(side: Rows) -> Longs:
    """Equal numbers for the rows that have their gaps and their runs of words in the same order."""
    symbols, starts = side
    rule_count = row_count(side)
    kinds = -np.minimum(symbols, 0)  # 0 for any word, and 1 or 2 for a gap
    starts_run = np.diff(kinds, prepend=-1) != 0
    is_not_empty = np.diff(starts) > 0
    starts_run[starts[:-1][is_not_empty]] = True
    runs = np.bincount(row_of_item(starts)[starts_run], minlength=rule_count)
    return number_rows(np.zeros(rule_count, np.int64), kinds[starts_run], row_starts(runs))


def gap_features(source: Rows, target: Rows, counts: Indices) -> dict[str, Doubles]:
    """`segmentation` is the log probability of a rule's shape: where its gaps are on each side."""
    source_shape = _shape_numbers(source)
    rule_shape = dense_numbers(pack_pairs(source_shape, _shape_numbers(target)))
    rule_shape_seen = sums_by(rule_shape, counts)[rule_shape]
    source_shape_seen = sums_by(source_shape, counts)[source_shape]
    source_symbols, _ = source
    return {
        "segmentation": np.log(rule_shape_seen / source_shape_seen),
        "gaps": _count_by_rule(source, source_symbols < 0),
    }


def _edge_words(side: Rows, text: Sentences) -> list[Indices]:
    """The first word of each rule, and the last. An empty side has <unk> for both."""
    positions, starts = side
    words = np.append(text.ids[positions], UNKNOWN)  # since the last row may be empty
    is_empty = np.diff(starts) == 0
    return [np.where(is_empty, UNKNOWN, words[edge]) for edge in (starts[:-1], starts[1:] - 1)]


def role_log_probabilities(rules: ExtractedRules, aligned: Aligned) -> Floats:
    """log p(role | rule), backed off to the rules that begin or end with the same words.

    The roles are: in order, ahead of a skip, and skipped. The first row is for any rule.
    """
    counts = rules.counts
    in_order = counts.seen - counts.ahead - counts.skipped
    role_counts = np.column_stack([in_order, counts.ahead, counts.skipped])
    overall = add_one(role_counts.sum(axis=0))

    by_edge_word = []
    for side, text in ((rules.source, aligned.source), (rules.target, aligned.target)):
        for words in _edge_words(side, text):
            totals = np.column_stack([sums_by(words, column) for column in role_counts.T])
            by_edge_word.append(toward_prior(totals, overall)[words])
    by_rule = toward_prior(role_counts, np.mean(by_edge_word, axis=0))
    return np.asarray(np.log(np.vstack([overall, by_rule])), np.float32)
