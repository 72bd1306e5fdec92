"""Fixtures for the command's tests."""

import re

import pytest

from command import EARLY_TAU


@pytest.fixture
def folder(product, request):
    return product.new_folder(re.sub(r"\W", "_", request.node.name))


@pytest.fixture
def early_tau(product):
    return product.stage(EARLY_TAU)
