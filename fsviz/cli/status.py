"""Exit statuses. Scripts act on 1, so nothing but an incident may give it."""

from enum import IntEnum


class Status(IntEnum):
    DONE = 0
    INCIDENTS = 1
    BAD_INPUT = 2
    FAULT = 3
    INTERRUPTED = 130
    PIPE_CLOSED = 141
