"""A table of phrase pairs or hierarchical rules, in flat arrays.

Source sides form a trie, whose nodes are numbered depth by depth and sorted by parent and symbol.
Node 0 is the root, and owns rule 0, which passes an unknown word through. Rules are sorted by
node. In a target side, -1 and -2 stand for the first and the second gap of the source side.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import (
    Floats,
    Ints,
    Longs,
    Rows,
    pack_pairs,
    row_of_item,
    row_starts,
    take_rows,
    unpack_pairs,
)
from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.sentences import UNKNOWN
from wfst_st.store.folder import Folder, Part

GAP = 0  # as a source symbol
IMPORTED_PREFIX = "table_"  # before the name of an imported feature, if that is taken or a number

_PASSING_RULE_FEATURES = {"source_words": 1, "target_words": 1, "phrases": 1, "unknown": 1}
_ARRAYS = ("first_child", "symbol", "first_rule", "output_starts", "outputs")
_MAX_ITEMS = 2**31 - 2


def with_first_row(rows: Rows, item: int) -> tuple[Ints, Ints]:
    """The rows, after one for rule 0 that holds only `item`."""
    items, starts = rows
    if len(items) > _MAX_ITEMS:
        raise InputError("the rules have more than 2 billion words; use less text")
    return np.append(item, items).astype(np.int32), np.append(0, starts + 1).astype(np.int32)


class _SourceTrie(NamedTuple):
    parent: Longs  # by node; the root is its own
    symbol: Longs  # by node
    rule_node: Longs  # by rule: where its source side ends


def _source_trie(source: Rows) -> _SourceTrie:
    symbols, starts = source
    lengths = np.diff(starts)
    rules = np.arange(len(lengths))
    rule_node = np.zeros(len(lengths), np.int64)
    levels = [np.zeros(1, np.int64)]  # by depth: the parent and the symbol of each node, packed
    node_count = 1
    for depth in range(int(lengths.max(initial=0))):
        rules = rules[lengths[rules] > depth]
        next_symbols = np.maximum(symbols[starts[rules] + depth], GAP)  # all gaps are alike
        keys = pack_pairs(rule_node[rules], next_symbols)
        level, place_in_level = np.unique(keys, return_inverse=True)
        rule_node[rules] = node_count + place_in_level
        levels.append(level)
        node_count += len(level)
    parent, symbol = unpack_pairs(np.concatenate(levels))
    return _SourceTrie(parent, symbol, rule_node)


@dataclass(frozen=True)
class RuleTable:
    first_child: Ints  # by node, and one more
    symbol: Ints  # by node: a source word, or GAP
    first_rule: Ints  # by node, and one more
    output_starts: Ints  # by rule, and one more
    outputs: Ints  # the target sides of all rules, end to end
    columns: dict[str, Floats]  # the value of each feature, by rule

    @classmethod
    def build(
        cls, source: Rows, target: Rows, columns: Mapping[str, Floats]
    ) -> tuple[RuleTable, Longs]:
        """The table, and which given rule each of its own is, from rule 1. Gaps are negative."""
        trie = _source_trie(source)
        node_count = len(trie.parent)
        children_per_node = np.bincount(trie.parent[1:], minlength=node_count)
        rules_per_node = np.bincount(trie.rule_node, minlength=node_count)
        rules_per_node[0] += 1  # the root owns rule 0

        order = np.argsort(trie.rule_node, kind="stable")
        outputs, output_starts = with_first_row(take_rows(*target, order), UNKNOWN)
        sorted_columns = {}
        for name, values in columns.items():
            passing_value = _PASSING_RULE_FEATURES.get(name, 0)
            sorted_columns[name] = np.append(passing_value, values[order]).astype(np.float32)
        table = cls(
            first_child=(row_starts(children_per_node) + 1).astype(np.int32),
            symbol=trie.symbol.astype(np.int32),
            first_rule=row_starts(rules_per_node).astype(np.int32),
            output_starts=output_starts,
            outputs=outputs,
            columns=sorted_columns,
        )
        return table, order

    def __len__(self) -> int:
        return len(self.output_starts) - 1

    def arrays(self) -> list[Ints]:
        """All but the columns, in the order that the core takes them."""
        return [getattr(self, name) for name in _ARRAYS]

    def source_sides(self) -> Rows:
        """Read off the trie, from each rule's node up to the root."""
        parent = np.append(0, row_of_item(self.first_child))
        node = row_of_item(self.first_rule)  # by rule: how far up it has come
        lengths = np.zeros(len(node), np.int64)
        steps = []  # for each step up: the rules that take it, and the symbol that each passes
        rules = np.flatnonzero(node > 0)
        while len(rules):
            steps.append((rules, self.symbol[node[rules]]))
            lengths[rules] += 1
            node[rules] = parent[node[rules]]
            rules = rules[node[rules] > 0]

        starts = row_starts(lengths)
        symbols = np.zeros(starts[-1], np.int32)
        for from_end, (rules, step_symbols) in enumerate(steps, 1):
            symbols[starts[rules + 1] - from_end] = step_symbols
        return symbols, starts

    def parts(self) -> dict[str, Part]:
        parts: dict[str, Part] = {f"rules.{name}": getattr(self, name) for name in _ARRAYS}
        parts["rules.features"] = np.array(list(self.columns.values()), np.float32)
        return parts

    @classmethod
    def from_folder(cls, folder: Folder) -> RuleTable:
        arrays = {name: folder.array(f"rules.{name}", np.int32) for name in _ARRAYS}
        values = folder.array("rules.features", np.float32, 2)
        columns = dict(zip(folder.manifest["rule_features"], values, strict=True))
        return cls(**arrays, columns=columns)
