"""The sparse features of rules: their source words, their target words, and themselves."""

from typing import Any

import numpy as np

from wfst_st.base.arrays import row_count
from wfst_st.translate.model import TranslationModel


def rule_indicators(model: TranslationModel) -> Any:
    """A sparse matrix that counts each feature in each rule."""
    from scipy.sparse import csr_array, hstack

    source, target = model.sides()
    rule_count = row_count(source)
    itself = (np.arange(rule_count), np.arange(rule_count + 1))  # row n holds the one item n
    blocks = []
    for items, starts in (source, target, itself):
        counts = (items >= 0).astype(np.float32)  # a gap is no word
        columns = np.maximum(items, 0)
        shape = (rule_count, items.max(initial=0) + 1)
        blocks.append(csr_array((counts, columns, starts), shape))
    return hstack(blocks, format="csr")
