"""What stands above the data: titles, comments, a header and its units.

A first value that passed for a title would take a site from the lattice, and change the level that continues for ever.
So a line is skipped in silence only if it reads as a title, and stands where one may.
"""

import re

from ...support.errors import InputError
from ..columns import PROFILE, is_header, role_in, role_of, wanted_from
from .lines import Line, cells_of, is_row_of_numbers, words_of
from .numbers import MISSING, is_number

Header = tuple[list[str], tuple[str, ...]]  # the columns' names, and warnings about the lines that were skipped

SCALE = re.compile(r"(\d\.\d+e[+-]\d+)\s*\*")  # MATLAB's common factor
COLUMNS = re.compile(r"Columns? \d+( (through|and|to) \d+)?:?")
ASSIGNMENT = re.compile(r"(?P<name>[A-Za-z_]\w*)\s*=\s*(?P<rest>.*)")
_PANDAS_WITH_INDEX = re.compile(r"([,;\t])0(\1\d+)*")
_DATE = re.compile(r"\d{4}([-/.])\d\d?\1\d\d?(T[\d:.+Z-]+)?|\d\d?([-/.])\d\d?\3(\d{4}|(?<!\.)\d\d)")
_SETTING = re.compile(r"[^\W\d][^=]*(=|: ).*|.*[^\W\d].*[^\W\d].*:")  # "dt = 0.1", "date: today", "values:"
_CALL = re.compile(r"[\w.]+(\([^()]*\d[^()]*\)|\[[^\[\]]*\d[^\[\]]*\])")  # sech(3), Sqrt[2]
_CONSTANTS = re.compile(r"pi|π|true|false|nan|inf(inity)?|(err|fehler)\w*:\d+|[EI]", re.IGNORECASE)
_HEDGES = re.compile(r"about|approx\w*|around|ca|circa|roughly|nearly|over|under|minus|plus|etwa", re.IGNORECASE)
_SYMBOL = (
    r"[pnuµμmcdkMG]?(m|s|g|N|J|W|V|A|K|Hz|Pa|rad|mol|eV|L|T|C)"
    r"|min|h|hr|sec(ond)?s?|radians?|deg(ree)?s?|°[CF]?|met(er|re)s?|volts?"
)
_UNIT = re.compile(
    rf"|\(.*\)|\[.*\]|[-–%]|a\.? ?u\.?|arb\.?( units?)?|units?|dimensionless|index|sites?"
    rf"|(1/)?({_SYMBOL})(\^?-?\d|[²³])?([ */·.]({_SYMBOL})(\^?-?\d|[²³])?)*"
)
_COLUMN_LIST = re.compile(r"^(col(umn)?s?|fields?|format|variables|header|data|order)\b[^:=]*[:=]\s*", re.IGNORECASE)
_ERROR_CELL = re.compile(r"#[^\s#\d.+-]\S*")  # a spreadsheet's, in any language: #NV, #¡REF!, #ИМЯ?


def first_data_line(lines: list[Line]) -> int:
    """The index of the first line of data. Each line above it is a comment, a title, a header or units."""
    for index, line in enumerate(lines):
        if line.is_comment or SCALE.fullmatch(line.text) or COLUMNS.fullmatch(line.text):
            continue
        has_index = index + 1 < len(lines) and not lines[index + 1].text.startswith((",", ";", "\t"))
        if has_index and _PANDAS_WITH_INDEX.fullmatch(line.text):
            continue
        assigned = ASSIGNMENT.fullmatch(line.text)
        if assigned and len(words_of(assigned["rest"])) > 1 and all(map(is_number, words_of(assigned["rest"]))):
            return index
        if is_row_of_numbers(line.text) or (index and _is_row_with_remarks(line, lines[index - 1])):
            return index
        if not (index and _are_units(line.text)):
            require_title(line)
    last = f" (line {lines[-1].number}: {lines[-1].text!r:.40})" if lines else ""
    raise InputError(f"it holds no row of numbers{last}")


def require_title(line: Line) -> None:
    if not _reads_as_title(line.text):
        raise InputError(f"{line.quoted} is neither a header nor a row of numbers; if it is a title, start it with #")


def is_error_cell(line: Line) -> bool:
    """Whether a comment among the data is really a spreadsheet's error cell: a # that is joined to a word."""
    cells = words_of(line.text)
    return bool(_ERROR_CELL.fullmatch(cells[0])) and all(is_number(c) or _ERROR_CELL.fullmatch(c) for c in cells[1:])


def header_of(above: list[Line], first_row: Line, delimiter: str | None, shape: tuple[int, int]) -> Header:
    """The header: the nearest line or comment that names a known column, or else the last title if it fits."""
    for index in reversed(range(len(above))):
        is_units = index and _are_units(above[index].text) and _known_names(above[index - 1], delimiter, shape)
        if not is_units and (names := _known_names(above[index], delimiter, shape)):
            _require_only_units(above[index], above[index + 1 :])
            return names, ()
    titles = [line for line in above if not line.is_comment]
    if len(titles) > 1 and _are_units(titles[-1].text):
        titles.pop()
    warnings = _warnings(titles, above[-1] if above else None, first_row, shape[1])
    for line in (*titles[-1:], *above[-1:]):
        names = _cells(line, delimiter)
        is_set_apart = delimiter is None and shape[1] > 1 and first_row.number > above[-1].number + 1
        is_named = len(set(map(role_in, names)) - {None}) > 1 or bool(_COLUMN_LIST.match(line.text.lstrip("#%!/ ")))
        if len(names) == shape[1] and (is_named or not (line.is_comment or is_set_apart)):
            return names, warnings
    return [], warnings


def _reads_as_title(text: str) -> bool:
    words = words_of(text)
    if not words:
        return False
    numbers = sum(map(is_number, words))
    if _DATE.fullmatch(words[0]) or (words[0] == "i" and is_header(words[1:])):  # which is then no imaginary unit
        return True
    if numbers > 2 and 2 * numbers > len(words):
        return False
    if setting := _SETTING.fullmatch(text):
        return not (setting[1] and words[0] == "u" and numbers == 1)
    rest = words_of(_CALL.sub(lambda call: "u" if role_in(call[0]) else " 0 ", text))
    names = [word for word in rest if _is_name(word)]
    if not _is_name(rest[0]):  # it starts as a value would
        is_count = re.fullmatch(r"\d+(-?[^\W\d]\S*)?|\W+", words[0]) and not MISSING.fullmatch(words[0])
        is_prose = len(names) > is_number(words[0]) and not re.search("[,;\t|]", text) and not _are_units(names[0])
        return bool(is_count and is_prose and re.search(r"[^\W\d]{3}", " ".join(names)))
    if len(names) == 1 < len(rest) and any(re.search(r"\d", word) for word in rest[1:]):  # "Run 3", "about 1.25"
        is_serial = all(re.fullmatch(r"\(?#?\d+\)?|\d{4}-\d\d-\d\d", word) for word in rest[1:])
        return is_serial and len(names[0]) > 2 and not _HEDGES.fullmatch(names[0].rstrip("."))
    return True


def _is_name(word: str) -> bool:
    """Whether a word starts with a letter, and is no constant, formula or mistyped number."""
    bare = word.strip("()[]{}<>$*=~_-")
    is_slip = re.fullmatch(r"[^\W\d]?\W*\d*[.,]\d.*", bare)
    parts = [part for part in re.split(r"[-+*/^()]", bare) if part]
    is_value = all(is_number(part) or _CONSTANTS.fullmatch(part) for part in parts) or MISSING.fullmatch(word)
    return bool(re.match(r"[^\W\d]", bare)) and not (is_slip or is_value)


def _is_row_with_remarks(line: Line, header: Line) -> bool:
    """Whether a line under a header is data with some text in it, and not a title with numbers in it."""
    cells, names = words_of(line.text), words_of(header.text)
    known = sum(bool(role_of(name)) for name in names) if wanted_from(names) == PROFILE else len(names)
    is_under_header = known > 1 or (known == 1 and any(mark in header.text and mark in line.text for mark in ",;\t"))
    may_start_with_text = known > 1 and not header.is_comment
    return is_under_header and any(map(is_number, cells if may_start_with_text else cells[:1]))


def _are_units(text: str) -> bool:
    cells = re.split(r"[,;\t|]", text) if re.search(r"[,;\t|]", text) else re.findall(r"\(.*?\)|\[.*?\]|\S+", text)
    cells = [cell.strip(" \"'") for cell in cells]
    has_number = any(is_number(cell.strip("()[]")) and cell not in ("[1]", "(1)") for cell in cells)
    return any(cells) and cells != ["-"] and not has_number and all(map(_UNIT.fullmatch, cells))


def _cells(line: Line, delimiter: str | None) -> list[str]:
    text = line.text.lstrip("#%!/ ") if line.is_comment else line.text.rstrip("=: ")
    text = _COLUMN_LIST.sub("", text)
    text = re.sub(r"(?<![\w(\[])(\d+[:=.)]|\(\d+\)|\[\d+\])\s*(?=[^\W\d])", "", text)  # "1:t 2:left"
    mark = next((m for m in (delimiter or "") + ";\t|," if m in re.sub(r"\(.*?\)|\[.*?\]", "", text)), None)
    if mark is None:
        return [cell.strip("\"'") for cell in re.findall(r'"[^"]*"|\S+(?:\s+(?:\(.*?\)|\[.*?\]))?', text)]
    return cells_of(re.sub(r"\([^()]*\)", lambda part: part[0].replace(mark, " "), text), mark)


def _known_names(line: Line, delimiter: str | None, shape: tuple[int, int]) -> list[str]:
    (height, width), names = shape, _cells(line, delimiter)
    fits = len(names) == width or (len(names) == 1 and height == 1)
    is_delimited = delimiter is not None and delimiter in line.text and not line.is_comment  # a wrong width is an error
    if (any(map(role_of, names)) or wanted_from(names) != PROFILE) and (fits or is_delimited):
        return names
    if len(names) == width - 1 and all(map(role_of, names)) and height > 1 and width > 2:
        return ["", *names]  # R and pandas leave the index column without a heading
    return []


def _require_only_units(header: Line, below: list[Line]) -> None:
    for line in below:
        if line.is_comment:
            is_stray = is_error_cell(line) and (not header.is_comment or line.text.isupper())
        else:
            is_stray = not _are_units(line.text)
        if is_stray:
            raise InputError(f"{line.quoted} stands under the header, but is neither units nor a row of numbers")


def _warnings(titles: list[Line], last: Line | None, first_row: Line, width: int) -> tuple[str, ...]:
    """Warn of a skipped line that may be a cell, such as a lone word just above a column with no known header."""
    suspects = []
    if last and last.is_comment and is_error_cell(last) and last.text.isupper() and last.number + 1 == first_row.number:
        suspects.append(last)
    if width == 1 and len(titles) > 1 and titles[-2].number + 2 == titles[-1].number + 1 == first_row.number:
        suspects += [titles[-1]] * all(len(line.text.split()) == 1 for line in titles[-2:])
    return tuple(f"{line.quoted} was skipped, but it may be a value that is missing" for line in suspects)
