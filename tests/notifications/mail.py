from datetime import timedelta

from tests.shop import day, short


def subjects(messages):
    return [message.subject.removeprefix("[Sandbox] ") for message in messages]


def live_through(shop, post, first, last):
    """A run and the post on every day. Gives (day, subject) of each email."""
    days = [day(first) + timedelta(days=n) for n in range((day(last) - day(first)).days + 1)]
    heard = []
    for today in days:
        shop.run(today)
        heard += [(short(today), subject) for subject in subjects(post(today))]
    return heard
