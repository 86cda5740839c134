<template>
  <div class="nl-player">
    <p class="nl-verdict">{{ playback.verdict }}</p>
    <div class="nl-figures">
      <div v-for="[id, words, value] in figures" :key="id">
        <div class="nl-small">{{ words }}</div>
        <div class="nl-value" :id="'nl-' + id">{{ value }}</div>
      </div>
    </div>
    <div class="nl-panels">
      <div v-for="(panel, p) in [frame, playback.optimum]" :key="p" class="nl-panel">
        <div><strong>{{ panel.title }}</strong></div>
        <div class="nl-small">{{ panel.remark }}</div>
        <div class="nl-bars" :class="playback.tasks.length ? 'nl-tasks' : 'nl-classes'">
          <div v-for="(block, b) in blocks(panel)" :key="b" class="nl-block" :class="block.look" :style="block.style" :title="block.tip"><span v-if="block.name">{{ block.name }}</span></div>
        </div>
        <div v-if="playback.lanes" class="nl-lanes">
          <div v-for="(lane, l) in p == 0 && index > playback.switchedAt ? laneMarks : []" :key="l" :style="lane.style" :title="lane.tip">{{ lane.name }}</div>
        </div>
        <div class="nl-names nl-small">
          <div v-for="(note, bar) in panel.notes" :key="bar">
            <div><span v-for="(line, l) in [playback.resources[bar], ...note]" :key="l">{{ line }}</span></div>
          </div>
        </div>
      </div>
    </div>
    <div class="nl-legend nl-small">
      <span>Height shows the {{ frame.meaning }}. Colour shows the {{ playback.classTitle }}:</span>
      <span v-for="[name, color] in playback.classes" :key="color"><i :style="{ background: color }"></i>{{ name }}</span>
    </div>
    <div v-if="playback.lanes" class="nl-legend nl-small">
      <span v-for="(line, l) in playback.lanes.lines" :key="l"><i :style="{ background: laneColor(l) }"></i>lane {{ l + 1 }} takes {{ line }}</span>
    </div>
    <p class="nl-small nl-aid">{{ playback.readingAid }}</p>
    <div class="nl-controls">
      <v-btn small depressed color="primary" @click="timer ? pause() : play()">{{ timer ? "Pause" : "Play" }}</v-btn>
      <v-btn small depressed :disabled="index == 0" @click="seek(index - 1)">Back</v-btn>
      <v-btn small depressed :disabled="index == last" @click="seek(index + 1)">Step</v-btn>
      <v-btn small depressed :disabled="index == last" @click="seek(endOfRound)">Round</v-btn>
      <v-btn small depressed :disabled="index == 0" @click="seek(0)">Reset</v-btn>
      <input type="range" aria-label="frame" :max="last" :value="index" @input="seek($event.target.valueAsNumber)" />
    </div>
    <div class="nl-legend nl-small">
      <strong>{{ chart.title }}</strong>
      <span v-if="remedied"><i class="nl-line" style="color: #E69F00"></i>with the remedy</span>
      <span v-for="[name, , color] in chart.levels" :key="color"><i class="nl-line nl-dash" :style="{ color }"></i>{{ name }}</span>
    </div>
    <div class="nl-chart">
      <span v-for="[text, y] in chart.ticks" :key="text" class="nl-small" :style="{ bottom: y + '%' }">{{ text }}</span>
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" :aria-label="chart.title">
        <line v-for="[text, y] in chart.ticks" :key="text" x2="100" :y1="y" :y2="y" stroke="#8883" />
        <line v-for="[, y, color] in chart.levels" :key="color" x2="100" :y1="y" :y2="y" :stroke="color" stroke-width="1.5" stroke-dasharray="6 4" />
        <polyline :points="points(0, Math.min(index, playback.switchedAt ?? index))" stroke="#0072B2" />
        <polyline v-if="remedied" :points="points(playback.switchedAt, index)" stroke="#E69F00" />
      </svg>
    </div>
  </div>
</template>

<script>
// A move is easy to follow at this pace, and a long run speeds up so as to end within the longest play.
const MOVE_MILLISECONDS = 350, LONGEST_PLAY_MILLISECONDS = 5000;
const LANE_COLORS = ["#E69F00", "#56B4E9", "#CC79A7", "#BBBBBB"];

module.exports = {
  data: () => ({ position: 0, timer: null }),
  computed: {
    playback() { return JSON.parse(this.playback_json); },
    last() { return this.playback.frames.length - 1; },
    index() { return Math.min(this.position, this.last); },
    frame() { return this.playback.frames[this.index]; },
    remedied() { return this.playback.switchedAt !== null; },
    chart() { return this.playback.chart; },
    // The bars zoom in as the highest falls, and never out again.
    ceiling() { return Math.max(this.playback.optimum.top, ...this.playback.frames.slice(this.index).map((f) => f.top)); },
    // Neighbouring bars of one lane share a mark.
    laneMarks() {
      const { edges, lanes } = this.playback, marks = [];
      lanes.ofBar.forEach((lane, bar) => {
        if (marks.at(-1)?.lane !== lane) marks.push({ lane, left: edges[bar][0] });
        marks.at(-1).right = edges[bar][1];
      });
      return marks.map(({ lane, left, right }) => ({
        name: right - left > 15 ? `lane ${lane + 1}` : right - left > 3 ? lane + 1 : "",
        tip: lanes.lines[lane],
        style: { left: left + "%", width: right - left + "%", background: this.laneColor(lane) },
      }));
    },
    endOfRound() {
      const frames = this.playback.frames;
      return frames.findLastIndex((f) => f.round == frames[Math.min(this.index + 1, this.last)].round);
    },
    figures() {
      const { frame, playback: { optimum, costName } } = this;
      return [
        ["cost", costName, frame.cost],
        ["optimum", optimum.title, optimum.cost],
        ["ratio", this.remedied ? "ratio to that optimum" : "ratio", frame.ratio],
        ["change", "by the remedy", frame.change],
        ["moves", "moves", frame.moves.toLocaleString("en")],
        ["round", "round", frame.round.toLocaleString("en")],
        ["state", "state", frame.state],
      ].filter(([, , value]) => value);
    },
  },
  watch: { playback_json() { this.begin(); } },
  mounted() { this.begin(); },
  beforeDestroy() { this.pause(); },
  methods: {
    laneColor: (lane) => LANE_COLORS[lane],
    begin() {
      const still = matchMedia("(prefers-reduced-motion)").matches;
      this.seek(still ? this.last : this.playback.switchedAt ?? 0);
      if (!still) this.play();
    },
    seek(position) {
      this.pause();
      this.position = position;
    },
    pause() {
      clearInterval(this.timer);
      this.timer = null;
    },
    play() {
      // The clock decides the frame, so a slow machine skips frames and takes no longer.
      const first = this.index == this.last ? 0 : this.index, began = performance.now();
      const pace = Math.min(MOVE_MILLISECONDS, LONGEST_PLAY_MILLISECONDS / (this.last - first));
      this.timer = setInterval(() => {
        this.position = Math.min(this.last, first + Math.floor((performance.now() - began) / pace));
        if (this.position == this.last) this.pause();
      }, 40);
    },
    blocks(panel) {
      const { edges, classes, tasks, resources, namesTasks } = this.playback, zoom = panel.top / this.ceiling;
      return panel.bar.map((bar, b) => {
        const [left, right] = edges[bar], [size, background, color] = classes[panel.sizeClass[b]];
        const height = zoom * panel.height[b], isTask = b < tasks.length;
        return {
          style: { left: left + "%", width: right - left + "%", bottom: zoom * panel.bottom[b] + "%", height: height + "%", background, color },
          look: { "nl-moved": panel.mover === b && this.index < this.last, "nl-parted": isTask && height > 1 && right - left > 2 },
          name: isTask && namesTasks && height > 5 ? tasks[b] : "",
          tip: `${isTask ? `task ${tasks[b]} (${size}) has latency ${panel.latency[b]}` : `tasks of ${size}`} on resource ${resources[bar]}`,
        };
      });
    },
    points(from, to) {
      return this.chart.x.slice(from, to + 1).map((x, i) => `${x},${this.chart.y[from + i]}`).join(" ");
    },
  },
};
</script>

<style id="nl-player">
.nl-player { margin-bottom: 16px; }
.nl-player .nl-verdict { font-size: 17px; margin-bottom: 8px; }
.nl-player .nl-aid { margin: 8px 0 0; }
.nl-figures { display: flex; flex-wrap: wrap; gap: 4px 24px; margin-bottom: 12px; }
.nl-figures > div { min-width: 56px; }
.nl-value { font-size: 22px; font-weight: 500; font-variant-numeric: tabular-nums; }
.nl-panels { display: flex; flex-wrap: wrap; gap: 12px 32px; }
.nl-panel { flex: 1 1 260px; min-width: 0; }
.nl-bars { position: relative; height: clamp(160px, 27vh, 420px); margin-top: 6px; border-bottom: 1px solid; }
.nl-block { position: absolute; display: flex; align-items: center; justify-content: center; font-size: 11px; line-height: 1.2; }
.nl-block span { overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
.nl-tasks .nl-block { transition: left .3s, bottom .3s, height .3s; }
.nl-classes .nl-block { box-sizing: content-box; padding-right: .5px; }
.nl-parted { box-shadow: inset 0 1px #fff; }
.nl-moved { outline: 2px solid #D55E00; z-index: 1; }
.nl-names { display: flex; text-align: center; line-height: 1.3; }
.nl-names > div { flex: 1 1 0; min-width: 0; container-type: inline-size; }
.nl-names span { display: block; overflow-wrap: anywhere; }
/* Under a narrow bar the label turns on its side, so that none of it is cut off. */
@container (max-width: 52px) {
  .nl-names > div > div { writing-mode: vertical-rl; margin: 3px auto 0; white-space: nowrap; text-align: start; }
  .nl-names span { display: inline; }
  .nl-names span + span::before { content: " · "; }
}
.nl-lanes { position: relative; height: 16px; margin-top: 2px; }
.nl-lanes > div { position: absolute; height: 100%; font-size: 11px; line-height: 16px; text-align: center; color: #000; }
.nl-legend { display: flex; flex-wrap: wrap; gap: 0 12px; margin-top: 8px; }
.nl-legend i { display: inline-block; width: 10px; height: 10px; margin-right: 4px; }
.nl-legend .nl-line { width: 18px; height: 5px; border-top: 2px solid; }
.nl-legend .nl-dash { border-top-style: dashed; }
.nl-controls { display: flex; flex-wrap: wrap; align-items: center; gap: 6px; margin: 12px 0; }
.nl-controls .v-btn { width: 68px; }
.nl-controls input { flex: 1 1 200px; }
.nl-chart { position: relative; height: clamp(110px, 19vh, 260px); margin: 8px 0 0 64px; }
.nl-chart span { position: absolute; right: calc(100% + 6px); transform: translateY(50%); white-space: nowrap; }
.nl-chart svg { display: block; width: 100%; height: 100%; overflow: visible; transform: scaleY(-1); }
.nl-chart svg * { vector-effect: non-scaling-stroke; }
.nl-chart polyline { fill: none; stroke-width: 2.5; stroke-linejoin: round; }
@media (prefers-reduced-motion) { .nl-tasks .nl-block { transition: none; } }
</style>
