// The one time control: play, pause, a step either way, and the speed.

const REST_AT_END = 1500;

export class Clock {
  step = 0;

  constructor(transport, onStep) {
    const part = (selector) => transport.querySelector(selector);
    Object.assign(this, { onStep, button: part(".play"), track: part("input"), speed: part(".speed"), words: part("output") });
    this.button.onclick = () => (this.playing ? this.pause() : this.play());
    part(".back").onclick = () => this.seek(this.step - 1);
    part(".on").onclick = () => this.seek(this.step + 1);
    this.track.oninput = () => this.seek(this.track.valueAsNumber);
  }

  /** Until the visitor moves it, the time is the new run's busiest step. */
  set({ steps, unit, step_length, start, pace }) {
    Object.assign(this, { steps, unit, stepLength: step_length, pace });
    Object.assign(this.track, { max: steps, ariaLabel: unit });
    this.show(this.moved ? this.step : start);
  }

  show(step) {
    this.step = this.track.value = Math.max(0, Math.min(this.steps, Math.round(step)));
    this.words.textContent = `${this.unit} ${Number((this.step * this.stepLength).toPrecision(6))}`;
    this.onStep(this.step);
  }

  seek(step) {
    this.pause();
    this.moved = true;
    this.show(step);
  }

  play(loop = false) {
    if (!this.moved || this.step === this.steps) this.show(0);
    this.moved = true;
    this.button.textContent = "Pause";
    this.button.toggleAttribute("data-playing", true);
    let [time, before] = [this.step, performance.now()];
    const tick = (now) => {
      const pace = (this.pace * this.speed.value) / 1000;
      time += Math.min(Math.max(now - before, 0), 500) * pace;
      before = now;
      if (time > this.steps + REST_AT_END * pace) time = 0;
      const step = Math.min(Math.floor(time), this.steps);
      if (step !== this.step) this.show(step);
      if (step === this.steps && !loop) this.pause();
      else this.playing = requestAnimationFrame(tick);
    };
    this.playing = requestAnimationFrame(tick);
  }

  pause() {
    cancelAnimationFrame(this.playing);
    this.playing = null;
    this.button.textContent = "Play";
    this.button.toggleAttribute("data-playing", false);
  }
}
