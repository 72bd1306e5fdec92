"""Each rule that the plugin registers has a story in which it fires, and one in which it must not."""

import pytest

from callflow import script
from callflow.expectation import Finding, Level
from harness import REPOSITORY

PREFIX = "emm_tau.rule."


@pytest.fixture(scope="module")
def rules(product):
    return {name.split(".")[2] for name in product.known_fields if name.startswith(PREFIX)}


@pytest.fixture(scope="module")
def findings():
    """For each story, what it expects of rules."""
    return [[each.test for each in story.expectations if isinstance(each.test, Finding)]
            for path in REPOSITORY.glob("tests/scenarios/**/*.flow") for story in script.load(path)]


def firing(story):
    return {each.rule for each in story if each.required and each.level > Level.no}


def silent(story):
    return {each.rule for each in story if each.level == Level.no} - firing(story)


def test_each_rule_fires_in_a_story(rules, findings):
    assert rules == set().union(*map(firing, findings))


def test_each_rule_is_silent_in_a_story(rules, findings):
    assert rules == set().union(*map(silent, findings))


def test_no_story_names_an_unknown_rule(rules, findings):
    """A misspelt rule after `no` or `maybe` would pass for ever."""
    assert {each.rule for story in findings for each in story} - rules == set()
