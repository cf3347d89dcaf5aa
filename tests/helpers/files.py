"""Build test files for the readers, such as variants of a CSV file and workbooks, and follow the readers' advice."""

import io
import unicodedata
import zipfile

import pandas as pd
from hypothesis import strategies as st

from epiexp.core.messages import Option

CSV_VARIANTS = {
    "as it is": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "semicolons": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "declared separator": lambda text: ("sep=|\n" + text.replace(",", "|")).encode(),
    "spaces after commas": lambda text: text.replace(",", ", ").encode(),
    "quoted lines": lambda text: "".join(f'"{line}"\n' for line in text.splitlines()).encode(),
    "quoted fields": lambda text: "".join(
        '"' + line.replace(",", '","') + '"\n' for line in text.splitlines()
    ).encode(),
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n").encode(),
    "trailing commas": lambda text: text.replace("\n", ",\n").encode(),
    "title": lambda text: ("My export\n\n" + text).encode(),
    "capitals": lambda text: (text.partition("\n")[0].upper() + "\n" + text.partition("\n")[2]).encode(),
    "totals": lambda text: (text + "Total,,9\n").encode(),
}
CORRUPTING_BYTES = [
    *(bytes([byte]) for byte in b'\n\r\t ,;"#%-./:0129<>[]*eE\0\xff'),
    b"",
    b"99999999999999999999",
    b"nan",
    b"\xc2\xb2",
]


def to_xlsx(table, **more_sheets):
    with pd.ExcelWriter(file := io.BytesIO()) as book:
        for title, each in {"Sheet1": table, **more_sheets}.items():
            each.to_excel(book, sheet_name=title, index=False)
    return file.getvalue()


def delimited_text(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def advice_in(message, which=0):
    """Return one of the options that a message names, as the arguments of a reader."""
    option = [part for part in message.parts if isinstance(part, Option)][which]
    return {option.name: option.value}


def doubts_about(result):
    return [warning for warning in result.warnings if warning.doubtful]


@st.composite
def corrupted(draw, samples):
    """Draw one of the samples, with up to five stretches of its bytes replaced."""
    data = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 5))):
        start, length = draw(st.integers(0, len(data))), draw(st.sampled_from([0, 1, 1, 3, 20, 1000]))
        data = data[:start] + draw(st.sampled_from(CORRUPTING_BYTES)) + data[start + length :]
    return data


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()
