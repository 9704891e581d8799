"""Translate and understand speech recognition lattices with weighted finite-state transducers.

The names in `__all__` are the public API. They load on first use, so that the command line starts
quickly. Everything else may change between releases.
"""

import importlib
from typing import TYPE_CHECKING

from wfst_st.base.version import VERSION

if TYPE_CHECKING:
    from wfst_st.analysis.errors import analyze_errors as analyze_errors
    from wfst_st.analysis.results import ErrorAnalysis as ErrorAnalysis
    from wfst_st.analysis.sweep import Sweep as Sweep
    from wfst_st.analysis.sweep import SweepPoint as SweepPoint
    from wfst_st.analysis.sweep import sweep_lm_scale as sweep_lm_scale
    from wfst_st.base.errors import InputError as InputError
    from wfst_st.batch.run import BatchOptions as BatchOptions
    from wfst_st.batch.run import BatchReport as BatchReport
    from wfst_st.demo.run import run_demo as run_demo
    from wfst_st.evaluate.retrieval import score_queries as score_queries
    from wfst_st.evaluate.score import Scores as Scores
    from wfst_st.evaluate.score import score_files as score_files
    from wfst_st.evaluate.score import score_texts as score_texts
    from wfst_st.evaluate.slots import ParseScores as ParseScores
    from wfst_st.evaluate.slots import score_parses as score_parses
    from wfst_st.formats.audio.speech_input import SpeechInput as SpeechInput
    from wfst_st.formats.corpora.parses import Parse as Parse
    from wfst_st.formats.corpora.parses import Slot as Slot
    from wfst_st.formats.lattices.reader import LatticeInput as LatticeInput
    from wfst_st.formats.tables.columns import Columns as Columns
    from wfst_st.formats.utterance import Utterance as Utterance
    from wfst_st.lattice.confusion import confusion_network as confusion_network
    from wfst_st.lattice.lattice import Lattice as Lattice
    from wfst_st.lattice.openfst import from_pynini as from_pynini
    from wfst_st.lattice.openfst import to_pynini as to_pynini
    from wfst_st.lattice.paths import LatticePath as LatticePath
    from wfst_st.lattice.paths import Scales as Scales
    from wfst_st.lattice.paths import arc_posteriors as arc_posteriors
    from wfst_st.lattice.paths import best_paths as best_paths
    from wfst_st.lattice.paths import oracle_path as oracle_path
    from wfst_st.lattice.prune import prune_lattice as prune_lattice
    from wfst_st.ngram.language_model import train_language_model as train_language_model
    from wfst_st.pipeline.build_graph import build_graph as build_graph
    from wfst_st.pipeline.engine import Recognition as Recognition
    from wfst_st.pipeline.export import export_model as export_model
    from wfst_st.pipeline.jobs.align import align_files as align_files
    from wfst_st.pipeline.jobs.decode import decode_file as decode_file
    from wfst_st.pipeline.jobs.lattice_convert import convert_lattices as convert_lattices
    from wfst_st.pipeline.jobs.lattice_draw import draw_lattices as draw_lattices
    from wfst_st.pipeline.jobs.lattice_report import write_best_paths as write_best_paths
    from wfst_st.pipeline.jobs.lattice_report import write_lattice_info as write_lattice_info
    from wfst_st.pipeline.jobs.lattice_report import write_oracle_paths as write_oracle_paths
    from wfst_st.pipeline.jobs.lattice_rescore import rescore_lattices as rescore_lattices
    from wfst_st.pipeline.jobs.parse import parse_file as parse_file
    from wfst_st.pipeline.jobs.translate import translate_file as translate_file
    from wfst_st.pipeline.recognizer import Recognizer as Recognizer
    from wfst_st.pipeline.stream import Stream as Stream
    from wfst_st.speech.decode.hearing import TimedWord as TimedWord
    from wfst_st.translate.engine import Translation as Translation
    from wfst_st.translate.rules.table_import import import_table as import_table
    from wfst_st.translate.train import train_model as train_model
    from wfst_st.translate.translator import Translator as Translator
    from wfst_st.tuning.ebw.loop import Refinement as Refinement
    from wfst_st.tuning.ebw.refine import refine_model as refine_model
    from wfst_st.tuning.weights.tune import TuningResult as TuningResult
    from wfst_st.tuning.weights.tune import tune_model as tune_model
    from wfst_st.understand.compile import compile_grammar as compile_grammar
    from wfst_st.understand.parse.parser import Parser as Parser
    from wfst_st.understand.parse.perplexity import Perplexity as Perplexity
    from wfst_st.understand.parse.perplexity import grammar_perplexity as grammar_perplexity
    from wfst_st.understand.sample import sample_grammar as sample_grammar
    from wfst_st.understand.train.trainer import train_grammar as train_grammar

_PUBLIC = {
    "analysis.errors": ["analyze_errors"],
    "analysis.results": ["ErrorAnalysis"],
    "analysis.sweep": ["Sweep", "SweepPoint", "sweep_lm_scale"],
    "base.errors": ["InputError"],
    "batch.run": ["BatchOptions", "BatchReport"],
    "demo.run": ["run_demo"],
    "evaluate.retrieval": ["score_queries"],
    "evaluate.score": ["Scores", "score_files", "score_texts"],
    "evaluate.slots": ["ParseScores", "score_parses"],
    "formats.audio.speech_input": ["SpeechInput"],
    "formats.corpora.parses": ["Parse", "Slot"],
    "formats.lattices.reader": ["LatticeInput"],
    "formats.tables.columns": ["Columns"],
    "formats.utterance": ["Utterance"],
    "lattice.confusion": ["confusion_network"],
    "lattice.lattice": ["Lattice"],
    "lattice.openfst": ["from_pynini", "to_pynini"],
    "lattice.paths": ["LatticePath", "Scales", "arc_posteriors", "best_paths", "oracle_path"],
    "lattice.prune": ["prune_lattice"],
    "ngram.language_model": ["train_language_model"],
    "pipeline.build_graph": ["build_graph"],
    "pipeline.engine": ["Recognition"],
    "pipeline.export": ["export_model"],
    "pipeline.jobs.align": ["align_files"],
    "pipeline.jobs.decode": ["decode_file"],
    "pipeline.jobs.lattice_convert": ["convert_lattices"],
    "pipeline.jobs.lattice_draw": ["draw_lattices"],
    "pipeline.jobs.lattice_report": [
        "write_best_paths",
        "write_lattice_info",
        "write_oracle_paths",
    ],
    "pipeline.jobs.lattice_rescore": ["rescore_lattices"],
    "pipeline.jobs.parse": ["parse_file"],
    "pipeline.jobs.translate": ["translate_file"],
    "pipeline.recognizer": ["Recognizer"],
    "pipeline.stream": ["Stream"],
    "speech.decode.hearing": ["TimedWord"],
    "translate.engine": ["Translation"],
    "translate.rules.table_import": ["import_table"],
    "translate.train": ["train_model"],
    "translate.translator": ["Translator"],
    "tuning.ebw.loop": ["Refinement"],
    "tuning.ebw.refine": ["refine_model"],
    "tuning.weights.tune": ["TuningResult", "tune_model"],
    "understand.compile": ["compile_grammar"],
    "understand.parse.parser": ["Parser"],
    "understand.parse.perplexity": ["Perplexity", "grammar_perplexity"],
    "understand.sample": ["sample_grammar"],
    "understand.train.trainer": ["train_grammar"],
}
_MODULE_OF = {name: module for module, names in _PUBLIC.items() for name in names}

__all__ = sorted(_MODULE_OF)
__version__ = VERSION


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'wfst_st' has no attribute {name!r}")
        return getattr(importlib.import_module(f"wfst_st.{_MODULE_OF[name]}"), name)
