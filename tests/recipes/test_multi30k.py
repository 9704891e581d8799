"""The Multi30k recipe, on a small model-written corpus in its layout."""

import itertools

from support import recipe

NOUNS = [("dog", "Hund"), ("man", "Mann"), ("boy", "Junge"), ("bird", "Vogel")]
VERBS = [("sits", "sitzt"), ("stands", "steht"), ("sleeps", "schläft")]
PLACES = [("park", "Park"), ("garden", "Garten"), ("snow", "Schnee")]


def test_readable_output_scores_as_well_by_the_cased_measure(write, tmp_path):
    parts = list(itertools.product(NOUNS, VERBS, PLACES))
    for side, (language, form) in enumerate(
        (("en", "A {} {} in the {}."), ("de", "Ein {} {} im {}."))
    ):
        lines = [form.format(*(pair[side] for pair in row)) + "\n" for row in parts]
        write(f"corpus/train.{language}", "".join(lines[::2] + lines[1::4]))
        write(f"corpus/val.{language}", "".join(lines[3::4]))
    options = ("--corpus", tmp_path / "corpus", "--work", tmp_path / "work", "--dev-size", 4)
    done = recipe("multi30k", *options)
    assert "| readable | 100.00 | 100.00 |" in done.stdout, done.stderr
    assert "| plain | 100.00 | 100.00 |" not in done.stdout
