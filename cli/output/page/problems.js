// The problems, folded across UEs: what happened, why, and what to check.
// SPDX-License-Identifier: GPL-2.0-or-later

const GROUPS_AT_A_TIME = 6;
const PLACES_SHOWN = 3;
const OUTAGES_LISTED = 12;
const KINDS = ["rejected", "unanswered", "not_delivered", "authentication", "security_mode", "pdn", "ping_pong", "not_granted"];

const kindClass = kind => `kind-${KINDS.includes(kind) ? kind : "other"}`;
const labelled = (label, ...content) => element("p", element("span.faint", `${label}: `), ...content);
const joined = (items, separator) => items.flatMap((item, index) => index ? [separator, item] : [item]);

// Only what the capture shows is worded as a fact. `whose` narrows the reason to some of a group's UEs.
function explanation(problem, whose = "") {
  const isShown = problem.certainty === "shown";
  const evidence = (isShown && problem.evidence_frames || []).map(frame => ladderLink(`${frame}`, ueOf(problem), frame));
  return [problem.reason && labelled(`${isShown ? "Why" : "Likely reason"}${whose}`, problem.reason,
                                     evidence.length > 0 && [` (see frame${evidence.length > 1 ? "s" : ""} `, joined(evidence, ", "), ")"], "."),
          problem.signal && labelled("Signal", problem.signal, "."), problem.check && labelled("Check", problem.check, ".")];
}

// What one UE's frames show is never claimed for the others.
function groupReasons(group) {
  return group.reasons.flatMap((reason, index) => {
    const whose = reason.problems === group.problems ? "" : reason.problems > 1 ? `, for ${reason.problems} of them`
      : group.ues > 1 ? `, for UE ${reason.ue}` : `, in frame ${reason.first_frame}`;
    const record = problemsOf.get(ueOf(reason))?.find(
      problem => problem.first_frame === reason.first_frame && problem.reason === reason.reason);
    const check = reason.check === group.reasons[index - 1]?.check ? null : reason.check;
    return explanation({...group.problems === 1 ? record : {}, ...reason, check}, whose);
  });
}

// Of many places, those are named that have a tenth of the problems, and twice their even share.
function placesOf(group, noun, count, rows) {
  const share = row => Math.floor(100 * row.problems / group.problems);
  const named = rows.filter(row => count <= PLACES_SHOWN || share(row) >= Math.max(10, 200 / count)).slice(0, PLACES_SHOWN).map(
    row => `${noun} ${row.tai ?? row.cell}${share(row) < 100 ? ` (${share(row)} %)` : ""}`);
  return [count > PLACES_SHOWN && counted(count, noun), named.join(", ")].filter(Boolean).join(", above all ");
}

function groupPlaces(group) {
  const places = [placesOf(group, "TA", group.tais, group.by_tai), placesOf(group, "cell", group.cells, group.by_cell)].filter(Boolean);
  const examples = group.examples.map(
    example => ladderLink(`UE ${example.ue}, frame ${example.first_frame}`, ueOf(example), example.first_frame));
  return labelled("Where", places.length > 0 && `${places.join("; ")}. `, "See ", joined(examples, "; "), ".");
}

function groupCard(group) {
  const size = [summary.ues > 1 && counted(group.ues, "UE"), group.count > group.ues && `${group.count} times`];
  return element(`div.group.${kindClass(group.kind)}`,
                 element("h3", element("span.tag", group.kind), group.text,
                         element("small", size.filter(Boolean).join(", "))),
                 groupReasons(group), groupPlaces(group));
}

function outageTotals() {
  const stranded = summary.ues_left_without_service;
  return element("p", `${counted(summary.outages, "outage")} of ${counted(summary.ues_with_outage, "UE")}.`,
                 stranded > 0 && ` ${counted(stranded, "UE")} had no service when the capture ended.`,
                 summary.longest_outage !== null && ` ${stranded ? "Of the outages that ended, the" : "The"} median is ` +
                 `${span(summary.median_outage)}, and the longest ${span(summary.longest_outage)}.`);
}

function outageList(ue) {
  const links = outagesOf.get(ue).map(({duration, first_frame}) => ladderLink(
    duration === null ? `from frame ${first_frame} to the end` : `for ${span(duration)} from frame ${first_frame}`, ue, first_frame));
  return element("p", `UE ${ue?.ue} was without service `, joined(links, ", "), ".");
}

function problemsSection() {
  if (!summary.ues_affected) return null;
  const cards = element("div");
  const areFew = summary.ues_with_outage <= FEW_UES && summary.outages <= OUTAGES_LISTED;
  const outages = areFew ? [...outagesOf.keys()].map(outageList) : outageTotals();
  const leftOut = summary.problem_groups.reduce((rest, group) => rest - group.problems, summary.problems);
  return section("problems", "Problems", outages, cards,
                 paged(cards, summary.problem_groups, groupCard, GROUPS_AT_A_TIME, "kinds of problem, the worst first"),
                 leftOut > 0 && element("p.more", `Left out: ${counted(leftOut, "rarer problem")}. The JSON report has all.`));
}
