"""The HMM/CFG model as a whole, between training its parts and making networks of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.parses import Parse
from wfst_st.grammar.tree import Rule
from wfst_st.understand.network.automaton import Network
from wfst_st.understand.network.builder import TooLarge
from wfst_st.understand.network.symbols import Symbols
from wfst_st.understand.schema import Schema
from wfst_st.understand.train.fillers import Filler, FillerMaker
from wfst_st.understand.train.hmm import Hmm, estimate_hmm


@dataclass
class Generative:
    symbols: Symbols
    hmm: Hmm
    fillers: dict[str, Filler]  # by slot
    rule_networks: dict[str, Network]  # by name, for each rule that was tried as a type
    rule_of_type: dict[str, str]  # for each type that has one

    @classmethod
    def train(
        cls, schema: Schema, data: Sequence[Parse], rules: Mapping[str, Rule], *, smoothed: bool
    ) -> Generative:
        symbols = Symbols(dict.fromkeys(word for parse in data for word in parse.text.split()))
        maker = FillerMaker(schema, data, rules=rules, symbols=symbols)
        fillers = maker.fillers(smoothed=smoothed)
        # This comes last, because it needs the whole vocabulary, with the rules' words.
        hmm = estimate_hmm(schema, data, symbols, smoothed=smoothed)
        return cls(
            symbols=symbols,
            hmm=hmm,
            fillers=fillers,
            rule_networks=maker.networks,
            rule_of_type=maker.rule_of_type,
        )

    def network(self, assemble: Callable[[Hmm, Mapping[str, Filler], Symbols], Network]) -> Network:
        """`assemble` is `parsing_network` or `speech_network`."""
        try:
            return assemble(self.hmm, self.fillers, self.symbols)
        except TooLarge as error:
            largest = max(self.fillers, key=lambda slot: self.fillers[slot].size, default="")
            raise InputError(
                f"{error}. The largest slot is {largest!r}, and each task has a copy."
            ) from None
