// A ladder diagram for each UE that has a problem, a reject or a finding, and the search among them.
// SPDX-License-Identifier: GPL-2.0-or-later

const LADDERS_AT_A_TIME = 25;
const MESSAGES_AT_A_TIME = 200;
const CONTEXT = 5; // messages shown on each side of a problem, a reject, a finding or its evidence

function findingRemark(finding) {
  const details = [finding.evidence && `Evidence: ${finding.evidence}`,
                   finding.ruled_out && `Ruled out: ${finding.ruled_out}`, ...finding.unless.map(text => `Unless ${text}`)];
  return element(`div.remark.finding.${levelClass(finding)}`,
                 element("span.level", `${finding.level} ${finding.rule} (${sideName(finding)})`),
                 ` ${finding.text} (${finding.clause})`, details.filter(Boolean).map(text => element("p.faint", text)));
}

// A repeat is only named.
function problemRemark(problem, {event}) {
  const [first] = shownIn(problem);
  return element("div.remark.problem", element("span.level", `problem ${problem.kind}`), ` ${problem.text ?? ""}`,
                 event.frame === first ? explanation(problem) : `, as in frame ${first}`);
}

function causeRemark(event) {
  if (!event.root_cause && !event.actions.length) return null;
  return element("div.remark.note", event.root_cause && element("p", event.root_cause), event.actions.length > 0 &&
                 ["The UE must:", element("ul", event.actions.map(action => element("li", action)))]);
}

function arrow({event, charges, problems}) {
  const cause = event.cause_name ? ` #${event.cause ?? 0} ${event.cause_name}` : "";
  const label = [event.interface && `${event.interface}: `, event.name ?? event.caveat ?? "A deadline has passed", cause,
                 event.resent && " (resent)", event.unreadable && ` (${event.unreadable})`];
  const course = !event.interface && ["uplink", "downlink"].includes(event.direction) ? event.direction : "still";
  const weight = charges.length ? `accused.${levelClass(charges[0])}`
    : isReject(event) || problems.length ? "reject" : event.message ? "" : "minor";
  return element(`div.arrow.${course}.${weight}`, label);
}

const duration = seconds => seconds < 600 ? `${Math.round(seconds)} s`
  : seconds < 36000 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;

// A bar runs while its timer does. It shows the time left where it starts, and at a finding.
function timerCell(name, {timers, charges}, previous) {
  if (!timers.has(name)) return element("td.timer");
  const showsTime = charges.length || !previous?.timers.has(name) || previous.timers.get(name) < timers.get(name);
  return element("td.timer.running", showsTime && duration(timers.get(name)));
}

const stateOf = event => [event.state?.replace(/^EMM-/, ""), event.update_status].filter(Boolean).join(", ");

function stepRow(step, previous, timerNames) {
  const {event, charges} = step;
  const isNew = valueOf => !previous || valueOf(previous.event) !== valueOf(event);
  return element(`tr.${step.isTarget ? "target" : ""}`, element("td.number", event.frame),
                 withProperties(element("td.time.faint", timestamp(event.time).slice(-13, -1)), {title: timestamp(event.time)}),
                 element("td.wire", arrow(step), charges.map(findingRemark),
                         step.problems.map(problem => problemRemark(problem, step)), causeRemark(event)),
                 timerNames.map(name => timerCell(name, step, previous)),
                 element("td.state", isNew(stateOf) && stateOf(event),
                         event.tai && isNew(other => other.tai) && [" ", element("span.faint", `TA ${event.tai}`)],
                         event.signal && isNew(other => other.signal) && [" ", element("span.faint", event.signal)]));
}

// The UE's messages, each with its findings. A copy, or a ciphered message whose plain copy follows, shows only if it
// has some.
function stepsOf(ue) {
  const chargesIn = groupBy(findingsOf.get(ue) ?? [], finding => finding.frame);
  const steps = eventsOf.get(ue).map(event => ({event, charges: [], problems: [], timers: timersOf(event)}));
  for (const step of steps)
    step.charges = step.event.findings.flatMap(rule => {
      const left = chargesIn.get(step.event.frame) ?? [];
      const at = left.findIndex(finding => finding.rule === rule);
      return at < 0 ? [] : left.splice(at, 1);
    }).sort((a, b) => rank(a) - rank(b));
  for (const [index, {event}] of steps.entries()) {
    const ciphered = event.resolves && steps.slice(Math.max(0, index - CONTEXT), index).find(
      step => !step.isRepeated && step.event.unreadable === event.resolves && step.event.direction === event.direction);
    if (ciphered) ciphered.isRepeated = true;
  }
  for (const alike of groupBy(steps, step => step.event.frame).values()) {
    const step = alike.find(({event}) => event.problem) ?? alike.find(({event}) => event.message) ?? alike[0];
    step.problems = problemsAt(ue, step.event);
  }
  return steps.filter(({event, charges, problems, isRepeated}) =>
    charges.length || problems.length || event.omitted || !(event.copy_of || isRepeated));
}

// Marks the steps near the gravest things that happened, until the page is full.
function markShown(steps, ue) {
  const evidence = new Set((findingsOf.get(ue) ?? []).map(finding => finding.evidence_frame));
  const weight = ({event, charges, problems, isTarget}) => isTarget ? -1 : charges.length ? rank(charges[0])
    : problems.some(problem => shownIn(problem)[0] === event.frame) ? 0.5
    : problems.length || isReject(event) || evidence.has(event.frame) ? LEVELS.length : Infinity;
  const centres = [...steps.keys()].filter(index => weight(steps[index]) < Infinity);
  centres.sort((a, b) => weight(steps[a]) - weight(steps[b]));
  let room = MESSAGES_AT_A_TIME;
  for (const centre of centres)
    for (const step of room > 0 ? steps.slice(Math.max(0, centre - CONTEXT), centre + CONTEXT + 1) : []) {
      room -= !step.isShown;
      step.isShown = true;
    }
}

const gapRow = (label, timerCells) =>
  element("tr.gap", element("td"), element("td"), element("td.wire", label), timerCells, element("td"));

function ladderRows(steps, timerNames, redraw) {
  const rows = [];
  for (let at = 0, end; at < steps.length; at = end) {
    end = at + 1;
    if (steps[at].event.omitted)
      rows.push(gapRow(`${counted(steps[at].event.omitted, "message")} left out of this report`, timerNames.map(() => element("td"))));
    while (!steps[at].isShown && end < steps.length && !steps[end].isShown && !steps[end].event.omitted) end++;
    const hidden = steps.slice(at, end);
    if (hidden.length === 1) {
      steps[at].isShown = true;
      rows.push(stepRow(steps[at], steps[at - 1]?.isShown ? steps[at - 1] : null, timerNames));
      continue;
    }
    const reveal = button("Show", () => {
      for (const step of hidden.slice(0, MESSAGES_AT_A_TIME)) step.isShown = true;
      redraw();
    });
    const runs = name => hidden.every(step => step.timers.has(name)) ? ".running" : "";
    rows.push(gapRow([`${hidden.length} messages `, reveal], timerNames.map(name => element(`td.timer${runs(name)}`))));
  }
  return rows;
}

function ladder(ue, targetFrame) {
  const steps = stepsOf(ue);
  if (targetFrame) (steps.find(step => step.event.frame >= targetFrame) ?? steps.at(-1)).isTarget = true;
  const timerNames = [...new Set(steps.flatMap(step => [...step.timers.keys()]))].sort();
  const body = element("tbody");
  const redraw = () => body.replaceChildren(...ladderRows(steps, timerNames, redraw));
  const head = element("tr", element("th.frame.number", "Frame"), element("th.time", "UTC"),
                       element("th.wire", "UE", element("span", "Network")),
                       timerNames.map(name => element("th.timer", name)), element("th.state", "EMM state"));
  markShown(steps, ue);
  redraw();
  return element("article.ue", ueHeading(ue), element("table.ladder", element("thead", head), body));
}

const searchBox = withProperties(element("input"), {
  type: "search", placeholder: "UE 7, an IMSI, a GUTI, a rule, a problem, #22, a file", oninput: () => search(searchBox.value)});
const ladders = element("div");

function matches(ue, query) {
  const number = /^ue ?(\d+)$/.exec(query)?.[1];
  const cause = /^#(\d+)$/.exec(query)?.[1];
  const holds = text => text?.toLowerCase().includes(query);
  if (number) return eventsOf.get(ue).some(event => event.ue === Number(number));
  if (cause) return eventsOf.get(ue).some(event => event.cause === Number(cause));
  return holds(ue.file) || holds(ue.imsi) || eventsOf.get(ue).some(event => holds(event.guti)) ||
    findingsOf.get(ue)?.some(finding => holds(finding.rule) || holds(finding.level)) ||
    problemsOf.get(ue)?.some(problem => [problem.kind, problem.text, problem.apn, problem.tai, problem.cell].some(holds));
}

function search(query) {
  const wanted = query.trim().toLowerCase();
  const found = wanted ? troubled.filter(ue => matches(ue, wanted)) : troubled;
  const list = element("div", !found.length && element("p.more", "No UE in this report matches."));
  searchBox.value = query;
  ladders.replaceChildren(list, paged(list, found, ue => ladder(ue), LADDERS_AT_A_TIME, "UEs, the worst first"));
}

function showFrame(ue, frame) {
  searchBox.value = `UE ${ue.ue}`;
  ladders.replaceChildren(ladder(ue, frame), element("p.more", button("Show all UEs", () => search("")),
                                                     button("Back to the top", () => scrollTo(0, 0))));
  ladders.querySelector(".target").scrollIntoView({block: "center"});
}

function laddersSection() {
  if (!troubled.length) return null;
  searchBox.ariaLabel = "Find a UE";
  search("");
  return section("ladders", "Ladder diagrams", searchBox, ladders);
}
