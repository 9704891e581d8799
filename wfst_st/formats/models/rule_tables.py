"""Moses's phrase and rule tables, and the rule tables of cdec and Joshua."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from wfst_st.base.errors import InputError, counted, log, shown
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import PathLike
from wfst_st.text.moses import ALL_SPECIAL, SEPARATOR, escaped, unescaped

TABLE_FORMATS = ("moses", "cdec", "joshua")
MOSES_SCORES = ("phrase_backward", "lex_backward", "phrase_forward", "lex_forward")
MAX_GAPS = 2
_LEAST_LOG = -100.0  # Moses's floor
_LARGEST_VALUE = 1e30
_PHRASE_PENALTY = 2.72  # e, the fifth score with which old Moses tables count phrases
_UNNAMED_FEATURE = "PhraseModel_"  # cdec's name for one, before its position
_LABEL = re.compile(r"\[[A-Z][^\s\[\]]*\]")  # [X]
_MOSES_GAP = re.compile(r"(\[[^\s\[\]]+\]){2}")  # [X][X]
_INDEXED_GAP = re.compile(r"\[(?:[^\s\[\]]+,)?(\d{1,3})\]")  # [X,1] or [1]

Side: TypeAlias = Sequence[str | int]  # words, and gaps numbered from 0 in the source's order


class TableRule(NamedTuple):
    source: Side
    target: Side
    features: Mapping[str, float]  # Moses's probabilities become natural logs


def _number(text: str) -> float:
    try:
        value = float(text.replace("−", "-"))
    except ValueError:
        raise InputError(f"the score {shown(text)} is not a number") from None
    if not abs(value) < _LARGEST_VALUE:
        raise InputError(f"the score {shown(text)} is not a finite number of usable size")
    return value


_Tie = tuple[int, int]  # the positions of one gap, in the source and in the target


def _with_gaps(source: list[str], target: list[str], ties: Sequence[_Tie]) -> tuple[Side, Side]:
    source_side: list[str | int] = [unescaped(word) for word in source]
    target_side: list[str | int] = [unescaped(word) for word in target]
    for gap, (in_source, in_target) in enumerate(sorted(ties)):
        source_side[in_source] = gap
        target_side[in_target] = gap
    return source_side, target_side


def _moses_features(field: str) -> dict[str, float]:
    probabilities = [_number(score) for score in field.split()]
    if not probabilities or min(probabilities) < 0:
        raise InputError(f"expected probabilities, not logs, as scores; found {shown(field)}")
    if len(probabilities) == 5 and round(probabilities[4], 2) == _PHRASE_PENALTY:
        probabilities.pop()
    names = list(MOSES_SCORES) if len(probabilities) >= len(MOSES_SCORES) else []
    names += [f"table_{position}" for position in range(len(names), len(probabilities))]
    return {
        name: max(math.log(probability), _LEAST_LOG) if probability > 0 else _LEAST_LOG
        for name, probability in zip(names, probabilities, strict=True)
    }


def _moses_ties(source: list[str], target: list[str], links: list[str]) -> list[_Tie]:
    """Moses does not number its gaps. Links such as `1-0` say which go together."""
    source_gaps = [at for at, word in enumerate(source) if _MOSES_GAP.fullmatch(word)]
    target_gaps = [at for at, word in enumerate(target) if _MOSES_GAP.fullmatch(word)]
    ties = [
        (in_source, in_target)
        for in_source in source_gaps
        for in_target in target_gaps
        if f"{in_source}-{in_target}" in links
    ]
    tied_in_source = [in_source for in_source, _ in ties]
    tied_in_target = sorted(in_target for _, in_target in ties)
    if tied_in_source != source_gaps or tied_in_target != target_gaps:
        raise InputError("the alignment field must tie each gap to one on the other side")
    return ties


def _ends_with_label(side: list[str]) -> bool:
    return len(side) > 0 and _LABEL.fullmatch(side[-1]) is not None


def _moses_rule(fields: list[str]) -> TableRule:
    if len(fields) < 3:
        raise InputError("expected source ||| target ||| scores")
    source = fields[0].split()
    target = fields[1].split()
    features = _moses_features(fields[2])
    ties = []
    is_hierarchical = len(source) > 1 and _ends_with_label(source) and _ends_with_label(target)
    if is_hierarchical:
        source.pop()
        target.pop()
        links = fields[3].split() if len(fields) > 3 else []
        ties = _moses_ties(source, target, links)
    source_side, target_side = _with_gaps(source, target, ties)
    return TableRule(source_side, target_side, features)


def _indexed_gaps(side: list[str], *, is_source: bool) -> list[tuple[int, int]]:
    """The index and the position of each gap. cdec numbers a source's bare labels in order."""
    gaps: list[tuple[int, int]] = []
    for at, word in enumerate(side):
        if word[0] != "[":
            continue
        if indexed := _INDEXED_GAP.fullmatch(word):
            gaps.append((int(indexed[1]), at))
        elif is_source and _LABEL.fullmatch(word):
            gaps.append((len(gaps) + 1, at))
    return gaps


def _hiero_ties(source: list[str], target: list[str]) -> list[_Tie]:
    source_gaps = _indexed_gaps(source, is_source=True)
    target_gaps = _indexed_gaps(target, is_source=False)
    in_source = dict(source_gaps)
    in_target = dict(target_gaps)
    has_repeats = len(in_source) < len(source_gaps) or len(in_target) < len(target_gaps)
    if has_repeats or in_source.keys() != in_target.keys():
        raise InputError("each gap, such as [X,1], must stand once on each side")
    return [(in_source[index], in_target[index]) for index in in_source]


def _hiero_rule(fields: list[str]) -> TableRule:
    if len(fields) < 4 or not re.fullmatch(r"\[\S+\]", fields[0].strip()):
        raise InputError("expected [X] ||| source ||| target ||| features")
    source = fields[1].split()
    target = fields[2].split()
    ties = _hiero_ties(source, target)
    features = {}
    for position, score in enumerate(fields[3].split()):
        name, _, value = score.rpartition("=")
        features[name or f"{_UNNAMED_FEATURE}{position}"] = _number(value)
    if not features:
        raise InputError("the rule has no features; is the file cut off?")
    source_side, target_side = _with_gaps(source, target, ties)
    return TableRule(source_side, target_side, features)


def _is_glue(source: Side) -> bool:
    return all(word in ("<s>", "</s>") or isinstance(word, int) for word in source)


class _RuleParser:
    """Parses the lines of one table, and holds each rule to the form of the first."""

    def __init__(self, table_format: str | None) -> None:
        self._format = table_format
        self._usual_scores = 0  # of the first rule that has unnamed ones

    def parse(self, line: str) -> TableRule | None:
        """None for a glue rule."""
        fields = line.split("|||")
        if self._format is None:
            is_labelled = len(fields) > 3 and _LABEL.fullmatch(fields[0].strip())
            self._format = "cdec" if is_labelled else "moses"
        is_moses = self._format == "moses"
        rule = _moses_rule(fields) if is_moses else _hiero_rule(fields)
        if not rule.source:
            raise InputError("the source side is empty")
        if _is_glue(rule.source):
            return None
        if sum(isinstance(word, int) for word in rule.source) > MAX_GAPS:
            raise InputError(f"a rule may have at most {MAX_GAPS} gaps")

        # Scores that go by position must be equally many. Named ones may be left out.
        if is_moses:
            scores = len(rule.features)
        else:
            scores = sum(_UNNAMED_FEATURE in name for name in rule.features)
        if self._usual_scores == 0:
            self._usual_scores = scores
        has_names = not is_moses and "=" in fields[3]
        if scores != self._usual_scores and not has_names:
            raise InputError(
                f"it has {counted(scores, 'score')}, and the first has {self._usual_scores}"
            )
        return rule


def read_rule_table(path: PathLike, table_format: str | None = None) -> Iterator[TableRule]:
    """The first rule tells the format. Labels are dropped, and so are glue rules."""
    parser = _RuleParser(table_format)
    glue_rules = 0
    for number, line in enumerate(read_lines(path), 1):
        is_comment = line.startswith("#") and "|||" not in line
        if is_comment or not line.strip():
            continue
        try:
            rule = parser.parse(line)
        except InputError as error:
            raise InputError(
                f"{os.fspath(path)}, line {number}: {error}, in {shown(line, 80)}"
            ) from None
        if rule is None:
            glue_rules += 1
        else:
            yield rule
    if glue_rules:
        log.info(
            "%s without words left out, since the search has its own", counted(glue_rules, "rule")
        )


def table_word(word: str, *, for_moses: bool) -> str:
    """With the characters escaped that mean something in a table, or that Moses's input has so."""
    return escaped(word, ALL_SPECIAL if for_moses else "&|[]")


def _moses_side(side: Side, has_labels: bool) -> str:
    words = [word if isinstance(word, str) else "[X][X]" for word in side]
    if has_labels:
        words.append("[X]")
    return " ".join(words)


def moses_table_line(rule: TableRule, has_labels: bool) -> str:
    """With `has_labels`, for a hierarchical table. Words must have been through `table_word`."""
    fields = [
        _moses_side(rule.source, has_labels),
        _moses_side(rule.target, has_labels),
        " ".join(f"{math.exp(value):.6g}" for value in rule.features.values()),
    ]
    if has_labels:
        ties = [
            f"{in_source}-{rule.target.index(gap)}"
            for in_source, gap in enumerate(rule.source)
            if isinstance(gap, int)
        ]
        fields.append(" ".join(ties))
    return SEPARATOR.join(fields)


def _hiero_side(side: Side) -> str:
    return " ".join([word if isinstance(word, str) else f"[X,{word + 1}]" for word in side])


def hiero_table_line(rule: TableRule) -> str:
    """For both cdec and Joshua. Words must have been through `table_word`."""
    # Adding zero turns -0 into 0.
    scores = " ".join(f"{name}={value + 0.0:.7g}" for name, value in rule.features.items())
    return SEPARATOR.join(["[X]", _hiero_side(rule.source), _hiero_side(rule.target), scores])
