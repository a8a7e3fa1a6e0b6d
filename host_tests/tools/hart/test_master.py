import pytest

from headtx_tools.errors import UserError
from headtx_tools.hart.frames import Frame, Kind
from headtx_tools.hart.master import Garbled, LoopBusy, Master, Silence
from host_tests.tools.hart.loops import LEAD, ScriptedModem, identity, in_turn, reply_to, sealed, split

DEVICE = bytes.fromhex("3a01123456")


def good(request):
    return reply_to(request, b"re:" + split(request)[2])


def damaged(request):
    return good(request).replace(b"re:", b"rf:")


def complaint(request):
    return reply_to(request, code=0x88)


@pytest.mark.parametrize("echo", [False, True])
def test_a_reply_is_found_with_or_without_local_echo_and_stray_bytes(echo):
    modem = ScriptedModem(lambda request: b"\x13" + good(request) + b"\0\0", echo=echo)
    master = Master(modem)
    assert [master.command(DEVICE, 9, data).data for data in (b"a", b"b")] == [b"re:a", b"re:b"]
    assert [data.lstrip(b"\xff") for _, data in modem.sent] == [sealed(f"823a01123456 09 01 {n}") for n in (61, 62)]


@pytest.mark.parametrize("fault", [None, damaged, complaint, lambda request: good(request)[:-3]])
def test_three_retries(fault):
    modem = ScriptedModem(in_turn(fault, fault, fault, good))
    assert Master(modem).command(DEVICE, 1).data == b"re:"
    assert len(modem.sent) == 4


@pytest.mark.parametrize("echo", [False, True])
@pytest.mark.parametrize(("fault", "error"), [(None, Silence), (damaged, Garbled), (complaint, Garbled)])
def test_it_gives_up_and_says_what_it_heard(fault, error, echo):
    modem = ScriptedModem(in_turn(fault), echo=echo)
    with pytest.raises(error, match="check"):
        Master(modem).command(DEVICE, 1)
    assert len(modem.sent) == 4
    assert modem.now < 7


@pytest.mark.parametrize("header", ["863a01123457 01", "86ba01123456 01", "863a01123456 02", "813a01123456 01"])
def test_a_frame_of_another_device_master_command_or_kind_is_not_the_reply(header):
    with pytest.raises(Silence):
        Master(ScriptedModem(in_turn(LEAD + sealed(header + "02 0000")))).command(DEVICE, 1)


def test_a_device_may_take_all_of_the_slave_time_out():
    modem = ScriptedModem(good, delay=0.2567)
    Master(modem).exchange(Frame(Kind.REQUEST, b"\x80", 0))
    assert len(modem.sent) == 1


def test_it_listens_before_its_first_request_and_pauses_after_each_reply():
    modem = ScriptedModem(good)
    master = Master(modem)
    master.command(DEVICE, 1)
    reply_end = modem.last_heard
    master.command(DEVICE, 1)
    assert modem.sent[0][0] >= 0.3758
    assert 0.0733 <= modem.sent[1][0] - reply_end < 0.12


def test_it_takes_the_token_from_a_primary_master_that_never_stops():
    modem = ScriptedModem(good)
    asked = modem.put(0.1, LEAD + sealed("82ba01123456 03 00"))
    answered = modem.put(asked + 0.25, LEAD + sealed("86ba01123456 03 02 0000"))
    Master(modem).command(DEVICE, 1)
    assert 0 <= modem.sent[0][0] - answered < 0.0183


def test_it_speaks_after_the_burst_frame_that_gives_it_the_token():
    modem = ScriptedModem(good)
    first = modem.put(0.1, LEAD + sealed("815502000001 01 02 0000"))
    second = modem.put(first + 0.075, LEAD + sealed("81d502000001 01 02 0000"))
    Master(modem).command(DEVICE, 1)
    assert 0 <= modem.sent[0][0] - second < 0.0183


def test_endless_chatter_is_an_error_and_is_not_talked_over():
    modem = ScriptedModem(good)
    modem.put(0, b"$GPGGA,123519" * 200)
    with pytest.raises(LoopBusy, match="never quiet"):
        Master(modem).command(DEVICE, 1)
    assert modem.sent == []


def test_it_sends_as_many_preambles_as_the_device_asks_for():
    modem = ScriptedModem(lambda request: reply_to(request, identity(preambles=17)))
    master = Master(modem)
    master.command(master.identify(0).long_address, 1)
    assert modem.sent[1][1].index(0x82) == 17


@pytest.mark.parametrize("pace", [3, 6, 9])
def test_a_slow_bench_is_waited_for_and_its_late_replies_are_not_mistaken(pace):
    def respond(request):
        # It works through its requests one at a time, and answers every one.
        nonlocal free
        free = modem.put(max(free, modem.now) + 0.25 * pace, reply_to(request, split(request)[2] * 20))

    free = 0
    modem = ScriptedModem(respond, pace=pace)
    master = Master(modem)
    assert master.command(DEVICE, 9, b"a").data == b"a" * 20
    retried = len(modem.sent)
    assert [master.command(DEVICE, 9, data).data for data in (b"b", b"c")] == [b"b" * 20, b"c" * 20]
    assert retried > 1
    assert len(modem.sent) == retried + 2


def test_the_pace_can_be_given_for_a_bench_that_is_too_slow_to_be_measured(monkeypatch):
    with pytest.raises(Silence):
        Master(ScriptedModem(good, pace=60)).command(DEVICE, 1)
    monkeypatch.setenv("HEADTX_HART_PACE", "40")
    assert Master(ScriptedModem(good, pace=60)).command(DEVICE, 1).data == b"re:"


@pytest.mark.parametrize("text", ["fast", "nan", "0.5", "1e9"])
def test_a_bad_pace_is_refused(monkeypatch, text):
    monkeypatch.setenv("HEADTX_HART_PACE", text)
    with pytest.raises(UserError, match=r"HEADTX_HART_PACE.*1 to 100"):
        Master(ScriptedModem(good))
