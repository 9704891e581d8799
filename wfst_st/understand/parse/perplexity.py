"""How well a model predicts sentences, as a language model."""

import math
from dataclasses import dataclass

from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.parse_files import holds_parses, read_parses
from wfst_st.formats.corpora.transcripts import read_transcripts
from wfst_st.io.source import PathLike
from wfst_st.understand.network.matcher import Matcher
from wfst_st.understand.network.search import accepted_paths
from wfst_st.understand.parse.engine import ParseEngine


@dataclass(frozen=True)
class Perplexity:
    """Per word and sentence end, over the sentences that the network can match."""

    baum_welch: float  # from the sum over all paths
    viterbi: float  # from the best path
    sentences: int  # that were matched
    unmatched: int  # sentences that were left out
    unknown_words: int  # in the matched sentences


def _read_sentences(path: PathLike, matcher: Matcher) -> list[list[str]]:
    """In the model's words. Those that have none are left out."""
    if holds_parses(path):
        lines = [parse.text for parse in read_parses(path).entries]
    else:
        lines = read_transcripts(path).entries
    sentences = [
        [word for token in line.split() for word in matcher.spell(token)] for line in lines
    ]
    return [words for words in sentences if words]


def grammar_perplexity(model: PathLike, text: PathLike) -> Perplexity:
    """`text` is a file of sentences, or labelled data. All unknown words count as one word."""
    engine = ParseEngine(model)
    network = engine.model.network
    symbols = engine.model.symbols
    sentences = _read_sentences(text, engine.matcher)
    paths = accepted_paths(network, symbols, [" ".join(words) for words in sentences])
    matched = [words for words in sentences if " ".join(words) in paths]
    if not matched:
        raise InputError(f"the model can match none of the {len(sentences)} sentences")

    def summed_log_prob(words: list[str]) -> float:
        return engine.search.core.summed([engine.matcher.matches(word) for word in words])

    def best_cost(words: list[str]) -> float:
        return float(network.cost[paths[" ".join(words)]].sum())

    events = sum(len(words) + 1 for words in matched)
    return Perplexity(
        baum_welch=math.exp(-sum(map(summed_log_prob, matched)) / events),
        viterbi=math.exp(sum(map(best_cost, matched)) / events),
        sentences=len(matched),
        unmatched=len(sentences) - len(matched),
        unknown_words=sum(word not in symbols.labels for words in matched for word in words),
    )
