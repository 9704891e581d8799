"""The baseline for Whisper: transformers' greedy `generate`, on one thread.

Usage: with_transformers.py MODEL LANGUAGE WAV_SCP. It prints each key and its transcript.
"""

import sys
from pathlib import Path

import soundfile
import torch
import transformers


def main(name: str, language: str, script: str) -> None:
    torch.set_num_threads(1)
    transformers.logging.set_verbosity_error()
    model = transformers.WhisperForConditionalGeneration.from_pretrained(name)
    processor = transformers.WhisperProcessor.from_pretrained(name)
    for line in Path(script).read_text(encoding="utf-8").splitlines():
        key, path = line.split(None, 1)
        samples, rate = soundfile.read(path)
        features = processor(samples, sampling_rate=rate, return_tensors="pt").input_features
        tokens = model.generate(features, language=language, task="transcribe")
        print(key, processor.batch_decode(tokens, skip_special_tokens=True)[0].strip())


if __name__ == "__main__":
    main(*sys.argv[1:])
