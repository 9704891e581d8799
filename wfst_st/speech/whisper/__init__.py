"""Whisper as an acoustic model: its files, its network on onnxruntime, and its tokens."""
