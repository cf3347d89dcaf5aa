"""Where a line's label goes."""

import numpy as np
import pytest

import epiexp
from epiexp.charts import style
from epiexp.charts.line_labels import with_line_labels

DAYS = np.arange(101)


def label_places(**lines):
    traces = [style.line(DAYS, shares, style.Style(name, style.BLUE)) for name, shares in lines.items()]
    chart = style.chart(traces, xaxis=style.axis(range=[0, 100]), yaxis=style.axis(range=[0, 1]))
    labels = with_line_labels(chart)["data"][len(lines) :]
    return {each["text"][0].strip(): (each["x"][0], each["textposition"]) for each in labels}


def wave(day, height):
    return height * np.exp(-(((DAYS - day) / 8) ** 2))


def test_a_label_stands_where_its_line_is_apart_from_the_others():
    falling = 1 / (1 + np.exp((DAYS - 25) / 4))
    places = label_places(Exposed=wave(22, 0.1), Infectious=wave(28, 0.3), Susceptible=0.1 + 0.9 * falling)
    assert 8 < places["Exposed"][0] < 45 and 12 < places["Infectious"][0] < 45


def test_a_label_fits_a_phones_chart_in_a_broad_font():
    plot_width, letter_width = 290, 9  # pixels, with DejaVu Sans Bold
    day, corner = label_places(Recovered=np.minimum(DAYS / 80, 0.9), Susceptible=1 - np.minimum(DAYS / 80, 0.9))[
        "Recovered"
    ]
    assert "left" in corner or plot_width * day / 100 + letter_width * len(" Recovered") <= plot_width


def label_and_main_curve(name, scenario, **options):
    result = epiexp.simulate(scenario)
    traces = result.plot(shown_run=result.typical_run + 1, **options).data
    (label,) = (each for each in traces if each.mode == "text" and each.text[0].strip() == name)
    return label, [each for each in traces if each.meta == style.MAIN][-1]


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("No lockdown", {"lockdown": 0.2}),
        ("No lockdown", {"lockdown": 0.3}),
        ("Without either", {"lockdown": 0.4, "immunized": 0.3, "immunization_step": 40, "capacity": 0.1}),
    ],
)
def test_the_wave_without_interventions_is_labelled_above_the_flattened_one(name, fields):
    label, flattened = label_and_main_curve(name, epiexp.Contagion(**fields))
    assert label.textposition.startswith("top") and label.y[0] > np.interp(label.x[0], flattened.x, flattened.y)


@pytest.mark.parametrize("beta", [0.6, 0.8, 1])
def test_a_wave_that_is_steeper_than_the_pinned_one_keeps_its_label_near_its_peak(beta):
    pinned = epiexp.simulate(epiexp.Contagion())
    label, steeper = label_and_main_curve("Infectious (I)", epiexp.Contagion(beta=beta), pinned=pinned)
    assert label.y[0] > max(steeper.y) / 2


@pytest.mark.parametrize(("runs", "notes"), [(1, 0), (3, 1)])
def test_a_band_of_runs_is_named(runs, notes):
    figure = epiexp.simulate(epiexp.Contagion(), runs).plot(shown_run=1)
    assert ["Other runs" in each.text for each in figure.layout.annotations] == [True] * notes


def test_a_lockdowns_shading_keeps_its_height_beside_a_taller_pin():
    pinned, now = (epiexp.simulate(epiexp.Contagion(**each), 2) for each in ({}, {"beta": 0.15, "lockdown": 0.5}))
    figure = now.plot(pinned=pinned, outcome="ill")
    shading = next(each for each in figure.data if each.name == "Lockdown")
    assert max(shading.y) == pytest.approx(figure.layout.yaxis.range[1], rel=0.03)
