"""TOML as it is typed, to plain data and the line of each key.

tomllib does the parsing. One pass before it notes the lines, which tomllib does not keep, and
mends the slips that have only one meaning: curly quotes, a missing pair of quotes, a Windows path,
a name such as 1.4D. Mending keeps each statement on its line. At anything else the pass stops, and
tomllib names the place.
"""

import re
import tomllib
from contextlib import suppress
from typing import Any

from eso.case import limits
from eso.case.issues import InputIssue, KeyPath, excerpt
from eso.errors import InputError

_SPACE = r"(?:[^\S\n]|[\u200b-\u200f\u2060])"
# Some branch matches at every place, so this never backtracks. It has no possessive quantifiers,
# which Python 3.11.2, that of Debian 12, matches wrongly.
_TOKEN = re.compile(
    rf"""{_SPACE}*(?:\#[^\n]*)?(
        \"\"\"(?:[^"\\]|\\.|"(?!""))*(?:"{{3,5}})?  | '''(?:[^']|'(?!''))*(?:'{{3,5}})?
      | "(?:[^"\\\n]|\\[^\n])*"?                    | '[^'\n]*'?
      | [“”„«][^“”»"\n]*[“”»"]?                     | [‘’‚][^‘’'\n]*[‘’']?
      | [\[\]{{}}=,\n]
      | (?:[^\[\]{{}}=,\n\#"']|(?<!\.)(?<!\.[ ])["'])+
      | \Z
    )""",
    re.VERBOSE | re.DOTALL,
)
_DIGITS = "[0-9](?:_?[0-9])*"
_LITERAL = re.compile(
    rf"[+-]?(?:inf|nan|(?:0|(?!0){_DIGITS})(?:\.{_DIGITS})?(?:[eE][+-]?{_DIGITS})?)|true|false"
)
_QUOTES = tuple("\"'“”„«‘’‚")
_PUNCTUATION = {*"[]{}=,\n", ""}
_LONGEST_NUMBER = 80  # characters; Python refuses to convert a very long integer


class _Unexpected(Exception):
    pass


class _TooDeep(Exception):
    pass


def parse(text: str, source: str) -> tuple[dict[str, Any], dict[KeyPath, int]]:
    scanner = _Scanner(text)
    try:
        return tomllib.loads(scanner.mended()), scanner.lines
    except (_TooDeep, RecursionError):
        text = f"Brackets or dotted keys are nested more than {limits.NESTING} deep."
        problem = InputIssue((), text, "Close each bracket that you open.", line=scanner.line)
    except ValueError as error:
        problem = _diagnosis(str(error), text, scanner)
    raise InputError(f"{source}, line {problem.line}: {problem.message}", [problem])


def mended(text: str) -> str:
    """Strict TOML without comments, with each statement on the line where it began."""
    return _Scanner(text).mended()


def comments(text: str) -> list[tuple[int, str]]:
    """Each comment, from its #, with its line."""
    found, line = [], 1
    for match in _TOKEN.finditer(text):
        _, sign, words = text[match.start() : match.start(1)].partition("#")
        if sign:
            found.append((line, sign + words.rstrip()))
        line += match[1].count("\n")
    return found


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        self.lines: dict[KeyPath, int] = {}
        self.line = 1
        self.statement = 1  # the line on which the current statement began
        self.stopped = False
        self._tokens = _TOKEN.finditer(text)
        self._match = next(self._tokens)
        self._token = self._match[1]
        self._table: KeyPath = ()
        self._counts: dict[KeyPath, int] = {}

    def mended(self) -> str:
        done: list[str] = []
        while self._token:
            self.statement, start = self.line, self._match.start()
            try:
                statement = self._statement()
            except _Unexpected:
                # Broken beyond mending: the rest of its line is enough for tomllib to refuse.
                self.stopped = True
                end = self.text.find("\n", self._match.start(1))
                return "".join(done) + self.text[start : end if end >= 0 else None]
            done.append(statement + "\n" * (self.line - self.statement - statement.count("\n")))
        return "".join(done)

    def _take(self, expected: str | None = None) -> str:
        token = self._token
        if expected is not None and token != expected:
            raise _Unexpected
        if token:
            self.line += token.count("\n")
            self._match = next(self._tokens)
            self._token = self._match[1]
        return token

    def _skip_lines(self) -> None:
        while self._token == "\n":
            self._take()

    def _statement(self) -> str:
        if self._token == "\n":
            return self._take()
        statement = self._heading() if self._token == "[" else self._pair(self._table, True)
        return statement + (self._take("\n") if self._token else "")

    def _heading(self) -> str:
        self._take()
        many = self._token == "[" and bool(self._take())
        names = self._key()
        if many:  # [[Load]] and [[load]] are one list, in the file's order
            names = [name.lower() for name in names]
        for _ in range(1 + many):
            self._take("]")
        path: KeyPath = ()
        for depth, name in enumerate(names, 1):
            path = self._note((*path, name))
            if many and depth == len(names):
                self._counts[path] = self._counts.get(path, -1) + 1
            if path in self._counts:
                path = self._note((*path, self._counts[path]))
        self._table = path
        return "[" * (1 + many) + ".".join(map(quoted, names)) + "]" * (1 + many)

    def _pair(self, path: KeyPath, whole_line: bool = False) -> str:
        names = self._key()
        for name in names:
            path = self._note((*path, name))
        self._take("=")
        return f"{'.'.join(map(quoted, names))}={self._value(path, whole_line)}"

    def _note(self, path: KeyPath) -> KeyPath:
        if len(path) > limits.NESTING:
            raise _TooDeep
        self.lines.setdefault(path, self.line)
        return path

    def _key(self) -> list[str]:
        names = []
        while self._token not in _PUNCTUATION:
            token = self._take()
            if token.startswith(_QUOTES):
                names.append(_unquoted(_string(token)))
            elif re.search(r"[0-9]\.[0-9]", token):  # 1.4D names a combination; it is not 1 . 4D
                names.append(token.strip())
            else:
                names += [name.strip() for name in token.split(".") if name.strip()]
        if not names:
            raise _Unexpected
        if len(names) > limits.NESTING:
            raise _TooDeep
        return names

    def _value(self, path: KeyPath, whole_line: bool = False) -> str:
        if self._token in ("[", "{"):
            return self._brackets(path)
        if self._token in _PUNCTUATION:
            raise _Unexpected
        if self._token.startswith(_QUOTES):
            is_path = str(path[-1]).lower() in ("file", "dxf")
            return _string(_with_slashes(self._take()) if is_path else self._take())
        start, word = self._match.start(1), self._take()
        if whole_line and self._token not in ("\n", ""):  # a comma here may be a decimal comma
            while self._token not in ("\n", ""):
                end = self._match.end()
                self._take()
            word = self.text[start:end]
        word = word.strip()
        if str(path[0]).lower() == "project":  # all text: job 24.10 keeps its zero
            return quoted(word)
        return word if len(word) < _LONGEST_NUMBER and _LITERAL.fullmatch(word) else quoted(word)

    def _brackets(self, path: KeyPath) -> str:
        opening = self._take()
        closing = "]" if opening == "[" else "}"
        items: list[str] = []
        self._skip_lines()
        while self._token != closing:
            if opening == "[":
                items.append(self._value(self._note((*path, len(items)))))
            else:
                items.append(self._pair(path))
            self._skip_lines()
            if self._token != closing:
                self._take(",")
                self._skip_lines()
        self._take()
        return opening + ",".join(items) + closing


def quoted(text: str) -> str:
    """The text as a TOML string."""
    text = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + re.sub(r"[\x00-\x1f\x7f]", lambda m: f"\\u{ord(m[0]):04x}", text) + '"'


def _string(token: str) -> str:
    if token[0] not in "\"'":
        if len(token) < 2 or token[-1] not in "“”»‘’\"'":
            raise _Unexpected
        return quoted(token[1:-1])
    if token.startswith(('"""', "'''")):
        return token
    if len(token) < 2 or token[-1] != token[0]:
        closed = re.fullmatch(r"([^“”‘’]*)[“”‘’]\s*(#.*)?", token[1:])
        if not closed:
            raise _Unexpected
        return quoted(closed[1])
    return token


def _with_slashes(token: str) -> str:
    r"""In "C:\new\test.dxf", nobody means a new line and a tab."""
    if not token.startswith('"'):
        return token
    token = re.sub(r'^"\\{2,}', '"//', token)
    return re.sub(r"\\{2,}|\\(?!u[0-9a-fA-F]{4})", "/", token)


def _unquoted(string: str) -> str:
    with suppress(tomllib.TOMLDecodeError):
        return str(tomllib.loads(f"key = {string}")["key"])
    raise _Unexpected


def _diagnosis(error: str, text: str, scanner: _Scanner) -> InputIssue:
    """Where the text stops being TOML, and the likely cause in a user's words."""
    lines = text.split("\n")
    place = re.search(r"\(at line (\d+),", error)
    number = int(place[1]) if place else scanner.statement
    at_stop = scanner.stopped and number >= scanner.statement
    number = min(scanner.line if at_stop else number, len(lines))
    line = lines[number - 1].strip()
    if at_stop and number > scanner.statement:
        cause = (
            f"The list or table that starts on line {scanner.statement} lacks a comma between "
            "two items, or its closing bracket."
        )
    else:
        cause = _cause(error, line)
    shown = f" at {excerpt(line, 70)}" if line else ""
    return InputIssue((), f"The file is not valid TOML{shown}.", cause, line=number)


def _cause(error: str, line: str) -> str:
    code = line[:1000].split("#")[0]
    if re.search("twice|overwrite|mutate|redefine|Duplicate", error):
        if code.startswith("["):
            return (
                "This table is given twice. Join the two or, for a list such as [[load]] or "
                "[[support]], use double brackets every time."
            )
        return "This key is given twice. Remove one, or add the heading that is missing above it."
    if re.search("Unescaped|hex value|Escaped", error):
        return "A backslash in double quotes starts an escape. Use single quotes, or /."
    if re.search(r"=\s*[+-]?[0-9]+,[0-9]", code):
        return "It seems to have a decimal comma. Write a decimal point, as in 12.5."
    if code.count('"') % 2:
        return "A quote is not closed. To write inches or feet in a string, use in and ft."
    if any(code.count(a) != code.count(b) for a, b in ("[]", "{}")):
        return "Its brackets do not pair up."
    if re.search(r"=\s*#[0-9]", line):
        return 'A # starts a comment. Put a bar size in quotes, as in "#8".'
    if re.search(r"=.*\]\s*[^\W\d]", code):
        return 'A unit goes with each value, as in [0, "-97.5 kN"], and not after the list.'
    if re.search(r"=\s*$", code):
        return "The key has no value. Give one, or remove the line."
    if re.match(r"//|;|%|--", code):
        return "A comment starts with #."
    if "=" not in code and not code.startswith("["):
        return "Write each line as key = value, or start it with # if it is a comment."
    return f"{error.split(' (at ')[0]}. Check its commas, quotes and brackets."
