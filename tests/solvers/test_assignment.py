from helpers.tiny import outcome, road, run, scenario, task


def spokes(*lengths, demand=10, vehicles=2):
    """A task at the end of each spoke of a star."""
    ends = "ABCDEFG"[: len(lengths)]
    roads = [road(f"H{end}", length) for end, length in zip(ends, lengths, strict=True)]
    return scenario([task(end, demand) for end in ends], roads=roads, vehicles=vehicles)


def test_trips_are_balanced_where_longest_first_alone_would_not_be():
    assert outcome(run(spokes(3, 3, 2, 2, 2))) == (24, 12)


def test_a_route_that_passes_the_depot_is_cut_there_to_finish_earlier():
    assert outcome(run(spokes(5, 5, 5, demand=1, vehicles=3))) == (30, 10)


def test_no_cost_is_added_to_finish_earlier():
    ring = [road("HP"), road("PQ", 19), road("QH")]
    assert outcome(run(scenario([task("P"), task("Q")], roads=ring, vehicles=2))) == (39, 39)
