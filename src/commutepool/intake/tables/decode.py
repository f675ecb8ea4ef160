"""Finds a text file's encoding."""

import codecs
import locale
import re

from commutepool.intake.faults import quote
from commutepool.system.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_EAST_ASIAN = ("cp932", "gbk", "cp949", "cp950")
_CODE_PAGES = [*(f"cp{page}" for page in range(1250, 1258)), "cp874", *_EAST_ASIAN]
# Western text has few accents in a row, no rare signs, and no symbol inside a word.
_NOT_WESTERN = re.compile("[À-ÿ]{4}|[ƒ†‡ˆ‰˜¤¦¨¬¯¸\ufffd]|[£¥©±³¹¼½¾×÷¢§¶][^\\W\\d]|[a-z][¿¡¹³][a-z]")  # noqa: RUF001
# Read in a neighbor's code page, East Asian text shows rare symbols among its letters.
_NOT_EAST_ASIAN = re.compile(
    "[^\x00-\xff\u2010-\u203b\u2160-\u217f\u2460-\u2473\u3000-\u30ff\u3231"
    "\u4e00-\u9fff\uac00-\ud7af\uf900-\ufaff\uff00-\uffef]"
)
_REMEDY = 'Save the file as "CSV UTF-8" or as .xlsx.'


def decode(source: str, content: bytes) -> tuple[str, list[str]]:
    """The file's text, and a note if its encoding had to be guessed."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None) or _bare_utf16(content)
    try:
        return content.decode(marked or "utf-8"), []
    except UnicodeDecodeError as error:
        lenient = content.decode(marked or "utf-8", errors="replace")
        broken = lenient.count("\ufffd")
        sound = len(lenient) - len(lenient.encode("ascii", errors="ignore")) - broken
        # A code page seldom forms valid UTF-8 by chance, so this file is UTF-8 with damage.
        if marked or sound >= broken:
            line = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
            raise InputError(
                f"{source}, line {line}: a character is not in the file's encoding, {marked or 'utf-8'}. "
                f"Type it again. {_REMEDY}"
            ) from error
    page = _code_page(source, content)
    text = content.decode(page, errors="replace")
    at = next(at for at, letter in enumerate(text) if not letter.isascii())
    example = text[max(0, at - 10) : at + 10]
    return text, [
        f"{source} is not UTF-8, and was read as {page}. If {quote(example)} looks wrong: {_REMEDY}"
    ]


def _bare_utf16(content: bytes) -> str | None:
    """Without a mark, UTF-16 shows by the zero byte in each ASCII letter."""
    start = content[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _code_page(source: str, content: bytes) -> str:
    # Only the cells beyond ASCII are evidence. A table's digits would drown them.
    cells = dict.fromkeys(
        cell for cell in re.split(rb'[,;\t"\r\n]', content[:20_000_000]) if not cell.isascii()
    )
    sample = b" ".join(list(cells)[:2000])
    if not _NOT_WESTERN.search(sample.decode("cp1252", errors="replace")):
        return "cp1252"

    from charset_normalizer import from_bytes

    fitting = from_bytes(sample, cp_isolation=_CODE_PAGES)
    # Excel saves in its machine's code page, which is likely to be this machine's.
    own = codecs.lookup(locale.getencoding()).name
    if any(own in match.could_be_from_charset for match in fitting):
        return own
    if (best := fitting.best()) is None:
        raise InputError(f"{source} is not a table, or its text encoding is unknown. {_REMEDY}")
    # A few characters of Chinese, Japanese or Korean are as valid in one's code page as in another's.
    rivals = [
        match.encoding
        for match in fitting
        if match.multi_byte_usage and match.chaos <= best.chaos and match.coherence >= best.coherence
    ]
    if best.multi_byte_usage and _NOT_EAST_ASIAN.search(str(best)):
        rivals = [page for page in _EAST_ASIAN if not _NOT_EAST_ASIAN.search(sample.decode(page, "replace"))]
        if len(rivals) == 1:
            return rivals[0]
        rivals = rivals or list(_EAST_ASIAN)
    if len(rivals) > 1:
        raise InputError(f"{source} is not UTF-8, and its encoding could be {' or '.join(rivals)}. {_REMEDY}")
    return best.encoding
