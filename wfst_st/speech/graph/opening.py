"""Opening a graph: ours, or Kaldi's."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from wfst_st.base.errors import FatalInputError, InputError
from wfst_st.io.source import PathLike
from wfst_st.speech.acoustic.registry import AcousticOptions, open_acoustic_model
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.graph.kaldi import read_kaldi_graph
from wfst_st.speech.graph.stored import SYSTEM, Graph
from wfst_st.speech.graph.whisper import ENTRY, WhisperGraph
from wfst_st.speech.whisper.cache import WhisperName
from wfst_st.store.folder import read_manifest
from wfst_st.store.opening import open_model, reading_model


def _stored_graph(path: PathLike) -> Graph | WhisperGraph:
    if not is_graph(path):
        raise FatalInputError(
            f"{path} is not a graph. GRAPH comes first: the folder that `wfst-st graph -o` made, "
            "or one of Kaldi's with HCLG.fst. A model or a grammar file does too, with --am."
        )
    folder = open_model(path, SYSTEM)
    with reading_model(folder):
        return (WhisperGraph if ENTRY in folder.manifest else Graph).from_folder(folder)


def _kaldi_network(path: PathLike) -> Path | None:
    network = Path(path) if Path(path).is_file() else Path(path, "HCLG.fst")
    is_fst = ".fst" in network.suffixes or network.name.startswith("HCLG")
    return network if network.is_file() and is_fst else None


def is_graph(path: PathLike) -> bool:
    if Path(path, "model.json").exists():
        return read_manifest(Path(path)).get("system") == SYSTEM
    return _kaldi_network(path) is not None


def _with_acoustic_model(
    graph: Graph | WhisperGraph, path: PathLike, options: AcousticOptions
) -> Graph | WhisperGraph:
    model = open_acoustic_model(options)
    if isinstance(graph, WhisperGraph) and isinstance(model, WhisperName):
        return replace(graph, whisper=model)
    own = graph.scoring.identity if isinstance(graph, Graph) else "Whisper"
    other = "Whisper" if isinstance(model, WhisperName) else model.scoring.identity
    if isinstance(graph, WhisperGraph) or isinstance(model, WhisperName) or own != other:
        raise InputError(
            f"{path} was built for another acoustic model ({own}) than {options.name} "
            f"({other}). Build the graph again."
        )
    return replace(graph, scoring=model.scoring)


def open_graph(path: PathLike, options: DecodeOptions) -> Graph | WhisperGraph:
    """The options' `am` takes the place of the acoustic model that the graph was built with."""
    if options.tokens is not None and options.am is None:
        raise InputError("--tokens goes with --am; a graph has its own")
    if network := _kaldi_network(path):
        return read_kaldi_graph(network, options.am, options.mfcc_config)
    graph = _stored_graph(path)
    if options.am is None:
        return graph
    acoustic = AcousticOptions(options.am, tokens=options.tokens, mfcc_config=options.mfcc_config)
    return _with_acoustic_model(graph, path, acoustic)


def open_compiled_graph(path: PathLike, am: PathLike | None = None) -> Graph:
    graph = open_graph(path, DecodeOptions(am=am))
    if isinstance(graph, WhisperGraph):
        raise InputError(
            f"{path} is for Whisper, which has no Gaussians. Write its --lattices, and tune or "
            "refine the model on those."
        )
    return graph
