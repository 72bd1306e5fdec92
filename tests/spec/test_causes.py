"""Every EMM cause in every message that carries one: the state, update status and actions that the plugin shows.

The tables are a reading of TS 24.301 V19.6.0 that owes nothing to the plugin's own.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import pytest

from callflow import carriers, script
from callflow.capture import Capture
from callflow.play import play
from harness import REPOSITORY

# The actions that must be shown exactly where the spec has them. Others are checked only where a table asks for them.
EXACT = {"delete_identities", "delete_eplmns", "delete_security_context", "deactivate_bearers", "reset_attempt_counter",
         "usim_invalid", "forbid_plmn", "forbid_plmn_gprs", "forbid_ta_roaming", "forbid_ta_regional", "remove_csg",
         "start_t3346", "attach", "select_plmn", "search_cell", "retry", "start_t3247", "discard",
         "disable_eutra", "leave_eutran", "remove_tai", "restrict_technology", "no_csfb"}

# Table 9.9.3.9.1, and a value that it lacks, which counts as #111.
UNDEFINED = 200
CAUSES = [2, 3, *range(5, 27), 31, 35, 36, 39, 40, 42, 78, 80, 83, *range(95, 102), 111, UNDEFINED]
PROTOCOL_ERRORS = {95, 96, 97, 99, 111, UNDEFINED}


@dataclass(frozen=True)
class Outcome:
    """Each field is a list of words. Where the spec leaves a choice, there are several states, or actions in `may`."""

    states: str
    statuses: str
    must: str = ""
    may: str = ""

    def plus(self, must="", may=""):
        return replace(self, must=f"{self.must} {must}", may=f"{self.may} {may}")

    def minus(self, action):
        return replace(self, must=" ".join(word for word in self.must.split() if word != action))


def rows(table):
    """A table with one row for each cause, from one whose rows may name several."""
    return {cause: row for key, row in table.items() for cause in (key if isinstance(key, tuple) else [key])}


# Every UE starts with status EU1, so a row with EU1 is one that leaves the status alone.
# 5.5.3.2.5, and 5.5.3.3.5, which differs only on the CS side
TAU = rows({
    (3, 6, 8): Outcome("DEREGISTERED.NO-IMSI", "EU3", "delete_identities delete_eplmns usim_invalid"),
    7: Outcome("DEREGISTERED", "EU3", "delete_identities usim_invalid"),
    9: Outcome("DEREGISTERED.NORMAL-SERVICE", "EU2", "delete_identities attach"),
    10: Outcome("DEREGISTERED.NORMAL-SERVICE", "EU1", "delete_security_context attach"),
    (11, 35, 36): Outcome("DEREGISTERED.PLMN-SEARCH", "EU3",
                          "delete_identities delete_eplmns reset_attempt_counter forbid_plmn select_plmn"),
    12: Outcome("DEREGISTERED.LIMITED-SERVICE", "EU3", "delete_identities reset_attempt_counter forbid_ta_regional"),
    13: Outcome("REGISTERED.PLMN-SEARCH", "EU3",
                "delete_eplmns reset_attempt_counter forbid_ta_roaming remove_tai select_plmn"),
    14: Outcome("DEREGISTERED.PLMN-SEARCH", "EU3",
                "delete_identities reset_attempt_counter forbid_plmn_gprs select_plmn"),
    15: Outcome("REGISTERED.LIMITED-SERVICE", "EU3", "reset_attempt_counter forbid_ta_roaming remove_tai search_cell"),
    22: Outcome("REGISTERED.ATTEMPTING-TO-UPDATE", "EU2", "reset_attempt_counter start_t3346"),
    25: Outcome("REGISTERED.LIMITED-SERVICE", "EU3", "reset_attempt_counter remove_csg search_cell"),
    31: Outcome("REGISTERED.LIMITED-SERVICE", "EU3", "reset_attempt_counter disable_eutra"),
    40: Outcome("DEREGISTERED.NORMAL-SERVICE", "EU1", "deactivate_bearers attach"),
    42: Outcome("DEREGISTERED.PLMN-SEARCH", "EU2", "delete_identities delete_eplmns disable_eutra select_plmn"),
})
DISASTER = Outcome("DEREGISTERED.PLMN-SEARCH", "EU2", "delete_identities reset_attempt_counter select_plmn")

# 5.5.3.2.6, items 3 to 5. After a protocol error the UE should, but need not, count five attempts.
FAILED_IN_NEW_TA = Outcome("REGISTERED.ATTEMPTING-TO-UPDATE", "EU2", "retry")
FAILED_IN_LISTED_TA = Outcome("REGISTERED.NORMAL-SERVICE", "EU1", "retry")
FAILED_EITHER_WAY = Outcome("REGISTERED REGISTERED.NORMAL-SERVICE REGISTERED.ATTEMPTING-TO-UPDATE unknown",
                            "EU1 EU2 unknown", "retry", may="delete_eplmns")

# 5.5.1.2.5 and 5.5.1.2.6
ATTACH = {cause: TAU[cause] for cause in (3, 6, 7, 8, 11, 12, 35, 36, 42)} | {
    13: Outcome("DEREGISTERED DEREGISTERED.LIMITED-SERVICE DEREGISTERED.PLMN-SEARCH", "EU3",
                "delete_identities delete_eplmns reset_attempt_counter forbid_ta_roaming select_plmn"),
    14: TAU[14].plus("delete_eplmns"),
    15: Outcome("DEREGISTERED.LIMITED-SERVICE", "EU3",
                "delete_identities reset_attempt_counter forbid_ta_roaming search_cell"),
    22: replace(TAU[22], states="DEREGISTERED.ATTEMPTING-TO-ATTACH"),
    25: replace(TAU[25], states="DEREGISTERED.LIMITED-SERVICE"),
    31: Outcome("DEREGISTERED.NO-CELL-AVAILABLE", "EU3", "delete_identities reset_attempt_counter disable_eutra"),
}
ATTACH_FAILED = Outcome("DEREGISTERED.ATTEMPTING-TO-ATTACH", "EU1", "retry")
ATTACH_MAY_GIVE_UP = Outcome("DEREGISTERED DEREGISTERED.ATTEMPTING-TO-ATTACH", "EU1 EU2 unknown", "retry",
                             may="delete_identities delete_eplmns")

# 5.6.1.5 and 5.6.1.6 e
STILL_REGISTERED = Outcome("REGISTERED REGISTERED.NORMAL-SERVICE", "EU1")
AS_FOR_TAU = (3, 6, 7, 8, 9, 10, 11, 12, 25, 31, 35, 36)
SERVICE = {cause: TAU[cause].minus("reset_attempt_counter") for cause in AS_FOR_TAU} | {
    13: Outcome("REGISTERED.PLMN-SEARCH", "EU3", "forbid_ta_roaming remove_tai select_plmn"),
    15: Outcome("REGISTERED.LIMITED-SERVICE", "EU1", "forbid_ta_roaming remove_tai search_cell"),
    18: Outcome("REGISTERED.NORMAL-SERVICE", "EU1"),
    22: STILL_REGISTERED.plus("start_t3346"),
    39: Outcome("REGISTERED.NORMAL-SERVICE", "EU1", "start_t3442"),
    40: TAU[10].plus(may="deactivate_bearers"),
    42: TAU[42].minus("disable_eutra").plus("avoid_eutra_in_plmn"),
}

# 5.5.2.3.2 and 5.5.2.3.4 b, for "re-attach not required"
DETACH = {cause: ATTACH[cause] for cause in (3, 6, 7, 8, 11, 12, 15, 25)} | {
    13: replace(ATTACH[13], states="DEREGISTERED.PLMN-SEARCH"),
    14: ATTACH[14],
    36: TAU[36].minus("reset_attempt_counter"),
}
DETACHED_OTHERWISE = Outcome("DEREGISTERED DEREGISTERED.ATTEMPTING-TO-ATTACH DEREGISTERED.PLMN-SEARCH", "EU2",
                             "delete_identities delete_eplmns start_t3402", may="select_plmn retry")

# 5.5.3.3.4.3 and 5.5.3.3.6
EPS_ONLY = {
    2: Outcome("REGISTERED.NORMAL-SERVICE", "EU1", "reset_attempt_counter usim_invalid_cs"),
    18: Outcome("REGISTERED.NORMAL-SERVICE", "EU1", "reset_attempt_counter"),
    22: Outcome("REGISTERED.ATTEMPTING-TO-UPDATE-MM", "EU1", "start_t3402", may="retry"),
}
CS_FAILED = Outcome("REGISTERED.ATTEMPTING-TO-UPDATE-MM", "EU1", "retry")


def tau_reject(cause, failed):
    return TAU.get(cause, FAILED_EITHER_WAY if cause in PROTOCOL_ERRORS else failed)


def attach_reject(cause):
    # 5.5.1.2.6 d: the UE may count five attempts after #19 too.
    return ATTACH.get(cause, ATTACH_MAY_GIVE_UP if cause in {19, *PROTOCOL_ERRORS} else ATTACH_FAILED)


def service_reject(cause):
    """Every SERVICE REJECT resets the service request attempt counter, which need not be told each time."""
    return SERVICE.get(cause, STILL_REGISTERED).plus(may="reset_attempt_counter")


def network_detach(cause):
    return STILL_REGISTERED.plus("usim_invalid_cs") if cause == 2 else DETACH.get(cause, DETACHED_OTHERWISE).plus(
        "deactivate_bearers")


def discarded(state):
    return Outcome(state, "EU1", "discard")


def unprotected(cause, outcome, waiting):
    """4.4.4.2 and 5.3.7b, in a visited PLMN. `waiting` is the state of a UE that has no answer yet."""
    if cause in (25, 78):
        return discarded(waiting)
    if cause in (3, 6, 7, 8):  # the UE may instead keep its USIM and try another TA
        return replace(outcome, states=f"{outcome.states} DEREGISTERED DEREGISTERED.LIMITED-SERVICE").plus(
            "forbid_ta_roaming search_cell start_t3247", may="reset_attempt_counter")
    if cause in (11, 12, 13, 14, 15, 35, 36):
        return outcome.plus("start_t3247")
    return outcome


# 5.3.7b, items 3 and 6
PLAIN_AT_HOME = Outcome("DEREGISTERED.LIMITED-SERVICE", "EU3",
                        "delete_identities delete_eplmns reset_attempt_counter forbid_ta_roaming search_cell "
                        "start_t3247")
PLAIN_REDIRECTION = Outcome(
    "REGISTERED REGISTERED.LIMITED-SERVICE DEREGISTERED DEREGISTERED.LIMITED-SERVICE unknown", "EU3 unknown",
    "forbid_ta_roaming search_cell start_t3247", may="discard reset_attempt_counter")


class Case(NamedTuple):
    name: str
    lines: tuple[str, ...]  # the last one is checked
    outcome: Outcome


# A roaming UE in CSG cells, with CIoT and N1 mode, so that #25 and #31 are in context. No cell is a satellite's.
ROAMER = ("ue ue1 home=002-02 supports=cp_ciot,n1_mode", "cell A csg=7", "cell B csg=7")
COMBINED = (*ROAMER, "ue ue1 combined")
NEW_TA = ("attach", "+10m @B tau_request")
UPDATING = "TRACKING-AREA-UPDATING-INITIATED"


def rejects(cause):
    """For each way to be rejected: its name, the lines before, the message, the outcome, and the state meanwhile."""
    failed = tau_reject(cause, FAILED_IN_NEW_TA)
    yield "normal TAU", (*ROAMER, *NEW_TA), "tau_reject", failed, UPDATING
    yield "combined TAU", (*COMBINED, *NEW_TA), "tau_reject", in_cs_ps_mode(cause, failed), UPDATING
    yield ("periodic TAU", (*ROAMER, "attach", "+54m tau_request type=periodic"), "tau_reject",
           tau_reject(cause, FAILED_IN_LISTED_TA), UPDATING)
    yield ("attach", (*ROAMER, "attach", "+1m detach", "+1m attach_request"), "attach_reject", attach_reject(cause),
           "REGISTERED-INITIATED")
    yield ("combined attach", (*COMBINED, "attach", "+1m detach type=combined", "+1m attach_request"), "attach_reject",
           in_cs_ps_mode(cause, attach_reject(cause)), "REGISTERED-INITIATED")
    yield ("service", (*COMBINED, "attach", "+10m extended_service_request type=packet"), "service_reject",
           in_cs_ps_mode(cause, service_reject(cause)), "SERVICE-REQUEST-INITIATED")


def in_cs_ps_mode(cause, outcome):
    """#7 sends such a UE to 2G or 3G. After #14 it deletes its equivalent PLMNs in mode 2, which may be its mode."""
    if cause == 14 and "forbid_plmn_gprs" in outcome.must:
        return outcome.plus("delete_eplmns")
    return outcome.plus("leave_eutran") if cause == 7 else outcome


def cases_of(cause):
    ies = f"cause={cause}" + {22: " t3346=5m"}.get(cause, "")
    for name, lines, message, outcome, waiting in rejects(cause):
        reject = f"{message} {ies}" + " t3442=5m" * ((message, cause) == ("service_reject", 39))
        plain = PLAIN_REDIRECTION if cause == 31 else unprotected(cause, outcome, waiting)
        yield Case(name, (*lines, reject), outcome)
        yield Case(f"{name} plain", (*lines, f"{reject} plain"), plain)
    connected = (*COMBINED, "attach stay")
    yield Case("TAU not captured", (*connected, "+10m tau_request lost", f"tau_reject {ies}"),
               Outcome("unknown", "unknown", DISASTER.must) if cause == 80
               else in_cs_ps_mode(cause, TAU.get(cause, FAILED_EITHER_WAY)))
    yield Case("detach", (*connected, f"network_detach cause={cause}"), in_cs_ps_mode(cause, network_detach(cause)))
    yield Case("detach plain", (*connected, f"network_detach cause={cause} plain"),
               discarded("REGISTERED.NORMAL-SERVICE"))
    yield Case("EPS only", (*COMBINED, *NEW_TA, f"tau_accept cause={cause}"),
               EPS_ONLY.get(cause, CS_FAILED).plus(may="delete_eplmns"))  # the Accept has no list: 5.5.3.2.4


def special_cases():
    for cause in (11, 14, 35, 36):
        yield Case(f"#{cause} plain at home", (*NEW_TA, f"tau_reject cause={cause} plain"), PLAIN_AT_HOME)
    for cause in (22, 25, 31):
        yield Case(f"#{cause} out of context", (*NEW_TA, f"tau_reject cause={cause}"), FAILED_IN_NEW_TA)
    for cause in (13, 15, 25):
        yield Case(f"#{cause} combined asks for an IMSI attach", (*COMBINED, *NEW_TA, f"tau_reject cause={cause}"),
                   TAU[cause].plus("tau_imsi_attach"))
    for procedure, before in (("tau", ("attach",)), ("attach", ())):
        yield Case(f"#80 disaster {procedure}",
                   (*before, f"{procedure}_request type=disaster", "secure", f"{procedure}_reject cause=80"), DISASTER)
    yield Case("#12 first in the capture", ("tau_request lost", "tau_reject cause=12"), TAU[12])
    yield Case("#15 with satellite E-UTRAN not allowed", (*NEW_TA, "tau_reject cause=15 extended_cause=8"),
               TAU[15].minus("forbid_ta_roaming"))
    yield Case("#15 with E-UTRAN not allowed", (*NEW_TA, "tau_reject cause=15 extended_cause=1"),
               TAU[15])  # whether it also disables E-UTRA depends on its configuration
    yield Case("EPS only without a cause", (*COMBINED, *NEW_TA, "tau_accept result=ta"),
               CS_FAILED.plus(may="delete_eplmns"))
    yield Case("detach without a cause", ("attach stay", "network_detach type=no_reattach"),
               DETACHED_OTHERWISE.plus("deactivate_bearers"))
    yield Case("re-attach required ignores the cause", ("attach stay", "network_detach type=reattach cause=3"),
               Outcome("DEREGISTERED DEREGISTERED.NORMAL-SERVICE", "EU1", "deactivate_bearers attach"))
    yield Case("IMSI detach ignores the cause", (*COMBINED, "attach stay", "network_detach type=imsi cause=3"),
               STILL_REGISTERED.plus("tau_imsi_attach"))


def particular_cases():
    """What a clause makes depend on the UE, its cell, its request or another element."""
    periodic = ("attach", "+54m tau_request type=periodic")
    yield Case("#7 periodic in CS/PS mode", (*COMBINED, *periodic, "tau_reject cause=7"), TAU[7].plus("leave_eutran"))
    yield Case("#7 service in PS mode", ("attach", "+1m service_request", "service_reject cause=7"), service_reject(7))
    yield Case("#7 detach in PS mode", ("attach stay", "network_detach cause=7"), network_detach(7))
    yield Case("#14 with LTE only", (*NEW_TA, "tau_reject cause=14"), TAU[14].plus("delete_eplmns"))
    yield Case("#14 with 2G or 3G", ("attach", "+10m @B tau_request ms_capability=0xe5e0", "tau_reject cause=14"),
               TAU[14])
    control = "cause=15 rat_control=0x0004 malformed"
    for name, lines, outcome in (
            ("TAU", (*NEW_TA, f"tau_reject {control}"), TAU[15]),
            ("attach", ("attach_request", "secure", f"attach_reject {control}"), ATTACH[15]),
            ("service", ("attach", "+1m service_request", f"service_reject {control}"),
             service_reject(15).minus("remove_tai")),
            ("detach", ("attach stay", f"network_detach {control}"), network_detach(15))):
        yield Case(f"#15 {name} with technology control", lines,
                   outcome.minus("forbid_ta_roaming").plus("restrict_technology"))
    yield Case("#15 plain with technology control", (*NEW_TA, f"tau_reject {control} plain"),
               TAU[15].plus("start_t3247"))
    yield Case("#15 combined TAU with technology control", (*COMBINED, *NEW_TA, f"tau_reject {control}"), TAU[15])
    yield Case("#15 service with forbidden TAs",
               ("attach", "+1m service_request", "service_reject cause=15 forbidden_roaming=B malformed"),
               service_reject(15).minus("forbid_ta_roaming").minus("remove_tai"))
    call = (*COMBINED, "attach", "+1m extended_service_request type=mo_csfb")
    for cause, outcome in ((9, service_reject(9).minus("attach")), (12, service_reject(12)),
                           (15, service_reject(15).minus("search_cell"))):
        yield Case(f"#{cause} to a CS fallback", (*call, f"service_reject cause={cause}"), outcome.plus("leave_eutran"))
    yield Case("#18 to a CS fallback", (*call, "service_reject cause=18"), service_reject(18).plus("no_csfb"))
    yield Case("#25 detach outside a CSG", ("attach stay", "network_detach cause=25"),
               network_detach(25).minus("remove_csg"))
    yield Case("#31 service without N1 mode",
               ("ue ue1 supports=cp_ciot", "attach", "+1m service_request", "service_reject cause=31"),
               service_reject(31))
    yield Case("#31 service without CIoT", ("attach", "+1m service_request", "service_reject cause=31"),
               STILL_REGISTERED)
    # 5.5.1.2.5A
    emergency = ("attach", "+1m detach", "+1m attach_request type=emergency")
    yield Case("#5 emergency attach", (*emergency, "attach_reject cause=5"),
               Outcome("DEREGISTERED.NO-IMSI", "EU1", "report_failure"))
    yield Case("#17 emergency attach", (*emergency, "attach_reject cause=17"),
               ATTACH_FAILED.minus("retry").plus("report_failure"))
    # 5.4.2.5
    yield Case("authentication", (*NEW_TA, "auth_request", "auth_response", "auth_reject"),
               TAU[3].plus("reset_attempt_counter"))
    # 5.5.1.2.6
    failure = ("+10s attach_request", "attach_reject cause=17", "release")
    yield Case("fifth attach", ("attach", "+1m detach", *(failure * 5)[:-1]),
               Outcome("DEREGISTERED.ATTEMPTING-TO-ATTACH", "EU2", "retry delete_identities delete_eplmns"))


CASES = [*(case._replace(name=f"#{cause} {case.name}") for cause in CAUSES for case in cases_of(cause)),
         *special_cases(), *particular_cases()]


def shown_for(product, cases):
    """The fields of each case's last message, from one capture of them all."""
    performances = [play(script.parse("\n".join(case.lines))[0], slot) for slot, case in enumerate(cases, 1)]
    capture = Capture(carriers.select(["s1ap"])[0], performances)
    capture.write(path := product.folder / "causes.pcap")
    frames = product.fields(path, ["state", "update_status", "action"])
    return {case: frames[capture.frames[performance][-1][0]] for case, performance in zip(cases, performances)}


@pytest.fixture(scope="module")
def shown(product):
    return shown_for(product, CASES)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_cause(shown, case):
    fields, outcome = shown[case], case.outcome
    [state], [status], actions = fields["state"], fields["update_status"], set(fields.get("action", ()))
    must = set(outcome.must.split())
    assert state in [word if word == "unknown" else f"EMM-{word}" for word in outcome.states.split()]
    assert status in outcome.statuses.split()
    assert must - actions == set()
    assert actions & EXACT - must - set(outcome.may.split()) == set()


@pytest.mark.parametrize("capture, ending", [("t3346-early-tau", "broken in frame 47]"),
                                             ("forbidden-ta", "broken in frame 20 (suspect)]")])
def test_a_broken_action_says_if_it_is_only_suspected(product, capture, ending):
    assert ending in product.read(REPOSITORY / "captures" / f"{capture}.pcap", "-2", "-O", "emm_tau")
