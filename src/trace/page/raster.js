// Messages drawn straight into pixels, for when there are too many for smooth lines.

import { penOf } from "./dom.js";
import { messages } from "./trace.js";
import { view, xDue, xSent, yOf } from "./view.js";

const raster = document.createElement("canvas");
/** @type {{image: ImageData, ranks: Uint16Array} | undefined} */
let buffers;

/**
 * A pixel takes the colour of the rarest type that crosses it, so that nothing rare is lost.
 * @param {import("./types").Brush} brush
 * @param {Int32Array} shown
 */
export function rasterise({ pen, types }, shown) {
  const { width, height } = view;
  if (buffers?.image.width !== width || buffers.image.height !== height) {
    buffers = { image: new ImageData(width, height), ranks: new Uint16Array(width * height) };
    Object.assign(raster, { width, height });
  }
  const { image, ranks } = buffers;
  const channels = types.flatMap((colour) =>
    [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16)).concat(255),
  );
  const colours = new Uint32Array(Uint8Array.from(channels).buffer);
  const pixels = new Uint32Array(image.data.buffer).fill(0);
  ranks.fill(0);
  const origin = yOf(0);
  for (let index = 0; index < shown.length; index++) {
    const message = shown[index];
    const type = messages.type[message];
    const left = xSent(message);
    const top = origin + messages.sent[message] * view.instant;
    const across = xDue(message) - left;
    const down = origin + messages.due[message] * view.instant - top;
    const steps = Math.ceil(Math.max(Math.abs(across), down, 1));
    const gaps = messages.shadow[message] * 2;
    for (let step = 0; step < steps; step++) {
      const x = (left + (across * step) / steps) | 0;
      const y = (top + (down * step) / steps) | 0;
      const pixel = y * width + x;
      if (x >= 0 && x < width && y >= 0 && y < height && !(step & gaps) && ranks[pixel] <= type) {
        ranks[pixel] = type;
        pixels[pixel] = colours[type];
      }
    }
  }
  penOf(raster).putImageData(image, 0, 0);
  pen.drawImage(raster, 0, 0);
}
