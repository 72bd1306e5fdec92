// Failures over time, for all UEs of a crowd.
// SPDX-License-Identifier: GPL-2.0-or-later

const CHART_LABELS = 6;

const total = counts => Object.values(counts).reduce((sum, count) => sum + count, 0);

// Of the UEs that the report has room for, the one whose problem began closest to this time.
function showNearestProblem(time) {
  const problems = troubled.flatMap(ue => problemsOf.get(ue) ?? []);
  const [nearest] = problems.sort((a, b) => Math.abs(a.time - time) - Math.abs(b.time - time));
  if (nearest) showFrame(ueOf(nearest), nearest.first_frame);
}

// A column for each bin, stacked from what `countsOf` gives for each class of style.
function chartLane(label, countsOf, describe) {
  const {bins, width} = data.chart;
  const peak = Math.max(...bins.map(bin => total(countsOf(bin))));
  if (!peak) return null;
  const columns = bins.map((bin, index) => {
    const followsBreak = index > 0 && bin.time !== bins[index - 1].time + width;
    const parts = Object.entries(countsOf(bin)).filter(([, count]) => count).map(([name, count]) => {
      const part = element(`div.${name}`);
      part.style.height = `${100 * count / peak}%`;
      return part;
    });
    return withProperties(element(`div.column.${followsBreak ? "break" : ""}`, parts), {
      title: `${dayOf(bin.time)} ${timeOfDay(bin.time)}: ${describe(bin)}`, onclick: () => showNearestProblem(bin.time + width / 2)});
  });
  return lane(label, element("div.columns", element("span.peak", peak), columns));
}

function crowdChart() {
  const {bins, width} = data.chart;
  if (!bins.length) return null;
  const begun = bin => Object.entries(bin.problems);
  const kinds = [...new Set(bins.flatMap(bin => Object.keys(bin.problems)))];
  const step = Math.ceil(bins.length / CHART_LABELS);
  const ticks = bins.map((bin, index) => ({x: index / bins.length, time: bin.time})).filter((_, index) => index % step === 0);
  return element("div.chart",
                 chartLane(`New problems per ${width < 60 ? `${width} s` : width < 3600 ? `${width / 60} min` : `${width / 3600} h`}`,
                           bin => Object.fromEntries(begun(bin).map(([kind, count]) => [kindClass(kind), count])),
                           bin => begun(bin).map(([kind, count]) => `${count} ${kind}`).join(", ") || "none"),
                 chartLane("UEs without service", bin => ({outage: bin.without_service}),
                           bin => `up to ${counted(bin.without_service, "UE")}`),
                 axisLane(ticks), legend(kinds.map(kind => [kindClass(kind), kind])));
}
