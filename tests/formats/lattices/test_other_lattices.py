"""PLF, confusion networks, N-best lists, OpenFst files and plain text."""

import json
import math

import pytest
from support import outcomes, path_table, read

import wfst_st

HALF = round(math.log(2), 4)


def tables(path, **options):
    return [path_table(utterance.lattice) for utterance in read(path, **options)]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("((('a',-0.5,1),('b',-2e0,1),),)", [(("a",), 0.5, 0), (("b",), 2, 0)]),
        ("( ( ('a', 0.5, 1), ('b', 0, 1) ) )", [(("a",), HALF, 0), (("b",), 100, 0)]),
        ("((('a',7.6e-06,1),),)", [(("a",), 0, 0)]),
        ("((('a',-1,-2,1),),)", [(("a",), 1, 0, 2)]),
        ("((('a',{'acoustic':-3,'x':-1},1),),)", [(("a",), 0, 3, 1)]),
        ("((('a',0.5,x=2,1),),)", [(("a",), HALF, 0, -2)]),
        ("((('*EPS*',0,1),),((\"don't\",0,1),),(('\\'\\\\',0,1),),)", [(("don't", "'\\"), 0, 0)]),
        ("((('a',0,2),),(),)", [(("a",), 0, 0)]),
        ("(((u'a',0,1),),)", [(("a",), 0, 0)]),
        ("()", [((), 0, 0)]),
    ],
)
def test_plf_dialects(write, line, expected):
    assert tables(write("x", line)) == [expected]


def test_logs_or_probabilities_is_decided_for_the_whole_file(write):
    lines = "((('a',0.5,1),),)\n((('a',-1,1),),)\n"
    assert tables(write("x", lines))[0] == [(("a",), -0.5, 0)]
    assert "--format plf-log" in outcomes(write("x", lines), format="plf-prob")[1][1]
    assert tables(write("x", lines[:18]), format="plf-log") == [[(("a",), -0.5, 0)]]


def test_an_arc_may_jump_a_hundred_nodes(write):
    line = "((('far',-1,101),('a',-1,1),)," + "(('a',-1,1),)," * 100 + ")"
    assert outcomes(write("x", f"utt1 {line}\nutt2 ()\n")) == [("utt1", "far"), ("utt2", "")]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("((('a',0,1),),(('b',0", "cut off"),
        ("((('a',0,0),),)", "column 10, found '0),),)' but expected a jump of 1 or more"),
        ("((('a',0,2),),)", "jump that ends inside"),
        ("((('a',nan,1),),)", "finite score"),
        ("((('a',0,1),),) extra", "end of the line"),
        ("(((__import__('os').getpid(),0,1),),)", "a word in quotes"),
        ("(" * 100_000, "a word in quotes"),
    ],
    ids=range(7),
)
def test_a_bad_plf_line_fails_alone(write, line, cause):
    first, bad, last = outcomes(write("x", f"((('a',0,1),),)\n{line}\n((('b',0,1),),)\n"))
    assert (first[1], last[1]) == ("a", "b") and "line 2" in bad[1] and cause in bad[1]


def test_the_fisher_lattices_all_load(data):
    utterances = read(data / "fisher-callhome/corpus/plf/fisher_dev2.es")
    assert len(utterances) == 3961
    assert sum(u.lattice.num_arcs for u in utterances) == (
        data / "fisher-callhome/corpus/plf/fisher_dev2.es"
    ).read_bytes().count(b"('")


def test_moses_confusion_networks(write):
    text = "a 0.5 b 0.5\n*EPS* 1.0\n\n\nc 1.0 d\n\n7 1.0\n"
    first, empty, bad, last = read(write("x", text))
    assert path_table(first.lattice) == [(("a",), HALF, 0), (("b",), HALF, 0)]
    assert (path_table(empty.lattice), path_table(last.lattice)) == ([((), 0, 0)], [(("7",), 0, 0)])
    with pytest.raises(wfst_st.InputError, match=r"line 5.*lacks its probability"):
        _ = bad.lattice
    assert tables(write("x", "a 0.5 1.0\n")) == [[(("a",), HALF, 0, 0)]]


def test_moses_nbest_lists(write):
    text = (
        "0 ||| a b  ||| LM0= -9 ||| -1.5\n0 ||| a ||| LM0= -2 ||| -2 ||| 0-0\n"
        "0 |||  ||| LM0= 0 ||| -3\n2 ||| don&apos;t &#124; ||| LM0= 0 ||| 0\n"
    )
    assert tables(write("x", text)) == [
        [((), 3, 0), (("a",), 2, 0), (("a", "b"), 1.5, 0)],
        [((), 0, 0)],
        [(("don't", "|"), 0, 0)],
    ]


VOSK = {"alternatives": [{"confidence": 230.5, "text": " a b"}, {"confidence": 228, "text": "a"}]}


@pytest.mark.parametrize(
    ("text", "key", "costs"),
    [
        (json.dumps(VOSK), None, (-228, -230.5)),
        ('{\n  "partial" : "a"\n}\n' + json.dumps(VOSK, indent=2), None, (-228, -230.5)),
        (
            '{"id": 7, "nbest": [{"text": "a", "score": -2}, {"text": "a b", "score": -1}]}',
            "7",
            (2, 1),
        ),
        (
            '{"key": "k", "text": "a", "logprob": -2}\n{"key": "k", "text": "a b", "logprob": -1}',
            "k",
            (2, 1),
        ),
        (
            '[{"transcript": "a", "confidence": 0.5}, {"transcript": "a b", "confidence": 1}]',
            None,
            (HALF, 0),
        ),
        ('[{"utt_id": "k", "hyps": [["a", -2], ["a b", -1]]}]', "k", (2, 1)),
    ],
)
def test_json_nbest_lists(write, text, key, costs):
    [utterance] = read(write("x", text))
    assert utterance.key == key
    assert path_table(utterance.lattice) == [(("a",), costs[0], 0), (("a", "b"), costs[1], 0)]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"key": "bad", "nbest": [{"text": "a", ', "not valid JSON"),
        ('{"key": "bad", "nbest": [{"text": "a"}, {"text": "b"}]}', "no score"),
        ('{"key": "bad", "nbest": [{"text": "a", "score": NaN}]}', "finite number"),
        ('{"key": "bad", "said": "a"}', 'with "text"'),
    ],
)
def test_a_bad_json_line_fails_alone(write, line, cause):
    _, bad, last = outcomes(write("x", f'{{"text": "a"}}\n{line}\n{{"key": "z", "text": "b"}}\n'))
    assert bad[0] == "bad" and cause in bad[1] and last == ("z", "b")


@pytest.mark.parametrize("kind", ["vector", "const", "text", "acceptor text"])
@pytest.mark.parametrize("with_symbols", [None, "input", "both"])
@pytest.mark.parametrize("epsilon", ["<eps>", "<epsilon>"])
def test_files_that_openfst_wrote(tmp_path, write, kind, with_symbols, epsilon):
    pynini = pytest.importorskip("pynini")
    import pywrapfst

    table = write("words.txt", f"{epsilon} 0\na 1\nb 2\n")
    symbols = pynini.SymbolTable.read_text(str(table))
    fst = pynini.union(
        *(pynini.accep(s, w, token_type=symbols) for s, w in (("a b", 1.5), ("b", 2.5)))
    )
    fst = pynini.push(fst, push_weights=True)
    if with_symbols:
        fst.set_input_symbols(symbols)
    if with_symbols == "both" or (with_symbols and kind == "text"):
        fst.set_output_symbols(symbols)
    if "text" in kind:
        path = write("u.txt", fst.print(acceptor=kind == "acceptor text"))
    else:
        pywrapfst.convert(fst, kind).write(path := str(tmp_path / "u.fst"))
    [utterance] = read(path, words=None if with_symbols else table)
    assert utterance.key == "u"
    assert path_table(utterance.lattice) == [(("a", "b"), 1.5, 0), (("b",), 2.5, 0)]


def test_a_transducer_is_not_named_by_its_input_symbols(tmp_path):
    pynini = pytest.importorskip("pynini")
    symbols = pynini.SymbolTable()
    for word in ("<eps>", "a", "b"):
        symbols.add_symbol(word)
    fst = pynini.cross(*(pynini.accep(word, token_type=symbols) for word in "ab"))
    fst.set_input_symbols(symbols).write(path := str(tmp_path / "u.fst"))
    assert tables(path) == [[(("2",), 0, 0)]]


@pytest.mark.parametrize(
    "text",
    [
        "hola\n\nadiós\n\n",
        "1 2 3\n4 5\n",
        "room 101\n",
        "(( unclear )) yes\n(laughs)\n",
        "[noise] hola\n{breath} sí\n",
        "100 personas\n20 años\n",
        "a ||| b\n",
        "x=1 is true\n",
        "monday \n\ntuesday \n\n",
        "hello\n0\n",
        "Total\n10 20 30\n",
        "room 0.5",
        "open report.gz",
        "check-in a\ncheck-out b\nwake-up c\ne-mail d\nwi-fi e\n",
    ],
)
def test_odd_sentences_are_still_plain_text(write, text):
    assert outcomes(write("x", text)) == [(None, line.strip()) for line in text.splitlines()]


@pytest.mark.parametrize("key", ["utt{}", "spk_a-{}", "1089-134686-000{}", "000{}", "sw02001-A_{}"])
def test_keys_are_recognised_and_can_be_overridden(write, key):
    path = write("x", f"{key.format(1)} a b\n{key.format(2)}\tc\n")
    assert outcomes(path) == [(key.format(1), "a b"), (key.format(2), "c")]
    assert outcomes(path, keyed=False)[1] == (None, f"{key.format(2)} c")
    assert outcomes(write("y", "one a\n"), keyed=True) == [("one", "a")]


def test_one_odd_key_leaves_a_file_keyed(write):
    lines = [f"spk_{n} a b c d\n" for n in range(9)] + ["intro e\n"]
    assert outcomes(write("x", "".join(lines)))[-1] == ("intro", "e")
    named = [f"{name} said {name}\n" for name in ("ann", "bob", "cy", "di", "ed")]
    assert (
        wfst_st.score_files(write("h", "".join(named)), write("r", "".join(named[::-1]))).wer == 0
    )


def test_a_stray_log_line_shifts_nothing(write):
    plf = "((('a',0,1),),)\nWARNING (decoder) no path\n\n((('c',0,1),),)\n"
    assert [words[:5] for _, words in outcomes(write("x", plf))] == ["a", "ERROR", "", "c"]
    rows = [f"{n} ||| w{n} ||| f= 1 ||| -1\n" for n in (0, 0, 1, 2)]
    nbest = "".join([rows[0], "oops\n", *rows[1:]])
    assert [words[:5] for _, words in outcomes(write("x", nbest))] == ["ERROR", "w1", "w2"]


def test_openfst_text_with_spaces_and_a_dead_end(write):
    assert outcomes(write("x", "0 1 a\n1 2 b\n2\n0 3 c 5\n")) == [("x", "a b")]
    assert "cut off" in outcomes(write("x", "0 1 a a 1.5\n1 2 b b\n"))[0][1]


def test_integer_labels_can_be_named_in_any_format(write):
    table = write("words", "<eps> 0\nla 1\n")
    assert outcomes(write("x", "((('1',0,1),),)"), words=table) == [(None, "la")]


@pytest.mark.parametrize("format", ["kaldi-words", "fst-text"])
def test_spoken_digits_keep_their_zero(write, tmp_path, format):
    wfst_st.convert_lattices(write("in", "1 0 5\n"), tmp_path / "out", to=format)
    assert outcomes(tmp_path / "out")[0][1] == "1 0 5"
