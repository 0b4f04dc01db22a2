"""The menus that say how an uploaded file is read."""

from stackroom.formats.reading.input_file import SYSTEMS

NO_SYSTEM = "none"
# Each menu's values, with their labels.
MENUS: dict[str, dict[str, str]] = {
    "holds": {
        "books": "Books",
        "journals": "Journals",
        "people": "People",
        "loans": "Open loans",
        "holds": "Holds",
        "balances": "What people owe",
        "commands": "Other entries, invoices or usage",
    },
    "system": {**{str(key): name for key, name in SYSTEMS.items()}, NO_SYSTEM: "None of these"},
    "header": {"yes": "Names the columns", "no": "Is a record"},
    "date_order": {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"},
    "decimal_mark": {"point": "Point: 1,234.50", "comma": "Comma: 1.234,50"},
    "encoding": {
        "utf-8": "Unicode (UTF-8)",
        "cp1252": "Western European",
        "cp1250": "Central European",
        "cp1257": "Baltic",
        "cp1254": "Turkish",
        "cp1253": "Greek",
        "cp1251": "Cyrillic",
        "cp1255": "Hebrew",
        "cp1256": "Arabic",
        "cp874": "Thai",
        "cp1258": "Vietnamese",
        "gb18030": "Chinese, simplified",
        "big5": "Chinese, traditional",
        "cp932": "Japanese",
        "cp949": "Korean",
        "mac_roman": "Western European, old Macintosh",
        "cp850": "Western European, DOS",
    },
}
