"""A translation model's probabilities as the rows of one table, and an N-best list's statistics.

The rows are its rules and then, in a joint model, Tr's n-grams and back-off weights.
"""

from __future__ import annotations

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Indices, Ints, sums_by
from wfst_st.translate.joint.model import JointModel
from wfst_st.translate.model import TranslationModel
from wfst_st.translate.search.nbest import END_OF_ENTRY
from wfst_st.tuning.ebw.objective import with_against

LEXICAL_FEATURES = ("lex_forward", "lex_backward")  # by the lexicon's direction
TR = "tr"  # the feature of a joint model's n-grams over tuples


def conditional_features(model: TranslationModel) -> list[str]:
    """A rule's log probability given its source side, and given its target side."""
    kind = "tuple" if isinstance(model, JointModel) else "phrase"
    return [f"{kind}_forward", f"{kind}_backward"]


def refinable(model: TranslationModel) -> list[str]:
    """The model's features that are log probabilities which refinement can move."""
    candidates = conditional_features(model)
    if model.lexicon:
        candidates.extend(LEXICAL_FEATURES)
    columns = model.columns()
    names = [name for name in candidates if name in columns]
    if isinstance(model, JointModel):
        names.append(TR)
    return names


def rule_count(model: TranslationModel) -> int:
    any_column = next(iter(model.columns().values()))
    return len(any_column)


def row_count(model: TranslationModel) -> int:
    rows = rule_count(model)
    if isinstance(model, JointModel):
        rows += len(model.tr.log_prob) + len(model.tr.backoff)
    return rows


def list_statistics(
    model: TranslationModel, rules: Ints, derivatives: Doubles
) -> tuple[Indices, Doubles]:
    """The distinct rows that the list uses, and for each its statistic and the part against.

    `rules` are as in NBest, and `derivatives` are the objective's, by each entry's score.
    """
    # Each use of a row, and the entry that makes it.
    is_rule = rules != END_OF_ENTRY
    rows = rules[is_rule]
    entries = np.cumsum(~is_rule)[is_rule]
    if isinstance(model, JointModel):
        ngram_rows, ngram_entries = _native.ngram_uses(model.tr.native, rules)
        rows = np.append(rows, ngram_rows + rule_count(model))
        entries = np.append(entries, ngram_entries)
    # Summed first: what all entries share cancels, and must not count against a parameter.
    distinct_rows, place_of_use = np.unique(rows.astype(np.int64), return_inverse=True)
    sums = sums_by(place_of_use, derivatives[entries], len(distinct_rows))
    return distinct_rows, with_against(sums)
