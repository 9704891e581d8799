"""Word pieces, delimiters and blanks, on scores that are sure of one token in each frame."""

import io
import json

import numpy as np
import pytest
from support import DEMO, refused

import wfst_st
from wfst_st.speech.acoustic.ctc_tokens import read_tokens

HEAT = "public <start> = start heating; public <stop> = stop heating;"


def scores(columns, width, blank):
    frames = [blank, *(column for token in columns for column in (token, blank))]
    return np.where(np.eye(width)[frames], 0.0, -20.0)


@pytest.fixture
def hear(write, tmp_path):
    def heard(rules, tokens, said, *, columns=None, blank=0, named=None):
        """`columns` are the tokens of the scores, if they are not those of the file."""
        columns, file = columns or tokens, write("vocab.json", json.dumps(tokens))
        wfst_st.build_graph(
            write("g.gram", rules), tmp_path / "g", am="ctc", tokens=file, blank=named
        )
        matrix = scores([columns.index(token) for token in said], len(columns), blank)
        return wfst_st.Recognizer(tmp_path / "g").recognize(matrix)

    return heard


@pytest.mark.parametrize(
    "pieces",
    [
        "▁st art op ▁heat ing",
        "Ġst art op Ġheat ing",
        "st ##art ##op heat ##ing s ##s t ##t o ##o p ##p",
        "st@@ art op heat@@ ing",
        "st art</w> op</w> heat ing</w>",
        "st art_ op_ heat ing_",
    ],
)
def test_each_way_to_mark_pieces(hear, pieces):
    tokens = ["<blk>", *pieces.split()]
    found = hear(HEAT, tokens, [tokens[n] for n in (1, 3, 4, 5)])
    assert (found.text, found.parse.intent) == ("stop heating", "stop")
    assert found.words[0].end == found.words[1].start == pytest.approx(0.08)


def test_only_a_delimiter_parts_words(hear):
    rules = "public <arrived> = now here; public <lost> = nowhere | no place | no idea;"
    letters = ["<pad>", "<s>", "</s>", "<unk>", "|", *"NOWHERPLACID"]
    for said, intent in (("NOWHERE|", "lost"), ("NOWHERE", "lost"), ("NOW|HERE", "arrived")):
        assert hear(rules, letters, said).parse.intent == intent
    pieces = ["<blk>", "▁go", "▁a", "▁", *"way"]
    rules = "public <leave> = go a way; public <other> = go away | go a | go way;"
    assert hear(rules, pieces, ["▁go", "▁a", *"way"]).text == "go away"
    assert hear(rules, pieces, ["▁go", "▁a", "▁", *"way"]).text == "go a way"


def test_any_cut_that_sentencepiece_makes_is_heard(write, tmp_path):
    sentencepiece = pytest.importorskip("sentencepiece")
    lines, model = (DEMO / "train.en").read_text().splitlines(), io.BytesIO()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=iter(lines),
        model_writer=model,
        vocab_size=300,
        model_type="bpe",
        minloglevel=2,
    )
    cutter = sentencepiece.SentencePieceProcessor(model_proto=model.getvalue())
    vocab = "".join(f"{cutter.id_to_piece(n)}\t{cutter.get_score(n):g}\n" for n in range(300))
    sentences = sorted(set(lines))[::40]
    recognizer = wfst_st.Recognizer(
        write("g.txt", "\n".join(sentences)), am="ctc", tokens=write("m.vocab", vocab)
    )
    sentencepiece.set_random_generator_seed(0)
    for sentence in sentences:
        for sampling in ({}, {"enable_sampling": True, "alpha": 0.4}):
            found = recognizer.recognize(
                scores(cutter.encode(sentence, **sampling), 301, blank=300)
            )
            assert (found.text, bool(found.parse.intent)) == (sentence, True)


PIECES = ["▁st", "art", "op", "▁heat", "ing"]
SAID = ["▁st", "op", "▁heat", "ing"]


@pytest.mark.parametrize(
    ("tokens", "columns", "named"),
    [
        (["<unk>", *PIECES], ["<unk>", *PIECES, "∅"], None),
        (["<unk>", *PIECES], ["∅", "<unk>", *PIECES], None),
        (["<pad>", *PIECES], ["<pad>", *PIECES, "∅"], None),
        ([*PIECES, "-"], [*PIECES, "-", "∅"], None),
        (["-", *PIECES], ["∅", *PIECES], None),
        (["<s>", "<pad>", *PIECES], ["∅", "<pad>", *PIECES], None),
        (["*", "<pad>", *PIECES], ["∅", "<pad>", *PIECES], "*"),
        (PIECES, ["∅", *PIECES], "first"),
    ],
)
def test_the_blank_is_found_or_named(hear, tokens, columns, named):
    found = hear(HEAT, tokens, SAID, columns=columns, blank=columns.index("∅"), named=named)
    assert (found.text, found.parse.intent) == ("stop heating", "stop")


def test_a_blank_that_cannot_be_found_names_the_option(hear):
    with refused("graph --blank"):
        hear(HEAT, ["*", *PIECES], SAID)


def test_tokens_get_no_clean_up(write):
    tokens = ["<pad>", " ", "\u00a0", "\u200b", "\u00ad", "e\u0301", "\u00e9"]
    numbered = json.dumps({token: n for n, token in enumerate(tokens)}, ensure_ascii=False)
    assert (
        read_tokens(write("vocab.json", numbered))
        == read_tokens(write("t", "\n".join(tokens)))
        == tokens
    )
