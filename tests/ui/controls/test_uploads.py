"""What the pages show of an uploaded file, and their controls for reading it."""

import pandas as pd

from epiexp.ui.controls.uploads import Upload
from tests.helpers.files import to_xlsx
from tests.helpers.pages import visit


def labelled(widgets, label):
    return next(each for each in widgets if each.label == label)


def captions(app):
    return " ".join(caption.value for caption in app.caption)


def test_a_network_shows_its_first_rows_with_their_roles_and_a_picture():
    app = visit(
        "investors", {"upload.network": Upload("x.csv", b"note,to,from\nx,a,b\ny,b,c\n")}, network="file", runs=1
    )
    assert [labelled(app.selectbox, f"Role of {name}").value for name in ("note", "to", "from")] == [
        "Not used",
        "To",
        "From",
    ]
    assert any("**to**" in each.value and "a, b" in each.value for each in app.markdown)
    assert len(app.image) == 1 and "3 nodes and 2 links." in captions(app)


def test_a_workbook_offers_its_sheets_and_the_sum_of_its_places():
    towns = pd.DataFrame(
        {"day": [*range(8)] * 2, "town": [*"aaaaaaaabbbbbbbb"], "cases": [1, 4, 9, 20, 14, 6, 3, 1] * 2}
    )
    book = to_xlsx(pd.DataFrame({"note": ["Read me"] * 30, "by": "us"}), Towns=towns)
    app = visit("fit", {"upload.file": Upload("x.xlsx", book)}, source="file")
    assert "“Sheet” to “Towns”" in app.error[0].value
    labelled(app.selectbox, "Sheet").select("Towns").run()
    assert "“Add up all series” on" in app.error[0].value
    labelled(app.toggle, "Add up all series").set_value(True).run()
    assert not app.error and len(app.image) == 1 and "8 values from day 0 to day 7. The highest is 40." in captions(app)
