from cmath import phase
from math import pi

import pytest

import byway
from helpers.pages import block, settle, slide
from helpers.tiny import task

# Notes where each arrowhead is stamped, and which way it points.
SPY = """() => {
    const {fill, reset} = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.reset = function () {
        this.canvas.stamps = [];
        reset.call(this);
    };
    CanvasRenderingContext2D.prototype.fill = function (...shape) {
        const {a, b, e, f} = this.getTransform();
        if (shape.length) this.canvas.stamps?.push([e, f, a, b]);
        fill.apply(this, shape);
    };
}"""


def arrows(page, layer):
    """Each arrowhead's place on the screen, and its heading in quarter turns from east."""
    settle(page)
    stamps = page.locator(f"canvas.{layer}").first.evaluate("canvas => canvas.stamps")
    return [(complex(x, y), round(phase(complex(a, -b)) / pi * 2)) for x, y, a, b in stamps]


@pytest.mark.parametrize(("command", "layer"), [("run", "headings"), ("solve", "ground")])
def test_arrowheads_point_the_way_driven_and_keep_apart(visit, tmp_path, command, layer):
    # East along HP, then north along PQ, where the day ends.
    given = block([task("PQ")])
    given["fleet"][0]["open_end"] = True
    getattr(byway, command)(given).save(tmp_path)
    page = visit(tmp_path)
    page.evaluate(SPY)
    for button in ("Zoom out", "Show it all"):
        page.get_by_label(button).click()
        places, headings = zip(*arrows(page, layer), strict=True)
        assert sorted(set(headings)) == [0, 1]
        assert [*headings] == sorted(headings)
        assert min(abs(a - b) for at, a in enumerate(places) for b in places[:at]) >= 29
    if command == "run":
        slide(page, 10)
        assert {heading for _, heading in arrows(page, layer)} == {0}
