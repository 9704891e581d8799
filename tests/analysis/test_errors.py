"""The command: its counts against jiwer's, its models, and what it writes."""

import csv
import json
import random

import jiwer
import numpy as np
import pytest
from sacrebleu.metrics import TER
from support import CORPUS, cli, recipe, refused

from wfst_st import analyze_errors
from wfst_st.analysis.effects.mixed_model import INTERCEPT, fit_model, ratio_test


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_librispeech_counts_equal_jiwers(data):
    folder, counts = data / "librispeech-asr", {"deepspeech": 4465, "google": 5933, "watson": 9519}
    found = analyze_errors([folder / f"{name}.txt" for name in counts], folder / "reference.txt")
    assert {s.name: s.wer_errors for s in found.systems} == counts
    for system in found.systems:
        assert system.words == 52576 and abs(system.power - system.wer) < 0.5
        assert system.wer_normalized < system.wer
        assert all(system.power_counts[label] < system.wer_counts[label] for label in "SDI")


def test_random_counts_equal_jiwers_in_any_key_order(write):
    chance, words = random.Random(0), ["ship", "sheep", "a", "the", "cheap"]
    ref, hyp = (
        [" ".join(chance.choices(words, k=chance.randint(0, 6))) for _ in range(60)] for _ in "rh"
    )
    lines = [[f"utt-{n:03} {text}\n" for n, text in enumerate(side)] for side in (ref, hyp)]
    chance.shuffle(lines[1])
    files = write("hyp", "".join(lines[1])), "--ref", write("ref", "".join(lines[0]))
    [system] = json.loads(cli("errors", *files, "--json").out)["systems"]
    theirs = jiwer.process_words(ref, hyp)
    errors = theirs.substitutions + theirs.deletions + theirs.insertions
    assert (system["wer_errors"], system["wer"]) == (errors, pytest.approx(100 * theirs.wer))
    assert system["confusions"][0].keys() == {"ref", "hyp", "count"}


@pytest.mark.parametrize(
    ("language", "ref", "hyp"),
    [
        ("en", "the dogs ran\nin town\nmy anatomy", "dog ran\non town\nmy and that to me"),
        ("es", "los perros van\nen casa\nmi automóvil", "perro van\nde casa\nmi auto móvil"),
    ],
)
def test_error_types(write, language, ref, hyp):
    [system] = analyze_errors(write("hyp", hyp), write("ref", ref), language=language).systems
    assert set(system.power_types) == {"D.closed", "S.open_open", "S.closed_closed", "SS.open_span"}
    assert system.morphological == 1 and system.spans["several_hyp"] == 100


def test_what_is_written(write, tmp_path):
    ref = write("ref", "=1+1\nThe Colour, sir.\nhuman anatomy\n\n")
    hyp = write("a.txt", "@SUM(A1)\nthe color sir\nhuman and that to me\nuh \x07\n")
    out = cli(
        "errors",
        hyp,
        "--ref",
        ref,
        "--csv",
        tmp_path / "out.csv",
        "--write-normalized",
        tmp_path / "new",
    ).out
    assert out.startswith("%WER 114.29 [ 8 / 7, 4 ins, 0 del, 4 sub ] a\n")
    assert "HYP: human and that to me" in out
    first = rows_of(tmp_path / "out.csv")[0]
    assert (first["reference"], first["hypothesis"]) == ("'=1+1", "'@SUM(A1)")
    assert (tmp_path / "new/a.txt").read_text().splitlines()[1] == "The Colour, sir."


def test_damage_is_the_rise_in_sacrebleus_ter(write, tmp_path):
    gold, noisy, wanted = "the cat eats fish", "fish the cat", "the white cat eats fish"
    analyze_errors(
        write("hyp", "el pato\n"),
        write("ref", "el gato\n"),
        translations=write("noisy", noisy),
        gold_translation=write("gold", gold),
        target_references=write("wanted", wanted),
        csv=tmp_path / "out.csv",
    )
    after, before = (TER().sentence_score(text, [wanted]).score / 100 for text in (noisy, gold))
    assert float(rows_of(tmp_path / "out.csv")[0]["damage"]) == pytest.approx(
        100 * (after - before)
    )


def spoilt(lines, chance, rate, other):
    def heard(word):
        return chance.choice(["", other, f"{word} {other}"]) if chance.random() < rate else word

    return "".join(" ".join(map(heard, line.split())) + "\n" for line in lines)


@pytest.mark.parametrize("systems", [1, 2, 3])
def test_errors_hurt_a_translation(write, model, systems):
    chance, lines = random.Random(0), [source for source, _ in CORPUS] * 4
    heard = [write(f"{n}.txt", spoilt(lines, chance, 0.2 * (n + 1), "sol")) for n in range(systems)]
    done = cli(
        "errors",
        *heard,
        "--ref",
        write("ref", "\n".join(lines)),
        "--language=es",
        "--model",
        model,
        "--json",
    )
    effects = json.loads(done.out)["effects"]
    assert effects["observations"] == 44 * systems
    assert effects["models"]["WER"]["coefficients"]["WER"]["low"] > 0.3
    assert effects["tests"][0]["degrees"] == 2 and "D.closed" in effects["ranking"]


def test_only_errors_in_a_slot_hurt_a_parse(write, flights):
    cities = ["boston", "denver", "dallas", "oslo"] * 6
    lines = [f"show me flights from {city} to new york\n" for city in cities]
    files = (
        write("harmless", "".join(lines).replace("show me", "show")),
        write("harmful", "".join(lines).replace("boston", "denver")),
    )
    effects = analyze_errors(files, write("ref", "".join(lines)), model=flights / "full").effects
    assert effects.measure == "slot error"
    assert effects.damage == {"harmless": 0, "harmful": pytest.approx(100 / 3 / 4)}


def test_the_mixed_model_recovers_known_coefficients():
    chance, shape = np.random.default_rng(0), (6, 200)
    truth = {"S": 0.6, "D": 0.3, "I": 0.9}
    terms = {name: chance.exponential(0.1, shape) for name in truth}
    wer = sum(terms.values())
    damage = 0.02 + sum(truth[name] * terms[name] for name in truth) + chance.normal(0, 0.02, shape)
    damage += chance.normal(0, 0.1, 200) + chance.normal(0, 0.1, 200) * wer
    damage += chance.normal(0, 0.01, (6, 1))
    fits = {
        "one": fit_model(damage, {"WER": wer}, wer),
        "three": fit_model(damage, terms | {"never": 0 * wer}, wer),
    }
    found = fits["three"].coefficients
    assert found.keys() == {INTERCEPT, *truth}
    for name, value in truth.items():
        assert found[name].estimate == pytest.approx(value, abs=0.03)
        assert 0.02 < found[name].high - found[name].low < 0.06  # least squares gives 0.12
    assert fits["three"].aic == pytest.approx(2 * 9 - 2 * fits["three"].log_likelihood)
    test = ratio_test(fits, "one", "three")
    assert test.degrees == 2 and test.p_value < 1e-9


def test_mistakes_are_named(write):
    ref, hyp = write("ref", "a b\nc\n"), write("hyp", "a\nc\n")
    for message, options in {
        "is also read": {"csv": ref},
        "one --translation for each": {"translations": hyp},
        "--target-ref needs": {"target_references": hyp},
        "--language is a code": {"language": "english"},
    }.items():
        with refused(message):
            analyze_errors(hyp, ref, **options)
    with refused("short"):
        analyze_errors(write("short", "a\n"), ref)
    with refused("is empty"):
        analyze_errors(write("none", ""), write("nothing", ""))


def test_forms_of_input(write):
    ref = write("ref.trn", "red [noise] ship (spk-1)\nblue boat (spk-2)\nthe end (spk-3)\n")
    heard = [
        {"key": "spk-2", "text": "barco", "source": "blue goat"},
        {"key": "spk-1", "text": "red ship"},
    ]
    hyp = write("hyp", "".join(json.dumps(entry) + "\n" for entry in heard))

    def counts(**options):
        [system] = analyze_errors(hyp, ref, language="EN-us", **options).systems
        return system.wer_errors, system.words

    assert counts(missing="empty") == (4, 7)
    assert counts(missing="skip") == (2, 5)
    assert counts(missing="skip", spoken=True) == (1, 4)
    with refused("such as 'spk-3'. With --missing"):
        counts()
    ctm = write("ctm", "spk-1 1 0.1 0.2 red\nspk-1 1 0.3 0.2 ship\n")
    assert analyze_errors(ctm, ref, spoken=True).systems[0].wer_errors == 4
    with refused("Is it words.txt"):
        counts(missing="skip", lexicon=write("words.txt", "red 1\nship 2\n"))


def test_bare_translations_follow_their_own_system(write, tmp_path):
    analyze_errors(
        write("hyp", "utt-2 dos\nutt-1 uno\n"),
        write("ref", "utt-1 uno\nutt-2 dos\n"),
        translations=write("said", "two\none\n"),
        gold_translation=write("gold", "one\ntwo\n"),
        csv=tmp_path / "out.csv",
    )
    assert [(r["output"], r["damage"]) for r in rows_of(tmp_path / "out.csv")] == [
        ("one", "0"),
        ("two", "0"),
    ]


def test_a_second_reference_is_refused(write):
    ref, hyp = write("ref", "a b\n"), write("hyp", "a\n")
    assert "one --ref" in cli("errors", hyp, "--ref", ref, "--ref", hyp).err


def test_the_recipe(write, tmp_path):
    write("my corpus/reference.txt", "utt-1 A DAY\nutt-2 NO\n")
    write("my corpus/one.txt", "utt-2 no\nutt-1 today\n")
    done = recipe("librispeech", "--corpus", tmp_path / "my corpus", "--work", tmp_path / "work")
    assert "%WER 66.67" in done.stdout and "a day → today" in done.stdout, done.stderr
    assert (tmp_path / "work/exp/report.html").exists()
