"""Whatever a test here reads, every option that a warning or a refusal suggests is tried too, and must work."""

import pytest

from epiexp import InputError, read_network, read_series
from epiexp.readers.options import NETWORK, SERIES

MAX_BYTES = 50_000


def suggestions(messages, known):
    answers = (option for each in messages if each.question for option, *_ in each.question.answers.values())
    options = [*(option for each in messages for option in each.advice), *answers]
    return [{name: value} for name, value in dict.fromkeys(options) if name in known]


def follow(reader, known, source, options, cause):
    """Read with a suggested option. A further refusal must be about something else, with advice that works too."""
    try:
        reader(source, **options)
    except InputError as error:
        further = [each for each in suggestions([error.message], known) if not each.keys() & options.keys()]
        narrower = [each for each in suggestions([error.message], ["select"]) if ";" in each["select"]]
        assert further or narrower, f"{cause!r} led to {options}, which was refused: {error}"
        follow(reader, known, source, options | (further or narrower)[0], cause)


@pytest.fixture(autouse=True)
def advice_is_followed(request, monkeypatch):
    def checking(reader, known):
        def read(source, *column, **options):
            def check(messages):
                if isinstance(source, str | bytes) and len(source) < MAX_BYTES and not column:
                    for each in suggestions(messages, known):
                        follow(reader, known, source, options | each, messages)

            try:
                result = reader(source, *column, **options)
            except InputError as error:
                check([error.message])
                raise
            check(result.warnings)
            return result

        return read

    if not request.node.get_closest_marker("hypothesis"):  # No option can mend a file that is corrupted at random.
        for reader, known in ((read_network, NETWORK), (read_series, SERIES)):
            monkeypatch.setattr(request.module, reader.__name__, checking(reader, known), raising=False)
