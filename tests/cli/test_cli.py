"""The `epiexp` command: its flags, its output and its errors."""

import json
import re

import networkx as nx
import pandas as pd
import pytest

from epiexp import Investors, simulate
from epiexp.cli import main


def test_flags_set_the_scenario_and_files_are_written(tmp_path, capsys):
    table, page = tmp_path / "table.csv", tmp_path / "chart.html"
    main(
        f"investors --preset INDRAND --beta 0.2 --connection-probability 0.01 --runs 3 --seed 4 --csv {table} "
        f"--html {page}".split()
    )
    expected = simulate(Investors(beta=0.2, gamma=0.07, connection_probability=0.01), 3, 4)
    assert re.search(r"^r0 +2\.85714$", capsys.readouterr().out, re.MULTILINE)
    assert pd.read_csv(table).equals(expected.table())
    assert "Interested (I)" in page.read_text("utf-8") and not re.search(
        r"<script[^>]* src=", page.read_text("utf-8")[:2000]
    )


def test_json_is_strict_and_notes_go_to_stderr(capsys):
    main(["investors", "--gamma", "0", "--connection-probability", "0", "--json"])
    printed = capsys.readouterr()
    assert json.loads(printed.out, parse_constant=pytest.fail)["r0"] is None
    assert "nothing spreads" in printed.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("investors --beta 2", "beta must be a number from 0 to 1, not 2"),
        ("investors --beta nan", "not nan"),
        ("investors --population many", "not 'many'"),
        ("investors --betta 1", "--beta"),
        ("investors --runs 1 --csv /no/such/folder/x.csv", "cannot write"),
        ("investor", "investor"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(arguments, cause, capsys):
    with pytest.raises(SystemExit) as stop:
        main(arguments.split())
    (line,) = capsys.readouterr().err.splitlines()
    assert stop.value.code == 2 and cause in line


def test_a_flag_with_no_effect_gets_a_note(capsys):
    main(["investors", "--mean-degree", "6", "--connection-probability", "0.5", "--runs", "1"])
    assert capsys.readouterr().err.startswith("Note: with the other settings, --connection-probability has no effect.")


def test_a_flag_for_people_may_be_repeated(capsys):
    def printed(*flags):
        main(["investors", "--network", "les-miserables", "--weighted", "--json", *flags])
        return json.loads(capsys.readouterr().out)

    both = Investors(network=nx.les_miserables_graph(), weighted=True, first_cases=["Valjean", "Napoleon"])
    assert printed("--first-cases", "Valjean", "--first-cases", "Napoleon") == printed(
        "--first-cases", "Valjean,Napoleon"
    )
    assert printed("--first-cases", "Valjean,Napoleon") == pytest.approx(simulate(both).summary())
