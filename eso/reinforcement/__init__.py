"""The cage: main bars, stirrups, mesh, anchorage, laps and the schedule."""
