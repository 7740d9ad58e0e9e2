"""Bytes to text: by the setting, a byte-order mark, a declaration or validity, else by a noted guess."""

import codecs
import re
import unicodedata

from bathtub.base.errors import FileRefused
from bathtub.base.messages import Message, say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "cp850", "mac_roman")
_OTHERS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp866", "koi8_r", "cp874")
_EAST_ASIAN = ("cp932", "gb18030", "cp949", "cp950")
_WESTERN_LETTERS = "àáâãäåæçèéêëíîïñòóôõöøùúûüœß"
_DECLARED = re.compile(rb"""\s*<[^\0]{0,2000}?(?:charset|encoding)=["']?([\w-]+)""", re.IGNORECASE)
_BINARY = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1e]")
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_SAMPLE = 200_000


def decode(data: bytes, encoding: str | None) -> tuple[str, tuple[Message, ...]]:
    """The text, with \\n for every line end and accents composed, and a note if the encoding was guessed."""
    notes: tuple[Message, ...] = ()
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if data.startswith(codecs.BOM_UTF8):
        data, encoding = data[len(codecs.BOM_UTF8) :], None
    if known := marked or encoding or _wide_encoding(data[:4000]):
        text = _decode_as(data, known)
    else:
        _refuse_if_binary(data[:4000].decode("latin-1").rstrip("\0") or data[:1].decode("latin-1"))
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text, notes = _decode_legacy(data)
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else unicodedata.normalize("NFC", text), notes


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as fault:
        place = f" at byte {fault.start:,}" if isinstance(fault, UnicodeDecodeError) else ""
        raise FileRefused(
            f"The file is not valid {encoding} text{place}: it is cut short, or has another encoding."
        ) from None
    except (LookupError, ValueError):
        raise FileRefused(f'encoding = "{encoding}" is not a known encoding, such as "cp1252".') from None


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 and UTF-32 without a mark show in where the zero bytes fall."""
    if len(head) < 4:
        return None
    zeros = tuple(2 * head[start::4].count(0) > len(head[start::4]) for start in range(4))
    patterns: dict[tuple[int, ...], str] = {
        (0, 1, 0, 1): "utf-16-le",
        (1, 0, 1, 0): "utf-16-be",
        (0, 1, 1, 1): "utf-32-le",
        (1, 1, 1, 0): "utf-32-be",
    }
    return patterns.get(zeros)


def _refuse_if_binary(head: str) -> None:
    if head.startswith("%PDF") or len(_BINARY.findall(head)) > 0.05 * len(head):
        raise FileRefused("The file is not text, a spreadsheet or JSON.", "Export it as CSV or xlsx.")


def _decode_legacy(data: bytes) -> tuple[str, tuple[Message, ...]]:
    if declared := _DECLARED.match(data[:4000]):
        name = declared[1].decode("ascii").lower()
        if not name.startswith("utf"):
            return _decode_as(data, "cp1252" if name in ("iso-8859-1", "latin1") else name), ()
    lines = data.splitlines(keepends=True)
    legacy = [line for line in lines if not line.isascii() and not _is_utf8(line)]
    sample = b"".join(legacy)[:_SAMPLE]
    if _is_mostly_utf8(sample):
        note = say("The text is UTF-8 but for some stray bytes, which were read as cp1252.")
        return data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES), (note,)
    encoding = _guess_code_page(sample)
    note = say(
        "The text is not UTF-8 and was read as {encoding}; set encoding if accents look wrong.",
        encoding=encoding,
    )
    if encoding not in _WESTERN:
        return data.decode(encoding, "replace"), (note,)
    # Exports appended to one another may differ, and Western text is all but never valid UTF-8 by chance.
    foreign = set(legacy)
    return "".join(line.decode(encoding if line in foreign else "utf-8", "replace") for line in lines), (
        note,
    )


def _is_utf8(line: bytes) -> bool:
    try:
        line.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(sample: bytes) -> bool:
    beyond_ascii = [
        character for character in sample.decode("utf-8", "surrogateescape") if character > "\x7f"
    ]
    return 2 * sum(ord(character) in _STRAY_BYTES for character in beyond_ascii) <= len(beyond_ascii)


def _guess_code_page(sample: bytes) -> str:
    """A log has too few accents for a detector to tell Western pages apart, so those are tried first."""
    scores = {name: _western_share(sample.decode(name, "replace")) for name in _WESTERN}
    best = max(scores, key=lambda name: scores[name] + 0.1 * (name == "cp1252"))
    if scores[best] >= 0.85:
        return best
    from charset_normalizer import from_bytes

    found = from_bytes(
        sample.rpartition(b"\n")[0] or sample, cp_isolation=["cp1252", *_OTHERS, *_EAST_ASIAN]
    ).best()
    return found.encoding if found else best


def _western_share(text: str) -> float:
    """The share of the characters beyond ASCII that stand where Western text would have them."""
    sound = total = 0
    for run in re.finditer(r"[^\0-\x7f]+", text):
        before, after = text[run.start() - 1 : run.start()], text[run.end() : run.end() + 1]
        in_word = before.isalpha() and after.isalpha()
        total += len(run[0])
        for character in run[0] if len(run[0]) <= 3 else "":
            if character.lower() in _WESTERN_LETTERS:
                sound += not (character.isupper() and before.islower())
            else:
                sound += character in "’´–—\xa0" or (
                    not in_word and character in "€£§°ºª±²³µ×½¼¾«»“”„‘…•®©™¿¡"
                )
    return sound / max(total, 1)
