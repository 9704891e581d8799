"""Compiles det(H ∘ det(C⁻¹)⁻¹ ∘ det(L ∘ G)) with self-loops, as Kaldi's mkgraph.sh does.

Marks are what Kaldi calls disambiguation symbols.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wfst_st.base.errors import InputError
from wfst_st.formats.openfst.transducer import Transducer
from wfst_st.speech.acoustic.model import END, AcousticModel, Hmm, Transitions
from wfst_st.speech.graph.language import BACKOFF, FIRST_LABEL, GARBAGE, Language
from wfst_st.speech.graph.lexicon_fst import ArcRow, Lexicon, Pauses, lexicon_transducer
from wfst_st.speech.graph.operations import composed, determinized, minimized, with_context

MAX_STATES = 10_000_000
_MAX_LOOP_PROBABILITY = 1 - 1e-9
_HUB = 0  # the state of H where every HMM starts and ends

_HmmLabels = dict[Hmm | int, int]  # CLG's input label for each HMM, and for each negated mark


def _determinized_or_refused(fst: Transducer) -> Transducer:
    result = determinized(fst, MAX_STATES)
    if result is None:
        raise InputError(
            f"the network would have over {MAX_STATES:,} states. Lower --max-ngrams, or use a "
            "smaller grammar or fewer words."
        )
    return result


def _relabelled(fst: Transducer, new_inputs: Sequence[int] | np.ndarray) -> Transducer:
    """`new_inputs` is by old input. The arcs are sorted again."""
    unsorted = replace(fst, input=np.asarray(new_inputs, np.int32)[fst.input])
    return Transducer.of(unsorted.columns(), fst.finals, fst.start)


def _lexicon(
    model: AcousticModel,
    language: Language,
    pronunciations: Mapping[str, Sequence[tuple[int, ...]]],
) -> Lexicon:
    """L, for the labels that G has."""
    labels = np.unique(language.acceptor.input).tolist()
    by_label = {
        label: pronunciations[language.words[label]] for label in labels if label >= FIRST_LABEL
    }
    if GARBAGE in labels and model.garbage:
        by_label[GARBAGE] = [(model.garbage,)]
    pauses = Pauses(
        silence=model.silence,
        cost=model.silence_cost,
        no_pause_cost=model.no_silence_cost,
        noises=model.noises,
        noise_cost=model.noise_cost,
        delimiter=model.delimiter,
    )
    first_mark = max(model.phones.values()) + 1
    return lexicon_transducer(by_label, pauses, backoff=BACKOFF, first_mark=first_mark, model=model)


def _with_hmm_inputs(
    model: AcousticModel, lg: Transducer, marks: range
) -> tuple[Transducer, _HmmLabels]:
    """CLG, in which the windows of phones that have the same HMM share a label."""
    clg, windows = with_context(lg, marks, width=model.context.width, centre=model.context.centre)
    labels: _HmmLabels = {}
    label_of_window = [0]  # epsilon stays
    for window in windows[1:]:
        is_mark = len(window) == 1 and window[0] <= 0
        hmm_or_mark = window[0] if is_mark else model.hmm(window)
        label_of_window.append(labels.setdefault(hmm_or_mark, len(labels) + 1))
    return _relabelled(clg, label_of_window), labels


def _exit_cost(model: AcousticModel, transition_id: int) -> float:
    """As in Kaldi, the cost of not looping is scaled like that of looping."""
    transition = model.transitions[transition_id]
    loop_probability = 0.0
    if transition.loop:
        loop_probability = math.exp(model.transitions[transition.loop].log_prob)
    log_not_looping = math.log1p(-min(loop_probability, _MAX_LOOP_PROBABILITY))
    return (1 - model.self_loop_scale) * log_not_looping - transition.log_prob


def _hmm_transducer(model: AcousticModel, labels: _HmmLabels) -> Transducer:
    """H: from transitions to the labels of HMMs. Marks pass, with inputs after the transitions'."""
    rows: list[ArcRow] = []
    states = 1
    for hmm, label in labels.items():
        if isinstance(hmm, int):
            rows.append((_HUB, _HUB, len(model.transitions) + label, label, 0))
            continue
        # The hub stands for the HMM's first state. One that is entered again needs a copy too.
        reenters_first_state = any(target == 0 for _, target, _ in hmm)
        for source, target, transition in hmm:
            cost = _exit_cost(model, transition)
            destination = _HUB if target == END else states + target
            if source == 0:
                rows.append((_HUB, destination, transition, label, cost))
            if source > 0 or reenters_first_state:
                rows.append((states + source, destination, transition, 0, cost))
        states += 1 + max(source for source, _, _ in hmm)
    finals = np.full(states, np.inf)
    finals[_HUB] = 0
    return Transducer.of_rows(rows, finals)


def _with_self_loops(fst: Transducer, transitions: Transitions, scale: float) -> Transducer:
    """Each transition's self-loop goes on the state that it leads to.

    A state whose incoming arcs differ in their loops gets a new state before it for each loop.
    """
    source, target, inputs, outputs, cost = fst.columns()

    # An entry is a state with the loop that it is entered with, or 0. The start is entered with 0.
    radix = len(transitions.loop)
    arc_keys = target.astype(np.int64) * radix + transitions.loop[inputs]
    entry_keys, entry_of_key = np.unique(
        np.append(arc_keys, fst.start * radix), return_inverse=True
    )
    entry_of_arc = entry_of_key[:-1]
    state, loop = np.divmod(entry_keys, radix)

    has_loop = loop > 0
    shares_state = np.bincount(state)[state] > 1
    is_split = shares_state & has_loop
    new_states = np.count_nonzero(is_split)
    entered_state = state.copy()
    entered_state[is_split] = len(fst.finals) + np.arange(new_states)

    redirected_arcs = (source, entered_state[entry_of_arc], inputs, outputs, cost)
    looping = entered_state[has_loop]
    loops = loop[has_loop]
    loop_arcs = (
        looping,
        looping,
        loops,
        np.zeros_like(loops),
        -scale * transitions.log_prob[loops],
    )
    zeros = np.zeros(new_states)
    epsilon_arcs = (entered_state[is_split], state[is_split], zeros, zeros, zeros)

    columns = zip(redirected_arcs, loop_arcs, epsilon_arcs, strict=True)
    finals = np.append(fst.finals, np.full(new_states, np.inf))
    return Transducer.of([np.concatenate(column) for column in columns], finals, fst.start)


def compile_network(
    model: AcousticModel, language: Language, said: Mapping[str, Sequence[tuple[int, ...]]]
) -> tuple[Transducer, Transitions]:
    """HCLG, from transition ids to G's labels, and the transitions that those ids stand for.

    `said` has each word's pronunciations, in the numbers of the model's phones.
    """
    lexicon = _lexicon(model, language, said)
    lg = minimized(_determinized_or_refused(composed(lexicon.transducer, language.acceptor)))
    clg, hmm_labels = _with_hmm_inputs(model, lg, lexicon.marks)
    hclg = _determinized_or_refused(composed(_hmm_transducer(model, hmm_labels), clg))

    transitions = Transitions.of(model.transitions)
    marks_to_epsilon = np.zeros(len(hmm_labels) + 1, int)
    new_inputs = np.append(np.arange(len(transitions.pdf)), marks_to_epsilon)
    hclg = minimized(_relabelled(hclg, new_inputs))
    return _with_self_loops(hclg, transitions, model.self_loop_scale), transitions
