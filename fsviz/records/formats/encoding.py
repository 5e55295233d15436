"""From text in any usual encoding to UTF-8 with plain line ends."""

import codecs
import re

import charset_normalizer

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.names import quoted

_BYTE_ORDER_MARKS = {  # longest first, as UTF-32's begins like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949", "cp950"]
_NOT_ASCII_LINE = re.compile(rb"[^\n\r]{0,200}[\x80-\xff][^\n\r]{0,2000}")
_SNIFFED_BYTES = 2**16


def to_utf8(content: bytes, account: Account) -> bytes:
    guess, certain = _guess(content)
    reason = (
        f"The text is {guess}." if certain else f"The text is not UTF-8 and was read as {guess}."
    )
    alternatives = ["utf-8", "utf-16", *_CODE_PAGES]
    encoding = account.settle(
        "encoding", guess, reason, alternatives, doubtful=not certain, routine=guess == "utf-8"
    )
    if encoding != "utf-8" or not content.isascii():
        content = _recode(content, encoding, account)
    head = content[:_SNIFFED_BYTES].rstrip(b"\0")
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]|\0+", head)) > 2 + len(head) / 50:
        raise InputError(
            "The file is neither text nor a known format. Export the readings as CSV, xlsx, "
            "Parquet or JSON; if it is text, set encoding."
        )
    if b"\0" in content:  # left by a logger that lost power
        content = content.replace(b"\0", b"")
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def _recode(content: bytes, encoding: str, account: Account) -> bytes:
    try:
        text = content.decode(encoding, errors="replace")
        recoded = text.lstrip("\ufeff").encode(errors="replace")
    except (LookupError, ValueError):
        raise InputError(
            f"{quoted(encoding)} is no text encoding. Set encoding to one like utf-8 or cp1252."
        ) from None
    if "\ufffd" in text:
        account.note(f"Some bytes are not valid {encoding} and show as \ufffd.")
    return recoded


def _guess(content: bytes) -> tuple[str, bool]:
    """The encoding, and whether the bytes prove it."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding, True
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return ("utf-16-be" if even > odd else "utf-16-le"), True
    if content.isascii():
        return "utf-8", True
    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - 200, 0) if first else 0
    telling = b"\n".join(_NOT_ASCII_LINE.findall(content[start : start + _SNIFFED_BYTES]))
    as_utf8 = codecs.getincrementaldecoder("utf-8")("replace").decode(telling)
    broken = as_utf8.count("\ufffd")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) > 3 * broken:
        return "utf-8", True
    return _code_page(telling), False


def _code_page(lines: bytes) -> str:
    """Statistics need words to go on: a lone ° or ü is far most likely Western European."""
    if not re.search(
        rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xa5\xb3\xb9\xbf\x9c\x9f][a-z]", lines
    ):
        return "cp1252"
    best = charset_normalizer.from_bytes(lines, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
