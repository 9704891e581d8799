"""Scored N-best lists in JSON, from Vosk or a neural recogniser."""

import functools
import itertools
import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.lattices.confusion import probability_cost
from wfst_st.formats.lattices.head import NUMBER
from wfst_st.formats.lattices.nbest import Hypothesis, prefix_tree
from wfst_st.formats.utterance import Reading, Utterance
from wfst_st.io.encodings import Decoder, raw_lines
from wfst_st.io.source import Source
from wfst_st.lattice.lattice import STANDARD_COSTS, Lattice, with_data
from wfst_st.lattice.paths import LatticePath

# What different recognisers call the same things, in order of preference.
_KEY_FIELDS = ("key", "utt_id", "utt", "utterance_id", "id")
_LIST_FIELDS = ("alternatives", "nbest", "n_best", "hypotheses", "hyps", "beams")
_TEXT_FIELDS = ("text", "transcript", "hyp", "sentence", "words")
_LOG_FIELDS = ("score", "logprob", "log_prob", "avg_logprob")
_PROBABILITY_FIELDS = ("confidence", "probability", "prob")

_KEY_IN_BROKEN_JSON = rb'"(?:%b)"\s*:\s*"([^"\s]+)"' % "|".join(_KEY_FIELDS).encode()
_MAX_SCORE = 1e30
_MOST_JOINED = 100  # hypotheses
_OPENING_LINE_BYTES = 8  # a first line this short only opens a value that is spread over lines


_Decode = Callable[[bytes], str]


class _Entry(NamedTuple):
    """One hypothesis, or a list of them."""

    key: str | None
    line: int
    value: Any  # as parsed, or an InputError


class _ScoredList(NamedTuple):
    hypotheses: list[Hypothesis]
    unlisted: float  # what their probabilities lack of 1


def holds_no_nbest(head: bytes) -> bool:
    """Whether JSON that begins so is Whisper's, or has records with other fields than ours."""

    def has(names: Sequence[str], value: bytes = b"") -> bool:
        return bool(re.search(rb'"(%b)"\s*:\s*%b' % ("|".join(names).encode(), value), head))

    if has([*_LIST_FIELDS, "results", "partial", "rank"]):
        return False
    if has(["segments", "transcription", "chunks"], rb"\[") and not has(_KEY_FIELDS[:-1]):
        return True
    return not has([*_TEXT_FIELDS, *_LOG_FIELDS, *_PROBABILITY_FIELDS])


def read_json_nbest(source: Source, reading: Reading) -> Iterator[Utterance]:
    """Neighbouring entries with the same key are one list."""
    decode = Decoder(source)
    # A new object equals no other, so an entry without a key stays alone.
    groups = itertools.groupby(_entries(source, decode), lambda entry: entry.key or object())
    for _, group in groups:
        entries = list(group)
        key = None if reading.keyed is False else entries[0].key
        place = f"{source.name}, line {entries[0].line}"
        values = [entry.value for entry in entries]
        errors = [value for value in values if isinstance(value, InputError)]
        if errors:
            yield Utterance(key, place, errors[0])
        else:
            yield Utterance(key, place, functools.partial(_lattice, values, decode))


def _json_texts(source: Source) -> Iterator[tuple[int, bytes]]:
    """The first line and the text of each value, be it one line or, as Vosk prints it, several."""
    first_line = 0
    text = bytearray()
    for number, raw in enumerate(raw_lines(source), 1):
        if not raw.strip():
            continue
        if text and not _continues(text, raw):
            yield first_line, bytes(text)
            text = bytearray()
        if not text:
            first_line = number
        text += raw.rstrip() + b"\n"
        source.check_size(len(text))
    if text:
        yield first_line, bytes(text)


def _continues(text: bytearray, line: bytes) -> bool:
    """Whether `line` is a part of the value that `text` begins."""
    is_spread = b"\n" in text[:_OPENING_LINE_BYTES]
    if not is_spread or text.endswith((b"\n}\n", b"\n]\n")):
        return False
    return line.startswith((b" ", b"\t", b"}", b"]"))


def _entries(source: Source, decode: Decoder) -> Iterator[_Entry]:
    for line, raw in _json_texts(source):
        try:
            value = json.loads(decode(raw), strict=False)
        except (ValueError, RecursionError) as error:
            key_field = re.search(_KEY_IN_BROKEN_JSON, raw)
            key = decode.key(key_field[1]) if key_field else None
            yield _Entry(key, line, InputError(f"not valid JSON ({error})"))
            continue
        items = value if _is_list_of_entries(value) else [value]
        for item in items:
            is_vosk_partial = isinstance(item, dict) and "partial" in item and "text" not in item
            if not is_vosk_partial:
                yield _Entry(_key_of(item), line, item)


def _field(value: Any, names: Sequence[str]) -> Any:
    """The first of these fields that is not null; None if there is none, or this is no object."""
    if isinstance(value, dict):
        for name in names:
            if value.get(name) is not None:
                return value[name]
    return None


def _is_list_of_entries(value: Any) -> bool:
    """A list may be the whole file, or only the hypotheses of one utterance."""
    if not isinstance(value, list):
        return False
    return any(_field(item, _LIST_FIELDS + _KEY_FIELDS) is not None for item in value)


def _key_of(value: Any) -> str | None:
    key = _field(value, _KEY_FIELDS)
    if key is None:
        return None
    unspaced = "_".join(str(key).split())
    return unspaced.encode(errors="replace").decode() or None  # JSON can spell lone surrogates


def _joined(first: _ScoredList, second: _ScoredList) -> _ScoredList:
    """The likeliest ways to say one of the first and then one of the second."""
    hypotheses: list[Hypothesis] = [
        ([*words, *more], [cost + added for cost, added in zip(costs, more_costs, strict=True)])
        for words, costs in first.hypotheses
        for more, more_costs in second.hypotheses
    ]
    hypotheses.sort(key=lambda hypothesis: sum(hypothesis[1]))
    return _ScoredList(hypotheses[:_MOST_JOINED], 1 - (1 - first.unlisted) * (1 - second.unlisted))


def _lattice(values: list[Any], decode: _Decode) -> Lattice:
    """Google's `results` has a list for each stretch of the speech, and none for silence."""
    stretches = _field(values[0], ["results"])
    if len(values) == 1 and isinstance(stretches, list):
        lists = (_scored_list(_alternatives([stretch]), decode) for stretch in stretches)
        scored = functools.reduce(_joined, lists, _ScoredList([([], [0.0, 0.0])], 0.0))
    else:
        scored = _scored_list(_alternatives(values), decode)
    return with_data(prefix_tree(scored.hypotheses), unlisted=scored.unlisted)


def lattice_of_alternatives(alternatives: list[Any]) -> Lattice:
    """Of hypotheses that are already parsed."""
    return _lattice(alternatives, bytes.decode)


def _alternatives(values: list[Any]) -> list[Any]:
    """The hypotheses in `values`, with each `[text, score]` made an object."""
    alternatives = []
    for value in values:
        listed = _field(value, _LIST_FIELDS) if isinstance(value, dict) else value
        if not isinstance(listed, list):
            listed = [value]
        for alternative in listed:
            if isinstance(alternative, list):
                alternative = dict(zip(("text", "score"), alternative, strict=False))
            alternatives.append(alternative)
    return alternatives


def _words(alternative: Any, decode: _Decode) -> list[str]:
    text = _field(alternative, _TEXT_FIELDS)
    if isinstance(text, list) and all(isinstance(word, str) for word in text):
        text = " ".join(text)
    if not isinstance(text, str):
        raise InputError(
            f'found {shown(str(alternative))} but expected a hypothesis with "text" and "score"'
        )
    return decode(text.encode(errors="replace")).split()


def _number(value: Any) -> float:
    if isinstance(value, str) and re.fullmatch(NUMBER, value) and value[-1].isdigit():
        value = float(value)
    if type(value) not in (int, float) or not abs(value) < _MAX_SCORE:
        raise InputError(f"found {shown(str(value))} but expected a finite number as a score")
    return float(value)


def _stated_costs(alternative: dict[str, Any], *, has_probabilities: bool) -> list[float] | None:
    """Its graph and acoustic cost. A single score counts as the graph's."""
    if all(name in alternative for name in STANDARD_COSTS):
        return [-_number(alternative[name]) for name in STANDARD_COSTS]
    if (log_score := _field(alternative, _LOG_FIELDS)) is not None:
        return [-_number(log_score), 0.0]
    if (confidence := _field(alternative, _PROBABILITY_FIELDS)) is not None:
        number = _number(confidence)
        return [probability_cost(number) if has_probabilities else -number, 0.0]
    return None


def _are_probabilities(alternatives: list[dict[str, Any]]) -> bool:
    """Vosk's "confidence" is a log likelihood; other recognisers' is a probability."""
    stated = [_field(alternative, _PROBABILITY_FIELDS) for alternative in alternatives]
    numbers = [_number(confidence) for confidence in stated if confidence is not None]
    return bool(numbers) and all(0 <= number <= 1 for number in numbers)


def _left_over(costs: Iterable[Sequence[float]]) -> float:
    return max(1 - sum(math.exp(-max(sum(cost), 0)) for cost in costs), 0.0)


def _scored_list(alternatives: list[Any], decode: _Decode) -> _ScoredList:
    """Those with no score follow the others in their order, each half as likely as the last."""
    sentences = [_words(alternative, decode) for alternative in alternatives]
    has_probabilities = _are_probabilities(alternatives)
    stated = [_stated_costs(one, has_probabilities=has_probabilities) for one in alternatives]
    if len(stated) > 1 and stated[0] is None:
        names = ", ".join(_LOG_FIELDS + _PROBABILITY_FIELDS)
        raise InputError(f"a hypothesis has no score; give the first, at least, one of: {names}")
    costs = [cost for cost in stated if cost is not None] or [[0.0, 0.0]]
    graph, acoustic = max(costs, key=sum)
    if has_probabilities:
        graph = max(graph, probability_cost(_left_over(costs)))
    later = ([graph + rank * math.log(2), acoustic] for rank in itertools.count(1))
    if len(stated) > 1:
        costs = [cost or next(later) for cost in stated]
    unlisted = _left_over(costs) if has_probabilities else 0.0
    return _ScoredList(list(zip(sentences, costs, strict=False)), unlisted)


def format_json_nbest(paths: Sequence[LatticePath], key: str | None) -> str:
    """One line. Scores are negated costs."""
    alternatives = []
    for path in paths:
        # Adding zero turns -0 into 0.
        scores = {name: -cost + 0.0 for name, cost in path.costs.items()}
        alternatives.append({"text": " ".join(path.words), "score": -path.cost + 0.0, **scores})
    return json.dumps({"key": key, "alternatives": alternatives}, ensure_ascii=False) + "\n"
