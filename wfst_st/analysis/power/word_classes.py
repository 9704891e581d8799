"""Open and closed word classes, and the error types that they give (tables 3 and 6)."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Iterable

from wfst_st.analysis.power.pairs import SUBSTITUTION, Pair, wrong_pairs
from wfst_st.base.errors import InputError, import_extra
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import PathLike

# Articles, pronouns, prepositions, conjunctions, auxiliaries and particles. A word that is also a
# noun or a verb counts as closed wherever it stands.
_CLOSED = {
    "en": """a an the this that these those each every either neither some any no all both another
        such many much few several i me my mine myself you your yours yourself yourselves he him his
        himself she her hers herself it its itself we us our ours ourselves they them their theirs
        themselves thou thee thy thine ye who whom whose which what whatever whoever whichever when
        where why how there anybody anyone anything everybody everyone everything nobody none
        nothing somebody someone something about above across after against along amid among amongst
        around as at before behind below beneath beside besides between beyond by despite down
        during except for from in inside into near of off on onto out outside over past per since
        than through throughout till to toward towards under underneath until unto up upon via with
        within without and but or nor so yet although because if lest once though unless whereas
        whether while whilst be am is are was were been being have has had having do does did can
        cannot could may might must ought shall should will would not can't won't shan't ain't""",
    "es": """el la lo los las un una unos unas al del este esta esto estos estas ese esa eso esos
        esas aquel aquella aquello aquellos aquellas yo tú tu vos usted ustedes él ella ello ellos
        ellas nosotros nosotras vosotros vosotras me te se nos os le les mí ti sí conmigo contigo
        consigo mi mis tus su sus mío mía míos mías tuyo tuya tuyos tuyas suyo suya suyos suyas
        nuestro nuestra nuestros nuestras vuestro vuestra vuestros vuestras que qué quien quién
        quienes quiénes cual cuál cuales cuáles cuyo cuya cuando cuándo donde dónde como cómo cuanto
        cuánto cuánta cuántos cuántas algo alguien algún alguno alguna algunos algunas nada nadie
        ningún ninguno ninguna cada todo toda todos todas otro otra otros otras mucho mucha muchos
        muchas poco poca pocos pocas a ante bajo con contra de desde durante en entre hacia hasta
        mediante para por según sin sobre tras y e o u ni pero sino aunque porque pues si mientras
        no haber he has ha hemos habéis han hay había habías habíamos habían ser soy eres es somos
        sois son era eras éramos eran fue fueron estar estoy estás está estamos estáis están estaba
        estaban""",
}
_CLITICS = ("n't", "'s", "'re", "'ve", "'ll", "'d", "'m")


def language_code(language: str) -> str:
    """en-US and EN are en."""
    code = language.lower().replace("_", "-").partition("-")[0]
    if not (2 <= len(code) <= 3 and code.isalpha()):
        raise InputError(f"--language is a code such as en or es, not {language!r}")
    return code


class WordClasses:
    """A language with no list of closed words has only open ones."""

    def __init__(self, language: str, closed_words: PathLike | None) -> None:
        if closed_words is None:
            listed = _CLOSED.get(language, "")
        else:
            listed = " ".join(read_lines(closed_words))
        self._closed = frozenset(listed.lower().split())
        lemmatize = import_extra("simplemma", "analysis").lemmatize
        self._lemma = functools.cache(lambda word: lemmatize(word, lang=language).lower())

    def _class(self, words: tuple[str, ...]) -> str:
        if len(words) > 1:
            return "span"
        word = words[0].lower()
        forms = [word] + [word.removesuffix(clitic) for clitic in _CLITICS]
        return "open" if self._closed.isdisjoint(forms) else "closed"

    def error_type(self, pair: Pair) -> str:
        """Such as S.open_closed, SS.open_span or D.closed."""
        classes = "_".join(self._class(side) for side in (pair.ref, pair.hyp) if side)
        return f"{pair.label}.{classes}"

    def type_counts(self, pairs: Iterable[Pair]) -> Counter[str]:
        """Errors by their type."""
        counts: Counter[str] = Counter()
        for pair, times in Counter(wrong_pairs(pairs)).items():
            counts[self.error_type(pair)] += times * pair.errors
        return counts

    def is_morphological(self, pair: Pair) -> bool:
        """Whether one form of an open word stands for another."""
        if pair.label != SUBSTITUTION or self.error_type(pair) != "S.open_open":
            return False
        try:
            return bool(self._lemma(pair.ref[0]) == self._lemma(pair.hyp[0]))
        except ValueError:  # there are no lemmas for this language
            return False
