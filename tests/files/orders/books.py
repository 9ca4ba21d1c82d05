"""Order books from texts, and the answers to their doubts."""

import numpy as np

from sched_core.files.cells.opening import File
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.order_book import open_file
from sched_core.files.orders.recipe.recipe import Recipe

START = "2025-05-05 06:00"


def opened(**texts):
    return {
        f"beside {at}": open_file(File(f"{name}.csv", text.encode()))
        for at, (name, text) in enumerate(texts.items())
    }


def dropped(options=None, **texts):
    """As if those files were dropped on the page together."""
    return Draft(opened(**texts), answers=Recipe.from_mapping({"start": START} | (options or {})))


def answer(draft, *labels):
    """Take the answers whose labels hold those words, one after another."""
    for words in labels:
        offered = [each for doubt in draft.reading.doubts for each in doubt.answers]
        fitting = [each for each in offered if words in each.label]
        assert fitting, [doubt.message for doubt in draft.reading.doubts]
        draft.answer(fitting[0])
    return draft


def problem(draft):
    return draft.reading.require_instance()


def times(instance):
    listed = np.where(instance.allowed, instance.line_minutes, None).tolist()
    return dict(zip((line.name for line in instance.all_lines), listed, strict=True))
