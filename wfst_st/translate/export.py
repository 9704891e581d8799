"""A translation model in forms that other tools read."""

from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.sentences import RESERVED_WORDS
from wfst_st.formats.models.rule_tables import TABLE_FORMATS
from wfst_st.formats.openfst.binary import write_fst_with_symbols
from wfst_st.io.source import PathLike
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.translate.joint.model import JointModel
from wfst_st.translate.joint.transducer import transducer
from wfst_st.translate.joint.tuples import Tuples, tuple_word
from wfst_st.translate.model import TranslationModel
from wfst_st.translate.rules.model import RuleModel
from wfst_st.translate.rules.table_export import export_table


def _tuple_names(tuples: Tuples) -> list[str]:
    names = [tuple_word(source, target) for source, target in tuples.pairs()]
    names[: len(RESERVED_WORDS)] = RESERVED_WORDS
    return names


def _export_joint(model: JointModel, output: PathLike, *, to: str, part: str) -> None:
    if part == "tr" and to == "arpa":
        LanguageModel(_tuple_names(model.tuples), model.tr).to_arpa(output)
    elif part == "tr" and to == "fst":
        fst, source_symbols, target_symbols = transducer(model)
        write_fst_with_symbols(output, fst, inputs=source_symbols, outputs=target_symbols)
    else:
        raise InputError(
            "a joint model exports Tr to 'fst', 'arpa' or 'kaldi', and its 'lm' to 'arpa'"
        )


def export_translation(model: TranslationModel, output: PathLike, to: str, part: str) -> None:
    """Write in the format `to`. `part` is "lm" for the target language model, or else "tr"."""
    if part == "lm" and to == "arpa":
        model.lm.model.to_arpa(output)
    elif isinstance(model, JointModel):
        _export_joint(model, output, to=to, part=part)
    elif isinstance(model, RuleModel) and to in TABLE_FORMATS:
        export_table(model, output, to)
    else:
        raise InputError(
            f"a {model.search.system} model exports its table to 'moses', 'cdec' or 'joshua', and "
            "its language model with --to arpa --part lm"
        )
