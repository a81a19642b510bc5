"""The statements that state axioms: their labels and attributes."""

from dataclasses import replace

from hiddenprove.languages.statements import Phrase
from hiddenprove.logic.theory import Sentence

from .sentences import SentenceReader
from .statements import EQUATIONS

_FLAGS = {"nonexec": "nonexec", "owise": "otherwise", "otherwise": "otherwise"}


def read_axiom(statement: Phrase, reader: SentenceReader) -> Sentence:
    keyword, numbers = statement.first, statement.tokens("NUMBER")
    label = f"({numbers[0].text})" if numbers else ""
    flags = {_FLAGS.get(word.text) for word in statement.words("flags")}
    for word in (word for each in statement.nodes("heading") for word in each.tokens("LABEL")):
        if flag := _FLAGS.get(word.text.lstrip(":")):
            flags.add(flag)
        elif word.text.startswith(":"):
            word.fail(f"unknown attribute `{word.text}`")
        else:
            label = label or word.text
    body = [keyword] * (keyword.text == "forall") + statement.words("sentence")
    sentence = reader.sentence(body, keyword, equation=keyword.text in EQUATIONS)
    if keyword.text in EQUATIONS and "c" in keyword.text and not sentence.conditions:
        keyword.fail(f"`{keyword.text}` needs a condition, after `if`")
    return replace(
        sentence,
        label=label,
        nonexec="nonexec" in flags,
        otherwise="otherwise" in flags,
        behavioural=sentence.behavioural or "b" in keyword.text,
    )
