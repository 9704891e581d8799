"""The compiled loops. The headers beside this file have their full contracts.

Costs are negative natural logs, and scores are higher for better. Malformed arrays raise
ValueError, and a search that grows too large OverflowError. Objects keep the arrays that they were
made from, which must not be changed afterwards.
"""

import enum
from collections.abc import Sequence
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.arrays import Doubles, Floats, Ints, Longs

# Words, arcs, costs, finals, (frames, frame starts), the old number of each state if any
# changed, and whether there were states but no path.
SortedArrays: TypeAlias = tuple[
    list[str], Ints, Doubles, Doubles, tuple[Ints, Longs] | None, Ints | None, bool
]
# Arcs, costs, finals, the scale of each cost, and the id of each label (-1 for epsilon).
LatticeArrays: TypeAlias = tuple[Ints, Doubles, Doubles, Sequence[float], Sequence[int]]
# Word-pair probabilities, null-word probabilities, jump weights, the null word's share.
Direction: TypeAlias = tuple[Floats, Floats, Doubles, float]

MAX_COST: float  # the greatest that a lattice may have
MAX_WINDOW: int  # of a Reorderer
COUNT_UNIT: float  # a count of one, in what Aligner.expect gives
PATH_FEATURES: list[str]  # what the `weights` of JointDecoder and Reorderer are for

class ScanError(Exception):
    args: tuple[str, int]  # what was expected, and at which byte

class CycleError(Exception):
    args: tuple[int]  # a state on the cycle

class RowLayout(enum.Enum):
    COMPACT = 0
    PLAIN = 1
    ACCEPTOR = 2
    TRANSDUCER = 3

class RawLattice:
    """A lattice in no order, which may have cycles and dead ends."""

    def sorted(self) -> SortedArrays: ...

def scan_plf(
    text: str, probabilities: bool, zero_cost: float, /
) -> tuple[SortedArrays, list[str], float, float]:
    """Also gives the names of the costs, and the lowest and highest unnamed score."""

def scan_rows(text: str, layout: RowLayout, epsilon: str, must_be_whole: bool, /) -> SortedArrays:
    """Kaldi's and OpenFst's text. With `must_be_whole`, each state needs a row of its own."""

def scan_binary(
    data: bytes,
    offset: int,
    start: int,
    states: int,
    float_bytes: int,
    costs: int,
    has_frames: bool,
    frames_on_input: bool,
    /,
) -> tuple[RawLattice, int]:
    """The states of a binary vector FST at `offset`, and the offset after them."""

def sort_arcs(
    start: int, words: Sequence[str], arcs: Ints, costs: Doubles, frames: Ints, starts: Longs, /
) -> SortedArrays:
    """Trims and sorts a lattice. An arc to -1 is a final weight; `starts` cuts up `frames`."""

def distances(lattice: LatticeArrays, summed: bool, /) -> tuple[Doubles, Doubles, Doubles, Doubles]:
    """The weighed arc and final costs, and the forward and backward cost of each state."""

def cheapest_paths(lattice: LatticeArrays, count: int, /) -> list[list[int]]:
    """The arcs of the cheapest paths with distinct words."""

def closest_path(lattice: LatticeArrays, reference: Sequence[int], /) -> tuple[list[int], int]:
    """The arcs of the path with the fewest word errors, and how many those are."""

class Ngram:
    def __init__(
        self,
        word: Ints,
        next_state: Ints,
        first_child: Ints,
        suffix: Ints,
        log_prob: Floats,
        backoff: Floats,
        /,
    ) -> None: ...
    def log_probs(self, words: Sequence[int], from_start: bool, /) -> list[float]: ...

def ngram_uses(model: Ngram, words: Ints, /) -> tuple[Ints, Ints]:
    """The parameters that score some sentences, and which sentence each use is in.

    Each sentence ends in -1. A parameter is a node, or a back-off weight numbered after the nodes.
    """

class TooLargeError(Exception):
    """Says whether there were too many "states" or "arcs"."""

def compose_ngram(
    lattice: LatticeArrays, lm: Ngram, penalty: float, lm_scale: float, beam: float, limit: int, /
) -> tuple[Ints, Ints, Doubles, Ints, Doubles]:
    """Composes a lattice with a model, keeping the paths within `beam` of the best.

    By arc: source and target, the old arc, the model's cost.
    By state: the old state, the end's cost.
    """

class Reorderer:
    """Permutes the translations of a JointDecoder, under a target language model."""

    def __init__(
        self,
        lm: Ngram,
        lm_words: Ints,
        starts_unit: NDArray[np.uint8],
        orientations: Floats,
        weights: Sequence[float],
        local: bool,
        window: int,
        candidates: int,
        beam: float,
        stack: int,
        /,
    ) -> None: ...

# A lattice, its words, and the target id of each word that the model does not know. Then by label,
# or empty: the target word that carries it, or -1; and its own spelling in a translation, or "".
Request: TypeAlias = tuple[
    LatticeArrays, Sequence[str], Sequence[int], Sequence[int], Sequence[str]
]
# The width and size of a stack, the beam on lattice paths, and translations tried for a phrase.
Pruning: TypeAlias = tuple[float, int, float, int]
# Texts, sources, scores with features, the rules of each entry ended by -1, and any failure.
Translations: TypeAlias = tuple[list[str], list[str], Doubles, Ints, str]
# An n-gram feature of rules: the model, each rule's start among the tokens, the tokens, the model's
# id for each (if they are target words), whether they come in source order, and the weight.
NgramFeature: TypeAlias = tuple[Ngram, Ints, Ints, Ints, bool, float]

class Decoder(Protocol):
    def decode(
        self, requests: Sequence[Request], count: int, by_source: bool, explore: bool, /
    ) -> list[Translations]:
        """An N-best list for each request. Threads may call it at once.

        With `by_source`, entries may differ in their source words alone. With `explore`, a decoder
        that has a Reorderer adds more translations after the list, for tuning.
        """

class JointDecoder(Decoder):
    def __init__(
        self,
        tr: Ngram,
        lm: Ngram | None,
        lm_words: Ints,
        tuples: tuple[Ints, Ints, Ints],
        features: Floats,
        target_words: Sequence[str],
        weights: Sequence[float],
        tuple_weights: Sequence[float],
        pruning: Pruning,
        reordering: Reorderer | None,
    ) -> None: ...
    def decode(
        self, requests: Sequence[Request], count: int, by_source: bool, explore: bool, /
    ) -> list[Translations]: ...

class Rules:
    """A weighted table of phrases or hierarchical rules, for the two decoders below."""

    def __init__(
        self,
        arrays: Sequence[Ints],
        columns: Sequence[Floats],
        weights: Sequence[float],
        streams: Sequence[NgramFeature],
        source_words: int,
        target_words: Sequence[str],
        pruning: Pruning,
        /,
    ) -> None: ...

class PhraseDecoder(Decoder):
    def __init__(
        self, rules: Rules, window: int, roles: Floats, weights: Sequence[float], may_hurry: bool, /
    ) -> None: ...
    def decode(
        self, requests: Sequence[Request], count: int, by_source: bool, explore: bool, /
    ) -> list[Translations]: ...

class ChartDecoder(Decoder):
    def __init__(self, rules: Rules, max_words: int, glue_weight: float, /) -> None: ...
    def decode(
        self, requests: Sequence[Request], count: int, by_source: bool, explore: bool, /
    ) -> list[Translations]: ...

# One language's words; each group's start among the witnesses, and one more; those; and the costs.
WitnessSide: TypeAlias = tuple[Sequence[str], Ints, Ints, Floats]

class Witnesses:
    def __init__(self, source: WitnessSide, target: WitnessSide, /) -> None: ...
    def costs(self, sources: Sequence[str], texts: Sequence[str], /) -> list[float]: ...

def extract_rules(
    source: Ints,
    source_starts: Longs,
    target: Ints,
    target_starts: Longs,
    links: Ints,
    tuples: Ints,
    limits: Sequence[int],
    /,
) -> tuple[Ints, Longs, Ints, Longs, Ints]:
    """Source sides and their starts, target sides and theirs, and each rule's counts.

    Sides are positions in the corpus. translate/rules/extract.h has the limits and the counts.
    """

def exchange_classes(
    bigrams: Ints, start: Ints, words: Ints, first_class: int, sweeps: int, /
) -> Ints:
    """The class of each word, after moving `words` from their classes in `start`."""

class Aligner:
    """The E-step of word alignment, over sentence pairs from `first` up to `last`."""

    def __init__(
        self, source: Ints, source_starts: Longs, target: Ints, target_starts: Longs, /
    ) -> None: ...
    def pairs(self) -> NDArray[np.uint64]:
        """Each source and target word that meet, as the high and low half of a number."""
    def expect(self, model: Sequence[Direction], first: int, last: int, /) -> list[Longs]:
        """Counts of word pairs, of each direction's null links, and of each one's jumps."""
    def posteriors(self, model: Sequence[Direction], first: int, last: int, /) -> Floats:
        """A row for each source and target position, with its posterior in each direction."""
    def links(self, model: Sequence[Direction], threshold: float, first: int, last: int, /) -> Ints:
        """Rows of sentence, source position and target position."""

def grow_diag_final_and(votes: NDArray[np.uint8], /) -> NDArray[np.uint8]:
    """A vote is 1 for a forward link, plus 2 for a backward one."""

def bleu_statistics(hypotheses: Sequence[str], references: Sequence[str], /) -> Ints:
    """A row for each hypothesis of one segment, laid out as sacreBLEU's."""

def expected_statistics(hypotheses: Sequence[str], probabilities: Doubles, /) -> Doubles:
    """BLEU's statistics, as expected if the reference is drawn from among the hypotheses."""

def upper_envelope(
    scores: Floats, slopes: Floats, list_starts: Longs, reach: float, /
) -> tuple[Ints, Doubles, Ints, Ints]:
    """Each list's leftmost winner; then the step, loser and winner of each change of best."""

# Lattice arcs (or with `trace`, network arcs), each marker with the words before it, and the
# network's and the tagger's scores.
NetworkPath: TypeAlias = tuple[list[int], list[tuple[int, int]], float, float]
# A lattice, the network labels that each of its labels matches, each marker's score, and the tags'
# scores on each lattice arc, if any.
NetworkRequest: TypeAlias = tuple[LatticeArrays, Sequence[Sequence[int]], Floats, Floats | None]

class NetworkDecoder:
    def __init__(
        self,
        arcs: Sequence[Ints],
        cost: Floats,
        start: int,
        final: int,
        tag_after_marker: Ints,
        tag_after_word: Ints,
        transitions: Floats,
        /,
    ) -> None: ...
    def decode(
        self,
        requests: Sequence[NetworkRequest],
        count: int,
        weights: Sequence[float],
        beam: float,
        stack: int,
        telling: NDArray[np.uint8],
        trace: bool,
        /,
    ) -> list[list[NetworkPath] | None]:
        """The best paths for each request, or None if its search grew too large.

        `weights` are the network's, the tagger's and a word's. `telling` says of each marker
        whether it makes two paths different results.
        """
    def summed(self, words: Sequence[Sequence[int]], /) -> float:
        """The log probability of all paths with these words, each given as labels it matches."""

# Each feature's first weight, each weight's part, and each tag's parts.
CrfShape: TypeAlias = tuple[Longs, Ints, Ints]
# Features, each position's first feature, and each sequence's first position.
CrfSequences: TypeAlias = tuple[Ints, Longs, Longs]

class Crf:
    def __init__(
        self, features: NDArray[np.uint64], shape: CrfShape, weights: Floats, transitions: Floats, /
    ) -> None: ...
    def score(
        self, features: NDArray[np.uint64], first_feature: Longs, first_position: Longs, /
    ) -> tuple[Floats, Floats, Doubles]:
        """Tag scores by position; by sequence, each tag's highest posterior and the log total."""

def train_crf(
    shape: CrfShape,
    sequences: CrfSequences,
    tags: Ints,
    epochs: int,
    rate: float,
    dropout: float,
    margin: float,
    seed: int,
    /,
) -> Floats:
    """The weights, and then the transitions."""

class DecodingGraph:
    def __init__(self, ints: Sequence[Ints], cost: Floats, finals: Floats, start: int, /) -> None:
        """`ints` are each state's first arc; each arc's input, output and target; each input's
        column among the scores; and each output's word in a lattice.
        """

class FrameSearch:
    """The Viterbi beam search of one utterance, for one thread."""

    def __init__(
        self,
        graph: DecodingGraph,
        acoustic_scale: float,
        beam: float,
        max_active: int,
        lattice_beam: float,
        /,
    ) -> None: ...
    def advance(self, scores: Floats, /) -> bool:
        """Takes log likelihoods, a row for each frame. False if no token could take one."""
    def outputs_so_far(self) -> list[int]:
        """Of the cheapest path, wherever it stands."""
    def finish(self) -> tuple[Ints, list[int], bool, int, RawLattice]:
        """The best path's inputs and outputs; whether it ends in a final state; the active states
        of all frames together; and the lattice.
        """

def forward_backward(
    scores: Floats, columns: Ints, starts: Ints, reach: int, weight: float, sums: Doubles | None, /
) -> float:
    """The log likelihood of a chain of states. Adds its occupancies times `weight` to `sums`."""

class Denoiser:
    """Sphinx's noise suppression, which follows one recording from call to call."""

    def __init__(self, bands: int, /) -> None: ...
    def gains(self, energies: Doubles, /) -> Doubles:
        """The factor for each mel energy, as one flat array."""

def align_phones(reference: Sequence[int], hypothesis: Sequence[int], /) -> Ints:
    """POWER's alignment: rows of a position on each side, or -1 for a gap."""
