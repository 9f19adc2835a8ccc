"""What pages say, read without a browser."""

from markupsafe import Markup

import byway
from helpers.pages import block
from helpers.tiny import event, run, task

UNITS = {"cost": "km", "time": "minutes"}


def words_in(folder):
    return Markup((folder / "report.html").read_text()).striptags()


def test_kilometres_that_a_jam_has_multiplied_are_not_passed_off_as_distance(tmp_path):
    jam = event(0, "traffic", road="HP", factor=2)
    run(block([task("P")], [jam], units=UNITS)).save(tmp_path)
    assert "The day cost 40 km" in words_in(tmp_path)
    assert "can differ from the distance driven" in words_in(tmp_path)
    run(block([task("P")], units=UNITS)).save(tmp_path)
    assert "distance driven" not in words_in(tmp_path)
