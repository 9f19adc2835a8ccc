"""Telling which Windows code page a file is in, since it does not say."""

import codecs
import re
from itertools import islice

CODE_PAGES = {
    "cp1250": "Windows-1250 (Central European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1252": "Windows-1252 (Western European)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1254": "Windows-1254 (Turkish)",
    "cp1255": "Windows-1255 (Hebrew)",
    "cp1256": "Windows-1256 (Arabic)",
    "cp1257": "Windows-1257 (Baltic)",
    "cp874": "Windows-874 (Thai)",
    "cp932": "Windows-932 (Japanese)",
    "gb18030": "Windows-936 (Simplified Chinese)",
    "cp949": "Windows-949 (Korean)",
    "big5hkscs": "Windows-950 (Traditional Chinese)",
}
_WESTERN = "cp1252"
_NEAR_TIE = 0.8  # of the best score: a few names say little, and Western text is the commonest
_SYMBOL_IN_WORD = re.compile(rb"[\xa1\xa3\xa5\xaa\xaf\xb3\xb9\xbc\xbe][a-z]")
_SAMPLED_LINES = 2000


def is_code_page(data: bytes) -> bool:
    """Return whether the bytes are in a code page, as opposed to damaged UTF-8."""
    valid = data.decode("utf-8", "ignore")
    faulty_bytes = len(data) - len(valid.encode())
    accented = len(valid) - len(valid.encode("ascii", "ignore"))
    return faulty_bytes > accented and not data.startswith(codecs.BOM_UTF8)


def likeliest_code_page(data: bytes) -> str:
    """Return the key in `CODE_PAGES` under which the text reads most like a language."""
    import chardet  # slow to import, and seldom needed

    header, *lines = data.splitlines(keepends=True)
    accented = (line for line in lines if not line.isascii())
    sample = header + b"".join(islice(accented, _SAMPLED_LINES))
    guesses = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=CODE_PAGES, compat_names=False
    )
    scores = {
        name: guess["confidence"]
        for guess in guesses
        if (name := guess["encoding"]) is not None and name in CODE_PAGES and _decodes(data, name)
    }
    best = max(scores, key=scores.__getitem__, default=_WESTERN)
    if _WESTERN not in scores or _SYMBOL_IN_WORD.search(sample):
        return best
    differing = set(sample.decode(best, "replace")) - set(sample.decode(_WESTERN, "replace"))
    return best if len(differing) > 1 and scores[_WESTERN] < _NEAR_TIE * scores[best] else _WESTERN


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
