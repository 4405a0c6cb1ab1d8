"""From the bytes of a text file to UTF-8."""

import codecs
import re
import unicodedata
from collections.abc import Callable

from charset_normalizer import from_bytes

from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.columns.vocabulary import role
from perish_core.sales.reading.values.text import quote

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLOCK = 1 << 20
_CELL_BEYOND_ASCII = re.compile(rb'(?<![^,;\t\r\n"])[^,;\t\r\n"\x80-\xff]*+[\x80-\xff][^,;\t\r\n"]*')
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_PLAUSIBLE = 0.85
# Any Korean text is also valid Chinese, but Chinese read as Korean seldom lands on these everyday syllables.
_COMMON_HANGUL = frozenset(
    "가간갈감강개거건게경계고곡과관구국귤그근금기김깻나날내넛노녹누느니다단달닭당대더도돈동돼두드들디딸떡또라란래러레로"
    "루류르름리림마만말맛망매머메멜면명모목무묵물미밀바박반발밤밥방배백버베보복볶부불브비빵사산살삼상새샌샐생샤서선설"
    "성세소속송수순숙슈스시식신쌀아안애야약양어에연열엽영오옥와외요용우원위유육으은음이인일임입잎자잡장재저전정제조종"
    "주죽중즈지진집징쪽찌차참채청체초추치카칼커케코콩쿠크키타탕터토통튀트티파판팥패페편포표푸품프플피하한해햄호홍화황후"
)


def to_utf8(content: bytes, encoding: str | None) -> tuple[bytes, str | None]:
    """The content in UTF-8, and the name of its code page if that had to be guessed.

    Raises AmbiguityError if several code pages fit, and ValueError if the bytes are not text.
    """
    declared = encoding or _marked_encoding(content)
    if declared:
        return _transcode(content, declared), None
    if re.search(rb"[\x01-\x08\x0e-\x19]", content[:4096]):
        raise ValueError("This is not a table of text; use a CSV or TSV file, or a workbook.")
    if content.isascii():
        return content, None
    cells = list(dict.fromkeys(_CELL_BEYOND_ASCII.findall(_sample(content))))[:500]
    if content.startswith(codecs.BOM_UTF8) or _reads_as_utf8(cells):
        return content if _is_utf8(content) else _mend(content), None
    guessed = _guess_code_page(cells)
    return _transcode(content, guessed), guessed


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _reads_as_utf8(cells: list[bytes]) -> bool:
    """Mostly valid, and not by accident: a few Chinese names in GBK can pass as a jumble of alphabets."""
    texts = [cell.decode("utf-8", "surrogateescape") for cell in cells]
    letters = [letter for text in texts for letter in text if not letter.isascii()]
    strays = len(_STRAY_BYTE.findall("".join(letters)))
    return 2 * strays <= len(letters) and not all(map(_is_jumble, texts))


def _is_jumble(text: str) -> bool:
    if re.search("[\udc80-\udcff][^\0-\x7f]|[^\0-\x7f][\udc80-\udcff]", text):
        return True
    runs = re.findall("[\u0100-\u07ff]{2,}", text)
    return any(
        len({unicodedata.name(letter, "").split(" ")[0] for letter in run if letter.isalpha()}) > 1 for run in runs
    )


def _is_utf8(content: bytes) -> bool:
    """Checked in blocks, so that a large file is never held twice."""
    blocks = (content[start : start + _BLOCK] for start in range(0, len(content), _BLOCK))
    try:
        for _ in codecs.iterdecode(blocks, "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _sample(content: bytes) -> bytes:
    """A block of whole lines, from the first that is not ASCII."""
    first = re.search(rb"[\x80-\xff]", content)
    start = content.rfind(b"\n", 0, first.start() if first else 0) + 1
    block = content[start : start + _BLOCK]
    return block if len(block) < _BLOCK else block[: block.rfind(b"\n")]


def _transcode(content: bytes, encoding: str) -> bytes:
    try:
        return content.decode(encoding).encode()
    except LookupError:
        raise ValueError(f"{quote(encoding)} is not a text encoding; try utf-8, cp1252, gbk or cp949.") from None
    except UnicodeError:
        raise ValueError(f"The file is not valid {encoding} text; name its encoding or save it as UTF-8.") from None


def _mend(content: bytes) -> bytes:
    """UTF-8 into which a few Windows-1252 letters were pasted."""
    text = content.decode("utf-8", "surrogateescape")
    return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text).encode()


def _share_matching(pattern: str) -> Callable[[str], float]:
    """For alphabets: the share of the words beyond ASCII that look like real words."""

    def share(text: str) -> float:
        found = [word for word in re.findall(r"[A-Za-z\x80-\U0010ffff]+", text) if not word.isascii()]
        return sum(re.fullmatch(pattern, word) is not None for word in found) / max(len(found), 1)

    return share


def _share_common(encoding: str, first: bytes, last: bytes, symbols: bytes) -> Callable[[str], float]:
    """For East Asian scripts: the share of the characters in the national standard's block of everyday ones."""

    def share(text: str) -> float:
        codes = [letter.encode(encoding, "ignore") for letter in set(text) if letter > "ÿ"]
        return sum(first <= code <= last or b"\xa1\xa1" <= code <= symbols for code in codes) / max(len(codes), 1)

    return share


_PLAUSIBILITY = {
    "cp1252": _share_matching(r"(?!.*[^A-Za-z]{3})(?:[A-Za-zÀ-ÿŒœŠšŽž’‘“”–—€£¥°®™½¼×«»ºª¡¿µ…\xa0])+"),
    "gb18030": _share_common("gb2312", b"\xb0\xa1", b"\xd7\xfe", symbols=b"\xa3\xfe"),
    "cp949": _share_common("euc_kr", b"\xb0\xa1", b"\xc8\xfe", symbols=b"\xa3\xfe"),
    "cp932": _share_common("euc_jp", b"\xb0\xa1", b"\xcf\xfe", symbols=b"\xa5\xfe"),
    "cp1251": _share_matching("[А-ЯЁ]?[а-яё]{2,}|[А-ЯЁ][а-яё]|[А-ЯЁ]{5,}"),
}


def _guess_code_page(cells: list[bytes]) -> str:
    """Product names are too short for statistical detection, so ask which reading gives everyday text."""
    sample = b"\n".join(cells)
    texts = {name: text for name in _PLAUSIBILITY if "\ufffd" not in (text := sample.decode(name, "replace"))}
    if _is_turkish(texts.get("cp1252", "")):
        return "cp1254"
    known_headers = {name: sum(map(_is_header_beyond_ascii, text.split("\n")[:50])) for name, text in texts.items()}
    if max(known_headers.values(), default=0) >= 2:
        return max(known_headers, key=known_headers.__getitem__)
    plausible = [name for name, text in texts.items() if _PLAUSIBILITY[name](text) >= _PLAUSIBLE]
    if "cp1252" in plausible and re.search(rb"[\x80-\xff]{2}", sample) is None:
        return "cp1252"
    if "cp949" in plausible and _is_everyday_korean(texts["cp949"]):
        return "cp949"
    if len(plausible) == 1:
        return plausible[0]
    options = plausible or list(dict.fromkeys([*texts, *(match.encoding for match in from_bytes(sample))]))[:8]
    if not options:
        raise ValueError("The file's text is in no known encoding; save it as UTF-8.")
    answers = {f"{name}: {quote(cells[0].decode(name, 'replace'))}": {"encoding": name} for name in options}
    raise AmbiguityError("The file is not UTF-8, so which encoding is it in?", "encoding", answers)


def _is_turkish(western: str) -> bool:
    """Read as Windows-1252, Turkish shows the Icelandic ð, þ and ý, but none of Icelandic's other letters."""
    letters = set(re.findall(r"[^\W\d_\0-\x7f]", western))
    in_words = re.search("[A-Za-z][ðþýÐÞÝ]|[ðþýÐÞÝ][A-Za-z]", western)
    return bool(in_words) and letters <= set("ðþýÐÞÝçöüÇÖÜâîûÂé")


def _is_everyday_korean(text: str) -> bool:
    syllables = set(re.findall("[가-힣]", text))
    return len(syllables & _COMMON_HANGUL) >= max(2, len(syllables) / 2)


def _is_header_beyond_ascii(cell: str) -> bool:
    return role(cell) is not None and role(cell.encode("ascii", "ignore").decode()) is None
