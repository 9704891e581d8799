"""Exporting any model."""

from wfst_st.base.errors import InputError
from wfst_st.io.output import check_outputs
from wfst_st.io.source import PathLike
from wfst_st.pipeline.lang_export import export_lang
from wfst_st.store.folder import Folder
from wfst_st.translate.engine import TranslationEngine
from wfst_st.translate.export import export_translation
from wfst_st.translate.joint.model import JointModel
from wfst_st.understand.export.writers import export_grammar
from wfst_st.understand.model import SYSTEM as GRAMMAR


def export_model(
    model: PathLike,
    output: PathLike,
    *,
    to: str,
    part: str = "tr",
    lang: PathLike | None = None,
    lexicon: PathLike | None = None,
) -> None:
    """Write a model in the format `to`.

    A joint model goes to "fst" or "arpa"; for ARPA, `part` is "tr" or the target model "lm". With
    "kaldi", it becomes a lang directory with the phones and pronunciations of `lang`. The
    table of a phrase or hiero model goes to "moses", "cdec" or "joshua".
    A grammar goes to "fst", "kaldi", "slf", "fsg" or "srgs", with only the words of the Kaldi
    directory `lang` or of the pronouncing dictionary `lexicon`, if one is given.
    """
    folder = Folder(model)
    inputs: list[PathLike] = list(folder.files())
    if lexicon:
        inputs.append(lexicon)
    check_outputs([output], inputs)
    if folder.manifest.get("system") == GRAMMAR:
        export_grammar(model, output, to, lang, lexicon)
        return
    translation = TranslationEngine(model).model
    if to == "kaldi" and isinstance(translation, JointModel) and lexicon is None:
        export_lang(translation, output, lang)
    elif lang is not None or lexicon is not None:
        raise InputError(
            "--lang and --lexicon are for grammars; a joint model takes --lang with --to kaldi"
        )
    else:
        export_translation(translation, output, to, part)
