"""Builds Whisper's encoder and decoder as ONNX graphs, from its published weights.

The encoder takes `mel` [bins, 2 * frames] and gives each decoder layer's keys and values for the
audio. The decoder takes any number of tokens at once, each with a mask that says which of the
remembered tokens and of the new ones came before it. So one call can extend every hypothesis of a
beam, by one token or by several, and nothing is copied when hypotheses branch.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import hadamard

from wfst_st.base.arrays import Floats
from wfst_st.base.errors import import_extra
from wfst_st.speech.runtime import EXTRA
from wfst_st.speech.whisper.checkpoint import Checkpoint

ENCODER, DECODER = "encoder.onnx", "decoder.onnx"
TOKEN_VECTORS, POSITION_VECTORS = "tokens.npy", "positions.npy"
_CONTRIBUTED = "com.microsoft"  # the domain of onnxruntime's own operators
_BLOCK = 64  # channels that are rotated together
_TOP_ACTIVATION = np.float32(127)
_TOP_WEIGHT = np.float32(64)  # beyond it, the 16-bit sums of AVX2's kernel would overflow
_ZERO = np.uint8(128)  # as an activation
_ONE, _TINY = np.float32(1), np.float32(1e-12)


@functools.cache
def _rotation() -> Floats:
    """A few of Whisper's channels are huge, and would leave the others no bits. This spreads them.

    Both factors of a product are rotated alike, which leaves the product as it is.
    """
    signs = np.where(np.arange(_BLOCK) ** 2 % 67 % 2, -1, 1)  # irregular, so that no mean piles up
    return np.asarray(hadamard(_BLOCK) * signs[:, None] / np.sqrt(_BLOCK), np.float32)


class _GraphBuilder:
    """Methods add operators, and return the names of their results."""

    def __init__(self, checkpoint: Checkpoint, *, quantize: bool) -> None:
        self._onnx = import_extra("onnx", EXTRA)
        self._quantize = quantize
        self._nodes: list[Any] = []
        self._constants: list[Any] = []
        self._inputs: list[Any] = []
        self._outputs: list[Any] = []
        self._rounded: dict[str, tuple[str, str]] = {}
        self.tensor = checkpoint.tensor
        self.shape = checkpoint.shape

    def _declared(self, name: str) -> Any:
        return self._onnx.helper.make_tensor_value_info(name, self._onnx.TensorProto.FLOAT, None)

    def input(self, name: str) -> str:
        self._inputs.append(self._declared(name))
        return name

    def output(self, name: str, value: str) -> None:
        self._nodes.append(self._onnx.helper.make_node("Identity", [value], [name]))
        self._outputs.append(self._declared(name))

    def constant(self, values: ArrayLike) -> str:
        name = f"constant{len(self._constants)}"
        self._constants.append(self._onnx.numpy_helper.from_array(np.asarray(values), name))
        return name

    def op(self, kind: str, *inputs: str, **attributes: Any) -> str:
        name = f"value{len(self._nodes)}"
        self._nodes.append(self._onnx.helper.make_node(kind, inputs, [name], **attributes))
        return name

    def _as_bytes(self, rows: str) -> tuple[str, str]:
        """The rows, rotated and rounded, and each one's scale."""
        if rows not in self._rounded:
            blocks = self.op("Reshape", rows, self.constant([-1, _BLOCK]))
            rotated = self.op("MatMul", blocks, self.constant(_rotation()))
            rotated = self.op("Reshape", rotated, self.op("Shape", rows))
            peaks = self.op("ReduceMax", self.op("Abs", rotated), self.constant([-1]))
            peaks = self.op("Max", peaks, self.constant(_TINY))
            scales = self.op("Div", peaks, self.constant(_TOP_ACTIVATION))
            levels = self.op("Div", rotated, scales)
            rounded = self.op("QuantizeLinear", levels, self.constant(_ONE), self.constant(_ZERO))
            self._rounded[rows] = rounded, scales
        return self._rounded[rows]

    def _int8_product(self, rows: str, matrix: Floats) -> str:
        rounded, row_scales = self._as_bytes(rows)
        matrix = (matrix.reshape(-1, _BLOCK) @ _rotation()).reshape(matrix.shape)
        scales = np.maximum(np.abs(matrix).max(axis=1), _TINY) / _TOP_WEIGHT
        levels = np.rint(matrix / scales[:, None]).astype(np.int8)
        constants = map(self.constant, (levels.T, _ONE, scales, _ZERO))
        product = self.op("MatMulIntegerToFloat", rounded, *constants, domain=_CONTRIBUTED)
        return self.op("Mul", product, row_scales)

    def product(self, rows: str, matrix: Floats, bias: Floats | None = None) -> str:
        """`matrix` is [out, in], as PyTorch keeps it."""
        if self._quantize and matrix.shape[1] % _BLOCK == 0:
            result = self._int8_product(rows, matrix)
        else:
            result = self.op("MatMul", rows, self.constant(matrix.T))
        return result if bias is None else self.op("Add", result, self.constant(bias))

    def linear(self, rows: str, name: str, scale: float = 1.0) -> str:
        factor = np.float32(scale)
        bias = None if name.endswith("k_proj") else self.tensor(f"{name}.bias") * factor
        return self.product(rows, self.tensor(f"{name}.weight") * factor, bias)

    def norm(self, rows: str, name: str) -> str:
        weight, bias = (self.constant(self.tensor(f"{name}.{part}")) for part in ("weight", "bias"))
        return self.op("LayerNormalization", rows, weight, bias, epsilon=1e-5)

    def with_feed_forward(self, rows: str, layer: str) -> str:
        hidden = self.linear(self.norm(rows, f"{layer}.final_layer_norm"), f"{layer}.fc1")
        return self.op("Add", rows, self.linear(self.op("Gelu", hidden), f"{layer}.fc2"))

    def by_head(self, rows: str, *, turned: bool = False) -> str:
        """From [rows, width] to [heads, rows, depth]; or `turned`, to [heads, depth, rows]."""
        split = self.op("Reshape", rows, self.constant([-1, self.shape.heads, self.shape.depth]))
        return self.op("Transpose", split, perm=[1, 2, 0] if turned else [1, 0, 2])

    def turned(self, heads: str) -> str:
        return self.op("Transpose", heads, perm=[0, 2, 1])

    def joined(self, heads: str) -> str:
        rows = self.op("Transpose", heads, perm=[1, 0, 2])
        return self.op("Reshape", rows, self.constant([-1, self.shape.width]))

    def columns(self, values: str, start: str, end: str, axis: int) -> str:
        return self.op("Slice", values, start, end, self.constant([axis]))

    def save(self, path: Path) -> None:
        helper = self._onnx.helper
        graph = helper.make_graph(self._nodes, path.stem, self._inputs, self._outputs)
        opsets = [helper.make_opsetid("", 20), helper.make_opsetid(_CONTRIBUTED, 1)]
        model = helper.make_model(graph, opset_imports=opsets, ir_version=9)
        model.graph.initializer.extend(self._constants)
        self._constants.clear()
        # Weights in a file of their own are mapped, where embedded ones would be held twice.
        self._onnx.save(model, path, save_as_external_data=True, location=f"{path.stem}.weights")


def _convolved(graph: _GraphBuilder, frames: str, name: str, stride: int) -> str:
    weight, bias = (graph.constant(graph.tensor(f"{name}.{part}")) for part in ("weight", "bias"))
    return graph.op("Gelu", graph.op("Conv", frames, weight, bias, pads=[1, 1], strides=[stride]))


def _build_encoder(graph: _GraphBuilder) -> None:
    shape = graph.shape
    frames = graph.op("Unsqueeze", graph.input("mel"), graph.constant([0]))
    frames = _convolved(graph, frames, "encoder.conv1", stride=1)
    frames = _convolved(graph, frames, "encoder.conv2", stride=2)
    positions = graph.constant(graph.tensor("encoder.embed_positions.weight"))
    count = graph.op("Shape", frames, start=2)
    positions = graph.columns(positions, graph.constant([0]), count, axis=0)
    rows = graph.op("Add", graph.op("Transpose", frames, perm=[0, 2, 1]), positions)
    for number in range(shape.encoder_layers):
        layer = f"encoder.layers.{number}"
        normed = graph.norm(rows, f"{layer}.self_attn_layer_norm")
        parts = [graph.linear(normed, f"{layer}.self_attn.{part}_proj") for part in "qkv"]
        mixed = graph.op("MultiHeadAttention", *parts, domain=_CONTRIBUTED, num_heads=shape.heads)
        rows = graph.op("Add", rows, graph.linear(mixed, f"{layer}.self_attn.out_proj"))
        rows = graph.with_feed_forward(rows, layer)
    rows = graph.norm(rows, "encoder.layer_norm")
    for number in range(shape.decoder_layers):
        attention = f"decoder.layers.{number}.encoder_attn"
        keys, values = (graph.linear(rows, f"{attention}.{part}_proj") for part in "kv")
        graph.output(f"audio_keys{number}", graph.by_head(keys))
        graph.output(f"audio_values{number}", graph.by_head(values, turned=True))


def _self_attention(graph: _GraphBuilder, normed: str, number: int) -> str:
    """Remembered and new tokens are scored apart, since joining them would copy the memory."""
    name = f"decoder.layers.{number}.self_attn"
    queries = graph.by_head(graph.linear(normed, f"{name}.q_proj", graph.shape.depth**-0.5))
    keys = graph.by_head(graph.linear(normed, f"{name}.k_proj"), turned=True)
    values = graph.by_head(graph.linear(normed, f"{name}.v_proj"))
    graph.output(f"new_keys{number}", keys)
    graph.output(f"new_values{number}", values)
    old_keys, old_values = graph.input(f"keys{number}"), graph.input(f"values{number}")
    both = [graph.op("MatMul", queries, each) for each in (old_keys, keys)]
    shares = graph.op("Softmax", graph.op("Add", graph.op("Concat", *both, axis=2), "mask"))
    slots = graph.op("Shape", old_keys, start=2)
    of_old = graph.columns(shares, graph.constant([0]), slots, axis=2)
    of_new = graph.columns(shares, slots, graph.constant([2**31]), axis=2)
    mixed = graph.op(
        "Add", graph.op("MatMul", of_old, old_values), graph.op("MatMul", of_new, values)
    )
    return graph.linear(graph.joined(mixed), f"{name}.out_proj")


def _audio_attention(graph: _GraphBuilder, normed: str, number: int) -> tuple[str, str]:
    """What it adds to each token, and its shares by head, token and frame.

    The audio is the left factor of both products, since a right factor is copied on every call.
    """
    name = f"decoder.layers.{number}.encoder_attn"
    queries = graph.linear(normed, f"{name}.q_proj", graph.shape.depth**-0.5)
    keys, values = graph.input(f"audio_keys{number}"), graph.input(f"audio_values{number}")
    scores = graph.op("MatMul", keys, graph.by_head(queries, turned=True))
    shares = graph.op("Softmax", graph.turned(scores))
    mixed = graph.turned(graph.op("MatMul", values, graph.turned(shares)))
    return graph.linear(graph.joined(mixed), f"{name}.out_proj"), shares


def _build_decoder(graph: _GraphBuilder, alignment_heads: Sequence[tuple[int, int]]) -> None:
    rows = graph.input("vectors")
    graph.input("mask")
    aligning = []
    for number in range(graph.shape.decoder_layers):
        layer = f"decoder.layers.{number}"
        normed = graph.norm(rows, f"{layer}.self_attn_layer_norm")
        rows = graph.op("Add", rows, _self_attention(graph, normed, number))
        normed = graph.norm(rows, f"{layer}.encoder_attn_layer_norm")
        heard, shares = _audio_attention(graph, normed, number)
        rows = graph.with_feed_forward(graph.op("Add", rows, heard), layer)
        if heads := [head for of_layer, head in alignment_heads if of_layer == number]:
            aligning.append(graph.op("Gather", shares, graph.constant(heads)))
    all_heads = graph.op("Concat", *aligning, axis=0)
    graph.output("attention", graph.op("ReduceMean", all_heads, graph.constant([0]), keepdims=0))
    rows = graph.norm(rows, "decoder.layer_norm")
    logits = graph.product(rows, graph.tensor("decoder.embed_tokens.weight"))
    graph.output("log_probs", graph.op("LogSoftmax", logits))


def convert(checkpoint: Checkpoint, folder: Path, *, quantize: bool = True) -> None:
    """Write the networks into `folder`, with int8 matrices if they are to be `quantize`d."""
    encoder = _GraphBuilder(checkpoint, quantize=quantize)
    _build_encoder(encoder)
    encoder.save(folder / ENCODER)
    decoder = _GraphBuilder(checkpoint, quantize=quantize)
    _build_decoder(decoder, checkpoint.alignment_heads)
    decoder.save(folder / DECODER)
    vectors = checkpoint.tensor("decoder.embed_tokens.weight")
    np.save(folder / TOKEN_VECTORS, vectors.astype(np.float16) if quantize else vectors)
    np.save(folder / POSITION_VECTORS, checkpoint.tensor("decoder.embed_positions.weight"))
