"""The named, tunable weights of a stored model."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from wfst_st.base.errors import InputError, shown
from wfst_st.lattice.lattice import Lattice, data_of
from wfst_st.lattice.paths import Scales
from wfst_st.store.folder import Folder
from wfst_st.store.opening import reading_model

_MAX_WEIGHT = 1e12


def _checked(weights: Any, known: Collection[str]) -> dict[str, float]:
    for name, weight in weights.items():
        if name not in known:
            raise InputError(f"no feature is called {shown(name)}: {', '.join(known)}")
        if not isinstance(weight, int | float) or not abs(weight) < _MAX_WEIGHT:
            raise InputError(f"the weight of {name!r} is {weight!r}, not a number of usable size")
    return {name: float(weight) for name, weight in weights.items()}


def model_weights(
    folder: Folder, features: Collection[str], scales: Scales, overrides: Mapping[str, float] | None
) -> dict[str, float]:
    """The stored weights, with the user's changes.

    Given one scale, the other is a tuned model's own, or else 1 as in Kaldi.
    """
    with reading_model(folder):
        tuning = folder.manifest.get("tuning", {})
        known = dict.fromkeys([*features, *tuning.get("features", ())])
        weights = _checked(folder.manifest["weights"], known)

    changes: dict[str, float] = {}
    has_scale = scales.lm is not None or scales.acoustic is not None
    if has_scale and not tuning:
        changes = {"graph": 1.0, "acoustic": 1.0}
    if scales.lm is not None:
        changes["graph"] = scales.lm
    if scales.acoustic is not None:
        changes["acoustic"] = scales.acoustic
    if overrides:
        changes.update(overrides)
    return weights | _checked(changes, known)


def cost_weights(weights: Mapping[str, float], lattice: Lattice) -> list[float]:
    """The weight of each of the lattice's costs. One that the model lacks follows the graph's."""
    graph = weights.get("graph", 0.0)
    by_cost = [graph, weights.get("acoustic", 0.0)]
    for name, scale in zip(lattice.cost_names[2:], data_of(lattice).scales[2:], strict=True):
        by_cost.append(weights.get(name, graph * scale))
    return by_cost


def check_cost_names(lattice: Lattice, features: Collection[str]) -> None:
    """Costs and features share one table of weights, so their names must differ."""
    for name in lattice.cost_names[2:]:
        if name in features:
            raise InputError(f"the lattice's score {name!r} is named like a model feature")
