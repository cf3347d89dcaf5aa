"""What everything else builds on: parameters, scenarios, random streams, errors and caching."""
