"""A small model-written corpus, in which numbers, negations and questions all recur."""

import itertools
import random

import pytest

import wfst_st

THINGS = [("box", "caja"), ("house", "casa"), ("table", "mesa"), ("apple", "manzana")]
COLOURS = [("red", "roja"), ("white", "blanca"), ("new", "nueva")]
COUNTS = [("two", "dos"), ("three", "tres"), ("four", "cuatro"), ("five", "cinco")]


def sentence_pairs():
    chance = random.Random(0)
    for (thing, cosa), (colour, color) in itertools.product(THINGS, COLOURS):
        number, time = chance.randint(6, 900), f"{chance.randint(1, 12)}:{chance.randint(10, 59)}"
        count, cuenta = chance.choice(COUNTS)
        yield f"The {thing} is {colour}.", f"La {cosa} es {color}."
        yield f"The {thing} is not {colour}.", f"La {cosa} no es {color}."
        yield f"Where is the {colour} {thing}?", f"¿Dónde está la {cosa} {color}?"
        yield f"Yes, Ana has the {thing}.", f"Sí, Ana tiene la {cosa}."
        yield f"I need {number} {thing}s.", f"Necesito {number} {cosa}s."
        yield f"I need {count} {thing}s.", f"Necesito {cuenta} {cosa}s."
        yield f"The {thing} costs ${number}.", f"La {cosa} cuesta ${number}."
        yield f"The {thing} comes at {time}.", f"La {cosa} llega a las {time}."
        yield f"Ana has {number} of {number + 7}.", f"Ana tiene {number} de {number + 7}."


@pytest.fixture(scope="session")
def pairs(tmp_path_factory):
    path = tmp_path_factory.mktemp("wording") / "pairs.tsv"
    path.write_text("".join(f"{source}\t{target}\n" for source, target in sentence_pairs()))
    return path


@pytest.fixture(
    scope="session",
    params=[("joint", "none"), ("joint", "ibm"), ("phrase", "skip"), ("hiero", "none")],
    ids="-".join,
)
def shop(request, pairs):
    system, reorder = request.param
    folder = pairs.with_name(f"{system}-{reorder}")
    wfst_st.train_model(pairs, None, folder, system=system, reorder=reorder)
    return folder
