import itertools
import random

import numpy as np
import pytest

from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.ngram.prune import pruned


@pytest.mark.parametrize("size", [10, 40, 150])
def test_a_pruned_model_is_small_and_still_sums_to_one(size):
    chance = random.Random(size)
    text = Sentences.from_words(chance.choices("abcde", [9, 5, 3, 2, 1], k=7) for _ in range(60))
    model = pruned(LanguageModel.estimate(text, 4).ngrams, size, np.ones(8, bool))
    assert 9 <= len(model.word) <= size
    for history in itertools.product(range(3, 8), repeat=3):
        chances = [np.exp(model.log_probs([*history, word])[-1]) for word in (0, *range(2, 8))]
        assert sum(chances) == pytest.approx(1, abs=1e-4)
