"""Kaldi's context tree, transition model and diagonal GMMs."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from wfst_st.base.arrays import Floats
from wfst_st.base.errors import InputError, shown
from wfst_st.formats.kaldi.objects import BINARY_MARK, KaldiReader
from wfst_st.io.source import Origin, PathLike, open_source

PDF_CLASS = -1  # as a key of the tree; the others are positions in the window
_MAX_CONTEXT_WIDTH = 5
_MODEL_KINDS = {"<Nnet3>": "nnet3", "<Nnet>": "nnet2", "<SGMM>": "SGMM", "<SGMM2>": "SGMM2"}

Event: TypeAlias = Mapping[int, int]  # the phone at each position, and the PDF_CLASS
EventMap: TypeAlias = Callable[[Event], int | None]  # gives the pdf, if there is one


@contextmanager
def _binary_file(path: PathLike) -> Iterator[KaldiReader]:
    with open_source(Origin.of_path(path)) as source:
        try:
            if source.take(len(BINARY_MARK)) != BINARY_MARK:
                raise InputError(
                    "it is not a binary Kaldi file. Text models are not supported; copy it with "
                    "--binary=true"
                )
            yield KaldiReader(source)
        except (InputError, RecursionError, IndexError) as error:
            raise InputError(f"{os.fspath(path)}: {error}") from None


@dataclass(frozen=True)
class Tree:
    width: int  # of the window of phones: 3 for triphones
    centre: int  # the position in it of the phone itself
    pdf_of: EventMap


def _event_map(reader: KaldiReader) -> EventMap:
    """A node of the tree: nothing, a constant (CE), a table (TE) or a split (SE)."""
    kind = reader.token("NULL", "CE", "TE", "SE")
    if kind == "NULL":
        return lambda _: None
    if kind == "CE":
        pdf = reader.integer()
        return lambda _: pdf
    key = reader.integer()
    if kind == "TE":
        size = reader.integer()
        reader.token("(")
        children = [_event_map(reader) for _ in range(size)]
        reader.token(")")
        return _table_map(key, children)
    yes_values = frozenset(reader.integers().tolist())
    reader.token("{")
    yes = _event_map(reader)
    no = _event_map(reader)
    reader.token("}")
    return lambda event: yes(event) if event.get(key) in yes_values else no(event)


def _table_map(key: int, children: list[EventMap]) -> EventMap:
    def pdf_of(event: Event) -> int | None:
        value = event.get(key, -1)
        return children[value](event) if 0 <= value < len(children) else None

    return pdf_of


def read_tree(path: PathLike) -> Tree:
    with _binary_file(path) as reader:
        reader.token("ContextDependency")
        width = reader.integer()
        centre = reader.integer()
        reader.token("ToPdf")
        if not 0 <= centre < width <= _MAX_CONTEXT_WIDTH:
            raise InputError(f"a context of width {width} and centre {centre} is not supported")
        return Tree(width, centre, _event_map(reader))


class TopologyState(NamedTuple):
    """A state of a phone's HMM."""

    forward_class: int  # the pdf class on leaving; negative if the state takes no frame
    loop_class: int  # that of its self-loop, which differs in chain models
    targets: list[int]  # the states that its transitions go to


class Gmm(NamedTuple):
    """A diagonal mixture as Kaldi keeps it, with a row for each Gaussian."""

    constants: Floats  # the part of the log likelihood that does not depend on the frame
    weights: Floats
    scaled_means: Floats  # times the precisions
    precisions: Floats  # inverse variances


# Phone, HMM state, forward pdf and self-loop pdf. This is a plain tuple because its repr goes into
# the checksum by which a stored graph knows its acoustic model.
TransitionState: TypeAlias = tuple[int, int, int, int]


@dataclass(frozen=True)
class KaldiModel:
    topology: dict[int, list[TopologyState]]  # by phone
    states: list[TransitionState]
    log_probs: Floats  # by transition id, which counts each state's targets in turn from 1
    gmms: list[Gmm]  # by pdf; empty for other kinds of model
    kind: str  # "GMM", or what the model is instead


def _topology_state(reader: KaldiReader, has_loop_classes: bool) -> TopologyState:
    forward_class = reader.integer()
    loop_class = reader.integer() if has_loop_classes else forward_class
    targets = []
    for _ in range(reader.integer()):
        targets.append(reader.integer())
        reader.real()  # the probability before training
    return TopologyState(forward_class, loop_class, targets)


def _topology(reader: KaldiReader) -> dict[int, list[TopologyState]]:
    reader.token("<Topology>")
    phones = reader.integers().tolist()
    hmm_of_phone = reader.integers().tolist()
    num_hmms = reader.integer()
    has_loop_classes = num_hmms == -1  # a mark, which the real number follows
    if has_loop_classes:
        num_hmms = reader.integer()
    hmms = []
    for _ in range(num_hmms):
        num_states = reader.integer()
        hmms.append([_topology_state(reader, has_loop_classes) for _ in range(num_states)])
    reader.token("</Topology>")
    return {phone: hmms[hmm_of_phone[phone]] for phone in phones}


def _transition_states(reader: KaldiReader) -> list[TransitionState]:
    has_loop_pdfs = reader.token("<Triples>", "<Tuples>") == "<Tuples>"
    states = []
    for _ in range(reader.integer()):
        phone = reader.integer()
        hmm_state = reader.integer()
        forward_pdf = reader.integer()
        loop_pdf = reader.integer() if has_loop_pdfs else forward_pdf
        states.append((phone, hmm_state, forward_pdf, loop_pdf))
    reader.token("</Triples>", "</Tuples>")
    return states


def _gmm(reader: KaldiReader) -> Gmm:
    reader.token("<DiagGMM>")
    reader.token("<GCONSTS>")
    constants = reader.vector()
    reader.token("<WEIGHTS>")
    weights = reader.vector()
    reader.token("<MEANS_INVVARS>")
    scaled_means = reader.binary_matrix()
    reader.token("<INV_VARS>")
    precisions = reader.binary_matrix()
    reader.token("</DiagGMM>")
    if not (len(weights) == len(precisions) > 0 and scaled_means.shape == precisions.shape):
        raise InputError("a GMM's parts differ in size")
    return Gmm(
        constants=constants, weights=weights, scaled_means=scaled_means, precisions=precisions
    )


def _gmms(reader: KaldiReader) -> list[Gmm]:
    reader.token("<DIMENSION>")
    reader.integer()
    reader.token("<NUMPDFS>")
    gmms = [_gmm(reader) for _ in range(reader.integer())]
    if len({gmm.precisions.shape[1] for gmm in gmms}) != 1:
        raise InputError("its GMMs differ in dimension")
    return gmms


def _model_kind(token: str) -> str:
    """From the token that follows the transition model."""
    if token == "<DIMENSION>":
        return "GMM"
    if not token:
        return "transition"
    return _MODEL_KINDS.get(token, shown(token, 20))


def read_kaldi_model(path: PathLike) -> KaldiModel:
    """A final.mdl. Of other kinds than GMMs, only the transition model is read."""
    with _binary_file(path) as reader:
        reader.token("<TransitionModel>")
        topology = _topology(reader)
        states = _transition_states(reader)
        reader.token("<LogProbs>")
        log_probs = reader.vector()
        reader.token("</LogProbs>")
        reader.token("</TransitionModel>")
        num_transitions = sum(
            len(topology.get(phone, [])[hmm_state].targets) for phone, hmm_state, _, _ in states
        )
        if 1 + num_transitions != len(log_probs):
            raise InputError("its transitions do not fit its topology")
        kind = _model_kind(reader.peek_token())
        gmms = _gmms(reader) if kind == "GMM" else []
        return KaldiModel(
            topology=topology, states=states, log_probs=log_probs, gmms=gmms, kind=kind
        )
