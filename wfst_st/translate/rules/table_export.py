"""A model's phrase or rule table, written for other decoders."""

import itertools
from collections.abc import Iterator, Mapping

import numpy as np

from wfst_st.base.arrays import Floats
from wfst_st.base.errors import InputError
from wfst_st.formats.models.rule_tables import (
    MOSES_SCORES,
    TableRule,
    hiero_table_line,
    moses_table_line,
    table_word,
)
from wfst_st.io.output import write_lines
from wfst_st.io.source import PathLike
from wfst_st.translate.rules.model import RuleModel
from wfst_st.translate.rules.table import GAP, IMPORTED_PREFIX
from wfst_st.translate.search.settings import HIERO


def _table_rules(
    model: RuleModel, columns: Mapping[str, Floats], *, for_moses: bool = False
) -> Iterator[TableRule]:
    """All but rule 0, which passes unknown words through. Gaps are numbered from 0."""
    table = model.table
    source_words = [table_word(word, for_moses=for_moses) for word in model.source_words]
    target_words = [table_word(word, for_moses=for_moses) for word in model.target_words]
    symbols, source_starts = table.source_sides()
    values = np.column_stack(list(columns.values()))
    for rule in range(1, len(table)):
        gap_numbers = itertools.count()
        source = symbols[source_starts[rule] : source_starts[rule + 1]].tolist()
        target = table.outputs[table.output_starts[rule] : table.output_starts[rule + 1]].tolist()
        yield TableRule(
            [next(gap_numbers) if symbol == GAP else source_words[symbol] for symbol in source],
            [-1 - symbol if symbol < 0 else target_words[symbol] for symbol in target],
            dict(zip(columns, values[rule].tolist(), strict=True)),
        )


def _moses_columns(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    """Moses's own scores in its order, and then any that were imported with only a number."""
    named = [name for name in MOSES_SCORES if name in columns]
    numbered = [name for name in columns if name.removeprefix(IMPORTED_PREFIX).isdigit()]
    if not named and not numbered:
        raise InputError("this model's table has no probabilities for Moses; export it --to cdec")
    return {name: columns[name] for name in named + numbered}


def export_table(model: RuleModel, output: PathLike, to: str) -> None:
    """`to` is "moses", or else "cdec" or "joshua", which are written alike."""
    if to == "moses":
        is_hiero = model.search.system == HIERO
        rules = _table_rules(model, _moses_columns(model.columns()), for_moses=True)
        write_lines(output, (moses_table_line(rule, is_hiero) for rule in rules))
    else:
        write_lines(output, map(hiero_table_line, _table_rules(model, model.columns())))
