"""Building what a day is set in: the network, the fleet, the depots and the tasks."""
