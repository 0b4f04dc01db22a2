"""Code 128 (ISO/IEC 15417)."""

from collections.abc import Iterator

QUIET = 10  # Modules left blank at each end.

# For each symbol, the widths in modules of its bars and spaces in turn.
_WIDTHS = """
    212222 222122 222221 121223 121322 131222 122213 122312 132212 221213 221312 231212 112232
    122132 122231 113222 123122 123221 223211 221132 221231 213212 223112 312131 311222 321122
    321221 312212 322112 322211 212123 212321 232121 111323 131123 131321 112313 132113 132311
    211313 231113 231311 112133 112331 132131 113123 113321 133121 313121 211331 231131 213113
    213311 213131 311123 311321 331121 312113 312311 332111 314111 221411 431111 111224 111422
    121124 121421 141122 141221 112214 112412 122114 122411 142112 142211 241211 221114 413111
    241112 134111 111242 121142 121241 114212 124112 124211 411212 421112 421211 212141 214121
    412121 111143 111341 131141 114113 114311 411113 411311 113141 114131 311141 411131 211412
    211214 211232 2331112
"""
_SYMBOLS = _WIDTHS.split()
_TO_B, _START_B, _START_C, _STOP = 100, 104, 105, 106


def can_encode(value: str) -> bool:
    return bool(value) and value.isascii() and value.isprintable()


def encode(value: str) -> tuple[list[tuple[int, int]], int]:
    """Each bar's start and width, and the width of the whole, in modules."""
    symbols = list(_symbols(value))
    check = sum(max(place, 1) * symbol for place, symbol in enumerate(symbols)) % 103
    widths = "".join(_SYMBOLS[symbol] for symbol in (*symbols, check, _STOP))
    bars, at = [], QUIET
    for place, width in enumerate(map(int, widths)):
        if place % 2 == 0:
            bars.append((at, width))
        at += width
    return bars, at + QUIET


def _symbols(value: str) -> Iterator[int]:
    """Digits go two to a symbol, so that a 14-digit barcode fits on a label."""
    paired = len(value) // 2 * 2 if value.isdigit() else 0
    yield _START_C if paired else _START_B
    yield from (int(value[at : at + 2]) for at in range(0, paired, 2))
    if 0 < paired < len(value):
        yield _TO_B
    yield from (ord(character) - ord(" ") for character in value[paired:])
