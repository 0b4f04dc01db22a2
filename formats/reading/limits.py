"""How much a file may hold. Each is far above real use; docs/importing.md states them."""

FILE_BYTES = 1024**3
LINE_BYTES = 4 * 1024**2  # A line of JSON, or one cell.
NESTING = 32
COLUMNS = 1_000
WORKBOOK_BYTES = 256 * 1024**2  # Uncompressed.
WORKBOOK_ROWS = 1_048_576
WORKBOOK_CELLS = 50_000_000
SHEET_COLUMNS = 16_384
LINES_IN_A_BAD_ROW = 100
ROWS_ABOVE_HEADER = 50
TABLE_LINES = 2_000_000
ROW_BYTES = 8 * LINE_BYTES
BAD_LINES = 2_000  # If nearly all are bad, reading stops after so many.


def in_words(size: int) -> str:
    return f"{size // 1024**2:,} MB"
