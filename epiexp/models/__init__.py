"""The models. In each folder: scenario → rule, engine, theory → runs → outcome → plots, words → result."""
