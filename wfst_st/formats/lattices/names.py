"""The formats by name. This module imports nothing, so that `--help` stays quick."""

INPUT_FORMATS = (
    "kaldi",
    "scp",
    "slf",
    "plf",
    "plf-log",
    "plf-prob",
    "cn",
    "fst",
    "fst-text",
    "fst-acceptor",
    "fst-transducer",
    "nbest",
    "json",
    "text",
)
OUTPUT_FORMATS = (
    "kaldi",
    "kaldi-text",
    "kaldi-words",
    "slf",
    "plf",
    "plf-named",
    "fst",
    "fst-text",
    "cn",
    "nbest",
    "json",
)
