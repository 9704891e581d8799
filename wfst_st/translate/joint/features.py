"""The joint model's features: their names, their default weights, and their values for tuples."""

import numpy as np

from wfst_st.base.arrays import Doubles, Floats, Longs, number_rows, sums_by
from wfst_st.formats.corpora.sentences import RESERVED_WORDS, UNKNOWN
from wfst_st.translate.joint.tuples import BilingualCorpus
from wfst_st.translate.lexicon import Lexicon
from wfst_st.translate.smoothing import absolute_discount

TUPLE_LOG_PROBABILITIES = ("tuple_forward", "tuple_backward", "lex_forward", "lex_backward")
TUPLE_FEATURES = (
    *TUPLE_LOG_PROBABILITIES,
    "source_words",
    "target_words",
    "empty",
    "singleton",
    "unknown",
)
REORDER_FEATURES = (
    "reorder_lm",
    "reorder_jumps",
    "reorder_distance",
    "reorder_into",
    "reorder_out",
)

# These suit conversational speech.
DEFAULT_WEIGHTS = {
    "graph": 2.6,
    "acoustic": 0.26,
    "tr": 0.45,
    "tr_misses": 0.25,
    "lm": 0.35,
    "tuple_forward": 0.02,
    "tuple_backward": 0.22,
    "lex_forward": 0.25,
    "lex_backward": 0.2,
    "source_words": 3.4,
    "target_words": 1.5,
    "empty": 0.0,
    "singleton": -0.2,
    "unknown": -3.5,
    "reorder_lm": 0.5,
    "reorder_jumps": -0.1,
    "reorder_distance": -0.05,
    "reorder_into": 0.4,
    "reorder_out": 0.4,
}
PLAIN_WEIGHTS = {"graph": 6.0, "acoustic": 0.6, "tr": 1.0, "reorder_lm": 1.0, "reorder_jumps": 0.0}


def _log_conditional(counts: Longs, given: Longs) -> Doubles:
    """By tuple: its log probability among those that have the same number in `given`."""
    # Most tuples are seen once, and plain frequencies flatter them.
    discounted = np.maximum(counts, 1) - absolute_discount(counts)
    totals = np.maximum(sums_by(given, counts), 1)
    return np.asarray(np.log(discounted / totals[given]))


def tuple_features(corpus: BilingualCorpus, lexicon: Lexicon) -> Floats:
    """A row for each tuple, with a column for each of TUPLE_FEATURES."""
    tuples = corpus.tuples
    size = len(tuples)
    counts = np.bincount(corpus.ids, minlength=size)
    lengths = np.diff(tuples.output_starts)
    output_numbers = number_rows(np.zeros(size, np.int64), tuples.outputs, tuples.output_starts)
    lex_forward, lex_backward = lexicon.weights(tuples.source_rows(), tuples.target_rows())
    columns = {
        "tuple_forward": _log_conditional(counts, given=tuples.source_ids()),
        "tuple_backward": _log_conditional(counts, given=output_numbers),
        "lex_forward": lex_forward,
        "lex_backward": lex_backward,
        "source_words": np.ones(size),
        "target_words": lengths,
        "empty": lengths == 0,
        "singleton": counts == 1,
        "unknown": np.zeros(size),
    }
    table = np.column_stack([columns[name] for name in TUPLE_FEATURES]).astype(np.float32)
    table[: len(RESERVED_WORDS)] = 0
    # The tuple <unk> passes one unknown word through.
    for name in ("source_words", "target_words", "unknown"):
        table[UNKNOWN, TUPLE_FEATURES.index(name)] = 1
    return table
