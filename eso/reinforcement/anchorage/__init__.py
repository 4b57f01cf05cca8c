"""The ends of a run of bars. `choice` gives each the simplest anchorage that has room."""
