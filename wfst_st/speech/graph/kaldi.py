"""Kaldi's own HCLG.fst as a graph."""

from __future__ import annotations

import sys
import zlib
from pathlib import Path

import numpy as np

from wfst_st.base.errors import InputError
from wfst_st.formats.kaldi.lang import read_aligned_lexicon
from wfst_st.formats.openfst.symbols import read_symbols
from wfst_st.formats.openfst.transducer import Transducer
from wfst_st.io.source import Origin, PathLike, open_source
from wfst_st.speech.acoustic.kaldi import KaldiModel, find_in_recipe
from wfst_st.speech.acoustic.model import Transitions
from wfst_st.speech.acoustic.registry import AcousticOptions, open_acoustic_model
from wfst_st.speech.graph.stored import Graph, PhoneLexicon


def _lexicon(folder: Path) -> PhoneLexicon:
    """For word times. A graph's folder may have lost it to the recipe's data/lang."""
    for lang in (folder, find_in_recipe(folder, "data/lang")):
        if lang and (lang / "phones/align_lexicon.txt").exists():
            phones = read_symbols(lang / "phones.txt").words
            ids = {name: int(number) for number, name in phones.items()}
            lexicon = read_aligned_lexicon(lang / "phones/align_lexicon.txt")
            return {
                word: [tuple(ids.get(phone, 0) for phone in variant) for variant in variants]
                for word, variants in lexicon.items()
            }
    return {}


def _fits(network: Transducer, transitions: Transitions) -> bool:
    """Whether the network's input labels can be these transitions."""
    sources, targets, inputs, *_ = network.columns()
    if inputs.max(initial=0) >= len(transitions.pdf):
        return False
    loops = inputs[(sources == targets) & (inputs > 0)]
    # In a chain model, a repeated word of one phone loops on the phone's way out.
    return bool(((transitions.loop[loops] == loops) | transitions.ends_phone[loops]).all())


def _words(network: Transducer, path: Path, table_path: Path) -> list[str]:
    table = read_symbols(table_path).words
    if any(str(label) not in table for label in np.unique(network.output).tolist()):
        raise InputError(f"{table_path} lacks words of {path.name}")
    last = int(network.output.max(initial=0))
    return ["", *(table.get(str(label), f"#{label}") for label in range(1, last + 1))]


def read_kaldi_graph(path: Path, am: PathLike | None, mfcc_config: PathLike | None) -> Graph:
    """Without `am`, the acoustic model is in the folder above the graph's, as in a recipe."""
    folder = path.absolute().parent
    if am is None and not (folder.parent / "final.mdl").exists():
        raise InputError(f"there is no final.mdl in {folder.parent}; name its folder with --am")
    am = am or folder.parent
    model = open_acoustic_model(AcousticOptions(am, mfcc_config=mfcc_config))
    with open_source(Origin.of_path(path)) as source:
        data = source.take(sys.maxsize)
    try:
        network = Transducer.from_bytes(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(model, KaldiModel) or not _fits(network, Transitions.of(model.transitions)):
        raise InputError(f"{path} was built for another acoustic model than {am}")
    if (folder / "phones.txt").exists():
        model.check_phones(folder / "phones.txt")
    words = _words(network, path, folder / "words.txt")
    return Graph(
        network=network,
        transitions=Transitions.of(model.transitions),
        scoring=model.scoring,
        words=words,
        word_of_label=np.arange(len(words), dtype=np.int32),
        outputs=None,
        pronunciations=_lexicon(folder),
        model=None,
        files=[str(path), str(folder / "words.txt")],
        fingerprint=f"{zlib.crc32(data):08x}",
    )
