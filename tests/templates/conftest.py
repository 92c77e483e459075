"""A test module names its template as KIND. A test takes only one of these fixtures."""

from contextlib import ExitStack

import pytest

from tests.templates.sharing import after_a_run, borrowed


@pytest.fixture
def book(request):
    with borrowed(request.module.KIND) as book:
        yield book


@pytest.fixture
def example(request):
    """With its time history run."""
    with after_a_run(request.module.KIND) as book:
        yield book


@pytest.fixture
def lent():
    """Gives the example of any kind, not yet run."""
    with ExitStack() as stack:
        yield lambda kind: stack.enter_context(borrowed(kind))
