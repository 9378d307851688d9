"""Merged cells: a file stores the value once, but the sheet shows it for every cell covered.

>>> grid = [["Name", "x", "y"], ["s1", "1", ""]]
>>> spread(grid, [((1, 1), (1, 2))]), grid[1]
([((1, 1), (1, 2))], ['s1', '1', '1'])
"""

from itertools import zip_longest

from popmatch.base.limits import check_limit
from popmatch.formats.workbooks.survey import Area


def spread(grid: list[list[str]], merged: list[Area]) -> list[Area]:
    """Copy each merged value into the cells that it covers, and return the areas that gained.

    Merging is also used for looks. So rows and columns with nothing of their own stay empty, and
    so do the cells beside a title, or beside a heading over several columns.
    """
    if not merged:
        return []
    used = [any(column) for column in zip_longest(*grid)]
    counts = [len(row) - row.count("") for row in grid]
    areas = []
    for area in merged:
        (top, left), (bottom, right) = area
        if top < len(grid) and left < len(grid[top]) and grid[top][left]:
            rows, columns = range(top, bottom + 1), range(left, right + 1)
            areas.append((area, rows[: len(grid) - top], columns[: len(used) - left]))
    check_limit("cells", sum(len(rows) * len(columns) for _, rows, columns in areas))
    banners = {
        rows[0]
        for _, rows, columns in areas
        if not _is_number(grid[rows[0]][columns[0]]) and sum(used[c] for c in columns) > 1
    }
    headings = next((r for r, n in enumerate(counts) if n > 1 and r not in banners), len(grid))
    gained = []
    for area, rows, columns in areas:
        top, left = area[0]
        value = grid[top][left]
        across = counts[top] > 1 and (top > headings or _is_number(value))
        cells = [
            (row, column)
            for row in rows
            for column in (columns if across else columns[:1])
            if counts[row] and used[column]
        ]
        for row, column in cells:
            grid[row][column] = value
        if len(cells) > 1:
            gained.append(area)
    return gained


def _is_number(text: str) -> bool:
    return text.removeprefix("-").replace(".", "", 1).isdecimal()
