import math
import random

import pytest
from support import SlowArpa, all_paths, cli, path_table, random_lattice, read, refused

import wfst_st
from wfst_st import Lattice, Scales, best_paths, prune_lattice
from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.ngram.rescore import rescore

HEARD = {"a": "a", "b": "b", "c(2)": "c", "D": "d", "new": "new", "<sil>": "", "[noise]": ""}

POCKETSPHINX = """VERSION=1.0
start=0 end=3
N=4 L=4
I=0 t=0.0 W=!SENT_START
I=1 t=0.1 W=a
I=2 t=0.1 W=b
I=3 t=0.5 W=!SENT_END
J=0 S=0 E=1 a=-1 p={}
J=1 S=0 E=2 a=-1 p={}
J=2 S=1 E=3 a=-20 p={}
J=3 S=2 E=3 a=-30 p={}
"""


def random_arpa(chance, path):
    sentences = [chance.choices("abcd", k=chance.randint(1, 5)) for _ in range(12)]
    LanguageModel.estimate(Sentences.from_words(sentences), chance.randint(1, 4)).to_arpa(path)
    return path


@pytest.fixture
def arpa(tmp_path):
    return random_arpa(random.Random(1), tmp_path / "lm.arpa")


@pytest.mark.parametrize("seed", range(40))
def test_every_path_gets_the_cost_of_its_sentence(seed, tmp_path):
    chance = random.Random(seed)
    arpa = random_arpa(chance, tmp_path / "lm.arpa")
    model, slow = LanguageModel.from_arpa(arpa), SlowArpa(arpa)
    lattice = random_lattice(chance, list(HEARD), most_states=8)
    replaced = rescore(lattice, model, word_penalty=0.5)
    added = rescore(lattice, model, cost="source_lm")
    assert added.cost_names == ("graph", "acoustic", "source_lm")
    wanted = {replaced: [], added: []}
    for words, (graph, acoustic), _ in all_paths(lattice):
        said = [HEARD[word] for word in words if HEARD[word]]
        cost = -slow.sentence(said)
        wanted[replaced].append((words, cost + 0.5 * len(said), acoustic))
        wanted[added].append((words, graph, acoustic, cost))
    for result, rows in wanted.items():
        for found, row in zip(path_table(result), sorted(rows), strict=True):
            assert found[0] == row[0] and found[1:] == pytest.approx(row[1:], abs=1e-3)


@pytest.mark.parametrize("seed", range(40))
def test_the_beam_keeps_what_pruning_afterwards_would(seed, tmp_path):
    chance = random.Random(seed)
    model = LanguageModel.from_arpa(random_arpa(chance, tmp_path / "lm.arpa"))
    lattice = random_lattice(chance, list(HEARD), most_states=10)
    beam = chance.choice([0, 2, 6])
    during = rescore(lattice, model, beam=beam, scales=(2, 0.3))
    after = prune_lattice(rescore(lattice, model), beam=beam, scales=Scales(2, 0.3))
    assert path_table(during) == path_table(after)
    assert (during.num_states, during.num_arcs) == (after.num_states, after.num_arcs)


def test_costs_agree_with_kenlm(tmp_path):
    kenlm = pytest.importorskip("kenlm")
    chance = random.Random(3)
    sentences = [chance.choices("abcd", k=5) for _ in range(30)]
    LanguageModel.estimate(Sentences.from_words(sentences), 3).to_arpa(tmp_path / "lm.arpa")
    theirs = kenlm.Model(str(tmp_path / "lm.arpa"))
    lattice = Lattice.from_arcs([(n, n + 1, w, ()) for n in range(4) for w in "abcx"], {4: ()})
    paths = all_paths(rescore(lattice, LanguageModel.from_arpa(tmp_path / "lm.arpa")))
    assert len(paths) == 4**4
    for words, (graph, _), _ in paths:
        assert graph == pytest.approx(-theirs.score(" ".join(words)) * math.log(10), abs=1e-3)


@pytest.mark.parametrize("posteriors", [(1, 1, 1, 1), (0.1, 0.9, 0.1, 0.9)])
def test_pocketsphinx_lattices_keep_their_acoustic_costs_and_times(posteriors, write, arpa):
    source, output = write("x.slf", POCKETSPHINX.format(*posteriors)), write("y.slf", "")
    assert cli("lattice", "rescore", source, "--lm", arpa, "-o", output).returncode == 0
    [utterance] = read(output)
    costs = {path.words[1]: path.costs for path in best_paths(utterance.lattice, 2)}
    for word, acoustic in (("a", 21), ("b", 31)):
        graph = -SlowArpa(arpa).sentence([word])
        assert costs[word] == pytest.approx({"graph": graph, "acoustic": acoustic}, abs=1e-4)
    assert "t=0.1" in output.read_text() and "t=0.5" in output.read_text()


def test_transition_ids_are_kept(write, arpa):
    source = write("in.ark", "u1 \n0 1 a 1,2,7_8\n0 1 b 1,3,9_9\n1 2 c 0,0,5\n2 0,0,4\n\n")
    rows = [row.split() for row in cli("lattice", "rescore", source, "--lm", arpa).out.splitlines()]
    frames = {(row[2:-1] or [""])[0]: row[-1].split(",")[2] for row in rows if len(row) > 1}
    assert frames == {"a": "7_8", "b": "9_9", "c": "5", "": "4"}


def test_a_lattice_that_grows_too_large_fails_alone(arpa, write, tmp_path, monkeypatch):
    monkeypatch.setattr("wfst_st.ngram.rescore.MAX_SIZE", 30)
    model = LanguageModel.from_arpa(arpa)
    wide = Lattice.from_arcs([(0, 1, "a", (0, n)) for n in range(40)], {1: ()})
    with refused("over 30 arcs; give a narrower --beam"):
        rescore(wide, model)
    assert rescore(wide, model, beam=2.5).num_arcs == 3
    text = write("text", "a b\n" + "a " * 40 + "\n\n")
    report = wfst_st.rescore_lattices(text, arpa, tmp_path / "out.ark", to="kaldi-words")
    assert (report.done, report.failed) == (2, 1) and len(read(tmp_path / "out.ark")) == 3


def test_mistakes_are_named(arpa, write):
    model, lattice = LanguageModel.from_arpa(arpa), Lattice.from_words("a b")
    assert rescore(Lattice.from_arcs([], {}), model, cost="x").num_states == 0
    for options, cause in (
        ({"cost": "acoustic"}, "already has a cost called 'acoustic'"),
        ({"beam": -1}, "0 or more"),
        ({"cost": "x", "scales": (1, 1)}, "each of graph, acoustic, x"),
        ({"scales": (math.nan, 1)}, "check the scales"),
    ):
        with refused(cause):
            rescore(lattice, model, **options)
    numbered = write("n.ark", "u1 \n0 1 5 1,2,\n1 0,0,\n\n")
    assert "--words" in cli("lattice", "rescore", numbered, "--lm", arpa).err
    foreign = cli("lattice", "rescore", "-", "--lm", arpa, stdin="uno dos tres cuatro cinco\n")
    assert "100% of the lattices' words are not in" in foreign.err
    one_score = cli("lattice", "rescore", "-", "--lm", arpa, stdin="((('a',-1,1),('b',-2,1),),)\n")
    assert "no acoustic costs" in one_score.err
    assert cli("lattice", "rescore", "-", "--lm", arpa, "-o", arpa, stdin="a\n").returncode == 2
