"""Where walks begin, and what their visitors type and upload."""

from urllib.parse import urlencode

from benchmarks.harness.series import true_curve
from tests.helpers.files import delimited_text
from tests.helpers.lessons import OWN, link_to

INVESTORS = "/investors?runs=2&population=200&mean_degree=4&steps=40"
CONTAGION = "/contagion?runs=2&population=100&steps=40"
MARKET = "/market?runs=2&traders=30&steps=60"
SWEEP = "/sweep?runs=1&points=2"
STARTS = {
    "home": "/",
    "lessons": "/lessons",
    "lessons-own": f"/lessons?{urlencode(link_to(OWN))}",
    "investors": INVESTORS,
    "investors-file": f"{INVESTORS}&network=file",
    "contagion": CONTAGION,
    "contagion-file": f"{CONTAGION}&network=file",
    "contagion-own": f"{CONTAGION}&rule=S->I by I:beta;S->V:0.05;I->R:gamma&lockdown=0.5&step_length=0.04",
    "contagion-ready": f"{CONTAGION}&rule=hospital&outcome=Hospital&capacity=0.02&capacity_state=Hospital",
    "contagion-groups": f"{CONTAGION}&preset=ages&immunized=0.2&lockdown=1&lockdown_trigger=0.05&lockdown_scope=group",
    "investors-groups": f"{INVESTORS}&network=karate&group_by=club&immunized=0.2&view=groups",
    "contagion-data": f"{CONTAGION}&data=file",
    "investors-data": f"{INVESTORS}&data=influenza&outcome=ill",
    "sweep-own": f"{SWEEP}&model=contagion&base=rule:vaccine;steps:20;population:50&x=efficacy&figure=last_R",
    "school": "/school?runs=2&classes_per_grade=1&steps=21",
    "market": MARKET,
    "market-file": f"{MARKET}&network=file",
    "fit": "/fit",
    "fit-file": "/fit?source=file",
    "sweep": f"{SWEEP}&base=steps:20",
    "sweep-file": f"{SWEEP}&model=contagion&base=steps:20;network:file",
    "sweep-mistyped": f"{SWEEP}&model=contagion&base=steps:20;beta:99&x_to=-1",
    "contagion-mistyped": f"{CONTAGION}&rule=S->I by&first_cases=999&pin=beta:99",
}

NAMES = ["Ann", "Bob", "Cy", "Dee", "Eve", "Fay", "Gus", "Hal"]
_WAVE = [round(cases) for cases in 1000 * true_curve(0.5, 0.2, 0.005, 40)]
NETWORKS = {
    "friends.csv": delimited_text(
        [("from", "to", "weight"), *((NAMES[at], NAMES[at - step], step) for at in range(8) for step in (1, 3))], ","
    ),
    "family.csv": "source,target\nAnn,Zoe\nZoe,Bob\nBob,Yan\nYan,Ann\nYan,Xia\n",
    "ring.txt": delimited_text((at, (at + step) % 20) for at in range(20) for step in (1, 2)),
    "wards.csv": "id,ward,got_it_from\n1,a,\n2,b,1\n3,a,1\n4,b,2\n5,a,3\n",
    "empty.csv": "\n",
}
SERIES = {
    "days.csv": delimited_text([("day", "in bed"), *enumerate(_WAVE)], ","),
    "dates.csv": delimited_text(
        [("date", "cases", "deaths"), *((f"2021-03-{day + 1:02}", 3 * _WAVE[day], day % 3) for day in range(31))], ","
    ),
    "towns.csv": delimited_text(
        [("day", "town", "cases"), *((day, town, _WAVE[2 * day]) for town in ("Ayr", "Ely") for day in range(18))], ","
    ),
    "empty.csv": "\n",
}
FILES = {
    "Network file": NETWORKS,
    "Series file": SERIES,
    "Table of people (optional)": {
        "classes.csv": delimited_text([("name", "class"), *zip([*NAMES, "Zoe"], "aabbabbab", strict=True)], ","),
        "numbered.txt": delimited_text((at, "xy"[at % 2]) for at in range(22)),
    },
    "Contact matrix file": {"ages.csv": "young,old\n12,1.5\n3.5,4\n", "oblong.csv": "1,2,3\n4,5,6\n"},
    "A lesson file": {"mine.toml": OWN, "broken.toml": "[steps]"},
    "Group sizes file": {"two.csv": "young,700\nold,300\n", "three.csv": "1\n2\n3\n"},
}
"""By the label of the uploader."""

RULES = [
    "Well -> Ill by Ill: beta\nIll -> Well after 5",
    "S -> I by I: beta\nS -> V: 0.05\nV -> I by I: 0.5 * beta\nI -> R: gamma",
    "S -> E by I: beta\nE -> I: sigma\nI -> R: gamma\nI -> D: 0.01\nR -> S: omega",
    "S -> I if threshold I",
    "fatal = 5%\nstay = 4\nS -> I by I: beta while I < 30%\nI -> D (fatal), R after stay ± 2\nstart R: 1 - 4 * fatal",
    "S -> A by A: beta\nS -> B by B: 1 - gamma\nA -> S: gamma\nstart B: 5%",
    "S -> I by I: beta\nI ->",
]
TEXTS = {"The rule": RULES, "Paste from a spreadsheet": [*SERIES.values()]}
"""By the label of the box. Any other box gets one of `SHORT_TEXTS`."""
SHORT_TEXTS = ["", "0", "1", "2", "0.137", "0.5", "30", "1, 2", "Ann", "1e9"]
