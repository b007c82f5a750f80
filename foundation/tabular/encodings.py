"""Which encoding a text file has.

Unicode marks itself. A code page does not, and statistics fail on the few accented words of a
typical file, so each candidate is judged by whether it spells words that some language could have.
"""

import codecs
import re
import unicodedata
from functools import cache
from itertools import islice, pairwise

from django.utils.translation import gettext as _

from foundation.tabular.findings import (
    Remark,
    Unreadable,
    Unsettled,
    bad_character_in_line,
    question,
    quoted,
)

# In order of how often they are met.
CODE_PAGES = {
    "cp1252": "Windows-1252 (Western)",
    "cp850": "DOS 850 (Western)",
    "cp437": "DOS 437 (US)",
    "cp1250": "Windows-1250 (Central European)",
    "cp852": "DOS 852 (Central European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp866": "DOS 866 (Cyrillic)",
    "cp1254": "Windows-1254 (Turkish)",
    "cp1257": "Windows-1257 (Baltic)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1255": "Windows-1255 (Hebrew)",
    "cp1256": "Windows-1256 (Arabic)",
    "cp874": "Windows-874 (Thai)",
    "cp932": "Shift JIS (Japanese)",
    "gbk": "GBK (Simplified Chinese)",
    "cp950": "Big5 (Traditional Chinese)",
    "cp949": "Windows-949 (Korean)",
    "mac_roman": "Mac Roman",
}
ENCODINGS = {"utf-8": "UTF-8", "utf-16": "UTF-16", **CODE_PAGES}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ALPHABETS = [
    frozenset(letters)
    for letters in (
        *("äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíóúüñºª", "áâãàçéêíóôõúºª", "àèéìíòóùú", "åäöé"),
        *("æøåé", "áéíóúýþæöð", "àçèéíïòóúü", "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "čćđšž"),
        *("áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţșț", "çğıöşüâî\u0307", "äöõüšž", "µ"),
        *("ąčęėįšųūž", "āčēģīķļņšūž"),
    )
]
_WORDS_OF_ONE_LETTER = frozenset("àáåèéíóøöµºª")
_SIGNS = frozenset("€£¥¢§©®™°±²³¼½¾×·•–—…‘’“”„«»¿¡´№\xa0\u3000、。・（）")
_SIGNS_IN_WORDS = frozenset("’–—´·×®™…\xa0\u3000、。・（）")
_SCRIPTS = {"HIRAGANA": "CJK", "KATAKANA": "CJK", "KATAKANA-HIRAGANA": "CJK", "IDEOGRAPHIC": "CJK"}

_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
# No byte below 0x30 is ever the second half of a character.
_TOKEN = re.compile(rb"[\x30-\x3a\x3c-\xff]{1,200}")
_LETTERS = re.compile(r"[^\W\d_²³¼½¾]+")
_SAMPLE_WORDS = 300


def detect_encoding(data: bytes, chosen: str = "") -> tuple[str, Remark | None]:
    """An encoding that decodes all of `data`, with a remark if it had to be inferred."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    if encoding := marked or chosen or _unmarked_utf16(data):
        _require_decodable(data, encoding)
        return encoding, None
    if (position := data.find(b"\x00")) >= 0:
        raise bad_character_in_line(data.count(b"\n", 0, position) + 1)
    if _first_bad_byte(data, "utf-8") is None:
        return "utf-8", None

    words = _sample(data)
    in_utf8 = [word for word in words if _first_bad_byte(word, "utf-8") is None]
    if len(in_utf8) * 2 >= len(words):
        _require_decodable(data, "utf-8")

    encoding = _code_page(data, words)
    message = _("The file does not name its encoding. It was read as %(name)s, as in %(word)s.")
    example = quoted(words[0].decode(encoding, "replace"))
    return encoding, Remark(message % {"name": CODE_PAGES[encoding], "word": example}, "encoding")


def _unmarked_utf16(data: bytes) -> str:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) * 8 < min(len(data), 2000) or min(even, odd) * 4 >= max(even, odd):
        return ""
    return "utf-16-le" if odd > even else "utf-16-be"


def _first_bad_byte(data: bytes, encoding: str) -> int | None:
    """In pieces, because 50 MB of bytes can be 200 MB of text."""
    # The decoder that drops a byte-order mark does not count it in an error's position.
    decoder, size = codecs.getincrementaldecoder(encoding.removesuffix("-sig"))(), 1 << 20
    for start in range(0, len(data), size):
        try:
            decoder.decode(data[start : start + size], final=start + size >= len(data))
        except UnicodeError as error:
            return start + getattr(error, "start", 0)
    return None


def _require_decodable(data: bytes, encoding: str) -> None:
    try:
        # Python also has codecs, such as "zip", that are not for text. This refuses them.
        b"    ".decode(encoding, "ignore")
    except (LookupError, ValueError):
        message = _("%s is not an encoding. Try one such as utf-8, cp1252 or cp850.")
        raise Unsettled([question("encoding", "unknown", message % quoted(encoding))]) from None

    if (position := _first_bad_byte(data, encoding)) is not None:
        message = _(
            "Line %(line)d has bytes that are not %(name)s. The file is damaged or mixes "
            "encodings. Save it again as CSV UTF-8."
        )
        name = ENCODINGS.get(encoding.removesuffix("-sig"), encoding)
        line = data.count(b"\n", 0, position) + 1
        raise Unreadable("bad_encoding", message % {"line": line, "name": name})


def _sample(data: bytes) -> list[bytes]:
    """Distinct words that have a byte beyond ASCII."""
    words: dict[bytes, None] = {}
    position = 0
    for _attempt in range(20 * _SAMPLE_WORDS):
        if len(words) >= _SAMPLE_WORDS or not (high := _HIGH_BYTE.search(data, position)):
            break
        tokens = _TOKEN.finditer(data, max(position, high.start() - 40))
        token = next(each for each in tokens if each.end() > high.start())
        words[token[0]], position = None, token.end()
    return list(words)


def _code_page(data: bytes, words: list[bytes]) -> str:
    readings: dict[tuple[str, ...], str] = {}
    for name in CODE_PAGES:
        reading = tuple(word.decode(name, "replace") for word in words)
        if reading not in readings and _first_bad_byte(data, name) is None:
            readings[reading] = name

    oddities = {name: sum(map(_is_odd, reading)) for reading, name in readings.items()}
    fewest = min(oddities.values())
    best = [name for name, count in oddities.items() if count == fewest]
    if fewest * 3 <= len(words):
        # Nearly every such file is Western, so that reading stands unless another is better.
        if len(best) == 1 or best[0] in ("cp1252", "cp850", "cp437"):
            return best[0]
        if leader := _most_like_a_language(words, best):
            return leader

    word = max(words, key=lambda each: len({each.decode(name, "replace") for name in best}))
    choices = (f"{name}: {quoted(word.decode(name, 'replace'))}" for name in islice(best, 5))
    message = _("The file does not name its encoding. Choose the one that reads right (%s).")
    raise Unsettled([question("encoding", "ambiguous", message % "; ".join(choices))])


def _most_like_a_language(words: list[bytes], candidates: list[str]) -> str:
    from charset_normalizer import from_bytes  # Only a rare file needs its tables.

    matches = from_bytes(b" ".join(words), cp_isolation=candidates, preemptive_behaviour=False)
    ranked = sorted(matches, key=lambda match: -match.coherence)
    scores = [match.coherence for match in ranked] + [0.0, 0.0]
    is_clear = scores[0] >= 0.5 and scores[0] - scores[1] >= 0.2
    return ranked[0].encoding if is_clear and ranked[0].encoding in candidates else ""


def _is_odd(token: str) -> bool:
    for index, character in enumerate(token):
        if character.isascii() or character.isalpha() or unicodedata.category(character) == "Mn":
            continue
        before, after = token[index - 1 : index].isalpha(), token[index + 1 : index + 2].isalpha()
        if character not in _SIGNS or (before and after and character not in _SIGNS_IN_WORDS):
            return True
        if (after and character in "£¥¢§²³¼½¾±") or (before and character in "„¿¡±§"):
            return True
    return any(_is_odd_word(word) for word in _LETTERS.findall(token) if not word.isascii())


def _is_odd_word(word: str) -> bool:
    for first, second in pairwise(word):
        changes_case = first.islower() and first not in "ßµ" and second.isupper()
        if changes_case and not (first + second).isascii():
            return True
    if len(word) > 2 and word[:2].isupper() and not word[1].isascii() and word[2:].islower():
        return True

    scripts = set(map(_script, word))
    if scripts != {"LATIN"}:
        return len(scripts) > 1 or scripts == {"HALFWIDTH"}

    accented = [letter for letter in word.lower() if not letter.isascii()]
    if len(word) == 1:
        return not _WORDS_OF_ONE_LETTER.issuperset(accented)
    return len(accented) == len(word) or not any(each >= set(accented) for each in _ALPHABETS)


@cache
def _script(letter: str) -> str:
    script = "LATIN" if letter in "µºª" else unicodedata.name(letter, "?").split()[0]
    return _SCRIPTS.get(script, script)
