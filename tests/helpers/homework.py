"""A lesson that asks for a number, for sentences and for a choice."""

MARKUP = "</textarea></dd><img src=http://example.org/x onerror=alert(1)> **not bold** :smile: $x$"
_STEP = """
[[steps]]
model = "contagion"
settings = { population = 60, steps = 40 }
runs = 2
controls = ["beta"]
sliders = { beta = [0.1, 0.5, 0.7, 1] }
task = "Raise β."
explain = "It reaches {faster.final_size:.0%}."
cases.faster = { beta = 1.0 }
"""
HOMEWORK = f"""
title = "Homework"
aim = "To hand in."
{_STEP}
title = "How many"
predict = "How many are reached, if β is 1?"
ask = "number"
answer = "{{faster.final_size:.0%}}"
tolerance = 2
{_STEP}
title = "Why"
predict = "Why does β matter?"
ask = "text"
{_STEP}
title = "Sooner"
predict = "When is the peak?"
choices = ["Sooner", "Later"]
answer = "Sooner"
"""
