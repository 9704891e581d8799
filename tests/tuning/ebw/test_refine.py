import json
import math
import shutil

import numpy as np
import pytest
from support import DEMO, cli, refused

import wfst_st
from wfst_st import BatchOptions, SpeechInput, Translator
from wfst_st.evaluate.retrieval import SearchEngine
from wfst_st.store.folder import Folder
from wfst_st.tuning.ebw.objective import Statistics
from wfst_st.tuning.ebw.translation.fold_rows import shared_rows

DEV = DEMO / "dev.plf.gz", DEMO / "dev.es"


def files(model):
    return {path.name: path.read_bytes() for path in model.iterdir()}


@pytest.fixture(scope="module")
def travel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("travel")
    for side in ("en", "es"):
        lines = (DEMO / f"train.{side}").read_bytes().splitlines(True)
        (folder / side).write_bytes(b"".join(lines[:150]))
    for system in ("joint", "phrase", "hiero"):
        wfst_st.train_model(folder / "en", folder / "es", folder / system, system=system)
    return folder


@pytest.mark.parametrize("system", ["joint", "phrase", "hiero"])
def test_the_objective_rises_and_the_input_model_stays(travel, tmp_path, system):
    before = files(travel / system)
    result = wfst_st.refine_model(
        travel / system, DEMO / "dev.en", DEV[1], tmp_path / "new", iterations=3
    )
    assert list(result.objectives) == sorted(set(result.objectives)) and result.chosen == 3
    assert files(travel / system) == before
    assert files(tmp_path / "new") == files(tmp_path / "new.iterations/iteration-3")
    assert not list(tmp_path.glob("new.iterations/fold*"))


def test_training_text_is_translated_by_models_that_lack_it(travel, tmp_path):
    arguments = travel / "phrase", travel / "en", travel / "es"
    perfect = wfst_st.refine_model(*arguments, tmp_path / "a", iterations=1, jackknife=0)
    honest = wfst_st.refine_model(*arguments, tmp_path / "b", iterations=2)
    assert honest.objectives[0] < honest.objectives[1] < 0.9 * perfect.objectives[0]
    assert len(list(tmp_path.glob("b.iterations/fold*"))) == 5


@pytest.mark.parametrize("system", ["joint", "hiero"])
def test_a_folds_parameters_are_matched_with_the_whole_models(travel, tmp_path, system):
    wfst_st.refine_model(
        travel / system, travel / "en", travel / "es", tmp_path / "a", iterations=0
    )
    part, whole = (
        Translator(p)._engine.model for p in (tmp_path / "a.iterations/fold-1", travel / system)
    )

    def names(model):
        sides = zip(model.sides(), (model.source_words, model.target_words), strict=True)
        spelt = [
            np.split(np.array([*words, "2", "1"])[items], starts[1:-1])
            for (items, starts), words in sides
        ]
        rules = [(*f, "|", *e) for f, e in zip(*spelt, strict=True)]
        if system != "joint":
            return rules
        rules[:3], grams = ["<unk>", "<s>", "</s>"], [()]
        for parent, word in list(zip(model.tr.parents(), model.tr.word, strict=True))[1:]:
            grams.append((*grams[parent], rules[word]))
        return [
            *rules,
            *(("gram", g) for g in grams),
            *(("back", g) for g in grams[: len(model.tr.suffix)]),
        ]

    rows = {name: row for row, name in enumerate(names(whole))}
    expected = [rows.get(name, -1) for name in names(part)]
    assert shared_rows(part, whole).tolist() == expected
    assert np.mean(np.array(expected) >= 0) > 0.9


def test_with_a_dev_set_the_best_iteration_is_kept_and_plotted(travel, tmp_path):
    new = tmp_path / "new"
    options = "--dev", DEV[0], "--dev-ref", DEV[1], "--iterations", 2, "--plot", tmp_path / "a.svg"
    done = cli(
        "refine", travel / "joint", travel / "en", "--ref", travel / "es", "-o", new, *options
    )
    assert done.returncode == 0 and "dev BLEU" in (tmp_path / "a.svg").read_text()
    scores = Folder(tmp_path / "new.iterations/iteration-2").manifest["refinement"]["dev"]
    wfst_st.translate_file(new, DEV[0], tmp_path / "hyp")
    assert len(scores) == 3 and wfst_st.score_files(tmp_path / "hyp", DEV[1]).bleu == pytest.approx(
        max(scores)
    )


def test_shards_threads_and_resuming_give_the_same_model(travel, tmp_path):
    def refine(name, iterations, **batch):
        arguments = travel / "joint", travel / "en", travel / "es", tmp_path / name
        return wfst_st.refine_model(*arguments, iterations=iterations, batch=BatchOptions(**batch))

    whole = refine("whole", 2)
    with refused("shards need a checkpoint"):
        refine("parts", 1, shard=(1, 3))
    refine("parts", 1, jobs=2)
    for shard in (3, 1):
        refine("parts", 2, shard=(shard, 3))
    with refused("only some shards"):
        refine("parts", 2, resume=True)
    refine("parts", 2, shard=(2, 3))
    assert refine("parts", 2, resume=True) == whole
    assert files(tmp_path / "parts") == files(tmp_path / "whole")
    with refused("for another model, input or options"):
        wfst_st.refine_model(
            travel / "joint", *DEV, tmp_path / "parts", batch=BatchOptions(resume=True)
        )


def test_the_users_own_quality(travel, tmp_path):
    def polite(sources, texts, references):
        return [text.count("favor") for text in texts]

    result = wfst_st.refine_model(
        travel / "joint", *DEV, tmp_path / "new", quality=polite, iterations=3, tau=0.1
    )
    assert result.objectives[-1] > result.objectives[0]
    with refused("finite number for each output"):
        wfst_st.refine_model(
            travel / "joint", *DEV, tmp_path / "new", quality=lambda *_: [math.nan]
        )


def test_a_value_that_is_not_finite_leaves_the_last_checkpoint(travel, tmp_path, monkeypatch):
    arguments = travel / "joint", *DEV, tmp_path / "new"
    wfst_st.refine_model(*arguments, iterations=1)
    good = files(tmp_path / "new")
    monkeypatch.setattr(Statistics, "add", lambda self, data: self.table.fill(math.nan))
    with refused("not finite"):
        wfst_st.refine_model(*arguments, iterations=2, batch=BatchOptions(resume=True))
    assert files(tmp_path / "new") == files(tmp_path / "new.iterations/iteration-1") == good
    assert not (tmp_path / "new.iterations/iteration-2").exists()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"references": DEMO / "train.es"}, "has 120 lines but .* has 2000"),
        ({"dev": DEMO / "test.en", "dev_references": DEMO / "train.es"}, "has 120 lines"),
        ({"dev": DEMO / "test.en"}, "go together"),
        ({"quality": "slots"}, "the graph of a grammar"),
        ({"quality": "ndcg"}, "--documents"),
        ({"rho": 0.5}, "--rho 1 or more"),
        ({"jackknife": 1}, "from 2 to"),
    ],
)
def test_mistakes_are_refused_at_the_start(travel, tmp_path, changes, message):
    options = {"inputs": DEV[0], "references": DEV[1], "output": tmp_path / "new"} | changes
    with refused(message):
        wfst_st.refine_model(travel / "joint", **options)
    assert not list(tmp_path.iterdir())
    with refused("never changes its input"):
        wfst_st.refine_model(travel / "joint", *DEV, travel / "joint")


def test_ndcg_by_hand_and_operators_are_words(write):
    documents = write(
        "documents", "d1 red fish\nd2 blue fish\nd3 red hat and red coat\nd4 tea\nd5 tin\n"
    )
    assert SearchEngine(documents).search('blue" NOT ( *') == ["d2"]
    queries, relevant = write("q", "a blue fish\nb\n"), write("r", "a d1:3 d2\nb d4\n")
    expected = (1 + 3 / math.log2(3)) / (3 + 1 / math.log2(3)) / 2
    done = cli("score", queries, "--ref", relevant, "--documents", documents, "--json")
    assert json.loads(done.out)["ndcg"] == pytest.approx(expected)
    with refused("found 'd9'"):
        wfst_st.score_queries(queries, write("r", "a d9\nb d1\n"), documents)


@pytest.mark.parametrize("quality", ["words", "phones"])
def test_kaldi_means_cut_errors_on_other_recordings(data, write, tmp_path, quality):
    digits = data / "kaldi-digits"
    text = dict(line.split() for line in (digits / "data/test/text").read_text().splitlines())
    halves = [
        SpeechInput(
            digits / "mfcc/raw_mfcc_test.1.ark",
            utt2spk=digits / "data/test/utt2spk",
            only=[*text][n::4],
        )
        for n in (0, 1)
    ]

    def errors(graph, **options):
        wfst_st.decode_file(graph, halves[1], tmp_path / "hyp", **options)
        lines = (line.split() for line in (tmp_path / "hyp").read_text().splitlines())
        return sum(words != [text[key]] for key, *words in lines)

    graph, new = digits / "exp/tri1/graph", tmp_path / "new"
    wfst_st.refine_model(
        graph, halves[0], digits / "data/test/text", new, quality=quality, iterations=1
    )
    assert errors(new) == errors(graph, am=new) < 0.8 * errors(graph)
    wfst_st.build_graph(
        digits / "data/local/tmp/lm.arpa", tmp_path / "g", am=new, lang=digits / "data/lang"
    )
    assert errors(tmp_path / "g") == errors(new)


@pytest.mark.parametrize("quality", ["slots", "ndcg"])
def test_sphinx_means_learn_from_labels_without_a_transcript(write, tmp_path, quality):
    """The label asks for the word that was not said, so only training can bring it out."""
    grammar = write("g.gram", "public <ask> = where is the (station | stations) {place};")
    wfst_st.compile_grammar(grammar, tmp_path / "model")
    wfst_st.build_graph(tmp_path / "model", tmp_path / "graph")
    audio = shutil.copy(DEMO / "station.flac", tmp_path)
    labels = {
        "slots": '{"key": "station", "intent": "ask", "slots": {"place": "stations"}}',
        "ndcg": "station d2",
    }
    documents = (
        write("documents", "d1 station\nd2 stations\nd3 other\n") if quality == "ndcg" else None
    )
    options = {
        "documents": documents,
        "tau": 0.01,
        "pull": 0,
        "sharpness": 0.1,
        "beam": 40,
        "iterations": 3,
    }
    wfst_st.refine_model(
        tmp_path / "graph",
        audio,
        write("labels", labels[quality] + "\n"),
        tmp_path / "new",
        **options,
    )
    wfst_st.build_graph(tmp_path / "model", tmp_path / "again", am=tmp_path / "new")
    heard = (
        wfst_st.Recognizer(tmp_path / name).recognize(audio).text
        for name in ("graph", "new", "again")
    )
    assert [text.split()[-1] for text in heard] == ["station", "stations", "stations"]


def test_references_in_the_source_language_are_refused(model, corpus, tmp_path):
    with refused("Are INPUT and --ref swapped"):
        wfst_st.refine_model(model, corpus[1], corpus[0], tmp_path / "new")


def test_one_run_moves_both_what_is_heard_and_how_it_is_translated(write, tmp_path):
    """The reference asks for a word that was not said, in the rarer of its two translations."""
    pairs = ["station\tparada"] * 5 + ["stations\testaciones"] * 3 + ["stations\tandenes"] * 2
    lines = ["where is the {}\tdónde está la {}\n".format(*pair.split("\t")) for pair in pairs]
    text = write("pairs.tsv", "".join(lines * 3))
    for name, plain in (("full", False), ("plain", True)):
        wfst_st.train_model(text, None, tmp_path / name, plain=plain)
        wfst_st.build_graph(tmp_path / name, tmp_path / f"{name}.graph")
    audio = shutil.copy(DEMO / "station.flac", tmp_path)
    data = audio, write("ref", "station dónde está la andenes\n")
    options = {"tau": 0.01, "pull": 0, "sharpness": 0.1, "beam": 40, "iterations": 4}

    def ending(graph):
        result = wfst_st.Recognizer(graph).recognize(audio)
        return result.source.split()[-1], result.text.split()[-1]

    graph, new = tmp_path / "full.graph", tmp_path / "new"
    result = wfst_st.refine_model(graph, *data, new, translation=True, **options)
    assert list(result.objectives) == sorted(set(result.objectives))
    assert ending(graph) == ("station", "parada") and ending(new) == ("stations", "andenes")
    changed = {name for name, data in files(new).items() if data != files(graph)[name]}
    assert any("means" in name for name in changed) and "inner.tr.log_prob.npy" in changed
    with refused("train it without --plain"):
        wfst_st.refine_model(tmp_path / "plain.graph", *data, new, translation=True)
