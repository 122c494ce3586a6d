import re
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd


def test_the_quick_reproduction_holds_and_is_whole(shell):
    shell("skewdiff reproduce --quick --out report")
    claims = pd.read_csv("report/claims.csv")
    assert len(claims) > 50
    assert ((claims.computed - claims.expected).abs() <= claims.tolerance).all()

    page = Path("report/index.html").read_text()
    figures = re.findall(r'src="(.+?)\.svg"', page)
    assert len(figures) >= 10 and "://" not in page
    for name in figures:
        assert ElementTree.parse(f"report/{name}.svg").getroot().tag.endswith("svg")
        assert len(pd.read_csv(f"report/{name}.csv")) > 0

    numbers = [int(number) for number in re.findall(r"<h3>Figure (\d+)\.", page)]
    assert numbers == list(range(3, 13)) and "arXiv:1208.5081" in page
    assert "<math" in page and "^" not in page
    departures = (claims.topic == "Departures").sum()
    own = len(claims) - departures - (claims.topic == "Walkers").sum()
    assert f"{own} hold and {departures} depart" in page
    for name in ("ito_distributions", "isothermal_exits"):
        data = pd.read_csv(f"report/{name}.csv")
        points = data[data.kind == "points"]
        assert points.standard_error.notna().all()
        assert set(points.series) == set(data[data.kind == "dashed"].series)
