"""A warranty (Nevada) chart: a row for each period's shipments, a column for each one's returns."""

import numpy as np

from wearout._base.types import Counts, Flags, Floats
from wearout._files.errors import FileError, name_rows, refusal
from wearout._files.roles.rows import Rows
from wearout._files.roles.sheet import Roles, Sheet
from wearout._files.tables import examples
from wearout._files.words import names, vocabulary
from wearout._files.words.cells import is_blank, is_value, text_of

# A table of returns by period needs so many columns of periods to be recognised.
_LEAST_PERIODS = 3
# Returns that never fall along a row may be running totals if they rise so many times. Fewer rises
# can be chance.
_LEAST_RISES = 4


def recognise(sheet: Sheet) -> Roles | None:
    """Take a column of shipments followed by counts that fill a triangle."""
    if (
        sheet.has_lifetimes
        or sheet.has("weights", "event", "censored")
        or len(sheet.table.rows) < 2
    ):
        return None
    shipped = next(iter(sheet.free_numbers(_is_shipped)), None)
    if shipped is None:
        _refuse_triangle(sheet)
    if shipped is None or len(_periods(sheet, shipped)) < _LEAST_PERIODS:
        return None
    columns = _periods(sheet, shipped)
    empty = [sheet.column(at).where(is_blank) for at in columns]
    if not all(
        blank.all() or sheet.holds_counts(at) for at, blank in zip(columns, empty, strict=True)
    ):
        return None
    if any(names.is_time(sheet.name(at)) or names.is_event(sheet.name(at)) for at in columns):
        return None
    returns = np.nan_to_num(np.column_stack([sheet.peek(at) for at in columns]))
    if _watched(sheet, columns, returns, np.column_stack(empty)) is None:
        return None
    return {"shipped": shipped}


def _refuse_triangle(sheet: Sheet) -> None:
    """Refuse cohorts by period that have no column of shipments."""
    columns = [at for at in sheet.free() if is_value(sheet.name(at))]
    if len(columns) < _LEAST_PERIODS or len(sheet.table.rows) < 2:
        return
    filled = sum(~sheet.column(at).where(is_blank) for at in columns)
    if np.isin(steps := np.diff(filled), (0, -1)).all() and steps.any():
        raise refusal(
            "This seems to be a triangle of cohorts by period, from {} to {}, which does not "
            "tell failures from survivors. If the cells count only failures, put each cohort's "
            "size before them, under 'shipped', and set the option {returns}. Or recast it.{}",
            sheet.quoted(columns[0]),
            sheet.quoted(columns[-1]),
            examples.COUNTS,
        )


def _is_shipped(name: str) -> bool:
    found = names.core(name)
    is_number = names.is_count(name) or found <= vocabulary.THINGS or "service" in found
    return (
        bool(found)
        and (is_number or bool(found & vocabulary.SHIPPED))
        and not found & (vocabulary.PERIODS | {"date"})
    )


def _periods(sheet: Sheet, shipped: int) -> list[int]:
    summaries = {"total", "totals", "sum", "summe", "gesamt"}
    return [at for at in sheet.free(lambda name: not names.core(name) & summaries) if at > shipped]


def _watched(
    sheet: Sheet, columns: list[int], returns: Floats, empty: Flags
) -> tuple[Counts, Counts] | None:
    """Give the first column in which each shipment could come back, and the number of them."""
    n_rows, width = returns.shape
    place = np.arange(width)
    heads = [_period(sheet.name(at)) for at in columns]
    labels = [_period(text_of(cell)) for cell in sheet.table.cells[:, 0].tolist()]
    by_label = len(set(heads)) == width and all(label in heads for label in labels[1:])
    # Columns that count the months in service leave the triangle empty on the right.
    lengths = width - np.argmin(empty[:, ::-1], axis=1)
    shorten = (np.diff(lengths) == -1).any() and np.isin(np.diff(lengths), (0, -1)).all()
    if shorten and (empty == (place >= lengths[:, None])).all():
        return np.zeros(n_rows, np.int64), lengths
    if by_label:
        first = np.array([heads.index(label) if label in heads else -1 for label in labels])
        if first[0] < 0 and first[1] != 0:
            return None
        # Returns begin in the period of shipment if any is recorded then, or else in the next.
        first += int(first[0] < 0 or not returns[np.arange(n_rows), first].any())
    else:
        first = np.arange(n_rows)
    before = place < first[:, None]
    # Without labels to go by, a late first return could as well be a period with no shipment.
    is_staircase = empty[before].all() and not empty[place == first[:, None]].any()
    if returns[before].any() or not (by_label or is_staircase):
        return None
    return first, np.maximum(width - first, 0)


def _period(label: str) -> str:
    """Give "January 2024" and "Jan-24" one spelling."""
    return " ".join(word[-2:] if word.isdecimal() else word[:3] for word in names.words(label))


def read(sheet: Sheet) -> Rows:
    """Age is the number of periods up to the return; the rest are running at the chart's end."""
    columns = _periods(sheet, sheet.roles["shipped"])
    shipped, *read = sheet.read_numbers(map(sheet.column, [sheet.roles["shipped"], *columns]))
    empty = np.column_stack([sheet.column(at).where(is_blank) for at in columns])
    returns = np.where(empty, 0, np.column_stack(read))
    watched = _watched(sheet, columns, np.nan_to_num(returns), empty)
    assert watched is not None
    first, periods = watched
    sheet.spent |= set(sheet.free())
    ages = np.arange(1, len(columns) + 1) - first[:, None]
    inside = (ages >= 1) & (ages <= periods[:, None])
    returns = new_returns(sheet, returns, inside)
    running = shipped - returns.sum(axis=1)
    if (running < 0).any():
        rows = name_rows(sheet.table.rows[running < 0])
        raise FileError(f"More units came back than were shipped in {rows}. Correct the counts.")
    sheet.notes.append(
        "Read as a warranty chart. Ages count its periods, the first with returns as 1, and units "
        "that have not come back are running at the end of the last."
    )
    source = np.concatenate([np.nonzero(inside)[0], np.arange(len(shipped))])
    event = np.concatenate([np.ones(inside.sum()), np.zeros(len(shipped))])
    time = np.concatenate([ages[inside], periods]).astype(float)
    return Rows(source, time, event, weights=np.concatenate([returns[inside], running]))


def new_returns(sheet: Sheet, returns: Floats, inside: Flags) -> Floats:
    """Give each period's own returns, refusing to guess whether growing ones are totals."""
    steps = np.where(inside, np.diff(returns, prepend=0), 0)
    if sheet.options.returns == "cumulative":
        if (fall := (steps < 0).any(axis=1)).any():
            rows = name_rows(sheet.table.rows[fall])
            raise FileError(f"The running total of returns falls in {rows}. Correct the counts.")
        return steps
    rises = np.count_nonzero(steps[:, 1:][inside[:, :-1]] > 0)
    if sheet.options.returns is None and rises >= _LEAST_RISES and not (steps < 0).any():
        raise refusal(
            "The returns never fall along a row. Give {returns:cumulative} if they are running "
            "totals, or {returns:new} if each is its period's own."
        )
    return returns
