"""The code that all models of a contagion on a network share.

A model subclasses `NetworkScenario` and `NetworkResult`, and registers a `NetworkModel`. If its steps have a length and
its runs may take off or fizzle, it can subclass `TimedScenario` and `OutbreakResult` in their place.
"""
