"""Journeys of a few moves, each of which once ended in an error or in a wrong value."""

from urllib.parse import parse_qsl

import pytest

from tests.helpers.pages import picture, text, traces, url
from tests.helpers.tab import Tab
from tests.helpers.walk_inputs import CONTAGION, INVESTORS, NETWORKS, SERIES, SWEEP

SWEEP_ON_FILE = f"{SWEEP}&model=contagion&base=steps:20;network:file"


def upload(tab, name):
    tab.upload(name, (NETWORKS | SERIES)[name].encode())


def change_file(tab, name, remove_first):
    if remove_first:
        tab.press(tab.find("Remove"))
    upload(tab, name)


def tap(tab, action, person):
    (stage,) = [each for each in tab.app.get("bidi_component") if each.proto.component_name == "epiexp_stage"]
    tab.trigger(stage, "tap", {"action": action, "person": person})


def with_ann_chosen(address):
    tab = Tab(address)
    upload(tab, "friends.csv")
    tab.set(tab.find("Settings held fixed" if "sweep" in address else "Choose people"), True)
    tab.set(tab.find("First cases"), ["Ann"])
    assert "Ann" in tab.address.query
    return tab


def share_warnings(tab):
    tab.press(tab.find("Share"))
    return [each.value for each in tab.app.warning]


def test_a_list_whose_labels_change_with_the_model_keeps_its_value():
    tab = Tab(f"{SWEEP}&base=steps:20")
    tab.set(tab.find("Model"), "Contagion")
    tab.set(tab.find("Settings held fixed"), True)
    assert url(tab.app) == {"model": "contagion"}
    assert tab.value_of(tab.find("Vary, left to right")) == "Infection rate β (per day)"


def test_a_label_from_a_list_that_is_being_replaced_changes_nothing():
    tab = Tab(f"{SWEEP}&base=steps:20")
    tab.set(tab.find("Model"), "Contagion")
    tab.lag()
    tab.set(tab.find("Vary, left to right"), "Chance of a link p")
    assert url(tab.app) == {"model": "contagion"}


def test_nor_does_a_fixed_setting_or_the_file_of_the_model_before():
    tab = with_ann_chosen(SWEEP_ON_FILE)
    tab.set(tab.find("Model"), "School")
    tab.lag()
    tab.set(tab.find("Recovery rate γ (per day)"), ["0.2"])
    assert url(tab.app) == {"model": "school"}
    tab.follow(f"{CONTAGION}&network=file")
    tab.press(tab.find("Remove"))
    tab.follow("/sweep")
    assert url(tab.app) == {"model": "school"}


@pytest.mark.parametrize("label", ["Share", "Choose people"])
def test_a_change_outlasts_a_click_that_comes_before_its_answer(label):
    tab = Tab(CONTAGION)
    tab.set(tab.find("Infection rate β (per day), exactly"), "0.7")
    tab.lag()
    tab.press(tab.find(label)) if label == "Share" else tab.set(tab.find(label), True)
    assert url(tab.app)["beta"] == "0.7"


@pytest.mark.parametrize(("event", "value"), [("run", 2), ("tap", {"action": "first_cases", "person": 3})])
def test_a_stage_that_another_view_has_replaced_changes_nothing(event, value):
    tab = Tab(CONTAGION)
    tab.set(tab.find("View"), ["People"])
    before = tab.address
    tab.lag()
    (stage,) = [each for each in tab.app.get("bidi_component") if each.proto.component_name == "epiexp_stage"]
    tab.trigger(stage, event, value)
    assert url(tab.app) == dict(parse_qsl(before.query))


def test_a_slider_whose_labels_change_with_the_length_of_a_step_keeps_its_value():
    tab = Tab(f"{CONTAGION}&lockdown=0.5&step_length=0.5")
    assert tab.value_of(tab.find("Start of lockdown (day)")) == ["7.5"]
    tab.follow(f"{CONTAGION}&lockdown=0.5")
    assert tab.value_of(tab.find("Start of lockdown (day)")) == ["15"]


@pytest.mark.parametrize("label", ["Back", "Skip", "Teach this lesson"])
def test_a_button_of_a_lesson_that_was_left_changes_nothing(label):
    tab = Tab("/lessons?lesson=waning&reached=try")
    tab.press(tab.find("All lessons"))
    tab.lag()
    tab.press(tab.find(label))
    assert url(tab.app) == {}


@pytest.mark.parametrize("remove_first", [False, True])
def test_another_series_starts_without_the_population_and_duration_of_the_last(remove_first):
    tab = Tab("/fit?source=file&population=5000&gamma=0.25")
    upload(tab, "days.csv")
    assert url(tab.app) == {"source": "file", "population": "5000", "gamma": "0.25"}, "a link is for the first file"
    change_file(tab, "dates.csv", remove_first)
    assert url(tab.app) == {"source": "file"}


def test_so_does_another_source_or_other_pasted_text_but_not_a_corrected_line():
    tab = Tab("/fit?gamma=0.25")
    tab.set(tab.find("Data"), "Pasted text…")
    assert url(tab.app) == {"source": "text"}
    tab.set(tab.find("Paste from a spreadsheet"), SERIES["days.csv"])
    tab.set(tab.find("How long a case lasts (days, if known)"), 5)
    tab.set(tab.find("Paste from a spreadsheet"), SERIES["days.csv"].replace("0,5", "0,6", 1) + "40,1\n")
    assert url(tab.app) == {"source": "text", "gamma": "0.2"} and "were made for" not in text(tab.app)
    tab.set(tab.find("Paste from a spreadsheet"), SERIES["dates.csv"])
    assert url(tab.app) == {"source": "text"}
    tab.back()
    assert "were made for an earlier pasted" in text(tab.app)


@pytest.mark.parametrize("remove_first", [False, True])
@pytest.mark.parametrize("address", [f"{INVESTORS}&network=file", f"{CONTAGION}&network=file", SWEEP_ON_FILE])
def test_people_chosen_on_one_file_are_not_chosen_on_the_next(address, remove_first):
    tab = with_ann_chosen(address)
    change_file(tab, "family.csv", remove_first)
    assert "Ann" not in tab.address.query and "file" in tab.address.query


def test_nor_are_they_on_another_page_in_a_pin_or_after_undo():
    tab = with_ann_chosen(f"{CONTAGION}&network=file")
    tab.press(tab.find("Pin"))
    tab.set(tab.find("First cases"), ["Ann", "Bob"])
    tab.follow(f"{INVESTORS}&network=file")
    upload(tab, "family.csv")
    tab.follow("/contagion")
    assert url(tab.app) == dict(parse_qsl(f"{CONTAGION}&network=file".partition("?")[2]))
    tab.follow(f"{CONTAGION}&network=file&first_cases=Zoe")
    assert "Starts with Zoe" in text(tab.app) and "Undo" not in [each.label for each in tab.app.button]


def test_a_link_keeps_its_people_for_the_file_that_is_uploaded_next():
    tab = with_ann_chosen(f"{CONTAGION}&network=file")
    tab.follow(f"{INVESTORS}&network=file")
    tab.press(tab.find("Remove"))
    tab.follow(f"{CONTAGION}&network=file&first_cases=Zoe")
    upload(tab, "family.csv")
    assert "Starts with Zoe" in text(tab.app) and picture(tab.app)


@pytest.mark.parametrize(
    ("address", "name"),
    [
        (f"{CONTAGION}&network=file&first_cases=Ann&pin=network:file;beta:0.2", "friends.csv"),
        ("/fit?source=file&population=5000", "days.csv"),
    ],
)
def test_a_links_settings_outlast_an_unreadable_file_and_the_same_file_again(address, name):
    tab = Tab(address)
    linked = url(tab.app)
    for each in ("empty.csv", name, name):
        upload(tab, each)
        assert url(tab.app) == linked and "were made for" not in text(tab.app)
    tab.press(tab.find("Remove"))
    assert linked.keys() - url(tab.app).keys() in ({"first_cases", "pin"}, {"population"})


@pytest.mark.parametrize("address", [f"{CONTAGION}&network=file", SWEEP_ON_FILE])
def test_share_says_when_a_link_has_names_from_a_file(address):
    plain = Tab(address)
    upload(plain, "friends.csv")
    assert share_warnings(plain) == []
    tab = with_ann_chosen(address)
    assert "names of any people" in text(tab.app)
    assert share_warnings(tab) == ["The link carries names from your file: Ann."]


def test_it_says_so_of_a_pin_but_not_of_a_network_that_everyone_has():
    tab = with_ann_chosen(f"{CONTAGION}&network=file")
    tab.press(tab.find("Pin"))
    tab.set(tab.find("Kind of network"), "Random")
    assert share_warnings(tab) == ["The link carries names from your file: Ann."]
    assert share_warnings(Tab(f"{CONTAGION}&network=les-miserables&first_cases=Valjean")) == []


def test_a_tap_on_the_network_before_chooses_nobody_who_is_not_in_this_one():
    tab = Tab(CONTAGION)
    tab.set(tab.find("Kind of network"), "Florentine families")
    tab.lag()
    (stage,) = [each for each in tab.app.get("bidi_component") if each.proto.component_name == "epiexp_stage"]
    tab.trigger(stage, "tap", {"action": "first_cases", "person": 15})
    assert url(tab.app)["network"] == "florentine" and "first_cases" not in url(tab.app)


def test_a_rule_outlasts_a_click_on_apply_and_a_list_that_come_before_its_answer():
    tab = Tab(CONTAGION)
    tab.set(tab.find("Edit the rule"), True)
    tab.set(tab.find("The rule"), "Well -> Ill by Ill: beta")
    tab.lag()
    tab.press(tab.find("Apply"))
    assert url(tab.app)["rule"] == "Well -> Ill by Ill: beta"
    tab.set(tab.find("Rule"), "A rumour")
    tab.lag()
    tab.set(tab.find("Rule"), "Your own rule")
    assert url(tab.app)["rule"] == "rumour"


def test_immunizing_someone_by_a_tap_keeps_the_run_and_its_baseline():
    tab = Tab("/contagion?lockdown=0.7")
    baseline = next(each["y"] for each in traces(tab.app) if each["name"] == "No lockdown")
    (stage,) = [each for each in tab.app.get("bidi_component") if each.proto.component_name == "epiexp_stage"]
    tab.trigger(stage, "tap", {"action": "immunized_people", "person": 5})
    assert next(each["y"] for each in traces(tab.app) if each["name"] == "Without either") == baseline


@pytest.mark.parametrize("move", ["Clear", "Start here", "Lattice"])
def test_the_run_that_a_tap_kept_is_let_go_with_the_people_or_the_network(move):
    tab = Tab(CONTAGION)
    tap(tab, "immunized_people", 16)
    assert "shown_run" in url(tab.app)
    moves = {"Clear": lambda: tab.press(tab.find("Clear")), "Start here": lambda: tap(tab, "first_cases", 11)}
    moves.get(move, lambda: tab.set(tab.find("Kind of network"), move))()
    assert "shown_run" not in url(tab.app)


@pytest.mark.parametrize("take_back", [False, True])
@pytest.mark.parametrize("chosen", ["", "&shown_run=2"])
def test_undoing_a_tap_leaves_the_choice_of_run_as_it_was(chosen, take_back):
    tab = Tab(CONTAGION + chosen)
    before = url(tab.app)
    tap(tab, "immunized_people", 16)
    if take_back:
        tap(tab, "release", 16)
    else:
        tab.press(tab.find("Clear"))
    assert url(tab.app).get("shown_run") == before.get("shown_run")


def test_back_to_the_people_of_an_earlier_file_says_so():
    tab = with_ann_chosen(f"{CONTAGION}&network=file")
    assert "were made for" not in text(tab.app)
    tab.upload("others.csv", NETWORKS["friends.csv"].replace("Hal", "Ida").encode())
    assert "Ann" not in tab.address.query
    tab.back()
    assert "were made for friends" in text(tab.app).replace("\\", "") and "First cases" in text(tab.app)
    tab.set(tab.find("First cases"), [])
    tab.set(tab.find("First cases"), ["Ann"])
    assert "were made for" not in text(tab.app)


def test_a_field_chosen_after_a_fit_is_swept_around_the_fit():
    tab = Tab(f"{SWEEP}&model=contagion&base=rule:sir;gamma:0.018;steps:300;step_length:0.04;immunized:0.3")
    tab.set(tab.find("Also vary"), "Recovery rate γ (per step)")
    assert (url(tab.app)["y_from"], url(tab.app)["y_to"]) == ("0.0045", "0.036")
    tab.set(tab.find("Also vary"), "Step of vaccination")
    assert url(tab.app)["y_to"] == "110"  # as 55 is of the usual 150 steps
    tab.set(tab.find("Also vary"), "Contacts χ (per person)")
    assert "y_to" not in url(tab.app)


def test_the_defaults_of_such_a_sweep_have_the_usual_ranges():
    tab = Tab(f"{SWEEP}&model=contagion&base=steps:30;step_length:0.04&x_from=0.02&x_to=0.1")
    tab.set(tab.find("Settings held fixed"), True)
    tab.press(tab.find("Back to the defaults"))
    assert not url(tab.app).keys() & {"base", "x_from", "x_to"}


def test_a_sweep_with_a_bad_fixed_setting_still_takes_another_field():
    tab = Tab(f"{SWEEP}&model=contagion&base=beta:99")
    tab.set(tab.find("Vary, left to right"), "Contacts χ (per person)")
    assert url(tab.app)["x"] == "mean_degree" and "99" in tab.app.error[0].value


def test_the_largest_network_at_the_defaults_is_offered_as_an_interactive_page():
    tab = Tab("/investors?network=scale-free&runs=1")
    tab.press(tab.find("Share"))
    tab.set(
        next(each for each in tab.widgets if each.type == "tab_container" and "share" in each.key), "Interactive page"
    )
    assert "Download as an interactive page" in [each.label for each in tab.app.get("download_button")]


def test_the_same_file_again_is_read_in_the_same_way():
    tab = Tab("/fit?source=file")
    upload(tab, "dates.csv")
    tab.set(tab.find("Role of deaths"), "Count")
    before = text(tab.app)
    upload(tab, "dates.csv")
    assert tab.value_of(tab.find("Role of deaths")) == "Count" and text(tab.app) == before
