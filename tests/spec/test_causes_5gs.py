"""Every 5GMM cause in every message that carries one: the state, update status and actions that the plugin shows.

The tables are a reading of TS 24.501 V19.1.1 that owes nothing to the plugin's own.
"""

from dataclasses import replace
from typing import NamedTuple

import pytest

from test_causes import Outcome, rows, shown_for

# The actions that must be shown exactly where the spec has them. Others are checked only where a table asks for them.
EXACT = {"delete_identities", "delete_eplmns", "delete_security_context", "deactivate_bearers", "reset_attempt_counter",
         "usim_invalid", "forbid_plmn", "forbid_plmn_gprs", "forbid_plmn_here", "forbid_ta_roaming",
         "forbid_ta_regional", "forbid_snpn", "start_t3346", "start_t3247", "start_t3402", "attach", "select_plmn",
         "search_cell", "retry", "discard", "disable_n1_mode", "disable_eutra", "remove_tai", "avoid_slices"}

# Table 9.11.3.2.1, and a value that it lacks, which counts as #111.
UNDEFINED = 200
CAUSES = [3, 5, 6, 7, *range(9, 14), 15, *range(20, 25), 26, 27, 28, 31, 36, 43, 62, 65, 67, 69, *range(71, 83),
          *range(90, 102), 111, UNDEFINED]
PROTOCOL_ERRORS = {95, 96, 97, 99, 111, UNDEFINED}

# These causes are abnormal unless the UE or its cell is of a kind that a capture need not show: an IAB-node, an SNPN,
# a satellite, a drone. Either reading is right, and so are the actions of the first with the state left unknown.
CONDITIONAL = {36, 74, 75, 78, 79}

# Every UE starts with status 5U1, so a row with 5U1 is one that leaves the status alone.
# 5.5.1.3.5
MOBILITY = rows({
    (3, 6): Outcome("DEREGISTERED.NO-SUPI", "5U3", "delete_identities delete_eplmns usim_invalid"),
    7: Outcome("DEREGISTERED.NO-SUPI", "5U3", "delete_identities usim_invalid"),
    9: Outcome("DEREGISTERED DEREGISTERED.NORMAL-SERVICE", "5U2", "delete_identities attach"),
    10: Outcome("DEREGISTERED.NORMAL-SERVICE", "5U1", "delete_security_context attach"),
    (11, 36, 73): Outcome("DEREGISTERED.PLMN-SEARCH", "5U3",
                          "delete_identities delete_eplmns reset_attempt_counter forbid_plmn select_plmn"),
    12: Outcome("DEREGISTERED.LIMITED-SERVICE", "5U3", "delete_identities reset_attempt_counter forbid_ta_regional"),
    13: Outcome("REGISTERED.PLMN-SEARCH", "5U3",
                "delete_eplmns reset_attempt_counter forbid_ta_roaming remove_tai select_plmn"),
    15: Outcome("REGISTERED.LIMITED-SERVICE", "5U3", "reset_attempt_counter forbid_ta_roaming remove_tai search_cell"),
    22: Outcome("REGISTERED.ATTEMPTING-REGISTRATION-UPDATE", "5U2", "reset_attempt_counter start_t3346"),
    (27, 31): Outcome("REGISTERED.LIMITED-SERVICE", "5U3", "reset_attempt_counter disable_n1_mode"),
    # A UE whose slices are all rejected goes on to REGISTERED.LIMITED-SERVICE, but only it knows which it has.
    62: Outcome("REGISTERED REGISTERED.ATTEMPTING-REGISTRATION-UPDATE", "5U2", "reset_attempt_counter avoid_slices"),
    (74, 75): Outcome("DEREGISTERED.PLMN-SEARCH", "5U3", "delete_identities reset_attempt_counter forbid_snpn",
                      may="select_plmn delete_eplmns"),
    76: Outcome("REGISTERED REGISTERED.LIMITED-SERVICE REGISTERED.PLMN-SEARCH", "5U3",
                "reset_attempt_counter update_cag_list", may="search_cell select_plmn"),
    78: Outcome("DEREGISTERED.PLMN-SEARCH", "5U3",
                "delete_identities delete_eplmns reset_attempt_counter forbid_plmn_here select_plmn"),
    79: Outcome("REGISTERED.ATTEMPTING-REGISTRATION-UPDATE", "5U2", "reset_attempt_counter no_uas"),
})

# 5.5.1.3.7 d. After a protocol error the UE should, but need not, count five attempts.
FAILED_IN_NEW_TA = Outcome("REGISTERED.ATTEMPTING-REGISTRATION-UPDATE", "5U2", "retry")
FAILED_IN_LISTED_TA = Outcome("REGISTERED.NORMAL-SERVICE", "5U1", "retry")
FAILED_EITHER_WAY = Outcome("REGISTERED REGISTERED.NORMAL-SERVICE REGISTERED.ATTEMPTING-REGISTRATION-UPDATE unknown",
                            "5U1 5U2 unknown", "retry", may="delete_eplmns")

# 5.5.1.2.5 and 5.5.1.2.7 d
MAY_SEARCH = "DEREGISTERED DEREGISTERED.ATTEMPTING-REGISTRATION DEREGISTERED.PLMN-SEARCH"
INITIAL = {cause: MOBILITY[cause] for cause in (3, 6, 7, 11, 12, 36, 73, 74, 75, 78)} | {
    13: Outcome("DEREGISTERED DEREGISTERED.LIMITED-SERVICE DEREGISTERED.PLMN-SEARCH", "5U3",
                "delete_identities delete_eplmns reset_attempt_counter forbid_ta_roaming select_plmn"),
    15: Outcome("DEREGISTERED.LIMITED-SERVICE", "5U3",
                "delete_identities reset_attempt_counter forbid_ta_roaming search_cell"),
    22: replace(MOBILITY[22], states="DEREGISTERED.ATTEMPTING-REGISTRATION"),
    27: replace(MOBILITY[27], states="DEREGISTERED.LIMITED-SERVICE").plus("delete_identities"),
    31: replace(MOBILITY[31], states="DEREGISTERED.NO-CELL-AVAILABLE").plus("delete_identities"),
    62: replace(MOBILITY[62], states=MAY_SEARCH),
    76: replace(MOBILITY[76], states="DEREGISTERED DEREGISTERED.LIMITED-SERVICE DEREGISTERED.PLMN-SEARCH"),
    79: replace(MOBILITY[79], states=MAY_SEARCH),
}
INITIAL_FAILED = Outcome("DEREGISTERED.ATTEMPTING-REGISTRATION", "5U1", "retry")
INITIAL_MAY_GIVE_UP = Outcome(MAY_SEARCH, "5U1 5U2 unknown", "retry", may="delete_identities delete_eplmns")

# 5.6.1.5 and 5.6.1.7 i
STILL_REGISTERED = Outcome("REGISTERED REGISTERED.NORMAL-SERVICE", "5U1")
AS_FOR_MOBILITY = (3, 6, 7, 9, 10, 11, 12, 27, 31, 36, 73, 74, 75, 76, 78)
SERVICE = {cause: MOBILITY[cause].minus("reset_attempt_counter") for cause in AS_FOR_MOBILITY} | {
    13: Outcome("REGISTERED.PLMN-SEARCH", "5U3", "forbid_ta_roaming remove_tai select_plmn"),
    15: Outcome("REGISTERED.LIMITED-SERVICE", "5U1", "forbid_ta_roaming remove_tai search_cell"),
    22: STILL_REGISTERED.plus("start_t3346"),
    28: Outcome("REGISTERED.NON-ALLOWED-SERVICE", "5U1", "tau"),
}

# 5.5.2.3.2 and 5.5.2.3.4 b, for "re-registration not required". This clause has no #31 and no #73.
NORMAL_OR_SEARCH = "DEREGISTERED DEREGISTERED.NORMAL-SERVICE DEREGISTERED.PLMN-SEARCH"
DEREGISTRATION = {cause: INITIAL[cause] for cause in (3, 6, 7, 11, 12, 15, 22, 27, 36, 74, 75, 76, 78)} | {
    13: replace(INITIAL[13], states="DEREGISTERED.PLMN-SEARCH"),
    62: replace(INITIAL[62], states=NORMAL_OR_SEARCH),
    79: replace(INITIAL[79], states=NORMAL_OR_SEARCH),
    93: Outcome("DEREGISTERED.PLMN-SEARCH", "5U1", "select_plmn"),
}
DEREGISTERED_OTHERWISE = Outcome(MAY_SEARCH, "5U2", "delete_identities delete_eplmns start_t3402",
                                 may="select_plmn retry")

# 5.3.20.2, item 3
PLAIN_AT_HOME = Outcome("DEREGISTERED.LIMITED-SERVICE", "5U3",
                        "delete_identities delete_eplmns reset_attempt_counter forbid_ta_roaming search_cell "
                        "start_t3247")
# Items 7 and 8: the UE may discard the reject, or else it should try another TA.
PLAIN_AND_OPTIONAL = Outcome(
    "REGISTERED REGISTERED.LIMITED-SERVICE DEREGISTERED DEREGISTERED.LIMITED-SERVICE unknown", "5U3 unknown",
    "forbid_ta_roaming search_cell start_t3247", may="discard reset_attempt_counter")


def readings(table, cause, abnormal):
    if cause in CONDITIONAL and cause in table:
        return table[cause], abnormal, replace(table[cause], states="unknown", statuses="unknown")
    return (table.get(cause, abnormal),)


def discarded(state):
    return Outcome(state, "5U1", "discard")


def unprotected(cause, outcome, message, waiting):
    """4.4.4.2 and 5.3.20.2, in a visited PLMN. `waiting` is the state of a UE that has no answer yet."""
    if cause in (76, 78) or cause in (81, 82) and message == "registration_reject":
        return discarded(waiting)
    if cause in (3, 6, 7):  # the UE may instead keep its USIM and try another TA
        return replace(outcome, states=f"{outcome.states} DEREGISTERED DEREGISTERED.LIMITED-SERVICE").plus(
            "forbid_ta_roaming search_cell start_t3247", may="reset_attempt_counter")
    if cause in (11, 12, 13, 15, 27, 73):
        return outcome.plus("start_t3247")
    if cause == 62 and message == "registration_reject" or cause == 31:
        return PLAIN_AND_OPTIONAL
    return outcome.plus(may="start_t3247") if cause in (36, 62, 72, 80) else outcome


class Case(NamedTuple):
    name: str
    lines: tuple[str, ...]  # the last one is checked
    outcomes: tuple[Outcome, ...]  # any one is right


CELLS = ("cell N rat=nr", "cell M rat=nr")
ROAMER = (*CELLS, "ue ue1 home=002-02")
CIOT = "capability=0x13"  # S1 mode and control plane CIoT, which put #31 in context (9.11.3.1)
REGISTERED = f"@N register request.{CIOT}"
NEW_TA = (REGISTERED, f"+10m @M registration_request {CIOT}")
INITIAL_REQUEST = (REGISTERED, "+1m deregister", f"+1m registration_request {CIOT}")


def rejects(cause):
    """For each way to be rejected: its name, the lines before, the message, the outcomes, and the state meanwhile."""
    gives_up = cause in PROTOCOL_ERRORS
    yield ("mobility", NEW_TA, "registration_reject",
           readings(MOBILITY, cause, FAILED_EITHER_WAY if gives_up else FAILED_IN_NEW_TA), "REGISTERED-INITIATED")
    yield ("periodic", (REGISTERED, "+60m registration_request type=periodic"), "registration_reject",
           readings(MOBILITY, cause, FAILED_EITHER_WAY if gives_up else FAILED_IN_LISTED_TA), "REGISTERED-INITIATED")
    yield ("initial", INITIAL_REQUEST, "registration_reject",
           readings(INITIAL, cause, INITIAL_MAY_GIVE_UP if gives_up else INITIAL_FAILED), "REGISTERED-INITIATED")
    # Every SERVICE REJECT resets the service request attempt counter, which need not be told each time.
    yield ("service", (REGISTERED, "+10m service_request"), "service_reject",
           tuple(each.plus(may="reset_attempt_counter") for each in readings(SERVICE, cause, STILL_REGISTERED)),
           "SERVICE-REQUEST-INITIATED")


def cases_of(cause):
    ies = f"cause={cause}" + " t3346=5m" * (cause == 22)
    for name, lines, message, outcomes, waiting in rejects(cause):
        yield Case(name, (*ROAMER, *lines, f"{message} {ies}"), outcomes)
        yield Case(f"{name} plain", (*ROAMER, *lines, f"{message} {ies} plain"),
                   tuple(unprotected(cause, each, message, waiting) for each in outcomes))
    connected = (*ROAMER, f"{REGISTERED} stay")
    yield Case("deregistration", (*connected, f"network_deregistration {ies}"),
               tuple(each.plus("deactivate_bearers")
                     for each in readings(DEREGISTRATION, cause, DEREGISTERED_OTHERWISE)))
    yield Case("deregistration plain", (*connected, f"network_deregistration {ies} plain"),
               (discarded("REGISTERED.NORMAL-SERVICE"),))


def particular_cases():
    """What a clause makes depend on the UE, its request or another element. This UE is at home."""
    for cause in (11, 73):
        yield f"#{cause} plain at home", (*NEW_TA, f"registration_reject cause={cause} plain"), PLAIN_AT_HOME
    connected, service = f"{REGISTERED} stay", (REGISTERED, "+1m service_request")
    otherwise = DEREGISTERED_OTHERWISE.plus("deactivate_bearers")
    for name, timer in (("no", ""), ("a zero", "t3346=0s"), ("a deactivated", "t3346=off")):
        congestion = f"cause=22 {timer}"
        yield f"#22 mobility with {name} timer", (*NEW_TA, f"registration_reject {congestion}"), FAILED_IN_NEW_TA
        yield f"#22 initial with {name} timer", (*INITIAL_REQUEST, f"registration_reject {congestion}"), INITIAL_FAILED
        yield (f"#22 service with {name} timer", (*service, f"service_reject {congestion}"),
               STILL_REGISTERED.plus(may="reset_attempt_counter"))
        yield f"#22 deregistration with {name} timer", (connected, f"network_deregistration {congestion}"), otherwise
    without_ciot = ("@N register", "+10m @M registration_request", "registration_reject cause=31")
    yield "#31 without CIoT", without_ciot, FAILED_IN_NEW_TA
    yield ("#80 disaster mobility",
           (REGISTERED, "+1m @M registration_request type=disaster_mobility", "registration_reject cause=80"),
           Outcome("REGISTERED.PLMN-SEARCH", "5U2", "reset_attempt_counter no_disaster_roaming select_plmn"))
    yield ("#80 disaster initial",
           ("@N registration_request type=disaster_initial", "secure", "registration_reject cause=80"),
           Outcome("DEREGISTERED.PLMN-SEARCH", "5U2",
                   "delete_identities reset_attempt_counter no_disaster_roaming select_plmn"))
    yield ("#28 to elevated signalling", (REGISTERED, "+1m service_request type=elevated", "service_reject cause=28"),
           SERVICE[28].minus("tau").plus(may="reset_attempt_counter"))
    for cause in (9, 10):
        yield (f"#{cause} to an emergency fallback",
               (REGISTERED, "+1m service_request type=emergency_fallback", f"service_reject cause={cause}"),
               SERVICE[cause].minus("attach").plus(may="reset_attempt_counter"))
    yield ("#15 with forbidden TAs", (*NEW_TA, "registration_reject cause=15 forbidden_roaming=N malformed"),
           MOBILITY[15].minus("forbid_ta_roaming").minus("remove_tai"))
    yield "deregistration without a cause", (connected, "network_deregistration reregister=0"), otherwise
    yield ("re-registration required ignores the cause", (connected, "network_deregistration reregister cause=3"),
           Outcome("DEREGISTERED DEREGISTERED.NORMAL-SERVICE", "5U1", "deactivate_bearers attach stop_t3346"))
    failure = ("+10s registration_request", "registration_reject cause=65", "release")
    yield ("fifth initial registration", (REGISTERED, "+1m deregister", *(failure * 5)[:-1]),
           Outcome(MAY_SEARCH, "5U2", "retry delete_identities delete_eplmns"))
    yield ("fifth mobility registration", (REGISTERED, "+1m @M camp", *(failure * 5)[:-1]),
           replace(FAILED_IN_NEW_TA, states=f"REGISTERED {FAILED_IN_NEW_TA.states}").plus("delete_eplmns"))


CASES = [*(case._replace(name=f"#{cause} {case.name}") for cause in CAUSES for case in cases_of(cause)),
         *(Case(name, (*CELLS, *lines), (outcome,)) for name, lines, outcome in particular_cases())]


@pytest.fixture(scope="module")
def shown(product):
    return shown_for(product, CASES)


def differences(fields, outcome):
    [state], [status], actions = fields["state"], fields["update_status"], set(fields.get("action", ()))
    must = set(outcome.must.split())
    if state not in [word if word == "unknown" else f"5GMM-{word}" for word in outcome.states.split()]:
        yield f"state {state}"
    if status not in outcome.statuses.split():
        yield f"status {status}"
    yield from (f"no {action}" for action in sorted(must - actions))
    yield from (f"extra {action}" for action in sorted(actions & EXACT - must - set(outcome.may.split())))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_cause(shown, case):
    assert min((list(differences(shown[case], outcome)) for outcome in case.outcomes), key=len) == []
