import itertools
import json
import math
import random
import shutil

import numpy as np
import pytest
from support import ROOT, cli, meaning, refused, write_flights

import wfst_st
from wfst_st import Lattice, Parser
from wfst_st.base.arrays import row_starts
from wfst_st.formats.corpora.parse_files import read_parses
from wfst_st.understand.discriminative.crf import Crf, Observations, Training
from wfst_st.understand.schema import derive_schema
from wfst_st.understand.train.segmentation import Gap, _Splits, learn_splits

both = pytest.mark.parametrize("name", ["full", "plain"])


def random_gaps(seed):
    chance = random.Random(seed)
    return [
        Gap(
            chance.randrange(3),
            chance.choice([None, 3, 4]),
            chance.choices([7, 8, 9], k=chance.randint(0, 5)),
        )
        for _ in range(30)
    ]


@pytest.mark.parametrize("seed", range(10))
def test_ems_likelihood_never_falls(seed):
    likelihoods = learn_splits(random_gaps(seed))[1]
    assert all(after >= before - 1e-6 for before, after in itertools.pairwise(likelihoods))
    assert likelihoods[-1] > likelihoods[0]


def test_the_e_step_equals_trying_every_split():
    gaps, table = random_gaps(0), -np.random.default_rng(0).random((5, 10, 10))
    expected, likelihood = np.zeros(table.shape), 0
    for left, right, words in gaps:
        ways = (
            [[(left, words)]]
            if right is None
            else [[(left, words[:k]), (right, words[k:])] for k in range(len(words) + 1)]
        )
        events = [
            [(m, *pair) for m, part in way for pair in itertools.pairwise([0, *part, 0])]
            for way in ways
        ]
        weights = [math.exp(sum(table[event] for event in way)) for way in events]
        likelihood += math.log(sum(weights))
        for way, weight in zip(events, weights, strict=True):
            for event in way:
                expected[event] += weight / sum(weights)
    splits, found = _Splits(gaps), np.zeros(table.shape)
    weights, ours = splits.expect(table[splits.model, splits.history, splits.word])
    np.add.at(found, (splits.model, splits.history, splits.word), weights)
    assert found == pytest.approx(expected) and ours == pytest.approx(likelihood)


def test_the_networks_probabilities_sum_to_one_at_every_state(flights, tmp_path):
    wfst_st.train_grammar(flights, tmp_path / "m", plain=True, english=False)
    model = Parser(tmp_path / "m")._engine.model
    network = model.network
    words_matched = np.where(network.label == 0, len(model.symbols.labels) + 1, 1)
    sums = np.bincount(
        network.source, words_matched * np.exp(-network.cost.astype(float)), network.states
    )
    assert np.delete(sums, network.final) == pytest.approx(1, abs=1e-4)


def test_perplexities_equal_pyninis_sum_and_best_path(flights, tmp_path, write):
    pynini = pytest.importorskip("pynini")
    wfst_st.train_grammar(flights, tmp_path / "m", plain=True, english=False)
    wfst_st.export_model(tmp_path / "m", tmp_path / "m.fst", to="fst")
    fst, text = pynini.Fst.read(str(tmp_path / "m.fst")), "play me a taxi for me"
    paths = pynini.accep(text, token_type=fst.input_symbols()) @ fst
    summed, best = (
        float(pynini.shortestdistance(f, reverse=True)[f.start()])
        for f in (pynini.arcmap(paths, map_type="to_log"), paths)
    )
    found = wfst_st.grammar_perplexity(tmp_path / "m", write("text", text))
    assert found.viterbi == pytest.approx(math.exp(best / 7), rel=1e-3)
    assert found.baum_welch == pytest.approx(math.exp(summed / 7), rel=1e-2)
    assert found.baum_welch < 0.95 * found.viterbi


def test_the_crfs_totals_and_posteriors_equal_brute_force():
    chance = np.random.default_rng(0)
    observed = Observations(
        chance.integers(1, 9, 120).astype(np.uint64), row_starts([3] * 40), row_starts([4] * 10)
    )
    tags = chance.integers(0, 3, 40).astype(np.int32)
    crf = Crf.train(observed, tags, [["a", "x"], ["b", "x"], ["c", "y"]], Training(5, 0.3, 0, 0), 0)
    scores, highest, totals = crf.score(observed)
    moves, gain = crf.transitions.reshape(4, 4), 0
    for n in range(10):
        weights = {
            path: math.exp(
                scores[4 * n + np.arange(4), path].sum() + moves[[3, *path], [*path, 3]].sum()
            )
            for path in itertools.product(range(3), repeat=4)
        }
        total = sum(weights.values())
        assert totals[n] == pytest.approx(math.log(total), abs=1e-3)
        top = [
            max(sum(w for p, w in weights.items() if p[t] == tag) for t in range(4))
            for tag in range(3)
        ]
        assert highest[n] == pytest.approx(np.array(top) / total, abs=1e-3)
        gain += math.log(weights[tuple(tags[4 * n : 4 * n + 4])] / total * 81)
    assert gain > 5  # training made the right tags likelier than chance


def test_the_derived_schema_shares_types(flights):
    types = derive_schema(read_parses(flights).entries).types
    assert types["from_city"] == types["to_city"] == types["city"] != types["day"]


@both
def test_new_sentences_and_unseen_values(flights, name, tmp_path):
    test = write_flights(tmp_path / "test", 60, seed=1)
    wfst_st.parse_file(flights / name, test / "seq.in", tmp_path / "out")
    scores = wfst_st.score_parses(tmp_path / "out", test)
    assert (scores.task_error, scores.slot_error, scores.slot_f1) == (0, 0, 100)
    parser = Parser(flights / name)
    assert meaning(parser.parse("play yellow submarine for me")) == (
        "song",
        {"title": "yellow submarine"},
    )
    # Sunday is from the library, and the recogniser writes no full stop.
    parse = parser.parse("um i want to fly to st louis from oslo on sunday")
    assert meaning(parse) == (
        "flight",
        {"to_city": "st. louis", "from_city": "oslo", "day": "sunday"},
    )
    assert parse.score == pytest.approx(
        sum(parser.weights[n] * v for n, v in parse.features.items())
    )


@both
def test_other_speech_gets_no_parse(flights, name):
    text = "my grandmother bakes excellent apple pies in autumn"
    assert Parser(flights / name).parse(text).intent is None
    forced = Parser(flights / name, threshold=-math.inf).parse(text)
    assert forced.intent and forced.confidence < 0.5


@both
def test_a_lattice_is_repaired(flights, name):
    arcs = [
        (n, n + 1, word, ()) for n, word in enumerate(["get", "me", "a", "tax", "in", "bust", "on"])
    ]
    arcs += [(3, 4, "taxi", (1,)), (5, 7, "boston", (1,))]
    found = Parser(flights / name).nbest(Lattice.from_arcs(arcs, {7: ()}), 3)
    assert meaning(found[0]) == ("taxi", {"city": "boston"}) and found[0].features["graph"] == -2
    assert len(found) > 1 and found[0].score > found[1].score


def test_without_smoothing_only_what_was_seen_is_accepted(flights, tmp_path):
    wfst_st.train_grammar(flights, tmp_path / "m", plain=True, smoothing=False)
    parser = Parser(tmp_path / "m", threshold=-math.inf)
    assert parser.parse("get me a taxi in oslo please").intent == "taxi"
    assert parser.parse("get a taxi in oslo please").intent is None


def test_a_longer_list_leaves_the_trained_priors_alone(flights, write, tmp_path):
    scores = []
    for size in (2, 10_000):
        known = "boston\ndenver\nnew york\nst. louis\ndallas\noslo\n"
        cities = write("city.txt", known + "".join(f"town{n}\n" for n in range(size)))
        wfst_st.train_grammar(flights, tmp_path / "m", library=[cities])
        parser = Parser(tmp_path / "m")
        assert meaning(parser.parse("get me a taxi in town1 please")) == ("taxi", {"city": "town1"})
        network, markers = parser._engine.model.network, parser._engine.model.markers
        scores.append(
            sorted(
                (markers[m].name, c)
                for m, c in zip(network.marker, network.cost, strict=True)
                if m >= 0 and markers[m].kind == "intent"
            )
        )
    assert scores[0] == scores[1] and len(scores[0]) == 4


def test_training_gives_the_same_bytes_whatever_the_threads(flights, tmp_path):
    assert cli("grammar", "train", flights, "-o", tmp_path / "m", "--jobs", 3).returncode == 0
    assert (tmp_path / "m/model.json").read_bytes() == (flights / "full/model.json").read_bytes()


@pytest.mark.parametrize("text", ["hello", "set it to five"])
def test_one_sentence_is_enough_to_train(write, tmp_path, text):
    slots = [{"name": "n", "start": 3, "end": 4}] * (" " in text)
    wfst_st.train_grammar(
        write("d", json.dumps({"text": text, "intent": "only", "slots": slots})), tmp_path / "m"
    )
    assert Parser(tmp_path / "m").parse(text).intent == "only"


def test_tuning_lowers_slot_error_and_reports_what_score_gives(flights, tmp_path, write):
    """The recogniser always prefers a wrong day, by more than the untuned model will overrule."""
    model, test = (
        shutil.copytree(flights / "full", tmp_path / "m"),
        write_flights(tmp_path / "dev", 40, 2),
    )
    lines = [
        "("
        + "".join(
            f"(('{w}',-9,1),('um',0,1),)," if "day" in w else f"(('{w}',0,1),),"
            for w in line.split()
        )
        + ")\n"
        for line in (test / "seq.in").read_text().splitlines()
    ]
    lattices = write("in.plf", "".join(lines))
    result = wfst_st.tune_model(model, lattices, test / "label", weights={"graph": 5})
    assert result.before > 5 and result.after == 0
    wfst_st.parse_file(model, lattices, tmp_path / "out", threshold=-math.inf)
    assert wfst_st.score_parses(tmp_path / "out", test).slot_error == 0


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (("a b\n", "O\n", "x\n"), "seq.out, line 1: found 1 tag for 2 words"),
        (("a\nb\n", "O\nO\n", "x\n"), "has 2 lines but .*label has 1"),
        (("a\n", "city\n", "x\n"), "line 1: found 'city', expected O, B-name"),
        (("", "", ""), "no sentence"),
    ],
)
def test_bad_folders(write, tmp_path, files, message):
    for name, text in zip(("seq.in", "seq.out", "label"), files, strict=True):
        write(f"d/{name}", text)
    with refused(message):
        wfst_st.train_grammar(tmp_path / "d", tmp_path / "m")


@pytest.mark.parametrize(
    ("data", "schema", "message"),
    [
        ('<T text="a b">\n<S text="c"/></T>', None, "line 1: 'c' is not in 'a b'"),
        ('<T text="a"/>', '<task name="U"/>', "no task 'T'"),
        ('<T text="a"><S text="a"/></T>', '<task name="T"/>', "T has no slot 'S'"),
        (
            '<T text="a"/>',
            '<task name="T">\n<slot name="S"/></task>',
            'line 2: expected type="..."',
        ),
        (
            '<T text="a"/>',
            '<task name="T"><slot name="S" type="City"/></task>',
            "--library City.txt",
        ),
    ],
)
def test_bad_annotations_and_schemas(write, tmp_path, data, schema, message):
    with refused(message):
        wfst_st.train_grammar(
            write("d.xml", data), tmp_path / "m", schema=schema and write("s.xml", schema)
        )


def test_each_kind_of_model_names_its_command(flights, model):
    assert "wfst-st parse" in cli("translate", flights / "full", "-").err
    assert "wfst-st translate" in cli("parse", model, "-").err


@pytest.mark.parametrize("name", ["rules", "trained"])
def test_stored_models_of_version_1_still_parse(name):
    expected = json.loads((ROOT / "tests/stored/expected.json").read_text())[name]
    parse = Parser(ROOT / "tests/stored" / f"model-v1-{name}").parse(expected["text"])
    slots = parse.to_json()["slots"]
    assert parse.intent and all(slot.pop("confidence") > 0.9 for slot in slots)
    assert slots == expected["slots"] != []
    assert parse.features == pytest.approx(expected["features"], abs=1e-4)


def test_a_tiny_model_refuses_words_that_it_never_saw(write, tmp_path):
    said = {"Yes": ["yes", "yeah sure", "ok"], "No": ["no", "no thanks", "nope"]}
    data = write("d.xml", "".join(f'<{i} text="{t}"/>' for i, texts in said.items() for t in texts))
    wfst_st.train_grammar(data, tmp_path / "m")
    parser = Parser(tmp_path / "m")
    assert [parser.parse(t).intent for t in ("yes", "no thanks", "cancel", "five")] == [
        "Yes",
        "No",
        None,
        None,
    ]
    assert wfst_st.score_parses(data, data).slot_f1 == 100


def test_labels_as_people_write_them(write, tmp_path, caplog):
    move = '<Move text="to two hundred from two"><From text="two"/><To text="two hundred"/></Move>'
    assert [slot.start for slot in read_parses(write("d.xml", move)).entries[0].slots] == [1, 4]
    slots = [{"name": "city", "start": 3, "end": 4}, {"name": "place", "start": 2, "end": 4}]
    data = write(
        "d.jsonl", json.dumps({"text": "Fly to south Boston?", "intent": "Fly", "slots": slots})
    )
    schema = write(
        "s.xml", '<task name="Fly"><slot name="place" type="P"/></task><task name="Stay"/>'
    )
    wfst_st.train_grammar(data, tmp_path / "m", schema=schema)
    assert meaning(Parser(tmp_path / "m", threshold=-math.inf).parse("fly to south boston")) == (
        "Fly",
        {"place": "south boston"},
    )
    assert "seldom be found: Stay" in caplog.text


def test_tuning_stops_a_poor_recognisers_output_from_being_refused(flights, tmp_path, write):
    model = shutil.copytree(flights / "full", tmp_path / "m")
    garbled = "so me fights form oz low two dallas"
    assert Parser(model).parse(garbled).intent is None
    wfst_st.tune_model(
        model, write("in", garbled), write("ref.xml", '<flight text="to dallas"/>'), iterations=0
    )
    assert Parser(model).parse(garbled).intent is not None
