"""A tiny CTC model in ONNX, which hears each token as a tone of its own."""

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

TOKENS = ["<pad>", "|", "A", "B", "O", "T", "W"]
RATE = 16000
HOP = 320  # samples in a frame
_WINDOW = 32  # in which token k has k whole periods


def tones(text, frames=4):
    """Each letter or space is its tone and then a pause, of `frames` each."""
    phases = 2 * np.pi * np.arange(frames * HOP) / _WINDOW
    columns = [TOKENS.index(letter) for letter in text.upper().replace(" ", "|")]
    return np.concatenate([0.5 * np.sin(k * phases) for column in columns for k in (column, 0)])


def write_model(path, *, layout=(0, 2, 1), length="samples", also_takes=None, **saving):
    """`layout` orders the output's axes, which start as batch, token and frame."""
    phases = np.outer(range(len(TOKENS)), 2 * np.pi * np.arange(_WINDOW) / _WINDOW)
    constants = {
        "axis": np.array([1]),
        "filters": np.sin(phases)[:, None].astype(np.float32),
        "biases": 5 * np.eye(len(TOKENS), dtype=np.float32)[0],
    }
    nodes = [
        helper.make_node("Unsqueeze", ["audio", "axis"], ["channel"]),
        helper.make_node("Conv", ["channel", "filters", "biases"], ["scores"], strides=[HOP]),
        helper.make_node("Transpose", ["scores"], ["logits"], perm=layout),
    ]
    inputs = [helper.make_tensor_value_info("audio", TensorProto.FLOAT, ["batch", length])]
    if also_takes:
        inputs.append(helper.make_tensor_value_info("other", TensorProto.INT64, also_takes))
    graph = helper.make_graph(
        nodes,
        "tones",
        inputs,
        [helper.make_tensor_value_info("logits", TensorProto.FLOAT, [None] * 3)],
        [numpy_helper.from_array(value, name) for name, value in constants.items()],
    )
    model = helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 17)])
    onnx.save(model, path, **saving)
    return path
