"""The growth transform, applied to each kind of probability in a translation model.

`now` is always the present model, and `start` the one that refinement began with. `statistics`
have two columns, the statistic and the part against, and rows as `parameters` numbers them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wfst_st.base.arrays import (
    Doubles,
    Floats,
    Longs,
    Rows,
    number_rows,
    row_of_item,
    sums_by,
    take_rows,
)
from wfst_st.ngram.model import NgramModel
from wfst_st.ngram.prune import backed_off, renormalized
from wfst_st.translate.joint.model import JointModel
from wfst_st.translate.lexicon import DIRECTIONS, Lexicon
from wfst_st.translate.model import TranslationModel
from wfst_st.tuning.ebw.growth import Growth
from wfst_st.tuning.ebw.translation.parameters import (
    LEXICAL_FEATURES,
    TR,
    conditional_features,
    refinable,
    rule_count,
)

_MAX_GAPS = 2  # in a rule's side, where they are -1 and -2
_LEAST_BACKOFF_MASS = 1e-9


def grown(
    now: TranslationModel,
    start: TranslationModel,
    statistics: Doubles,
    *,
    weights: Mapping[str, float],
    growth: Growth,
) -> TranslationModel:
    """`weights` are those of the features in the posterior. One with none stays as it is."""
    rules = rule_count(now)
    sides = now.sides()
    moving = [name for name in refinable(now) if weights.get(name)]
    learnt = _learnt_rules(sides[0], rules)
    columns = {name: values.astype(np.float64) for name, values in now.columns().items()}

    for name, given_side in zip(conditional_features(now), sides, strict=True):
        if name in moving:
            columns[name][learnt] = _grown_conditional(
                now.columns()[name][learnt],
                start.columns()[name][learnt],
                statistics[learnt],
                given_side=take_rows(*given_side, learnt),
                weight=weights[name],
                growth=growth,
            )

    model = now
    if now.lexicon and start.lexicon and any(name in moving for name in LEXICAL_FEATURES):
        lexicon = _grown_lexicon(
            now.lexicon,
            start.lexicon,
            statistics[:rules],
            sides=sides,
            weights=[weights.get(name, 0) for name in LEXICAL_FEATURES],
            growth=growth,
        )
        for name, values in zip(LEXICAL_FEATURES, lexicon.weights(*sides), strict=True):
            columns[name][learnt] = values[learnt]
        model = replace(model, lexicon=lexicon)

    if TR in moving and isinstance(model, JointModel) and isinstance(start, JointModel):
        tr = _grown_ngrams(
            model.tr, start.tr, statistics[rules:], weight=weights[TR], growth=growth
        )
        model = replace(model, tr=tr)
    return model.with_columns(columns)


def _learnt_rules(source_sides: Rows, rules: int) -> Longs:
    """Those with a source word, unlike the reserved ones that every model has."""
    items, starts = source_sides
    source_words = sums_by(row_of_item(starts), items > 0, rules)
    return np.flatnonzero(source_words)


def _weighted(statistics: Doubles, weight: float) -> tuple[Doubles, Doubles]:
    """The statistic and the part against, in new arrays, for a feature with this weight.

    The weight scales the gradient. A negative one turns it round, so the part in favour is against.
    """
    statistic, against = statistics.T
    if weight < 0:
        against = statistic + against
    return weight * statistic, abs(weight) * against


def _grown_conditional(
    now: Floats,
    start: Floats,
    statistics: Doubles,
    *,
    given_side: Rows,
    weight: float,
    growth: Growth,
) -> Doubles:
    """Rules' log probabilities. Those with the same `given_side` form one distribution."""
    items, starts = given_side
    # Shifted, because `number_rows` takes no negative items.
    side_numbers = number_rows(np.zeros(len(now), np.int64), items + _MAX_GAPS, starts)
    _, group = np.unique(side_numbers, return_inverse=True)
    statistic, against = _weighted(statistics, weight)
    probabilities = growth.probabilities(
        now=np.exp(now, dtype=np.float64),
        start=np.exp(start, dtype=np.float64),
        group=group,
        statistic=statistic,
        against=against,
    )
    return np.log(probabilities)


def _grown_lexicon(
    now: Lexicon,
    start: Lexicon,
    statistics: Doubles,
    *,
    sides: tuple[Rows, Rows],
    weights: Sequence[float],
    growth: Growth,
) -> Lexicon:
    """Each rule's statistics are shared among its pairs of words. `weights` are by direction."""
    used = np.flatnonzero(statistics.any(axis=1))
    source, target = (take_rows(*side, used) for side in sides)
    by_direction = []
    for direction in DIRECTIONS:
        rule, pair, share = now.shares(source, target, direction)
        statistic, against = _weighted(statistics[used][rule], weights[direction])
        probabilities = growth.probabilities(
            now=now.probabilities[direction].astype(np.float64),
            start=start.probabilities[direction].astype(np.float64),
            group=now.given(direction),
            statistic=sums_by(pair, share * statistic, len(now.pairs)),
            against=sums_by(pair, share * against, len(now.pairs)),
        )
        by_direction.append(probabilities)
    return replace(now, probabilities=np.array(by_direction, np.float32))


def _through_backoff(model: NgramModel, backoff_statistic: Doubles) -> tuple[Doubles, Doubles]:
    """What the back-off weights add to each n-gram's statistic, and to its part against.

    Raising an n-gram also raises the back-off weight of each longer history that has its word.
    """
    nodes = len(model.word)
    states = len(model.suffix)
    parent = model.parents()
    lower_log_prob, lower_node = backed_off(model)
    longer = np.flatnonzero(parent > 0)  # all n-grams above the unigrams
    history = parent[longer]
    lower = np.exp(lower_log_prob[longer])
    # The denominator of each history's back-off weight.
    lower_mass_left = np.maximum(1 - sums_by(history, lower, states), _LEAST_BACKOFF_MASS)
    indirect = lower / lower_mass_left[history] * backoff_statistic[history]
    statistic = sums_by(lower_node[longer], indirect, nodes)
    against = sums_by(lower_node[longer], np.maximum(-indirect, 0), nodes)
    return statistic, against


def _grown_ngrams(
    now: NgramModel, start: NgramModel, statistics: Doubles, *, weight: float, growth: Growth
) -> NgramModel:
    """At each history, backing off is one more event. Its weight is then set anew."""
    nodes = len(now.word)
    states = len(now.suffix)
    statistic, against = _weighted(statistics, weight)
    indirect_statistic, indirect_against = _through_backoff(now, statistic[nodes:])
    statistic[:nodes] += indirect_statistic
    against[:nodes] += indirect_against

    # Node 0 is the empty history, which is no event.
    history = now.parents()[1:]

    def event_probabilities(model: NgramModel) -> Doubles:
        listed = np.exp(model.log_prob[1:], dtype=np.float64)
        backing_off = np.maximum(1 - sums_by(history, listed, states), _LEAST_BACKOFF_MASS)
        return np.append(listed, backing_off)

    probabilities = growth.probabilities(
        now=event_probabilities(now),
        start=event_probabilities(start),
        group=np.append(history, np.arange(states)),
        statistic=statistic[1:],
        against=against[1:],
    )
    log_prob = np.append(0, np.log(probabilities[: nodes - 1])).astype(np.float32)
    return renormalized(replace(now, log_prob=log_prob, backoff=now.backoff.copy()))
