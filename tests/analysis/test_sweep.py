import json
import math
import random
import sys

import pytest
from support import CORPUS, all_paths, cli, edit_distance, random_lattice, read, refused

import wfst_st
from wfst_st.analysis.penalty import Recording
from wfst_st.text.normalize import split_words

SCALES = [0.5, 2, 8, 30]


def archive(acoustic_size=1):
    """Each word has a rival, may be left out, and may have another put after it."""
    chance = random.Random(0)
    sentences = [split_words(es, True) for es, _ in CORPUS * 2]
    vocabulary = sorted({word for words in sentences for word in words})
    lines = []
    for number, words in enumerate(sentences):
        lines.append(f"utt-{number:02} ")
        for n, word in enumerate(words):
            wrong, extra = chance.sample(vocabulary, 2)
            for state, label, handicap in (
                (2 * n, word, 0),
                (2 * n, wrong, 1),
                (2 * n, "<sil>", 1.5),
                (2 * n + 1, "<eps>", 0),
                (2 * n + 1, extra, 1.5),
            ):
                graph, acoustic = chance.gauss(handicap, 1), 5 * chance.gauss(handicap, 1)
                lines.append(f"{state} {state + 1} {label} {graph},{acoustic * acoustic_size},")
        lines += [f"{2 * len(words)} 0,0,", ""]
    return "\n".join(lines) + "\n", [" ".join(words) for words in sentences]


@pytest.fixture
def files(write):
    def keyed(sentences):
        return "".join(f"utt-{n:02} {text}\n" for n, text in reversed(list(enumerate(sentences))))

    text, said = archive()
    references = write("ref", keyed(en for _, en in CORPUS * 2))
    return write("lattices.ark", text), references, write("said", keyed(said))


def spoken(words):
    return [word for word in words if word != "<sil>"]


def cheapest(paths, scale, penalty):
    def cost(path):
        words, (graph, acoustic), _ = path
        return scale * (graph + penalty * len(spoken(words))) + acoustic

    best = min(paths, key=cost)
    return spoken(best[0]), cost(best)


@pytest.mark.parametrize("seed", range(40))
def test_the_choices_are_the_best_paths_at_every_penalty(seed):
    chance = random.Random(seed)
    lattice = random_lattice(chance, ["a", "b", "<sil>"], most_states=10)
    paths, choices = all_paths(lattice), Recording(lattice, "a", True).choices(3)
    for penalty in [-1000, 1000, *(chance.uniform(-8, 8) for _ in range(20))]:
        chosen = [path for path in paths if path[0] == choices.at(penalty)]
        assert cheapest(chosen, 3, penalty)[1] == pytest.approx(cheapest(paths, 3, penalty)[1])


def test_each_point_is_what_its_setting_gives_and_holds_the_ratio(model, files):
    found = wfst_st.sweep_lm_scale(model, *files, lm_scales=SCALES[::-1])
    assert [point.lm_scale for point in found.points] == SCALES
    said, translator = [text.split() for text in archive()[1]], wfst_st.Translator(model)
    words = sum(map(len, said))
    slots = [[list(u.lattice.arcs()), u.lattice.num_states - 1] for u in read(files[0])]

    def heard(scale, penalty):  # in a sausage, each slot is decided alone
        def best(arcs, slot):
            paths = [((a.word,) * bool(a.word), a.costs, ()) for a in arcs if a.source == slot]
            return cheapest(paths, scale, penalty)[0]

        return [[w for slot in range(count) for w in best(arcs, slot)] for arcs, count in slots]

    def ratio(point):
        return math.log((point.insertions + 0.5) / (point.deletions + 0.5))

    for point in found.points:
        paths = heard(point.lm_scale, point.word_penalty)
        assert point.wer == pytest.approx(100 * sum(map(edit_distance, paths, said)) / words)
        assert point.insertions - point.deletions == sum(map(len, paths)) - words
        texts = [translator.translate(" ".join(path)).text for path in paths]
        assert point.bleu == wfst_st.score_texts(texts, [[en for _, en in CORPUS * 2]]).bleu
        assert abs(ratio(point) - ratio(found.best_wer)) < 0.4
        for penalty in range(-10, 11):
            errors = sum(map(edit_distance, heard(point.lm_scale, penalty / 4), said))
            assert 100 * errors / words >= found.best_wer.wer
    assert found.best_bleu.bleu == max(point.bleu for point in found.points) > 0
    assert any(point.word_penalty for point in found.points)


def test_default_scales_follow_the_size_of_the_costs(model, files, write):
    usual = wfst_st.sweep_lm_scale(model, *files)
    larger = wfst_st.sweep_lm_scale(model, write("x.ark", archive(64)[0]), *files[1:], jobs=2)
    assert usual.points[0].wer > usual.best_wer.wer < usual.points[-1].wer
    assert [p.lm_scale for p in larger.points] == pytest.approx(
        [64 * p.lm_scale for p in usual.points], rel=0.1
    )


def test_the_command_gives_a_table_json_and_a_plot(model, files, tmp_path):
    command = "sweep", model, files[0], "--ref", files[1], "--transcript", files[2]
    command += "--lm-scales", "0.5,2,8,30"
    table = cli(*command, "--plot", tmp_path / "a.svg").out.splitlines()
    found = json.loads(cli(*command, "--json", "--jobs", 2, "--plot", tmp_path / "b.svg").out)
    rows = [[cell.strip() for cell in row.split("|")[1:-1]] for row in table[2:]]
    assert [row[4:6] for row in rows] == [
        [f"{point['wer']:.2f}", f"{point['bleu']:.2f}"] for point in found["points"]
    ]
    [marked] = [row for row in rows if row[6] in ("WER", "both")]
    assert float(marked[0]) == found["best_wer"]["lm_scale"]
    picture = (tmp_path / "a.svg").read_text()
    assert f"best: {marked[4]} at {marked[0]}" in picture
    assert picture == (tmp_path / "b.svg").read_text()
    assert "8,10,12.5" in cli(*command, "--lm-scales", "5,ten").err


def test_bad_input_is_refused_before_any_decoding(model, files, write, monkeypatch):
    monkeypatch.delattr(wfst_st.Translator, "translate")
    lattices, references, said = files
    short, blank = write("short", "utt-00 la casa\n"), write("blank", "\n" * 22)
    for arguments, options, cause in (
        ((write("a.plf", "((('a',-1,1),),)\n"), references, said), {}, "no acoustic costs"),
        ((said, references, said), {}, "no graph costs"),
        ((write("n.ark", "u1 \n0 1 5 1,2,\n1 0,0,\n\n"), references, said), {}, "--words"),
        ((write("empty", ""), references, said), {}, "is empty"),
        ((lattices, short, said), {}, "short lacks 21 keys"),
        ((lattices, references, short), {}, "short lacks 21 keys"),
        ((lattices, references, blank), {}, "blank has no words"),
        ((lattices, blank, said), {}, "references have no words"),
        ((lattices, said, references), {}, "in the lattices' language"),
        (files, {"lm_scales": [1, 0]}, "one or more scales"),
        (files, {"lm_scales": []}, "one or more scales"),
        (files, {"plot": "sweep.doc"}, "name a .png"),
    ):
        with refused(cause):
            wfst_st.sweep_lm_scale(model, *arguments, **options)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with refused(r'pip install "\.\[analysis\]"'):
        wfst_st.sweep_lm_scale(model, *files, plot="sweep.png")
