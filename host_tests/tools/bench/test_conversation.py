import json

from hypothesis import given
from hypothesis import strategies as st

from headtx_tools.bench.conversation import Conversation, Request


def answers(data):
    """What a console would print: each reply names the line that it is for."""
    lines = [line.rpartition(b"\x15")[2].decode() for line in data.split(b"\n")]
    replies = [{"ok": not line.startswith("sync"), "for": line} for line in lines if line.strip()]
    return b"".join(json.dumps(reply).encode() + b"\r\n" for reply in replies)


@given(st.lists(st.sampled_from(["type", "type", "blank", "restart", "pull"]) | st.integers(1, 80), max_size=40))
def test_a_reply_never_goes_to_the_wrong_line_and_the_next_line_is_always_answered(steps):
    conversation, requests, on_the_way = Conversation(), [], b""
    for number, step in enumerate([*steps, "type", 10_000]):
        if step in ("type", "blank"):
            requests.append(Request(b"line%d" % number if step == "type" else b" "))
            on_the_way += answers(conversation.type(requests[-1]))
        elif step == "restart":
            on_the_way = b""
        elif step == "pull":
            conversation.lose_place()
            on_the_way = on_the_way[40:]
        else:
            conversation.hear(on_the_way[:step])
            on_the_way = on_the_way[step:]
    assert all(request.reply["for"] == request.line.decode() for request in requests if request.reply)
    assert requests[-1].reply
    assert conversation.quiet


def test_an_echo_is_not_taken_for_the_reply():
    conversation, request = Conversation(), Request(b'{"ok":true}')
    conversation.type(request)
    conversation.hear(b'{"ok":true}\r\n{"ok":false,"error":"unknown command"}\r\n')
    assert request.reply == {"ok": False, "error": "unknown command"}


def test_another_typists_replies_pass_through():
    conversation = Conversation()
    ours = b"".join(conversation.type(Request(line), marked=True) for line in (b"ours", b" ", b""))
    assert conversation.hear(answers(b"before\n" + ours + b"after\n") + b"ech") == answers(b"before\nafter\n") + b"ech"
