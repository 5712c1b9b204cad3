"""The one queue of outgoing messages: notifications, staff callbacks, pages and tests.

An action calls `queue.enqueue` in its own transaction. `addresses` says where a message can go.
"""
