"""Our NAS reader against Wireshark's own decode of the same packets, on real captures and on generated ones."""

import re
from collections import Counter
from random import Random
from xml.etree import ElementTree

import corpus
from callflow import script
from callflow.capture import Capture
from callflow.carriers import CARRIERS
from callflow.play import play

ATTACH_ACCEPT, TAU_REQUEST, TAU_ACCEPT, GUTI_REALLOCATION = 0x42, 0x48, 0x49, 0x50
ASSIGNING = (ATTACH_ACCEPT, TAU_ACCEPT, GUTI_REALLOCATION)
UPDATE_TYPES = {0: "normal", 1: "combined", 2: "combined with IMSI attach", 3: "periodic"}  # TS 24.301 9.9.3.14
UNITS = {"sec": 1, "s": 1, "min": 60, "h": 3600, "hr": 3600, "hour": 3600, "hours": 3600}


def fields(node, pattern):
    """The nodes under this one whose name ends like this, whichever way this version spells nas-eps."""
    return [each for each in node.iter("field") if re.search(rf"(^|\.)({pattern})$", each.get("name"))]


def shown(node, pattern):
    return [each.get("show") for each in fields(node, pattern)]


def numbers(node, pattern):
    return [int({"True": "1", "False": "0"}.get(text, text), 0) for text in shown(node, pattern)]


def element(message, title):
    """The information element with this in its title, or an empty node."""
    found = (each for each in message if not each.get("name") and re.search(title, each.get("show")))
    return next(found, ElementTree.Element("absent"))


def plmns(node):
    """Only the label shows how many digits an MNC has."""
    digits = [re.search(r"\((\d+)\)$", each.get("showname"))[1] for each in fields(node, "mcc|mnc")]
    return [f"{int(mcc):03}-{mnc}" for mcc, mnc in zip(digits[::2], digits[1::2])]


def tais(node):
    """Each TAC goes with the PLMN before it."""
    networks, found = iter(plmns(node)), []
    for each in fields(node, "mnc|tai_tac"):
        if each.get("name").endswith("mnc"):
            network = next(networks)
        else:
            found.append(f"{network}-{int(each.get('show'), 0)}")
    return found


def guti(node):
    for group, code, m_tmsi in zip(*(numbers(node, name) for name in ("mme_grp_id", "mme_code", "m_tmsi"))):
        return f"{plmns(node)[0]}-{group:04x}-{code:02x}-{m_tmsi:08x}"


def seconds(node):
    """What Wireshark makes of a timer, or None if it is absent, zero or deactivated."""
    for each in fields(node, "gprs_timer[23]?"):
        if match := re.search(r": (\d+) (\w+)", each.get("showname")):
            return int(match[1]) * UNITS[match[2]] or None


def length(ours, timer):
    """Of a running timer, from its label."""
    for each in fields(ours, f"{timer}.remaining"):
        number, unit = re.search(r"left of (\d+) (\w+)", each.get("showname")).groups()
        return int(number) * UNITS[unit]


def compare(theirs, ours):
    """For each value that the message holds and the plugin shows: its name, Wireshark's reading, and ours."""
    kind = numbers(theirs, "nas_msg_emm_type")[0]
    yield "message type", [kind], numbers(ours, "emm_tau.message")
    if causes := numbers(theirs, "emm.cause"):
        yield "cause", causes, numbers(ours, "emm_tau.cause")
    if imsis := shown(theirs, "e212.imsi"):
        yield "IMSI", imsis[:1], shown(ours, "emm_tau.imsi")
    if kind == TAU_REQUEST:
        yield "update type", [UPDATE_TYPES[numbers(theirs, "update_type_value")[0]]], shown(ours, "update_type")
    if "discard" in shown(ours, "action"):
        return
    if kind in ASSIGNING:
        if assigned := guti(element(theirs, "GUTI")):
            yield "GUTI", [assigned], shown(ours, "emm_tau.guti")
    if kind in ASSIGNING and shown(ours, "emm_tau.state") != ["unknown"]:  # as when it may be the other SIM's
        if listed := tais(areas := element(theirs, "^Tracking area identity list")):
            yield f"TAI list of type {numbers(areas, 'tai_tol')[0]}", [", ".join(listed)], shown(ours, "tai_list")
        if equivalent := plmns(element(theirs, "^PLMN List")):
            yield "equivalent PLMNs", [", ".join(equivalent)], shown(ours, "eplmns")
    if kind == TAU_REQUEST and len(status := element(theirs, "bearer context status")):
        yield ("bearer status", [ebi for ebi in range(1, 16) if numbers(status, f"ebi{ebi}") == [1]],
               numbers(ours, "emm_tau.bearer"))
    for timer in ("t3346", "t3442", "t3448"):
        if f"start_{timer}" in shown(ours, "action") and shown(ours, "protection") == ["protected"]:
            yield timer.upper(), seconds(element(theirs, timer.upper())), length(ours, timer)


def periodic_timer(accept):
    """The extended value goes first (TS 24.301 5.3.5)."""
    extended = element(accept, "T3412 extended")
    return ("T3412 extended", seconds(extended)) if len(extended) else ("T3412", seconds(element(accept, "T3412")))


def comparisons(product, capture):
    """Frames that hold one message, which counts. T3412 shows from the release that follows its Accept."""
    pdml = product.read(capture, *corpus.USER_DLTS, "-T", "pdml", "-Y", "emm_tau.ue", "-J",
                        "s1ap lte_rrc mac-lte nas-eps emm_tau")
    accepts = {}
    for packet in ElementTree.fromstring(pdml):
        frame = shown(packet, "num")[0]
        theirs = [each for each in packet.iter("proto") if each.get("name") == "nas-eps"]
        ours = [each for each in packet.iter("proto") if each.get("name") == "emm_tau" and shown(each, "emm_tau.name")]
        if len(ours) != 1:
            continue
        ue = shown(ours[0], "emm_tau.ue")[0]
        if len(theirs) == 1 and shown(ours[0], "emm_tau.message") and shown(theirs[0], "nas_msg_emm_type"):
            yield from ((frame, *each) for each in compare(theirs[0], ours[0]))
            if numbers(ours[0], "emm_tau.message")[0] in (ATTACH_ACCEPT, TAU_ACCEPT):
                accepts[ue] = periodic_timer(theirs[0])
        elif length(ours[0], "t3412") and accepts.get(ue, (None, None))[1]:
            yield frame, *accepts.pop(ue), length(ours[0], "t3412")


def assert_agreement(product, capture, at_least):
    compared = list(comparisons(product, capture))
    assert [f"frame {frame}, {name}: Wireshark reads {theirs}, we read {ours}"
            for frame, name, theirs, ours in compared if theirs != ours] == []
    counts = Counter(name for _, name, _, _ in compared)
    assert {name: counts[name] for name, least in at_least.items() if counts[name] < least} == {}


def test_real_captures(product, real_capture):
    real_capture("README.md")
    assert_agreement(product, corpus.join(product, "real", corpus.real()), {
        "message type": 300, "update type": 60, "cause": 20, "GUTI": 30, "IMSI": 10, "equivalent PLMNs": 1,
        "bearer status": 50, "T3412": 10})


def test_real_esm_causes_and_apns(product, real_capture):
    real_capture("README.md")
    cause = product.field_name("nas_eps.esm.cause")
    lines = product.read(corpus.join(product, "real", corpus.real()), *corpus.USER_DLTS, "-T", "fields",
                         "-Y", f"({cause} || gsm_a.gm.sm.apn) && nas-eps && emm_tau.ue"
                         " && !emm_tau.copy_of && !emm_tau.unreadable",
                         "-e", cause, "-e", "emm_tau.esm_cause", "-e", "gsm_a.gm.sm.apn", "-e", "emm_tau.apn")
    rows = [line.split("\t") for line in lines.splitlines()]
    causes, apns = [row[:2] for row in rows if row[0]], [row[2:] for row in rows if row[2]]
    assert len(causes) >= 5 and len(apns) >= 30
    assert [(theirs, ours) for theirs, ours in causes + apns if theirs != ours] == []


def test_no_real_message_is_overlooked(product, real_capture):
    real_capture("README.md")
    decoded = product.field_name("nas_eps.nas_msg_emm_type")
    frames = product.fields(corpus.join(product, "real", corpus.real()), ["message", "copy_of", "unreadable"],
                            [*corpus.USER_DLTS, "-Y", decoded])
    assert len(frames) > 300 and [number for number, frame in frames.items() if not frame] == []


def random_stories(random):
    """Each octet that a timer or a cause can hold, beside random identities and lists."""
    def plmn():
        return f"{random.randrange(200, 800)}-" + random.choice(("%02d" % random.randrange(100),
                                                                 "%03d" % random.randrange(100, 1000)))

    def tai_list(encoding):
        network, first, count = plmn(), random.randrange(1, 65000), random.randint(1, 16)
        return ",".join(f"{plmn() if encoding == 2 else network}-{first + step * (1 if encoding == 1 else 7)}"
                        for step in range(count))

    for octet in range(256):
        imsi = "".join(random.choices("123456789", k=random.choice((14, 15))))
        new_guti = f"{plmn()}-{random.getrandbits(16):04x}-{random.getrandbits(8):02x}-{random.getrandbits(32):08x}"
        bearers = ",".join(map(str, random.sample(range(5, 16), random.randint(1, 11))))
        yield f"""
            ue ue1 imsi={imsi} supports=cp_ciot,cp_backoff
            tau_request type={random.choice(("normal", "combined", "combined_imsi", "periodic"))} bearers={bearers}
            identity_request
            identity_response
            tau_accept guti={new_guti} tais={tai_list(octet % 3)} tai_encoding={octet % 3} \
                eplmns={",".join(plmn() for _ in range(random.randint(1, 15)))} t3412=0x{octet:02x} t3448=0x{octet:02x}
            release
            tau_request type=periodic
            tau_accept t3412_ext=0x{octet:02x}
            release
            extended_service_request
            service_reject cause=39 t3442=0x{octet:02x}
            tau_request
            tau_reject cause=22 t3346=0x{octet:02x}
            tau_request
            tau_reject cause={octet}
        """


def test_every_timer_and_cause_and_random_lists(product):
    stories = [play(script.parse(text)[0], slot) for slot, text in enumerate(random_stories(Random(1)), 1)]
    assert_agreement(product, corpus.write(product, Capture(CARRIERS["s1ap"], stories)), {
        "message type": 256 * 12, "cause": 256 * 3, "update type": 256 * 4, "IMSI": 256, "GUTI": 256,
        "equivalent PLMNs": 256, "bearer status": 256, **{f"TAI list of type {kind}": 85 for kind in range(3)},
        **dict.fromkeys(("T3346", "T3412", "T3412 extended", "T3442", "T3448"), 90)})
