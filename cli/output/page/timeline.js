// A timeline for each UE: its problems and findings, outages, state, back-off timers and areas.
// SPDX-License-Identifier: GPL-2.0-or-later

const TIMELINES_AT_A_TIME = 3;
const TICKS = 6; // in the width of the page
const ZOOMS = [1, 4, 16];
const AREA_COLOURS = 8;
const PAUSE_MIN = 1800; // seconds without a message that are always drawn to scale
const NO_BACK_OFF = /^T3(412|512|324|430|410|417|421|440|450|460|470|5[1-4]0|517|521|48\d|49[0-5])/;

const lane = (label, track) => element("div.lane", element("span.faint", label), track);
const legend = entries => lane("", element("p.legend", entries.map(([name, text]) => element("span", element(`i.${name}`), text))));

function placed(node, from, to) {
  node.style.left = `${100 * from}%`;
  if (to !== undefined) node.style.width = `${100 * (to - from)}%`;
  return node;
}

// The date shows wherever it changes.
function axisLane(ticks) {
  const label = ({time}, index) => (index && dayOf(time) === dayOf(ticks[index - 1].time) ? "" : `${dayOf(time)} `) + timeOfDay(time);
  return lane("UTC", element("div.axis", ticks.map((tick, index) => placed(element("span", label(tick, index)), tick.x))));
}

// Gives each event an `x` from 0 to 1, and the `pause` in seconds until the next. Time is to scale, but for long pauses,
// such as a jump of the clock, which are shortened.
function pointsOf(events) {
  const points = events.map((event, index) => ({event, pause: Math.max(0, (events[index + 1] ?? event).time - event.time)}));
  const busy = points.reduce((sum, {pause}) => sum + Math.min(pause, PAUSE_MIN), 0);
  const longest = Math.max(PAUSE_MIN, busy / 2);
  for (const point of points) point.isShortened = point.pause > longest;
  const toScale = points.reduce((sum, point) => sum + (point.isShortened ? 0 : point.pause), 0);
  const lengthOf = point => point.isShortened ? Math.max(toScale / 12, 1) : point.pause;
  // The end has a margin, in which the last state and an outage that goes on are seen.
  const whole = 1.04 * points.reduce((sum, point) => sum + lengthOf(point), 0) || 1;
  let x = 0;
  for (const [index, point] of points.entries()) {
    point.x = x;
    point.end = x = index + 1 < points.length ? x + lengthOf(point) / whole : 1;
    point.isKnown = !points[index + 1]?.event.omitted;
  }
  return points;
}

const pointAt = (points, frame) => points.find(point => point.event.frame >= frame) ?? points.at(-1);

// Joins neighbours that have the same value. `endOf` may end one before the next event.
function stretchesOf(points, valueOf, endOf = point => point.end) {
  const stretches = [];
  for (const point of points) {
    const value = point.isKnown && valueOf(point.event), last = stretches.at(-1);
    if (value && last?.value === value && last.to >= point.x) last.to = endOf(point);
    else if (value) stretches.push({value, from: point.x, to: endOf(point), event: point.event});
  }
  return stretches;
}

function bar(ue, {from, to, event}, classes, label, title = label) {
  const node = placed(element(`div.bar.${classes}`, element("span", label)), from, to);
  return leadingTo(withProperties(node, {title: `${title}, from frame ${event.frame}`}), ue, event.frame);
}

const barLane = (label, bars) => bars.length ? lane(label, element("div.track", bars)) : null;

function stateClass(state) {
  if (/INITIATED/.test(state)) return "busy";
  if (/DEREGISTERED|NULL/.test(state)) return "detached";
  return /REGISTERED(\.NORMAL-SERVICE)?$/.test(state) ? "registered" : "limited";
}

const stateLabel = state => state.replace(/\.NORMAL-SERVICE/, "").replace(/^.*\.|^\w+-/, "").toLowerCase();

function stateLane(ue, points) {
  return barLane("State", stretchesOf(points, event => event.state).map(
    stretch => bar(ue, stretch, stateClass(stretch.value), stateLabel(stretch.value), stretch.value)));
}

function outageLane(ue, points) {
  return barLane("No service", (outagesOf.get(ue) ?? []).map(outage => {
    const {x: from, event} = pointAt(points, outage.first_frame);
    const isOpen = outage.duration === null;
    return bar(ue, {from, to: isOpen ? 1 : pointAt(points, outage.last_frame).x, event}, "outage",
               isOpen ? "until the end" : span(outage.duration));
  }));
}

function timerLanes(ue, points) {
  const names = [...new Set(points.flatMap(point => [...timersOf(point.event).keys()]))];
  return names.filter(name => !NO_BACK_OFF.test(name)).sort().map(name => {
    const left = event => timersOf(event).get(name);
    const endOf = ({x, end, pause, event}) => pause ? x + (end - x) * Math.min(1, left(event) / pause) : end;
    return barLane(name, stretchesOf(points, event => timersOf(event).has(name), endOf).map(
      stretch => bar(ue, stretch, "back-off", duration(left(stretch.event)))));
  });
}

// A TAI is "001-01-2". Its PLMN gets a lane of its own where the UE was in several, so that the labels are short.
function areaLanes(ue, points) {
  const laneOf = (label, valueOf, labelOf) => {
    const stretches = stretchesOf(points, valueOf);
    const values = [...new Set(stretches.map(stretch => stretch.value))];
    return barLane(label, stretches.map(stretch => bar(
      ue, stretch, `area-${values.indexOf(stretch.value) % AREA_COLOURS}`, labelOf(stretch.value), stretch.value)));
  };
  const plmnOf = event => event.tai?.replace(/-\w+$/, "");
  if (new Set(points.map(point => plmnOf(point.event)).filter(Boolean)).size < 2)
    return laneOf("Tracking area", event => event.tai, tai => tai);
  return [laneOf("PLMN", plmnOf, plmn => plmn), laneOf("TAC", event => event.tai, tai => tai.split("-").at(-1))];
}

// Only a modem's own log has measurements.
function signalLane(ue, points, zoom) {
  const measured = points.filter(point => point.event.signal);
  return measured.length > 0 && markLane(ue, "RSRP in dBm", zoom, measured.map(point => (
    {point, classes: "signal", text: point.event.signal.match(/-?\d+/)?.[0] ?? "", title: point.event.signal})));
}

// A label is left off where it would cover the one before, or just repeat it. At the right edge it runs leftwards.
function markLane(ue, label, zoom, marks) {
  let last = {end: 0};
  return barLane(label, marks.sort((a, b) => a.point.x - b.point.x).map(({point, classes, text, title}) => {
    const width = (0.004 + 0.009 * text.length) / zoom;
    const isLate = point.x + width > 1, start = isLate ? point.x - width : point.x;
    const hasRoom = start >= last.end + (text === last.text ? 0.05 / zoom : 0);
    if (hasRoom) last = {text, end: start + width};
    const node = placed(element(`div.mark.${classes}.${isLate ? "late" : ""}`, hasRoom && element("span", text)), point.x);
    return leadingTo(withProperties(node, {title: `${title}, frame ${point.event.frame}`}), ue, point.event.frame);
  }));
}

function problemLane(ue, points, zoom) {
  return markLane(ue, "Problems, rejects", zoom, points.flatMap(point => {
    const {event} = point, [problem] = problemsAt(ue, event);
    const kind = problem?.kind ?? (event.copy_of ? null : event.problem) ?? (isReject(event) ? "rejected" : null);
    const text = event.cause ? `#${event.cause}` : kind?.replace("_", " ");
    return kind ? [{point, classes: kindClass(kind), text, title: problem?.text ?? `${event.name} ${text}`}] : [];
  }));
}

function findingLane(ue, points, zoom) {
  return markLane(ue, "Findings", zoom, (findingsOf.get(ue) ?? []).filter(finding => finding.level !== "note").map(finding => ({
    point: pointAt(points, finding.frame), classes: levelClass(finding), text: finding.rule ?? "",
    title: `${finding.level} ${finding.rule}: ${finding.text}`})));
}

// A tick that falls into a shortened pause moves to its end, where the time is known.
function ticksOf(points, count) {
  const ticks = [];
  for (let tick = 0; tick < count; tick++) {
    const x = tick / count;
    const {event, pause, isShortened, ...point} = points.find(({end}) => end > x);
    const share = isShortened ? Number(x > point.x) : (x - point.x) / (point.end - point.x);
    const place = point.x + share * (point.end - point.x);
    if (!tick || (pause && place < 1 - 0.5 / count && place - ticks.at(-1).x > 0.87 / count))
      ticks.push({x: place, time: event.time + share * pause});
  }
  return ticks;
}

function timeline(ue, zoom = 1) {
  const points = pointsOf(eventsOf.get(ue));
  const pauses = points.filter(point => point.isShortened || !point.isKnown).map(point => withProperties(
    placed(element("div.pause"), point.x, point.end), {title: `${span(point.pause)}${point.isKnown ? "" : ", whose messages are left out"}`}));
  const lanes = element("div", problemLane(ue, points, zoom), findingLane(ue, points, zoom), outageLane(ue, points),
                        stateLane(ue, points), timerLanes(ue, points), areaLanes(ue, points), signalLane(ue, points, zoom),
                        pauses.length > 0 && lane("", element("div.pauses", pauses)), axisLane(ticksOf(points, TICKS * zoom)));
  const zooms = element("span.zooms", ZOOMS.map(factor => withProperties(
    button(`${factor}x`, () => article.replaceWith(timeline(ue, factor))), {disabled: factor === zoom})));
  const article = element("article.timeline", zooms, ueHeading(ue), element("div.lanes", lanes));
  lanes.style.width = `${100 * zoom}%`;
  return article;
}

// What was left out, so that the file stays small.
function sampleNotice() {
  const isCut = ["events", "findings", "problems", "outages", "ues"].some(name => data[name].no_room);
  const isThinned = troubled.some(ue => eventsOf.get(ue).some(event => event.omitted));
  const text = [troubled.length < data.ladders && `This report has timelines and ladders for ${troubled.length} of the ` +
                `${data.ladders} UEs with a problem, a reject or a finding: the worst, and examples of each kind.`,
                (isCut || isThinned) && "Some messages of the longest stories are left out."].filter(Boolean).join(" ");
  return text && withProperties(element("p.more", text, " The figures count all UEs, and the JSON report has them all."), {id: "sample"});
}

function timelineSection() {
  if (!troubled.length) return null;
  const timelines = element("div");
  const states = [["registered", "registered"], ["busy", "in a procedure"], ["limited", "registered, but restricted"],
                  ["detached", "deregistered"], ["pause", "not to scale, or left out"]];
  return section("timeline", "Timeline", summary.ues_affected > FEW_UES && crowdChart(), sampleNotice(), timelines,
                 legend(states), paged(timelines, troubled, ue => timeline(ue), TIMELINES_AT_A_TIME, "UEs, the worst first"));
}
