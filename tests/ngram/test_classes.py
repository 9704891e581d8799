import itertools
import math
import random
from collections import Counter

from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.ngram.classes import word_classes


def test_words_in_like_contexts_share_a_class():
    chance = random.Random(0)
    groups = [["the", "a"], ["cat", "dog", "boy"], ["runs", "eats", "sits"]]
    text = Sentences.from_words([chance.choice(group) for group in groups] for _ in range(200))
    classes = dict(zip(text.vocabulary, word_classes(text, 4).tolist(), strict=True))
    own = [{classes[word] for word in group} for group in groups]
    assert all(a.isdisjoint(b) for a, b in itertools.combinations(own, 2))


def test_no_single_move_raises_the_likelihood():
    chance = random.Random(1)
    text = Sentences.from_words(chance.choices("abcdefgh", k=6) for _ in range(20))
    tokens = [t for a, b in itertools.pairwise(text.starts) for t in (1, *text.ids[a:b], 2)]

    def likelihood(classes):
        seen = [classes[token] for token in tokens]
        pairs, singles = Counter(itertools.pairwise([*seen, 1])), Counter(seen)
        return sum(n * math.log(n) for n in pairs.values()) - 2 * sum(
            n * math.log(n) for n in singles.values()
        )

    found = word_classes(text, 3).tolist()
    for word, other in itertools.product(range(3, len(found)), range(3, 6)):
        assert likelihood([*found[:word], other, *found[word + 1 :]]) <= likelihood(found) + 1e-5
