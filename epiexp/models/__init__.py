"""The models: for each, a scenario class, its rules, its theory and its result."""
