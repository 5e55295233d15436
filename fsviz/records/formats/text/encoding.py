"""From text in any usual encoding to UTF-8 with plain line ends."""

import codecs
import re
from functools import lru_cache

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
# A header is too short for statistics, but has words for time, temperature, pressure or flow.
_CODE_PAGES = {
    "cp1252": "größe|füll|température|débit|presión|pressão",
    "cp1250": "čas|průt|ciśn|przepł|hőmér|idő",
    "cp1251": "врем|дата|темп|давл|уров",
    "cp1253": "ώρα|θερμ|πίεσ",
    "cp1254": "s\N{LATIN SMALL LETTER DOTLESS I}cak",
    "cp1255": "זמן|תאריך|טמפ|לחץ",
    "cp1256": "وقت|تاريخ|حرارة|ضغط",
    "cp1257": "slėg|drėgm|temperatūr",
    "cp874": "เวลา|วันที่|อุณหภูมิ|ความ",
    "cp866": "врем|дата|темп|давл|уров",
    "koi8-r": "врем|дата|темп|давл|уров",
    "cp932": "時[間刻]|日[時付]|[温湿]度|圧力|流量|電[圧流力]",
    "gbk": "时间|日期|[温湿]度|压力|流量|电[压流]",
    "cp949": "시간|날짜|일시|[온습]도|압력|유량|전[압류]",
    "cp950": "時間|日期|[溫濕]度|壓力|流量|電[壓流]",
    "cp850": r"(?<!\w)°[cf]\b",
}
_CONTROLS = bytes([*range(9), *range(0x0E, 0x1A)])
# Failing that, the letters beyond ASCII must all be those of one language.
_ALPHABETS = {
    "cp1252": "äöüß àâçéèêëîïôùûœ áéíóúüñ áàâãçéêíóôõú àèéìòù åäöé åæøé éëïöü àçèéíïòóú áðéíóúýþæö",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğ\N{LATIN SMALL LETTER DOTLESS I}İöşü",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äõöüšž",
    "cp850": "äöüß àâçéèêëîïôùû",
}
_SYMBOLS = re.compile(r"[°º±µ·§€£©®™‰Ø\xa0\u2010-\u2027]|(?<![a-z]{3})[²³¼½¾](?![a-z])")
_SNIFFED_BYTES = 2**16
_BINARY_SHOWS = 2**13  # within this many bytes


def to_utf8(content: bytes, account: Account) -> bytes:
    is_ascii = content.isascii()
    guess, certain = _guess(content, is_ascii)
    reason = (
        f"The text is {guess}." if certain else f"The text is not UTF-8 and was read as {guess}."
    )
    alternatives = ["utf-8", "utf-16", *_CODE_PAGES] if certain else _CODE_PAGES
    encoding = account.settle(
        "encoding", guess, reason, alternatives, doubtful=not certain, routine=guess == "utf-8"
    )
    if encoding != "utf-8" or not is_ascii:
        content = _recode(content, encoding, account)
    if _is_binary(content[:_BINARY_SHOWS].rstrip(b"\0")):
        raise InputError(
            "The file is neither text nor a known format. Export the readings as CSV, xlsx, "
            "Parquet or JSON; if it is text, set encoding."
        )
    if b"\0" in content:  # left by a logger that lost power
        content = content.replace(b"\0", b"")
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def _is_binary(head: bytes) -> bool:
    if len(head.translate(None, _CONTROLS)) == len(head):
        return False
    return len(re.findall(rb"[\x01-\x08\x0e-\x19]|\0+", head)) > 2 + len(head) / 50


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


def _guess(content: bytes, is_ascii: bool) -> tuple[str, bool]:
    """The encoding, and whether the bytes prove it."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding, True
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return ("utf-16-be" if even > odd else "utf-16-le"), True
    if is_ascii:
        return "utf-8", True
    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - 200, 0) if first else 0
    lines = content[start : start + _SNIFFED_BYTES].splitlines()
    telling = b"\n".join([line for line in lines if not line.isascii()])
    as_utf8 = codecs.getincrementaldecoder("utf-8")("replace").decode(telling)
    broken = as_utf8.count("\ufffd")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) > 3 * broken:
        return "utf-8", True
    return _code_page(telling), False


@lru_cache(maxsize=1)  # many files have the same header
def _code_page(lines: bytes) -> str:
    for page, telling_words in _CODE_PAGES.items():
        if re.search(telling_words, lines.decode(page, errors="replace").lower()):
            return page
    for page, alphabets in _ALPHABETS.items():
        text = _SYMBOLS.sub(" ", lines.decode(page, errors="replace"))
        letters = {each if each == "İ" else each.lower() for each in text if not each.isascii()}
        latin = not re.search(r"(?<![a-zA-Z])[^\0-\x7f]{3,}(?![a-zA-Z])", text)
        if latin and any(letters <= set(alphabet) for alphabet in alphabets.split()):
            return page
    if not re.search(rb"[\x80-\xff]{3}", lines):  # a word of another script has no ASCII in it
        return "cp1252"
    scripts = [page for page in _CODE_PAGES if page not in _ALPHABETS]
    best = charset_normalizer.from_bytes(lines, cp_isolation=["cp1252", *scripts]).best()
    return best.encoding if best else "cp1252"
