"""Finds out how the bytes of text files spell their characters."""

import codecs
import re

from scc_kit.core.cells import Row, warn
from scc_kit.files.grid import refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# What Excel writes as plain "CSV" around the world. Of two that read equally well, the earlier is taken.
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1256", "cp1255", "cp1257", "cp850")
_CODE_PAGES_EAST = ("cp932", "cp949", "gb18030", "cp950", "cp874")
_SAMPLE_WORDS = 500


def decode(files: dict[str, bytes], encoding: str | None = None) -> dict[str, str]:
    """The text of each file. Those that are not Unicode share one code page, so that their names match."""
    if encoding is not None:
        try:
            b"text".decode(encoding, "ignore")
        except LookupError:
            raise ValueError(f"There is no encoding '{encoding}'. Try one such as cp1252.") from None
    found = {source: _unicode_form(data) for source, data in files.items()}
    if legacy := {source: data for source, data in files.items() if found[source] is None}:
        encoding = encoding or _guess_code_page(legacy)
    texts = {}
    for source, data in files.items():
        own = found[source] or str(encoding)
        try:
            texts[source] = data.decode(own)
        except UnicodeDecodeError as error:
            row = data.count(b"\n", 0, error.start) + 1
            message = f"a character here is not {own}. Save the file as CSV UTF-8."
            raise refusal(source, message, row) from None
        if "\0" in texts[source]:
            row = texts[source].partition("\0")[0].count("\n") + 1
            raise refusal(source, "this holds a NUL character, which is not text. Save it as CSV UTF-8.", row)
    return texts


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 10:  # UTF-16 without a mark: half of each Latin character is empty
        return "utf-16-le" if data[1::2].count(0) >= data[::2].count(0) else "utf-16-be"
    foreign = re.findall("[^\0-\x7f]", data.decode("utf-8", "surrogateescape"))
    stray = sum("\udc80" <= letter <= "\udcff" for letter in foreign)
    return "utf-8" if 2 * stray <= len(foreign) else None  # a few stray bytes are reported by their row


def _guess_code_page(files: dict[str, bytes]) -> str:
    """A code page leaves no mark in a file, so the guess is always announced."""
    from charset_normalizer import from_bytes

    cells = dict.fromkeys(re.split(rb'[,;\t\r\n"]+', b"\n".join(files.values())))
    foreign = [cell for cell in cells if not cell.isascii()]
    sample = b" ".join(foreign[:_SAMPLE_WORDS])
    pages = [page for page in _CODE_PAGES + _CODE_PAGES_EAST if _can_decode(b" ".join(foreign), page)]
    # The library needs more text than a few names, so it only decides between readings that look like words.
    oddities = {page: _oddities(sample.decode(page)) for page in pages}
    likely = [page for page in pages if oddities[page] == min(oddities.values())]
    best = None if likely[0] == "cp1252" else from_bytes(sample, cp_isolation=likely).best()
    page = best.encoding if best is not None and best.coherence else likely[0]
    message = (
        f"this is not UTF-8, and was read as {page}, which gives '{foreign[0].decode(page)[:40]}'. "
        "If that is wrong, save it as CSV UTF-8 or name its encoding."
    )
    warn(Row(", ".join(files)), None, message)
    return page


def _can_decode(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True


_ODD = re.compile(
    r"[\u00c0-\u024f]{3,}"  # a run of accented Latin letters
    r"|[\u00c0-\u06ff]·|·[\u00c0-\u06ff]"  # half of an East Asian character, read as a dot
    r"|[a-z][\u0370-\ud7ff]|[\u0370-\ud7ff][a-z]"  # two scripts in a word
    r"|[\uac00-\ud7a3][\u4e00-\u9fff]|[\u4e00-\u9fff][\uac00-\ud7a3]"
    r"|[a-zß-ÿ][À-Þ]|[а-я][А-Я]|[α-ω][Α-Ω]"  # a capital after a small letter
    r"|[^\w\s\x20-\x7e°–—‘’“”„«»€£§×·]"  # a rare sign
    r"|[¹³¼½¾ªƒˆðþÐÞ\u0402-\u040f\u0452-\u045f\uff61-\uff9f]"  # a rare letter
)


def _oddities(text: str) -> int:
    return sum(map(len, _ODD.findall(text)))
