"""Opens ONNX models on onnxruntime, with its telemetry off."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from wfst_st.base.errors import FatalInputError, import_extra

EXTRA = "whisper"
_ONLY_FATAL_MESSAGES = 4  # errors reach us as exceptions


def open_session(path: Path) -> Any:
    """A session that computes in the thread that calls it, so that `--jobs` counts all threads."""
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # it is read as onnxruntime is imported
    onnxruntime = import_extra("onnxruntime", EXTRA)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.inter_op_num_threads = 1
    options.log_severity_level = _ONLY_FATAL_MESSAGES
    options.enable_mem_pattern = False  # it would keep a plan for every length of input
    try:
        return onnxruntime.InferenceSession(os.fspath(path), options, ["CPUExecutionProvider"])
    except Exception as error:  # its errors have no common base
        reason = str(error).strip().rpartition("failed:")[2]
        raise FatalInputError(f"{path} is not an ONNX model that can be run: {reason}") from None


def as_one_file(path: Path) -> bytes:
    """A model with the weights that its export keeps in files beside it."""
    onnx = import_extra("onnx", EXTRA)
    try:
        return bytes(onnx.load(path).SerializeToString())
    except Exception as error:  # protobuf's limit of 2 GB among them
        raise FatalInputError(f"{path} cannot be stored in a graph: {error}") from None
