// H.264 through WebCodecs, for src/view/capture/web_codecs.rs, which writes the MP4 file.

/** @import { Bytes } from "../messages.js" */

/** Foliage is all edges, and needs more than film does. */
const BITS_PER_PIXEL = 0.3;
/** The frames that may wait in the encoder. */
const MOST_WAITING = 4;
/** @type {VideoColorSpaceInit} */
const COLOURS = { primaries: "bt709", transfer: "iec61966-2-1", matrix: "bt709", fullRange: false };

class Encoder {
  #encoder;
  #config;
  #keyInterval;
  #count = 0;
  /** @type {Bytes[]} */
  #encoded = [];
  /** @type {Error | undefined} */
  #error;

  /**
   * @param {VideoEncoderConfig & { framerate: number }} config
   * @param {number} keyInterval
   */
  constructor(config, keyInterval) {
    this.#config = config;
    this.#keyInterval = keyInterval;
    this.#encoder = new VideoEncoder({
      output: (chunk) => {
        const bytes = new Uint8Array(chunk.byteLength);
        chunk.copyTo(bytes);
        this.#encoded.push(bytes);
      },
      error: (error) => (this.#error = error),
    });
    this.#encoder.configure(config);
  }

  /**
   * Returns the frames that have been encoded since the last call.
   * @param {Bytes} planes
   */
  async encode(planes) {
    while (this.#encoder.encodeQueueSize > MOST_WAITING) await new Promise((resolve) => setTimeout(resolve, 5));
    if (this.#error) throw this.#error;
    const { width, height, framerate } = this.#config;
    const frame = new VideoFrame(planes, {
      format: "I420",
      codedWidth: width,
      codedHeight: height,
      timestamp: Math.round((1e6 * this.#count) / framerate),
      duration: Math.round(1e6 / framerate),
      colorSpace: COLOURS,
    });
    this.#encoder.encode(frame, { keyFrame: this.#count % this.#keyInterval === 0 });
    frame.close();
    this.#count += 1;
    return this.#encoded.splice(0);
  }

  async flush() {
    if (this.#error) throw this.#error;
    await this.#encoder.flush();
    return this.#encoded.splice(0);
  }

  close() {
    if (this.#encoder.state !== "closed") this.#encoder.close();
  }
}

/**
 * Some browsers claim a codec and then fail on it, or leave out the parameters that a file needs.
 * @param {VideoEncoderConfig & { framerate: number }} config
 */
async function works(config) {
  const encoder = new Encoder(config, 1);
  try {
    const grey = new Uint8Array(1.5 * config.width * config.height).fill(128);
    const [frame] = [...(await encoder.encode(grey)), ...(await encoder.flush())];
    const SEQUENCE_PARAMETERS = 7;
    return frame.some((byte, at) => byte === 1 && !frame[at - 1] && (frame[at + 1] & 0x1f) === SEQUENCE_PARAMETERS);
  } finally {
    encoder.close();
  }
}

/**
 * Returns null if the browser cannot encode such a video.
 * @param {number} width
 * @param {number} height
 * @param {number} framerate
 * @param {number} level H.264's level, times ten.
 * @param {number} keyInterval
 */
export async function openVideoEncoder(width, height, framerate, level, keyInterval) {
  /** @type {VideoEncoderConfig & { framerate: number }} */
  const config = {
    // Constrained Baseline: every player has it, and its frames come out in order.
    codec: `avc1.42e0${level.toString(16)}`,
    width,
    height,
    framerate,
    bitrate: Math.round(BITS_PER_PIXEL * width * height * Math.max(framerate, 24)),
    latencyMode: "quality",
    avc: { format: "annexb" },
  };
  try {
    const isFit = (await VideoEncoder.isConfigSupported(config)).supported && (await works(config));
    return isFit ? new Encoder(config, keyInterval) : null;
  } catch {
    return null;
  }
}
