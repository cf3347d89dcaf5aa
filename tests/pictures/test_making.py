"""Making a picture does no work twice."""

from dataclasses import replace
from unittest.mock import patch

import pytest

from epiexp import Investors
from epiexp.core.progress import no_progress
from epiexp.models.investors.result import InvestorsResult
from epiexp.pictures.making import Simulator, make_picture, picture_job
from epiexp.pictures.spec import PictureSpec
from epiexp.pictures.views import KindsView, View


@pytest.mark.parametrize("view", [View(), KindsView()], ids=["one scenario", "each kind"])
def test_a_sliders_stops_simulate_their_pin_once(view):
    pin = Investors(beta=0.123, population=40, mean_degree=4, steps=26)
    spec = PictureSpec(pin, runs=2, seed=7 + (view == View()), view=view, pinned=pin)
    stops = [replace(spec, scenario=replace(pin, beta=beta)) for beta in (0.2, 0.3, 0.4)]
    with patch.object(InvestorsResult, "simulate", wraps=InvestorsResult.simulate) as spy:
        pictures = [picture_job(each)(no_progress) for each in stops]
    assert [call.args[0].beta for call in spy.call_args_list].count(pin.beta) == len(spec.parts())
    assert pictures == [make_picture(each, Simulator()) for each in stops]
