"""Every sign that counts for or against a reading, with its weight, in one table.

A sign adds its weight times its strength to the points of a reading. The strength runs from 0 to
1, and is often the part of the rows that show the sign. Where the sentence says "each" or "per",
it is a count. Points are rough log odds, and a lead of less than 1 is a question for the user.

>>> Sign.ROWS_ARE_RANKINGS.weight, Sign.ROWS_ARE_RANKINGS.sentence
(4.3, "each agent's numbers count up from 1")
"""

from collections.abc import Iterator
from enum import Enum, unique
from typing import TypeAlias


@unique
class Sign(Enum):
    def __init__(self, weight: float, sentence: str) -> None:
        self.weight = weight
        self.sentence = sentence

    # Any layout
    START_OF_TABLE = -1, "the table more likely starts otherwise (per point of those odds)"
    HOUSES_HAVE_SEATS = 5, "the houses are those of the table of seats"
    CELLS_ARE_HOUSES = -3, "the cells that would rate houses are in the table of seats"
    SEPARATOR_GIVEN = 3, "a separator was given, so a cell holds a list"
    # Whoever says what the cells mean has seen the sheet, and would say if it were turned.
    MEANING_GIVEN = 6, "a meaning was given for the numbers or words, so the cells rate houses"
    MEANING_GIVEN_TURNED = 5.5, "a meaning was given for the cells, but no turned layout"
    # A form that asks for a first and a second choice asks its other questions for other ends.
    CHOICES_LEFT_OUT = -5, "columns headed as a first and a second choice are left out"

    # Any layout in which a name labels one row
    MANY_COLUMNS = 0.5, "many columns are explained (per doubling of their number)"
    NAMES_REPEAT = -18, "many rows have the same name"
    NAMES_REPEAT_BY_ROUND = -3, "many rows have the same name, but a column tells rounds apart"
    NO_NAMES = -2.5, "no column names the rows"
    NAMES_COME_LATE = -2, "the names stand after the preferences, with no telling heading"
    NAMES_ARE_RANKED = -2, "among these few rows, the agents' names are also ranked"
    ROW_NUMBERS_READ = -3, "the first column of preferences only counts the rows"

    # Choices: a column for each place in the list
    CHOICES = 2.5, "cells of text can be choices"
    CHOICES_RECUR = 1.2, "the same names occur in several columns"
    CHOICES_ARE_VERDICTS = -5, "the cells are words such as yes or keen, not names"
    FEW_WORDS_REPEAT = -7, "lists repeat one of a few words, as ratings do"
    # No scale has many words, so then a repeat is only a slip.
    CHOICES_REPEAT = -2.5, "lists name a house twice"
    HEADED_AS_CHOICES = 7, "the headings say which choice each column holds"
    HEADED_AS_TIERS = 5, "the headings are words such as keen and willing"
    NUMBERED_CLEAN_LISTS = 2.5, "under numbered headings, lists have few repeats or gaps"
    HEADINGS_SUGGEST_CHOICES = 1.5, "the headings are numbered or speak of choices"
    NO_HEADINGS_AGAINST = 1.1, "no heading names a house"
    NUMBERS_UNDER_NAMES = -5, "numbers stand under headings that could name houses"
    HEADINGS_SHARE_WORDS = 0.5, "all the headings share a word"
    CHOICES_HAVE_GAPS = -3, "an empty cell comes before a full one"

    # Choices down a column for each agent
    AGENTS_IN_COLUMNS = -3, "lists seldom run down columns"
    ROWS_ARE_PLACES = 12, "the rows are labelled as ranks or tiers"
    NUMBERS_DOWN_COLUMNS = -3, "the lists down the columns would be bare numbers"
    ROWS_REPEAT_HOUSES = 3, "rows name a house twice, so they are no lists"
    ONLY_COLUMNS_ARE_LISTS = 5, "nearly all rows repeat a house, and no column does"
    PEOPLE_HEAD_LISTS = 3, "the headings look like people"
    ROWS_ARE_AGENTS = -5, "headings speak of choices or of names, or there is only one row"

    # Choices that are numbers, where the headings leave open whether they rank houses or name them
    NO_RANKS_NO_REPEATS = 0.3, "the numbers are no ranks, and no list repeats one"
    # Scores repeat in a row as often as chance has it, where houses seldom do.
    FEWER_REPEATS_THAN_CHANCE = 2.7, "numbers repeat in a row less often than scores would"
    NUMBERS_REPEAT = -1, "a list repeats a number (for each beyond what slips explain)"
    LARGE_NUMBERS = 1.4, "there are many numbers, too large to be ranks"
    RAGGED_LISTS = 1.5, "the rows differ in length, as lists do"
    EMPTY_CORNER = -2.2, "the corner is empty, as it is where headings name houses"
    RANKS_UNDER_WORDS = -1.5, "the numbers are ranks, under headings with words in them"
    FRACTIONS = -8, "the numbers have fractions"
    NUMBERS_HAVE_GAPS = -6, "an empty cell comes before a number"

    # A matrix of numbers
    NUMBER_MATRIX = 2, "cells with numbers can rate houses"
    NUMBERS_WITHOUT_HEADINGS = -0.5, "no headings name the houses of these numbers"
    ROWS_ARE_RANKINGS = 4.3, "each agent's numbers count up from 1"
    LONG_RANKINGS = 1, "long rankings, and many, are no accident (per doubling of their size)"
    NUMBERED_TITLES = -4, "cells such as '3 - Optics' stand under headings that name no house"
    RANGES_APART = -2, "the ranges of a few columns do not meet, as with a mark and a draw number"

    # A matrix of words
    WORD_MATRIX = 1, "cells with words can rate houses"
    WORDS_WITHOUT_HEADINGS = -5, "no headings name the houses of these words"
    WORDS_REPEAT = 3, "rows use a word twice, as ratings do"
    WORDS_HAVE_GAPS = 1.5, "rows have empty cells between full ones"
    FEW_WORDS = 1.5, "there are as few words as a scale has"
    MANY_WORDS = -4, "there are more words than a scale has"

    # Any matrix
    CELLS_ARE_VERDICTS = 4, "the cells are words such as yes, maybe or keen"
    GRID_QUESTION = 4, "the headings are a form's question with a house after it"
    HOUSES_CALLED_CHOICES = -9, "the headings name choices, not houses"
    HOUSES_ARE_QUESTIONS = -4, "the headings end in question marks"
    ONE_COLUMN = -5.5, "the matrix would have only one column"

    # A matrix with a row for each house
    TURNED = -1.1, "houses less often have the rows"
    TURNED_WITHOUT_LABELS = -3, "the rows or the columns have no labels"
    ROWS_LABELLED_PEOPLE = -3, "a heading says that the rows are people"
    ROWS_LABELLED_HOUSES = 6, "a heading says that the rows are houses"
    # Hospitals and schools may be the ones who rank, which only their rows' being rankings shows.
    HOUSES_THAT_RANK = 2, "a heading says that the rows are houses, though only rows are rankings"
    PEOPLE_HEAD_COLUMNS = 2.5, "the headings look like agents"
    PEOPLE_NAME_ROWS = -2.5, "the names of the rows look like agents"
    ONLY_COLUMNS_ARE_RANKINGS = 1.4, "the columns count up from 1, and the rows do not"
    ROWS_HAVE_TITLES = 0.5, "the rows have titles, or a heading of their own"

    # A list in one cell
    ONE_CELL = 1.3, "a cell can hold a list"
    SEVERAL_IN_A_CELL = 1.2, "cells hold several parts"
    SEVERAL_AS_ASKED = 2.4, "cells hold several parts, and the heading asks for choices"
    PARTS_RECUR = 2.6, "the parts recur in other lists (twice if the heading asks for choices)"
    HEADING_ASKS = 1.5, "the heading speaks of choices or houses"
    SAME_FOR_ALL = -5, "every row has the same cell"
    GREATER_THAN_SIGNS = 1.5, "the cells have > in them"
    CELL_IS_VERDICT = -3, "the cells are words such as yes or no"
    OFTEN_EMPTY = -3, "the column is often empty, as comments are"
    LONE_NUMBERS = -1.5, "each cell is one number, under no telling heading"
    SURNAME_AND_NAME = -6, "the cells have one comma, like the names of the agents"
    PROSE = -2.6, "the cells have no label, no code and nothing that recurs, like prose"

    # Tick boxes, in one cell or in a column each
    BOX_COLUMNS = 3, "each column holds its own label or nothing"
    MORE_BOXES = 1, "a further such column (for each of up to three)"
    TICKS_ASKED_AND_SEEN = 2.5, "the heading asks for ticks, and all lists keep one order"
    TICKS_ASKED = 0.5, "the heading asks for ticks"
    ORDER_MATTERS = -5, "the lists differ in order, are too few, or were asked for in order"
    ONE_ORDER = 0.1, "all lists keep one order, as a form's boxes do"
    ONE_ORDER_BY_LUCK = -1.5, "all lists keep one order, but that may be luck"

    # Pairs: a row for each agent and house
    AGENTS_HAVE_SEVERAL_ROWS = 2.5, "agents have several rows"
    PAIRS_LABELLED = 1.5, "a heading says house or rank (for each)"
    HOUSES_ARE_VERDICTS = -5, "the houses would be words such as yes or no"
    PAIRS_REPEAT = -12, "the same agent and house occur in several rows"
    PAIRS_ARE_RANKED = 4, "the numbers in each agent's rows count up from 1"
    NO_RANK_COLUMN = -2.5, "no column ranks the pairs"
    BIDS_ARE_VERDICTS = 3, "the pairs are rated by words such as yes or maybe"
    BIDS_ARE_OTHER_TEXT = -3, "the pairs would be rated by unknown words"

    # Pairs, unless headings say both house and rank
    LIKE_UNREAD_COLUMNS = -2, "a column shares its cells with columns that are left out (for each)"
    ONE_ROW_EACH = -2, "no agent has a second row"
    ONE_ROW_EACH_UNHEADED = -0.7, "no agent has a second row, in a table without headings"
    BETTER_NAMES_BEFORE = -3, "an earlier column tells all the rows apart"
    HOUSES_NEVER_RECUR = -4, "hardly any house occurs twice"
    RANK_IS_A_QUESTION = -3, "the heading of the ranks ends in a question mark"
    ONE_AGENT = -5, "there would be only one agent"
    RANK_BEFORE_HOUSE = -3.5, "the ranks stand before the houses"
    AGENTS_ARE_LATE_NUMBERS = -3, "the agents would be numbers in a later column"
    HOUSE_BEFORE_AGENT = -0.7, "the houses stand before the agents"
    HOUSE_BEFORE_AGENT_UNHEADED = -1.2, "the houses stand before the agents, with no headings"
    AGENTS_ARE_ADDRESSES = 3, "the agents are e-mail addresses"
    AGENTS_HEADED_AS_PEOPLE = 1.5, "the heading of the agents speaks of people"


Evidence: TypeAlias = Iterator[tuple[Sign, float]]
"""Signs, each with its strength. True and False stand for 1 and 0."""
