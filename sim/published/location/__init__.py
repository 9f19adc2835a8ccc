"""Location-routing: choosing depots together with routes."""
