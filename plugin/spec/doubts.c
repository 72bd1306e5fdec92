/* The things that a capture can't show and that would excuse a finding.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "spec/doubts.h"

#define WIPE "its periodic wipe of such bans (every 12 to 24 h, or T3245) fell in between"

static const char *const texts[DOUBT_COUNT] = {
    [DOUBT_UNSEEN] = "there was paging or other signalling that this capture lacks",
    [DOUBT_POWER_CYCLE] = "the UE went through a power cycle (switched off and on, or flight mode) unseen",
    [DOUBT_OTHER_USIM] = "the USIM was reinserted or swapped",
    [DOUBT_MANUAL_SELECTION] = "the user chose this network by manual selection",
    [DOUBT_DELIVERY] = "the network's message never reached the UE",
    [DOUBT_FRESH_WIPE] = WIPE,
    [DOUBT_WIPE] = WIPE,
    [DOUBT_NOT_HEARD] = "the UE didn't receive or had to discard the network's message, as what followed suggests",
    [DOUBT_NO_ACCESS_CAUSE] =
        "it was paged, connected, in an emergency or of high priority (no RRC establishment cause is shown)",
    [DOUBT_NO_CELL] = "it had moved to another TA or PLMN (the serving cell is not shown)",
    [DOUBT_STRIPPED] = "the logger stripped the security header",
    [DOUBT_UNREADABLE] = "an unreadable message in between changed things",
    [DOUBT_CLOCK] = "the capture's time stamps are wrong",
    [DOUBT_OTHER_UE] = "the messages belong to different UEs",
    [DOUBT_PAIRING] = "this answers a later request that the capture lacks",
    [DOUBT_ACCESS_CLASS] = "it has access class 11 to 15, which NB-IoT doesn't signal",

    [DOUBT_TOOK_VALUE] = "it took the reject as protected, since it did wait for the value given",
    [DOUBT_HIDDEN_TRIGGER] =
        "it had a new reason: a call or SMS, a brief change of TA, or a retry setting of its operator",
    [DOUBT_TIMER_VALUE] = "the network gave it another timer value, which the capture doesn't show",
    [DOUBT_HOME_PLMN] = "this is its home PLMN or an equivalent of that, which a UE doesn't forbid",
    [DOUBT_SHARED_NETWORK] = "the cell is shared, where a TAU rejected in connected mode need not forbid anything",
    [DOUBT_CONTEXT] = "the cause didn't apply to this cell or this UE",
    [DOUBT_OTHER_RELEASE] = "the sender follows another release of the specification",
    [DOUBT_MODE_CHANGE] = "the UE changed its mode of operation",
    [DOUBT_NO_BEARERS] = "the MME has no user plane bearer for this UE",
    [DOUBT_SERVICE_GAP] = "this is service gap control, or an MME from before Release 10",
    [DOUBT_OPERATOR_CHOICE] = "the MME is configured to do so",
    [DOUBT_HELD_UP] = "the UE lost coverage, was barred or went to another RAT",
    [DOUBT_OTHER_RAT] =
        "2G or 3G gave it a reason that we don't follow: paging, priority, or a reject without protection",
    [DOUBT_ABANDONED] = "the new node gave up on the UE",
    [DOUBT_RELEASE_8] = ("the UE follows Release 8, where this cause is an abnormal case (it has sent no element of "
                         "Release 10 or later)"),
    [DOUBT_ISR] = "it was paged on 2G or 3G, where ISR keeps it registered",
    [DOUBT_DUAL_REGISTRATION] = "it is in dual-registration mode, where each system has a registration of its own",
    [DOUBT_OTHER_ACCESS] = "it is also registered over non-3GPP access, for which it keeps its identity and keys",
    [DOUBT_MULTI_USIM] = "it has several USIMs, and wanted a new identity so that their paging occasions don't collide",
    [DOUBT_NO_KEYS] = "the sender had no security context in use with which to protect it",
    [DOUBT_NEW_KEYS] = "an authentication that this capture lacks began a new security context under the same eKSI",
    [DOUBT_EMERGENCY] = "the UE has, or is setting up, a PDN connection for an emergency",
    [DOUBT_ALTERED] = "the request was altered between the UE and the MME",
    [DOUBT_COPY] = "this is a late copy of an earlier message, made by the transport or the capture",
    [DOUBT_CUT_SHORT] = "the logger cut the message short",
};

const char *
doubt_text(doubt_t doubt)
{
    return texts[doubt];
}
