"""A loaded translation model with its weights and search: what `Translator` is a face for."""

from __future__ import annotations

import functools
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from wfst_st.base.errors import InputError, log
from wfst_st.batch.model_task import Searcher
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import STANDARD_COSTS, Lattice, data_of
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.store.folder import Folder
from wfst_st.store.opening import open_model, reading_model
from wfst_st.store.weights import model_weights
from wfst_st.translate.joint.model import JointModel
from wfst_st.translate.model import TranslationModel
from wfst_st.translate.search.decision import Feature
from wfst_st.translate.search.nbest import SCORE_COLUMN, NBest, Search
from wfst_st.translate.search.settings import JOINT, SYSTEMS
from wfst_st.translate.search.vocabulary import PreparedLattice, Vocabulary
from wfst_st.translate.wording.checks import Checker
from wfst_st.translate.wording.confidence import confidences
from wfst_st.translate.wording.glossary import Glossary
from wfst_st.translate.wording.readable import Plain, Typesetter

_FEATURE_NAME = re.compile(r"[^\s=|]+")


@dataclass(frozen=True)
class Translation:
    """`source` is the chosen path. `score` is the features times the weights; higher is better."""

    text: str
    source: str
    score: float
    features: dict[str, float]
    # Programs compare and print translations, and these later fields stay out of both.
    readable: str | None = field(default=None, compare=False, repr=False)  # None for an older model
    confidence: float = field(default=0.0, compare=False, repr=False)  # from 0 to 1; it only ranks
    guessed: dict[str, str] = field(default_factory=dict, compare=False, repr=False)
    copied: tuple[str, ...] = field(default=(), compare=False, repr=False)


def load_model(folder: Folder) -> TranslationModel:
    """The model of whichever system the folder holds."""
    with reading_model(folder):
        if folder.manifest["system"] == JOINT:
            return JointModel.from_folder(folder)
        from wfst_st.translate.rules.model import RuleModel

        return RuleModel.from_folder(folder)


@dataclass(frozen=True)
class TranslateOptions:
    """What overrides the model's own settings. None leaves a setting as it is stored."""

    beam: float | None = None
    reorder: str | None = None  # the name of a reordering constraint
    window: int | None = None  # how far words may move under that constraint
    decision: str | None = None  # "best", "sum" or "mbr"
    scales: Scales = OWN_SCALES
    weights: Mapping[str, float] | None = None  # by feature name
    features: Mapping[str, Feature] | None = None  # the user's own, by name
    glossary: PathLike | None = None


AS_STORED = TranslateOptions()


class TranslationEngine(Searcher[NBest]):
    """Several threads may share one. `all_weights` also has those of features not in use."""

    def __init__(self, model: PathLike, options: TranslateOptions = AS_STORED) -> None:
        self.folder = open_model(model, *SYSTEMS)
        self.model = load_model(self.folder)
        self.features = dict(options.features or {})  # the user's own
        model_features = self.model.feature_names()
        for name in self.features:
            if name in model_features or not _FEATURE_NAME.fullmatch(name):
                raise InputError(f"{name!r} cannot name a feature: it is taken, or not one word")
        feature_names = [*model_features, *self.features]
        # Those of the model's features that are reported only if they have a weight.
        self._optional_features = set(model_features) - set(STANDARD_COSTS)

        self.all_weights = model_weights(
            self.folder, feature_names, scales=options.scales, overrides=options.weights
        )
        for name in self.features:
            self.all_weights.setdefault(name, 0.0)
        self._drop_absent_features()

        self.settings = self.model.search.overridden(
            beam=options.beam,
            reorder=options.reorder,
            window=options.window,
            decision=options.decision,
        )
        with reading_model(self.folder):
            self.search = Search(self.model, self.all_weights, self.settings)
            self.vocabulary = Vocabulary(self.model, feature_names)
        self.glossary = None
        if options.glossary is not None:
            read, normalize = self.vocabulary.words_of, self.model.normalize
            self.glossary = Glossary(options.glossary, read, normalize=normalize)
            self.glossary.warn_if_swapped(self.model.source_words, self.model.target_words)
        with reading_model(self.folder):
            self._checker = Checker(self.search, self.vocabulary, self.features, self.glossary)

    @functools.cached_property
    def _typesetter(self) -> Typesetter | None:
        if self.model.wording is None:
            return None
        with reading_model(self.folder):
            return Typesetter(self.model.wording.style())

    def require_readable(self) -> None:
        if self.model.wording is None:
            raise InputError(
                f"{self.folder.path} cannot write readable text. Train it again with this release, "
                "and without --plain or --no-normalize."
            )

    def _drop_absent_features(self) -> None:
        """Forget the weights of the user's features that tuning had and this search lacks."""
        tuning = self.folder.manifest.get("tuning", {})
        for name in tuning.get("user_features", ()):
            if name in self.features:
                continue
            weight = self.all_weights.pop(name, 0)
            if weight:
                log.warning(
                    "%s was tuned with your feature %r, and goes without it here. Pass it as "
                    "features= from Python, or tune again.",
                    self.folder.path,
                    name,
                )

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each feature in use."""
        return dict(self.search.weights)

    def translate(self, source: Lattice | str) -> Translation:
        return self.nbest(source, 1)[0]

    def nbest(self, source: Lattice | str, count: int) -> list[Translation]:
        return self.translations(self.search_one(source, count))

    def best_text(self, source: Lattice | str) -> str:
        return next(iter(self.search_one(source, 1).texts), "")

    def search_all(
        self, lattices: Sequence[Lattice], count: int, totals: Counter[str]
    ) -> list[NBest | InputError]:
        """For each lattice, its list or why it has none. `totals` gathers counts of words."""
        prepared: list[PreparedLattice | InputError] = []
        for lattice in lattices:
            try:
                prepared.append(self.vocabulary.prepare(lattice, totals))
            except InputError as error:
                prepared.append(error)
        usable = [entry for entry in prepared if isinstance(entry, PreparedLattice)]
        lists = iter(self._checker.lists(usable, count))
        return [entry if isinstance(entry, InputError) else next(lists) for entry in prepared]

    def _plain(self, nbest: NBest, text: str, source: str) -> Plain:
        prepared, given = nbest.input, nbest.input.given
        cased = {}
        if prepared.copied:
            capitalised = prepared.capitalised()
            cased = {word: capitalised[word] for word in prepared.copied if word in capitalised}
            if not any(map(str.islower, data_of(given).words)):  # it is all in capitals
                cased = {word: form for word, form in cased.items() if not form.isupper()}
        terms = {term.text: term.written for term in self._checker.terms_in(source)}
        typed = data_of(given).words if given.num_arcs < given.num_states else ()
        return Plain(text, source, [word for word in typed if word], cased, terms)

    def readable(self, lists: Sequence[NBest]) -> list[str]:
        """Of each entry of these lists in turn; none if the model cannot write them."""
        if self._typesetter is None:
            return []
        plains = [
            self._plain(nbest, text, source)
            for nbest in lists
            for text, source in zip(nbest.texts or [""], nbest.sources or [""], strict=True)
        ]
        return self._typesetter.readable(plains)

    def translations(self, nbest: NBest) -> list[Translation]:
        """The entries of a list. An empty list gives one empty translation."""
        names = self._reported_features(nbest)
        readable = iter(self.readable([nbest]))
        if not nbest.texts:
            features = dict.fromkeys(names, 0.0)
            return [
                Translation("", "", score=0.0, features=features, readable=next(readable, None))
            ]
        columns = {name: nbest.column(name) for name in names}
        trust = confidences(nbest, self.search, self._checker.costs(nbest))
        guessed = nbest.input.guessed
        translations = []
        for entry, row in enumerate(nbest.numbers.tolist()):
            words = dict.fromkeys(nbest.sources[entry].split())
            translations.append(
                Translation(
                    text=nbest.texts[entry],
                    source=nbest.sources[entry],
                    score=row[SCORE_COLUMN],
                    features={name: 0.0 if at is None else row[at] for name, at in columns.items()},
                    readable=next(readable, None),
                    confidence=trust[entry],
                    guessed={word: guessed[word] for word in words if word in guessed},
                    copied=tuple(word for word in words if word in nbest.input.copied),
                )
            )
        return translations

    def _reported_features(self, nbest: NBest) -> list[str]:
        """Those with a weight, and then the lattice's costs that have none."""
        costs = [name for name in nbest.names if name not in self._optional_features]
        return list(dict.fromkeys([*self.search.weights, *costs]))
