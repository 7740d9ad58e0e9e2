"""A warning for a reader who does not edit plant.toml. The fact comes first in it, and the setting later."""

import re

from bathtub.base.messages import Message
from bathtub.report.wording import Wording


def sentences_of(words: Wording, warning: Message) -> list[str]:
    return re.split(r"(?<=\.) (?=[^\W\d_a-z])", words.text(warning))


def names_a_setting(sentence: str) -> bool:
    return bool(re.search(r"[a-z]_[a-z]|plant\.toml| = ", sentence))


def plainly(words: Wording, warning: Message, instead: Message) -> Message | str:
    """`instead` takes the place of any sentences that name a setting."""
    fact, *rest = sentences_of(words, warning)
    plain = [each for each in rest if not names_a_setting(each)]
    return warning if plain == rest else " ".join([fact, *plain, words.text(instead)])
