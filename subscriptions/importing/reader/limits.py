"""How much a file may hold. Each limit is far above real use, and stated in the manual."""

MAX_MEGABYTES = 1000
MAX_ROWS = 1_000_000
MAX_LINES = 3_000_000  # With the empty ones, and those within cells.
MAX_ROW_LENGTH = 1_000_000
MAX_COLUMNS = 1000
MAX_TITLE_ROWS = 50

MAX_UNPACKED_MEGABYTES = 500
MAX_SHARED_TEXT_MEGABYTES = 150  # The one part of a workbook that is held in memory.
MAX_COMPRESSION = 100
MAX_SHEETS = 100

SPLIT = "Split it into several files."
TOO_MANY_ROWS = f"It has more than {MAX_ROWS:,} rows. {SPLIT}"
TOO_MANY_COLUMNS = f"It has more than {MAX_COLUMNS:,} columns. Delete those that are not needed."
ROW_TOO_LONG = f"This row is longer than {MAX_ROW_LENGTH:,} characters."
CELL_TOO_LONG = f"A cell is longer than {MAX_ROW_LENGTH:,} characters."
