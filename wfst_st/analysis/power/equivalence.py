"""Rewrites a hypothesis toward its reference, where they differ only in how they are written."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Sequence

from wfst_st.analysis.power.pairs import Pair, hypothesis_words, reference_words, right_pair
from wfst_st.text.english.spoken import readings

_MOST_NEIGHBOURS = 4  # pairs that may together be one thing written in two ways
_MOST_FORMS = 200  # of a run of words; they multiply with each word
_IRREGULAR_CONTRACTIONS = {
    "won't": ["will not"],
    "can't": ["can not"],
    "shan't": ["shall not"],
    "let's": ["let us"],
    "gonna": ["going to"],
    "wanna": ["want to"],
    "gotta": ["got to"],
}
_CONTRACTED_ENDINGS = {
    "n't": ["not"],
    "'re": ["are"],
    "'ve": ["have"],
    "'ll": ["will", "shall"],
    "'m": ["am"],
    "'d": ["would", "had"],
    "'s": ["is", "has"],
}
# Each makes the American spelling of a British one.
_SPELLING_RULES = (
    (  # colour
        r"(?<=\w\w)(?<!dev)(?<!fl)(?<!sc)our(?=(s|ed|ing|ite|ites|able|ably|er|ers|less|ful|hoods?|ly)?$)",
        "or",
    ),
    # realise
    (r"(?<=\w{3})(?<!dev)(?<!adv)([iy])s(?=(e|es|ed|ing|er|ers|ation|ations)$)", r"\1z"),
    (r"(?<=\w\w[bt])re(?=s?$)", "er"),  # centre
    (r"(?<=[aeiou])(\w*[ei])ll(?=(ed|ing|er|ers|or|ors|ous|ously)$)", r"\1l"),  # travelled
    (r"(?<=al)ogue(?=s?$)", "og"),  # catalogue
    (r"^(def|off|pret|lic)ence", r"\1ense"),  # defence
    (r"^(an|encyclop|p|medi|arch|h|leuk|f)[ao]e(?=[mdvost])", r"\1e"),  # anaemia
    (r"^(ful|ski|wi|enro|insta)(fi)?l(?=(ful|fully|ment|ments|s)?$)", r"\1\2ll"),  # fulfil
)
_ANY_SPELLING_RULE = re.compile("|".join(pattern for pattern, _ in _SPELLING_RULES))
_LISTED_SPELLINGS = """grey:gray plough:plow mould:mold cheque:check tyre:tire tyres:tires
    programme:program aluminium:aluminum jewellery:jewelry moustache:mustache sceptical:skeptical
    cosy:cozy practise:practice practised:practiced draught:draft judgement:judgment storey:story
    pyjamas:pajamas gaol:jail woollen:woolen ageing:aging manoeuvre:maneuver axe:ax"""
_OTHER_SPELLINGS = dict(pair.split(":") for pair in _LISTED_SPELLINGS.split())


def _american(word: str) -> str:
    if word in _OTHER_SPELLINGS:
        return _OTHER_SPELLINGS[word]
    if _ANY_SPELLING_RULE.search(word):
        for pattern, replacement in _SPELLING_RULES:
            word = re.sub(pattern, replacement, word)
    return word


def _expansions(word: str) -> list[str]:
    """What a contraction may stand for."""
    if word in _IRREGULAR_CONTRACTIONS:
        return _IRREGULAR_CONTRACTIONS[word]
    for ending, full_words in _CONTRACTED_ENDINGS.items():
        if word.endswith(ending) and word != ending:
            return [f"{word.removesuffix(ending)} {full_word}" for full_word in full_words]
    return []


@functools.lru_cache(1 << 16)
def _forms_of_word(word: str, is_english: bool) -> list[list[str]]:
    """For each of its parts, without spaces, so that compounds compare equal."""
    parts = re.split(r"(?<=.)-", word.lower())  # a hyphen that starts a word is a minus sign
    if not is_english:
        return [[part] for part in parts]
    by_part = ([_american(part), *readings(part), *_expansions(part)] for part in parts)
    return [[form.replace(" ", "") for form in forms] for forms in by_part]


def _forms(words: Sequence[str], is_english: bool) -> set[str]:
    forms_by_part = [forms for word in words for forms in _forms_of_word(word, is_english)]
    return set(map("".join, itertools.islice(itertools.product(*forms_by_part), _MOST_FORMS)))


def _are_equivalent(pairs: Sequence[Pair], is_english: bool) -> bool:
    reference = reference_words(pairs)
    hypothesis = hypothesis_words(pairs)
    if not reference or not hypothesis:
        return False
    if _forms(reference, is_english).isdisjoint(_forms(hypothesis, is_english)):
        return False
    # Letters that are only divided differently, as in "an ice" and "a nice", are other words.
    has_same_letters = "".join(reference) == "".join(hypothesis)
    return not (has_same_letters and len(reference) > 1 and len(hypothesis) > 1)


def _equivalent_run(pairs: Sequence[Pair], start: int, is_english: bool) -> Sequence[Pair]:
    """The fewest pairs, from an error at `start` on, whose two sides are equivalent; or none."""
    for size in range(1, _MOST_NEIGHBOURS + 1):
        run = pairs[start : start + size]
        if _are_equivalent(run, is_english):
            return run
    return ()


def normalized(pairs: Sequence[Pair], is_english: bool) -> list[Pair]:
    """The pairs, with the reference's words on both sides where they are equivalent."""
    result: list[Pair] = []
    position = 0
    while position < len(pairs):
        pair = pairs[position]
        if pair.ref != pair.hyp and (run := _equivalent_run(pairs, position, is_english)):
            result += map(right_pair, reference_words(run))
            position += len(run)
        else:
            result.append(pair)
            position += 1
    return result
