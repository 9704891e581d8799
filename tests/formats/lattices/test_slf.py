import math

import pytest
from support import outcomes, path_table, read

import wfst_st

ON_LINKS = """VERSION=1.0
UTTERANCE=u1
lmscale=10 wdpenalty=-5 acscale=0.5 prscale=2
N=3 L=3
J=0 S=0 E=1 W=a a=-8 l=-1 r=-3
J=1 S=0 E=1 W=b a=-40 l=-0.5
J=2 S=1 E=2 W=!NULL a=-2
"""


def only(write, text):
    [utterance] = read(write("x.slf", text))
    return utterance.lattice


def test_the_headers_scales_apply_unless_overridden(write):
    lattice = only(write, ON_LINKS)
    assert [(p.words, p.cost) for p in wfst_st.best_paths(lattice, 2)] == [
        (("a",), pytest.approx(0.5 * 10 + 10 * 1 + 2 * 3 + 5)),
        (("b",), pytest.approx(0.5 * 42 + 10 * 0.5 + 5)),
    ]
    assert wfst_st.best_paths(lattice, 1, wfst_st.Scales(acoustic=0.01))[0].words == ("b",)


@pytest.mark.parametrize(("base", "score"), [("10", -2), ("0", 0.01), ("1", math.log(0.01))])
def test_bases(write, base, score):
    lattice = only(
        write,
        f"VERSION=1.0\nbase={base}\nNODES=2 LINKS=1\nJ=0 START=0 END=1 WORD=a language={score}\n",
    )
    assert path_table(lattice) == [(("a",), round(math.log(100), 4), 0)]


def test_words_on_nodes_with_quotes_and_escapes(write):
    words = ["<s>", '"new york"', "'em", "DIDN'T", r"caf\303\251", r"\"x", "'a b'", "#0"]
    nodes = "".join(f"I={7 - n} t={n} W={word}\n" for n, word in enumerate(words))
    links = "".join(f"J={n} S={7 - n} E={6 - n} # a comment\n" for n in range(7))
    [path] = wfst_st.best_paths(only(write, f"# from HTK\nN=8 L=7\n{nodes}{links}"))
    assert path.words == ("<s>", "new york", "'em", "DIDN'T", "café", '"x', "a b", "#0")


SUB = "SUBLAT={name}\nN=3 L=2\nI=0\nI=1 {first}\nI=2 {second}\nJ=0 S=0 E=1 l=-1\nJ=1 S=1 E=2\n.\n"
MAIN = "N=3 L=2\nI=0 W=go\nI=1 L={}\nI=2 W=stop\nJ=0 S=0 E=1 a=-4\nJ=1 S=1 E=2\n"


def test_sub_lattices_nest(write):
    inner = SUB.format(name="inner", first="W=a", second="W=b")
    outer = SUB.format(name="outer", first="L=inner", second="L=inner")
    lattice = only(write, "VERSION=1.0\n" + inner + outer + MAIN.format("outer"))
    assert path_table(lattice) == [(("go", "a", "b", "a", "b", "stop"), 3, 4)]


def test_sub_lattices_cannot_blow_up(write):
    text = "VERSION=1.0\n" + SUB.format(name="s0", first="W=a", second="W=b")
    text += "".join(
        SUB.format(name=f"s{n + 1}", first=f"L=s{n}", second=f"L=s{n}") for n in range(40)
    )
    assert "expand to over" in outcomes(write("x", text + MAIN.format("s40")))[0][1]


def test_pocketsphinx_posteriors_decide_and_words_belong_to_the_source_node(write):
    text = (
        "VERSION=1.0\nstart=3\nend=0\nN=4 L=4\n"
        "I=0 t=1 W=last\nI=1 t=0.5 W=loud\nI=2 t=0.5 W=likely\nI=3 t=0 W=!SENT_START\n"
        "J=0 S=1 E=0 a=-1 p={0}\nJ=1 S=2 E=0 a=-90 p={1}\n"
        "J=2 S=3 E=1 a=-2 p={0}\nJ=3 S=3 E=2 a=-2 p={1}\n"
    )
    [path] = wfst_st.best_paths(only(write, text.format(0.1, 0.4)))
    assert path.words == ("!SENT_START", "likely", "last")
    assert (path.cost, path.costs["raw_acoustic"]) == pytest.approx((-math.log(0.8), 92))
    assert wfst_st.best_paths(only(write, text.format(1, 1)))[0].words[1] == "loud"


def test_a_folder_and_a_stream(write, tmp_path):
    unnamed = ON_LINKS.replace("UTTERANCE=u1\n", "")
    for name, text in (("take10.slf", unnamed), ("take2.lat", unnamed), ("README", "Notes.\n")):
        write(f"folder/{name}", text)
    assert outcomes(tmp_path / "folder") == [("take2", "a"), ("take10", "a")]
    stream = (
        ON_LINKS + "\n" + ON_LINKS.replace("u1", "u2")[:-25] + "\n" + ON_LINKS.replace("u1", "u3")
    )
    first, broken, last = outcomes(write("all", stream))
    assert (first, last) == (("u1", "a"), ("u3", "a"))
    assert broken[0] == "u2" and "declares 3 nodes and 3 links" in broken[1]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("a=-8", "a=x", "at line 5|a= is 'x'"),
        ("a=-8", "a~\x01\x02", "binary SLF"),
        ("S=0 E=1 W=a", "E=1 W=a", "at line 5, the field S= is missing"),
        ("S=1 E=2", "S=1 E=0", "cycle"),
        ("L=3", "L=999999999", "cut off"),
    ],
)
def test_bad_slf(write, old, new, cause):
    [(key, error)] = outcomes(write("x", ON_LINKS.replace(old, new)))
    assert key == "u1" and any(part in error for part in cause.split("|"))


def test_real_lattices_give_their_sentences(data):
    found = dict(outcomes([data / "lattices" / f"slf-{tool}" for tool in ("htk", "pocketsphinx")]))
    assert found["AMI-3E0501_u3005_137775_137928.plp"] == "<s> SHORT AMOUNT OF TIME </s>"
    assert "what is the cheapest fare from chicago to seattle" in found["awb_02"]


def test_an_empty_file_in_a_folder_fails_by_name(write, tmp_path):
    write("folder/a.slf", ON_LINKS)
    write("folder/b.slf", "")
    good, empty = outcomes(tmp_path / "folder")
    assert good == ("u1", "a") and empty[0] == "b" and "is empty" in empty[1]
