"""Starting weights for the phrase and hierarchical models."""

from collections.abc import Iterable, Mapping

import numpy as np

from wfst_st.base.arrays import Floats

# The features of a rule that are no log probabilities.
COUNT_FEATURES = (
    "source_words",
    "target_words",
    "phrases",
    "null_words",
    "added_words",
    "singleton",
    "unknown",
    "gaps",
)
RULE_WEIGHTS = {
    "graph": 2.75,
    "acoustic": 0.275,
    "source_lm": 2.0,
    "lm": 0.34,
    "class_lm": 0.08,
    "tr": 0.2,
    "phrase_forward": 0.33,
    "phrase_backward": 0.23,
    "lex_forward": 0.15,
    "lex_backward": 0.22,
    "source_words": 2.0,
    "target_words": 1.48,
    "phrases": 0.15,
    "null_words": -0.1,
    "added_words": -0.2,
    "singleton": -0.65,
    "unknown": -3.0,
    "segmentation": 0.1,
    "gaps": -0.1,
    "glue": 0.1,
    "skips": 0.1,
    "skip_distance": -0.09,
    "skip_model": 0.37,
}
_TABLE_WEIGHT = 0.9  # shared among an imported table's scores of unknown meaning
# With the target model alone to give context.
_IMPORTED_WEIGHTS = {"lm": 0.4, "phrase_forward": 0.47, "source_words": 3.0, "target_words": 1.35}


def _guessed_sign(name: str, values: Floats) -> int:
    """The sign of the weight for a score of unknown meaning, or 0 if there is no telling."""
    is_flag = np.isin(values, (0, 1)).all()
    if is_flag or "count" in name.lower():
        return 0
    if values.max() <= 0:  # a log probability
        return 1
    if values.min() >= 0:  # a cost
        return -1
    return 0


def imported_weights(names: Iterable[str], columns: Mapping[str, Floats]) -> dict[str, float]:
    """Starting weights for a model with the features `names`, whose table has these columns."""
    defaults = RULE_WEIGHTS | _IMPORTED_WEIGHTS
    weights = {name: defaults[name] for name in names if name in defaults}
    signs = {
        name: _guessed_sign(name, values)
        for name, values in columns.items()
        if name not in defaults
    }
    weighted_scores = sum(sign != 0 for sign in signs.values())
    share = round(_TABLE_WEIGHT / max(weighted_scores, 1), 3)
    for name, sign in signs.items():
        weights[name] = share * sign
    return weights
