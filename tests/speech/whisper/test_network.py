"""Our Whisper against transformers'."""

import shutil

import numpy as np
import pytest
from support import DEMO

from wfst_st.speech.features.log_mel import log_mel
from wfst_st.speech.tokens.scorer import Context
from wfst_st.speech.whisper import cache
from wfst_st.speech.whisper.checkpoint import FILES, WEIGHTS, Checkpoint
from wfst_st.speech.whisper.convert import convert
from wfst_st.speech.whisper.network import Whisper, WhisperScorer

soundfile = pytest.importorskip("soundfile")
TEXT = " Could you call a taxi at 7:30, señor?"


@pytest.fixture(scope="module")
def samples():
    samples, rate = soundfile.read(DEMO / "taxi.flac", dtype="float32")
    assert rate == 16000
    return samples


@pytest.fixture(scope="module")
def int8(whisper):
    return Whisper(cache.converted_folder(cache.identify(whisper)))


@pytest.fixture(scope="module")
def reference(whisper, samples):
    """The features, the tokens of TEXT, and the log probabilities before each and after all."""
    torch, transformers = pytest.importorskip("torch"), pytest.importorskip("transformers")
    folder = cache._downloaded(whisper, None)
    model = transformers.WhisperForConditionalGeneration.from_pretrained(folder)
    features = transformers.WhisperFeatureExtractor()(samples, sampling_rate=16000).input_features
    tokenizer = transformers.PreTrainedTokenizerFast(tokenizer_file=str(folder / "tokenizer.json"))
    tokens = tokenizer.encode(TEXT, add_special_tokens=False)
    prompt = tokenizer.convert_tokens_to_ids(
        ["<|startoftranscript|>", "<|en|>", "<|transcribe|>", "<|notimestamps|>"]
    )
    with torch.no_grad():
        given = torch.tensor([prompt + tokens])
        logits = model(torch.tensor(np.array(features)), decoder_input_ids=given).logits
    return features[0], tokens, logits[0, len(prompt) - 1 :].log_softmax(-1).numpy()


def begun(model, samples):
    scorer = WhisperScorer(model, samples)
    scorer.begin("en")
    return scorer


def chain(root, tokens):
    contexts = [root]
    for token in tokens:
        contexts.append(Context(token, contexts[-1]))
    return contexts[1:]


def forced(model, samples, tokens):
    scorer = begun(model, samples)
    contexts = chain(scorer.root, tokens)
    scorer.score(contexts, kept=())
    return np.array([context.log_probs for context in (scorer.root, *contexts)])


def test_features_and_tokens_are_those_of_transformers(reference, int8, samples):
    features, tokens, _ = reference
    assert np.abs(log_mel(samples, 80, 3000) - features).max() < 1e-3
    assert b"".join(int8.vocabulary.texts[token] for token in tokens).decode() == TEXT


def test_unquantised_log_probabilities_are_those_of_transformers(
    whisper, reference, samples, tmp_path
):
    original = cache._downloaded(whisper, None)
    convert(Checkpoint(original), tmp_path, quantize=False)
    for name in set(FILES) - {WEIGHTS}:
        shutil.copy(original / name, tmp_path)
    _, tokens, expected = reference
    found = forced(Whisper(tmp_path), samples, tokens)
    allowed = np.isfinite(found)
    assert allowed.mean() > 0.99 and np.abs(found - expected)[allowed].max() < 0.01


def test_int8_probabilities_are_close(reference, int8, samples):
    _, tokens, expected = reference
    found = forced(int8, samples, tokens)
    # Which way values round depends on the processor, and so does the worst token's error.
    errors = np.abs(np.exp(found) - np.exp(expected)).max(
        axis=1, where=np.isfinite(found), initial=0
    )
    assert errors.mean() < 0.05 and errors.max() < 0.2
    places = np.arange(len(tokens))
    assert np.abs(found - expected)[places, tokens].mean() < 0.2


def test_branches_scored_step_by_step_equal_each_scored_whole(int8, samples):
    scorer = begun(int8, samples)
    texts = [scorer.tokenize(text)[:5] for text in (TEXT, " Would you call a cab now?")]
    branches = [chain(scorer.root, tokens) for tokens in texts]
    for step in zip(*branches, strict=True):
        scorer.score(step, kept=())
    for tokens, branch in zip(texts, branches, strict=True):
        whole = forced(int8, samples, tokens)[-1]
        assert np.abs(np.exp(branch[-1].log_probs) - np.exp(whole)).max() < 0.03
