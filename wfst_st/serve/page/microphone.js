"use strict";

const CAPTURE = `registerProcessor("capture", class extends AudioWorkletProcessor {
  process([channels]) {
    if (channels[0]) this.port.postMessage(channels[0].slice());
    return true;
  }
});`;
const MESSAGE_SECONDS = 0.1;

// Gives `send` 16-bit samples and their peak. Resolves to their rate, and a way to stop.
async function openMicrophone(send) {
  if (!navigator.mediaDevices) {
    throw new Error("The browser allows the microphone only on localhost or over HTTPS.");
  }
  const media = await navigator.mediaDevices.getUserMedia({
    audio: { channelCount: 1, echoCancellation: false, noiseSuppression: false },
  });
  const context = new AudioContext();
  const module = URL.createObjectURL(new Blob([CAPTURE], { type: "text/javascript" }));
  await context.audioWorklet.addModule(module);
  URL.revokeObjectURL(module);
  const node = new AudioWorkletNode(context, "capture", { numberOfOutputs: 0 });
  let waiting = [];
  const flush = () => {
    const clipped = waiting.map((sample) => Math.max(-1, Math.min(1, sample)));
    waiting = [];
    send(Int16Array.from(clipped, (sample) => sample * 32767), Math.max(0, ...clipped));
  };
  node.port.onmessage = ({ data }) => {
    waiting.push(...data);
    if (waiting.length >= MESSAGE_SECONDS * context.sampleRate) flush();
  };
  context.createMediaStreamSource(media).connect(node);
  await context.resume();
  return {
    rate: context.sampleRate,
    stop() {
      node.port.onmessage = null;
      flush();
      media.getTracks().forEach((track) => track.stop());
      context.close();
    },
  };
}
