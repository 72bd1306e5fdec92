// The problems, folded across UEs: what happened, why, and what to check.
// SPDX-License-Identifier: GPL-2.0-or-later

const GROUPS_AT_A_TIME = 6;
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

function groupPlaces(group) {
  const share = row => row.problems === group.problems ? "" : ` (${Math.round(1000 * row.problems / group.problems) / 10} %)`;
  const list = (rows, name) => rows.slice(0, 4).map(row => name(row) + share(row)).join(", ") + (rows.length > 4 ? " and more" : "");
  const places = [list(group.by_tai, row => `TA ${row.tai}`), list(group.by_cell, row => `cell ${row.cell}`)].filter(Boolean);
  const examples = group.examples.map(
    example => ladderLink(`UE ${example.ue}, frame ${example.first_frame}`, ueOf(example), example.first_frame));
  return labelled("Where", places.length > 0 && `${places.join("; ")}. `, "See ", joined(examples, "; "), ".");
}

function groupCard(group) {
  const size = [summary.ues > 1 && counted(group.ues, "UE"), group.count > group.ues && `${group.count} times`];
  return element(`div.group.${kindClass(group.kind)}`,
                 element("h3", element("span.tag", group.kind), group.texts_differ && "For example: ", group.text,
                         element("small", size.filter(Boolean).join(", "))),
                 groupReasons(group), groupPlaces(group));
}

function outageTotals() {
  const lengths = summary.longest_outage === null ? "" : summary.outages === 1 ? `, for ${span(summary.longest_outage)}`
    : `: the median is ${span(summary.median_outage)}, the longest ${span(summary.longest_outage)}`;
  const stranded = summary.ues_left_without_service;
  return element("p", `${counted(summary.outages, "outage")} of ${counted(summary.ues_with_outage, "UE")}${lengths}.`,
                 stranded > 0 && ` ${counted(stranded, "UE")} had no service when the capture ended.`);
}

function problemsSection() {
  if (!summary.ues_affected) return null;
  const cards = element("div");
  const leftOut = summary.problem_groups.reduce((rest, group) => rest - group.problems, summary.problems);
  return section("problems", "Problems", summary.outages > 0 && outageTotals(), cards,
                 paged(cards, summary.problem_groups, groupCard, GROUPS_AT_A_TIME, "kinds of problem, the worst first"),
                 leftOut > 0 && element("p.more", `Left out: ${counted(leftOut, "rarer problem")}. The JSON report has all.`));
}
